"""Weekly cases and two serosurveys in the canton of Geneva, 2020."""

from epitide.datasets.prepare import Files, Values, hettmo
from epitide.datasets.prepare.r_files import read_rda
from epitide.tables import Tables


def prepare(files: Files, values: Values) -> Tables:
    *surveys, cases, population = read_rda(files["geneva"])
    results = [result for result, _first_day, _last_day in surveys]
    return hettmo.observations(
        values,
        cases=cases.drop(columns="weeks").to_numpy(dtype=int),
        population=population,
        tests=[result["num_tested"] for result in results],
        positives=[result["num_pos_tests"] for result in results],
    )
