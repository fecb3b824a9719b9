# The workflow is in workflow/. An include does not carry over its default target, so name it again.


include: "workflow/Snakefile"


rule default:
    """The same as core."""
    default_target: True
    input:
        rules.core.input,
