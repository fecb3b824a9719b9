"""The model families. Each is a package that `families.py` names, and imports no other.

    settings  its specification, a `Family`
    preset    a `Preset`: its tables, its model and its simulator
    data      validated arrays from tidy tables
    start     optional: tuned starting guesses and coordinates, which never alter the posterior
    tables    optional, with `figures` and `report`: what studies and analyses show of a fit

`streams/` holds what the two hierarchical families have in common.
"""
