"""The epidemic in one group that Bouman et al. (2023) simulated."""

from epitide.datasets.prepare import Files, Values, hettmo
from epitide.datasets.prepare.r_files import read_rda
from epitide.tables import Tables


def prepare(files: Files, values: Values) -> Tables:
    cases, _effective_r, positives, rho = read_rda(files["simulated_unstratified"])
    return hettmo.simulation(values, cases=cases, positives=positives, rho=rho)
