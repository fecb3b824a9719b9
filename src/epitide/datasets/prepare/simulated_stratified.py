"""The epidemic in three age groups that Bouman et al. (2023) simulated."""

from epitide.datasets.prepare import Files, Values, hettmo
from epitide.datasets.prepare.r_files import read_rda
from epitide.tables import Tables


def prepare(files: Files, values: Values) -> Tables:
    cases, rho, positives_by_group = read_rda(files["simulated_stratified"])
    return hettmo.simulation(values, cases=cases, positives=positives_by_group.T, rho=rho)
