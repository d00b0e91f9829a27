import numpy as np
import pytest
from numpy.testing import assert_allclose

from floodlib import asymptotics, fit, fit_peaks, simulate
from floodlib.distributions import PoissonGP
from floodlib.simulation import PeakProcess


def hosking_and_wallis(k, method):
    """The closed forms of Hosking and Wallis (1987), as Madsen et al. (1997) give them in A3-A5."""
    if method == "mle":
        return (1 - k) * np.array([2, 1, 1 - k])
    if method == "mom":
        terms = [
            2 * (1 + 6 * k + 12 * k**2),
            (1 + 2 * k) * (1 + 4 * k + 12 * k**2),
            (1 + 2 * k) ** 2 * (1 + k + 6 * k**2),
        ]
        return (1 + k) ** 2 / ((1 + 2 * k) * (1 + 3 * k) * (1 + 4 * k)) * np.array(terms)
    terms = [
        7 + 18 * k + 11 * k**2 + 2 * k**3,
        (2 + k) * (2 + 6 * k + 7 * k**2 + 2 * k**3),
        (1 + k) * (2 + k) ** 2 * (1 + k + 2 * k**2),
    ]
    return np.array(terms) / ((1 + 2 * k) * (3 + 2 * k))


@pytest.mark.parametrize("method", ["mle", "mom", "pwm"])
@pytest.mark.parametrize("shape", [-0.2, 0, 0.1, 0.4])
def test_gp_covariance(shape, method):
    assert_allclose(
        asymptotics.pds_covariance(shape, method)[np.triu_indices(2)],
        hosking_and_wallis(shape, method),
        rtol=1e-8,
    )


def test_gumbel_likelihood_closed_form():
    c, g = 6 / np.pi**2, 1 - np.euler_gamma
    assert_allclose(asymptotics.ams_covariance(None, "mle"), [[1 + c * g**2, c * g], [c * g, c]])


def test_a_variance_that_does_not_exist_is_nan():
    assert np.isnan(asymptotics.break_even_rate(-0.2, "mom", 100))


@pytest.mark.parametrize("method", ["mle", "mom", "pwm"])
def test_long_simulated_records_have_these_variances(method):
    parent = PoissonGP(0, 1, 0.1, 3)
    both = {
        "AMS": lambda r: fit(r.annual_maxima(), "gev", method),
        "PDS": lambda r: fit_peaks(r.peaks(2), method),
    }
    scores = simulate(PeakProcess(parent), both, 600, replicates=3000, scores=["mse"], workers=1)
    theory = [
        asymptotics.ams_variance(0.1, method, 100),
        asymptotics.pds_variance(0.1, method, 100, 2),
    ]
    assert_allclose(scores.value * 600 / parent.to_gev().scale ** 2, theory, rtol=0.12)
