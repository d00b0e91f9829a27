"""An estimator means what it gives for one record, however it is written."""

import joblib
import numpy as np
import pytest
from cases import quiet
from pandas.testing import assert_frame_equal
from scipy import stats

from floodlib import FitError, FloodWarning, InputError, fit, fit_peaks, simulate
from floodlib.distributions import GEV, GP, Gumbel, PoissonGP, WithZeros
from floodlib.simulation import Autocorrelated, NonNegative, PeakProcess, Region

RIVER, FACTOR = Gumbel(1000, 300), 6**0.5 / np.pi


def race(estimator, population=RIVER, n=30, **options):
    design = {"replicates": 300, "return_periods": [10, 100], "workers": 1} | options
    return simulate({"river": population}, {"mine": estimator}, n, **design)


def parameters(x, **axis):
    scale = x.std(ddof=1, **axis) * FACTOR
    return x.mean(**axis) - np.euler_gamma * scale, scale


def half(x):
    scale = np.std(x, ddof=1) * FACTOR
    return Gumbel(x.mean(axis=-1) - np.euler_gamma * scale, scale)


def half_for_blocks_only(x):
    scale = np.std(x, ddof=1) * FACTOR
    return Gumbel(x.mean(axis=1) - np.euler_gamma * scale, scale)


def in_pure_python(x):
    mean = sum(x) / len(x)
    scale = FACTOR * (sum((q - mean) ** 2 for q in x) / (len(x) - 1)) ** 0.5
    return [float(Gumbel(mean - np.euler_gamma * scale, scale).return_level(t)) for t in (10, 100)]


SLOW = {
    "one axis forgotten": half,
    "the same, for blocks only": half_for_blocks_only,
    "no axis": lambda x: Gumbel(*parameters(x)),
    "SciPy": lambda x: stats.gumbel_r(*parameters(x)),
    "pure Python": in_pure_python,
    "a batch of one": lambda x: fit([x], "gumbel", "mom"),
}
FAST = {
    "ours": lambda x: Gumbel(*parameters(x, axis=-1)),
    "SciPy": lambda x: stats.gumbel_r(*parameters(x, axis=-1)),
    "for blocks only": lambda x: Gumbel(*parameters(x, axis=1)),
    "a fit": lambda x: fit(x, "gumbel", "mom"),
    "floods": lambda x: fit(x, "gumbel", "mom").return_level([10, 100]),
}


@pytest.mark.parametrize("name", SLOW)
def test_a_function_of_one_record_is_right_and_said_to_be_slow(name):
    with pytest.warns(FloodWarning, match="'mine' was called for one record at a time.*axis=-1"):
        assert_frame_equal(race(SLOW[name]), race("gumbel mom"))


@pytest.mark.parametrize("name", FAST)
def test_a_function_that_passes_the_trial_is_given_blocks(name):
    calls = []
    scores = race(lambda x: calls.append(x) or FAST[name](x))
    assert_frame_equal(scores, race("gumbel mom"))
    assert len(calls) < 20


@quiet
def test_the_forgotten_axis_does_not_win():
    scores = race(half, replicates=10_000, return_periods=100, scores=["rmse"], relative=True)
    moments = RIVER.moments()
    factor = (RIVER.return_level(100) - moments.mean) / moments.std
    error = moments.std * np.sqrt((1 + 1.1396 * factor + 1.1 * factor**2) / 30)  # for large n
    assert scores.value.item() == pytest.approx(error / RIVER.return_level(100), rel=0.06)


@quiet
def test_a_branch_that_the_trial_did_not_meet_is_caught_in_its_block():
    def rare(x):  # about one record in 700 has such a flood
        return x.mean(axis=-1) * (2 if x.max() > 4000 else 1)

    def by_record(x):
        return x.mean(axis=-1) * np.where(x.max(axis=-1) > 4000, 2, 1)

    design = {"replicates": 5000, "return_periods": 100}
    assert_frame_equal(race(rare, **design), race(by_record, **design))


@quiet
def test_a_fallback_for_a_rare_failure_is_obeyed():
    def careful(x):
        try:
            return fit(x, "gev", "mle")
        except FitError:
            return fit(x, "gev", "pwm")

    design = {"n": 20, "replicates": 600, "scores": ["prob_under"]}
    assert 0 < race("gev mle", **design).failed[0] < 20
    assert not race(careful, **design).failed.any()


@pytest.mark.parametrize("n", [4, 12])
def test_one_failure_among_several_fits_spares_the_others(n):
    def both(x):
        return {name: fit(x, *name.split()) for name in ("gev mle", "gumbel pwm")}

    named = simulate({"river": RIVER}, ["gev mle", "gumbel pwm"], n, replicates=300, workers=1)
    assert_frame_equal(race(both, n=n, return_periods=100), named)
    assert named.failed.any()


@quiet
@pytest.mark.parametrize("axis", [{}, {"axis": -1}])
def test_a_fit_error_is_a_failure(axis):
    def choosy(x):
        if np.any(x[..., 0] > RIVER.quantile(0.75)):
            raise FitError("no")
        return {"a": Gumbel(*parameters(x, **axis)), "b": [1, 2] + 0 * x[..., :2]}

    scores = race(choosy)
    assert scores.failed.nunique() == 1 and 50 < scores.failed[0] < 100
    assert scores.value.notna().all() and set(scores.method) == {"a", "b"}


@quiet
def test_each_record_may_get_another_family():
    def pre_test(x):
        gev = fit(x, "gev")
        return gev if abs(gev.model.shape) > 0.1 else fit(x, "gumbel")

    def for_blocks(x):
        gev, gumbel = (fit(x, name) for name in ("gev", "gumbel"))
        wide = np.abs(gev.model.shape)[..., None] > 0.1
        return np.where(wide, gev.return_level([10, 100]), gumbel.return_level([10, 100]))

    assert_frame_equal(race(pre_test), race(for_blocks))


@quiet
def test_one_region_and_one_record_of_peaks():
    def pooled(region):
        means = region.mean(axis=1)
        growth = fit((region / means[:, None]).ravel(), "gumbel").return_level([10, 100])
        return np.outer(means, growth)

    assert race(pooled, Region(RIVER, 4)).used.eq(300).all()

    def by_hand(record):
        peaks = record.peaks(0.2)
        assert record.annual_maxima().max() == record.sizes.max() or not record.sizes.size
        return fit_peaks(list(peaks.flows), threshold=peaks.threshold, years=peaks.years)

    peaks = PeakProcess(PoissonGP(0, 1, -0.1, 3))
    own, ours = race(by_hand, peaks), race(lambda records: fit_peaks(records.peaks(0.2)), peaks)
    assert own.failed[0] > 0
    assert_frame_equal(own, ours)


@quiet
@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing"])
def test_any_workers_give_the_same_bits(backend):
    design = {"population": stats.weibull_min(1.5), "n": [10, 20], "replicates": 40}
    with joblib.parallel_config(backend=backend):
        far = race(SLOW["SciPy"], **design, workers=2)
    assert_frame_equal(far, race(SLOW["SciPy"], **design), check_exact=True)


@pytest.mark.parametrize(
    "population",
    [
        lambda parent: parent,
        lambda parent: Autocorrelated(parent, 0.3),
        NonNegative,
        lambda parent: Region(parent, 2),
        lambda parent: WithZeros(parent, 0.1),
    ],
)
def test_a_scipy_parent_serves_as_ours(population):
    parents = GEV(1000, 300, -0.1), stats.genextreme(-0.1, 1000, 300)
    ours, theirs = (race("gev", population(parent), replicates=2000) for parent in parents)
    assert theirs.truth.to_numpy() == pytest.approx(ours.truth.to_numpy())
    assert ((ours.value - theirs.value).abs() < 4 * np.hypot(ours.se, theirs.se)).all()


def test_scipys_sizes_make_a_peak_process():
    rate = 20  # so that no year is without a peak, where the two differ
    ours = PeakProcess(PoissonGP(5, 2, -0.1, rate))
    theirs = PeakProcess(GP(5, 2, -0.1).to_scipy(), rate)

    def both(records):
        return {"peaks": fit_peaks(records.peaks(2)), "maxima": fit(records.annual_maxima(), "gev")}

    assert_frame_equal(race(both, ours), race(both, theirs), rtol=1e-3)
    rare = PeakProcess(stats.weibull_min(0.8, 100, 40), rate=0.7)
    maxima = rare.sample((3000, 10), 1).annual_maxima()
    assert np.mean(maxima < 100.001) == pytest.approx(np.exp(-0.7), abs=0.01)
    assert np.mean(maxima < rare.parent.return_level(20)) == pytest.approx(0.95, abs=0.005)


@quiet
@pytest.mark.parametrize("seed", range(5))
def test_a_rare_guard_that_forgets_its_axis_is_found(seed):
    def guarded(x):
        if x.std() / x.mean() < 0.19:  # one record in a hundred
            raise FitError("too flat")
        return Gumbel(*parameters(x, axis=-1))

    def alone(x):
        assert x.ndim == 1
        return guarded(x)

    design = {"n": 20, "replicates": 1000, "seed": seed}
    assert_frame_equal(scores := race(guarded, **design), race(alone, **design))
    assert scores.failed.all()


@quiet
def test_scipys_fit_error_is_a_failure_too():
    def never(x):
        raise stats.FitError

    assert (race(never, replicates=40).failed == 40).all()


def test_slips_are_named():
    for estimator, population, message in [
        (stats.gumbel_r.fit, RIVER, "If those are parameters"),
        ("gumbel", stats.gumbel_r(1000, -3), "no valid distribution"),
        ("gev", PeakProcess(PoissonGP(5, 2, -0.1, 9)), "annual_maxima"),
    ]:
        with pytest.raises(InputError, match=message):
            race(estimator, population)
