# Do the models' hidden infections agree with surveys that they were not fitted to?
# (Bouranis et al. 2023, external validation)
# The grid's values are in config/studies/external_validation.yaml.

validation = STUDIES["external_validation"]


wildcard_constraints:
    ifr=r"ifr\w*",
    ratios=r"\w+",


use rule fit as fit_external_validation with:
    """The SEEIIR model of England's hospital deaths."""
    input:
        data("england"),
    output:
        validation.folder / "fits/england.nc",
    log:
        validation.logs / "fit-england.log",
    params:
        job=validation.job(validation.grid.england),


use rule fit as fit_external_validation_ifr with:
    """The same under other infection fatality ratios."""
    input:
        data("england"),
    output:
        validation.folder / "fits/england-{ifr}.nc",
    log:
        validation.logs / "fit-england-{ifr}.log",
    params:
        job=validation.job(validation.grid.england),


use rule fit as fit_external_validation_uncertain with:
    """The same with fatality ratios that are uncertain."""
    input:
        data("england"),
    output:
        validation.folder / "fits/england-uncertain_ifr.nc",
    log:
        validation.logs / "fit-england-uncertain_ifr.log",
    params:
        job=validation.job(validation.grid.uncertain_ifr),


use rule fit as fit_external_validation_geneva with:
    """Geneva without its second serosurvey, under one ascertainment ratio or two."""
    input:
        data("geneva"),
    output:
        validation.folder / "fits/geneva-{ratios}.nc",
    log:
        validation.logs / "fit-geneva-{ratios}.log",
    params:
        job=validation.job(validation.grid.geneva),


rule tables_external_validation:
    """England's infections against REACT-2, and Geneva's prediction of the survey left out."""
    input:
        fits=[
            rules.fit_external_validation.output,
            rules.fit_external_validation_uncertain.output,
            expand(rules.fit_external_validation_ifr.output, ifr="ifr_react2"),
            expand(rules.fit_external_validation_geneva.output, ratios=validation.settings.ratios),
        ],
        results=validation.summarised(),
    localrule: True
