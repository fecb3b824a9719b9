# The workflow is in workflow/. An include does not carry over its default target, so name it again.


include: "workflow/Snakefile"


use rule core as default with:
    default_target: True
