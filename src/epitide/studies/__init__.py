"""The studies. Each is a package, found by its name, with these modules:

    settings  `Settings`, its section of the config, and `Grid`: from a rule's wildcards to a cell
    tables    `analyse(inputs)`: from its fits to tables and the values of its claims
    figures   a function of the tables for each figure

Its grid's values and its page are in config/studies/<name>.yaml, and its rules in
workflow/rules/<name>.smk.
"""
