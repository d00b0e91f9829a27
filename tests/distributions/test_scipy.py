"""SciPy in both directions, and distributions of the user's own."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from cases import PARENTS, quiet
from numpy.testing import assert_allclose
from scipy import stats

from floodlib import InputError, compare_fits, example, fit, simulate
from floodlib.distributions import (
    GEV,
    GP,
    LN3,
    LP3,
    PE3,
    Distribution,
    Gumbel,
    PoissonGP,
    WithZeros,
)

MODELS = [
    *PARENTS.values(),
    *(family(1000, 200, 0.2) for family in (GEV, GP, LN3)),
    PE3(1000, 300, -0.7),
    LP3(7, 0.4, -0.5),
    PoissonGP(100, 50, -0.1, 4),
    WithZeros(LP3(7, 0.4, 0.5), 0.05),
]
P = np.array([0.1, 0.5, 0.9, 0.999])


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_scipys_form_is_the_same_distribution(model):
    frozen, x = pickle.loads(pickle.dumps(model.to_scipy())), model.quantile(P)
    assert_allclose([frozen.ppf(P) / x, frozen.cdf(x) / P, frozen.pdf(x) / model.pdf(x)], 1, 1e-6)
    assert_allclose(frozen.logpdf(x), model.logpdf(x), atol=1e-6)
    assert_allclose([frozen.mean(), frozen.std()], model.moments()[:2], rtol=1e-6)
    assert_allclose(np.mean(frozen.rvs((4000, 1), random_state=1) <= x, axis=0), P, atol=0.03)
    slope = (model.cdf(x * (1 + 1e-6)) - model.cdf(x * (1 - 1e-6))) / (2e-6 * x)
    assert_allclose(model.logpdf(x), np.log(slope), atol=1e-4)


def test_dry_years_and_batches():
    assert WithZeros(LP3(7, 0.4, 0.5), 0.2).to_scipy().cdf(0) == pytest.approx(0.2)
    assert_allclose(GP(0, [1, 2], -0.1).to_scipy().ppf(0.9), GP(0, [1, 2], -0.1).quantile(0.9))
    with pytest.raises(InputError, match="not a batch"):
        LP3([6, 7], 0.4, 0).to_scipy()


@pytest.mark.parametrize("name", ["gumbel", "ln2", "gamma", "pe3"])
def test_the_log_density_outlasts_the_density(name):
    model = PARENTS[name]
    assert model.pdf(1e12) == 0 and -np.inf < model.logpdf(1e12) < model.logpdf(1e11)


class Formulas(Distribution):
    def quantile(self, p):
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def cdf(self, x):
        return -np.expm1(-((np.maximum(x, 0) / self.scale) ** self.shape))

    def pdf(self, x):
        return self.shape / x * (x / self.scale) ** self.shape * (1 - self.cdf(x))


@dataclass
class Weibull(Formulas):
    shape: float
    scale: float


class PlainWeibull(Formulas):
    def __init__(self, shape, scale):
        self.shape, self.scale, self.author = shape, scale, "me"


@quiet
@pytest.mark.parametrize("family", [Weibull, PlainWeibull])
def test_three_methods_make_a_distribution(family):
    mine, theirs = family(1.5, 900), stats.weibull_min(1.5, scale=900)
    assert_allclose(mine.return_level([10, 100]), theirs.ppf([0.9, 0.99]))
    assert_allclose(mine.to_scipy().logpdf([5, 900]), theirs.logpdf([5, 900]))
    assert_allclose(
        mine.moments(), [theirs.mean(), theirs.std(), *np.add(theirs.stats("sk"), [0, 3])]
    )
    assert mine.support() == (0, np.inf) and mine.sample((3, 5), 1).shape == (3, 5)
    with pytest.raises(InputError, match="between 0 and 1"):
        mine.quantile(99)

    def menon(x):
        shape = np.pi / 6**0.5 / np.log(x).std(axis=-1)
        return family(shape, np.exp(np.log(x).mean(axis=-1) + np.euler_gamma / shape))

    scores = simulate(
        mine, menon, [200, 400], replicates=200, scores=["bias"], relative=True, workers=2
    )
    assert scores.value.abs().max() < 0.02
    result = fit(example("moose"), menon)
    low, high = result.interval(100, method="bootstrap", replicates=100)
    assert low < result.return_level(100) < high and compare_fits([result]).p_value.item() < 0.05


def test_a_subclass_is_told_what_it_lacks():
    class Half(Distribution):
        def quantile(self, p):
            return 10 * p

    assert simulate(Half(), "gumbel", 10, replicates=20).truth[0] == pytest.approx(9.9)
    with pytest.raises(InputError, match=r"Half.*lacks: cdf\(self, x\); pdf"):
        Half().cdf(1)
    with pytest.raises(InputError, match=r"lacks: quantile\(self, p\); cdf"):
        simulate(type("Nothing", (Distribution,), {})(), "gumbel", 10)


def test_a_subclass_of_ours_may_build_on_its_parent():
    class Doubled(Gumbel):
        def quantile(self, p):
            return 2 * super().quantile(p)

    assert (
        Doubled().return_level(100) == Doubled().to_scipy().ppf(0.99) == 2 * Gumbel().quantile(0.99)
    )


@pytest.mark.parametrize("power", [0.8, 1.5, 2.5, 3.9, 8])
def test_a_subclass_has_only_the_moments_that_exist(power):
    class Frechet(Distribution):
        def quantile(self, p):
            return (-np.log(p)) ** (-1 / power)

    with np.errstate(invalid="ignore"):
        mean, variance, skew, excess = stats.invweibull(power).stats("mvsk")
    exact = np.where(
        np.arange(1, 5) < power, [mean, abs(variance) ** 0.5, skew, excess + 3], np.nan
    )
    assert_allclose(Frechet().moments(), exact, rtol=0.01)
