import numpy as np
import pytest
from designs import case
from scipy import stats

from epitide.models.seir import simulate
from epitide.models.seir.data import r0_per_rho
from epitide.models.seir.start import starts
from epitide.parts import guesses


@pytest.mark.parametrize("ratio", [2, 8, 30])
def test_dispersion_is_found_beneath_a_trend_and_across_gaps(ratio):
    mean = 400 * np.exp(2 * np.sin(np.arange(4000) / 8))[:, None]
    counts = stats.nbinom(mean / (ratio - 1), 1 / ratio).rvs(random_state=1).astype(float)
    counts[::17] = np.nan
    assert guesses.dispersion(counts) == pytest.approx(ratio, rel=0.15)


@pytest.mark.parametrize("counts", [[5, 9, 2], [np.nan] * 9, [0] * 9])
def test_counts_that_show_no_noise_are_taken_as_poisson(counts):
    assert guesses.dispersion(np.array(counts, float)[:, None]) == 1


def test_the_guessed_response_to_transmission_is_that_of_the_solved_equations():
    data, spec = case("seir_gp")
    spec, weeks = spec.updated(counts="poisson"), data.sizes["date"]

    def removed(log_rho):
        states = simulate.trajectory(data, spec, lambda week, _: np.exp(log_rho[week]), np.ones(1))
        return states[:, 3, 0]

    log_rho = np.full(weeks, np.log(1.3 / r0_per_rho(data, spec)))
    total = removed(log_rho)
    cases, share = 0.4 * np.diff(total), data.survey_weight.values @ total[1:]
    data["cases"] = data.cases.copy(data=cases[:, None])
    data["positives"] = data.tests * (share / data.population.item())[:, None]
    moved = [0.4 * np.diff(removed(log_rho + 1e-4 * week)) - cases for week in np.eye(weeks)]
    solved = np.transpose(moved) / 1e-4 / np.sqrt(cases)[:, None]
    guessed = starts(data, spec)["response"].guide
    assert np.linalg.norm(guessed - solved) < 0.15 * np.linalg.norm(solved)
