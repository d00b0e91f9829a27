import tracemalloc

import numpy as np
import pandas as pd
import pytest
from cases import PARENTS
from numpy.testing import assert_allclose
from scipy import stats

from floodlib import InputError, fit, fit_peaks, simulate
from floodlib.distributions import LN3, Gumbel, PoissonGP
from floodlib.simulation import Autocorrelated, PeakProcess, Region, design_loss
from floodlib.simulation.scores import SCORES

NORMAL = LN3(10, 1, 0)


def sample_mean(x):
    return x.mean(axis=-1)


def test_scores_of_a_normal_mean_have_their_closed_forms():
    scores = simulate(
        NORMAL,
        {"mean": sample_mean, "first": lambda x: x[:, 0]},
        4,
        replicates=100_000,
        probabilities=0.5,
        scores=[*SCORES, design_loss(5, 2, name="costs")],
        baseline="first",
        workers=1,
    )
    mean = scores[scores.method == "mean"].set_index("statistic")
    half = 0.5 / np.sqrt(2 * np.pi)
    exact = pd.Series(
        {"bias": 0, "std": 0.5, "mse": 0.25, "rmse": 0.5, "efficiency": 4, "prob_under": 0.5,
         "log_rmse": stats.norm(10, 0.5).expect(lambda x: np.log(x / 10) ** 2, lb=5, ub=15) ** 0.5,
         "loss_under_linear": half, "loss_over_linear": half, "costs": 7 * half,
         "loss_under_quadratic": 0.125, "loss_over_quadratic": 0.125}
    )  # fmt: skip
    assert ((mean.value - exact).abs() / mean.se < 4).all()
    assert mean.se["bias"] == pytest.approx(0.5 / np.sqrt(100_000), rel=0.02)


@pytest.mark.parametrize("population", [Gumbel(5, 1), Region(Gumbel(5, 1), 3)])
def test_standard_errors_match_the_spread_of_skewed_runs(population):
    def shared(x):  # sites that err together, and a fifth of the fits lost
        sites = (3,) if isinstance(population, Region) else ()
        flows = x.reshape(*x.shape[: -1 - len(sites)], -1)
        lost = np.where(flows[..., 0] > 6.5, np.nan, fit(flows, "gumbel", "mom").quantile(0.99))
        return np.multiply.outer(lost, np.ones((*sites, 1)))

    scores = simulate(
        population, {"shared": shared, "pwm": "gumbel"}, 5, replicates=1000, runs=200,
        scores=["bias", "std", "rmse", "efficiency", "loss_under_linear"], baseline="pwm",
        relative=True, workers=1,
    )  # fmt: skip
    runs = scores[scores.method == "shared"].groupby("statistic")
    assert_allclose(runs.se.mean(), runs.value.std(), rtol=0.18)


def test_methods_share_samples_even_if_one_changes_them():
    def vandal(x):
        x[:] = 0
        return x[:, 0]

    scores = simulate(
        NORMAL, {"a": sample_mean, "vandal": vandal, "b": sample_mean}, 5, replicates=50
    )
    assert (
        scores[scores.method == "a"].value.tolist() == scores[scores.method == "b"].value.tolist()
    )


def test_a_cell_depends_on_the_seed_and_not_on_its_neighbours():
    alone = simulate({"g": Gumbel()}, "gumbel", 20, replicates=100, seed=3)
    among = simulate(
        {"n": NORMAL, "g": Gumbel()}, ["gev", "gumbel"], [10, 20], replicates=100, seed=3, workers=1
    )
    assert among.value.tolist()[-3:] == alone.value.tolist()
    assert (
        simulate({"g": Gumbel()}, "gumbel", 20, replicates=100, seed=4).value[0] != alone.value[0]
    )


def test_failures_and_fallbacks_are_counted():
    scores = simulate(
        PARENTS["lp3"],
        {"mle": "lp3 mle", "none": lambda x: np.full(len(x), np.nan), "icm": "gumbel icm"},
        5, replicates=1000, scores=["bias"],
    ).set_index("method")  # fmt: skip
    assert (scores.used + scores.failed == 1000).all()
    assert scores.fallback["mle"] > 500 and 50 < scores.failed["icm"] < 400
    assert scores.failed["none"] == 1000 and np.isnan(scores.value["none"])


@pytest.mark.parametrize("relative", [False, True])
def test_an_estimate_with_no_logarithm_is_counted_as_failed_for_that_score_alone(relative):
    estimates = [10 * np.e, 10 / np.e**2, 0, -5, np.nan]
    bias, log = simulate(
        NORMAL, lambda x: np.array(estimates), 3, replicates=5, probabilities=0.5,
        scores=["bias", "log_rmse"], relative=relative,
    ).itertuples()  # fmt: skip
    assert (log.used, log.failed, bias.used, bias.failed) == (2, 3, 4, 1)
    assert (log.value, log.se) == pytest.approx((np.sqrt(2.5), 1.5 / (2 * np.sqrt(2.5))))
    assert bias.value == pytest.approx((np.nanmean(estimates) - 10) / (10 if relative else 1))


@pytest.mark.parametrize("population", [Gumbel(), Region(Gumbel(), 2)])
@pytest.mark.parametrize("wild", [0, -1, 1e200, np.inf])
def test_no_score_is_nan_while_some_estimates_are_sound(population, wild):
    def estimator(x):
        return np.where(x[..., :1] > 2, wild, 4 + x[..., :1] ** 2)

    names = [name for name in SCORES if name != "efficiency"]
    scores = simulate(population, estimator, 3, replicates=200, scores=names)
    assert scores.value.notna().all() and (scores.used + scores.failed == 200).all()


def test_memory_does_not_grow_with_replicates():
    def peak(replicates):
        tracemalloc.start()
        simulate(Gumbel(), "gumbel", 30, replicates=replicates, workers=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(10)
    assert peak(500_000) < 1.2 * peak(50_000)


def test_autocorrelated_keeps_the_parent():
    x = Autocorrelated(Gumbel(), 0.5).sample((20_000, 3), 1)
    z = stats.norm.ppf(stats.gumbel_r.cdf(x))
    assert stats.kstest(x[:, 2], "gumbel_r").pvalue > 1e-4
    assert_allclose(np.corrcoef(z.T)[0], [1, 0.5, 0.25], atol=0.03)


@pytest.mark.parametrize("rate", [0.5, 15])
def test_peak_records_are_poisson_gp_with_gev_maxima(rate):
    parent = PoissonGP(2, 1, -0.2, rate)
    records = PeakProcess(parent).sample((4000, 10), 1)
    maxima, gev = records.annual_maxima(), parent.to_gev()
    assert (
        stats.kstest(maxima.ravel(), stats.genextreme(-0.2, gev.location, gev.scale).cdf).pvalue
        > 1e-4
    )
    assert_allclose(maxima.max(axis=1), records.sizes[:, 0])
    result = fit_peaks(records.peaks(0.4), "exp")
    assert_allclose([result.n.mean(), result.n.var()], 4, rtol=0.1)
    assert (result.status == "failed").tolist() == (result.n == 0).tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"populations": "gumbel"}, "one distribution"),
        ({"estimators": ["gev ent"]}, "Unknown gev method 'ent'"),
        ({"estimators": [lambda x: x, lambda x: x]}, "appears twice"),
        ({"estimators": lambda x: x[:3]}, "one number for each target: T=100"),
        ({"estimators": lambda x: None}, "NoneType"),
        ({"sizes": 2.5}, "whole number"),
        ({"replicates": 0}, "at least 2, got 0"),
        ({"return_periods": 1}, "greater than 1"),
        ({"scores": ["mae"]}, "Unknown score 'mae'"),
        ({"scores": ["efficiency"]}, "needs baseline"),
        ({"scores": ["efficiency"], "baseline": "MLE"}, "Unknown baseline 'MLE'"),
        ({"seed": -1}, "seed"),
        ({"targets": {"b": lambda model: model.location}, "relative": True}, "relative=False"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(
            **{"populations": Gumbel(), "estimators": "gumbel", "sizes": 9, "replicates": 20}
            | arguments
        )
