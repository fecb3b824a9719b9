"""The studies. Each is a package, found by its name, with these modules:

    settings  `Settings`, its section of the config, and `Grid`: from a rule's wildcards to a cell
    outputs   `summaries(grid)`: what each table and claim reads; `FIGURES`: what each figure reads
    tables    a function for each summary, from its inputs to tables and the estimates of claims
    figures   a function of the tables for each figure

Its grid's values and its page are in config/studies/<name>.yaml, and its rules in
workflow/rules/<name>.smk. The Snakefile imports `settings` and `outputs`, so they are light.
"""
