"""What the record itself says against a fit, its floods and their limits."""

import warnings

import numpy as np
import pandas as pd
import pytest
from cases import PARENTS, every_method, options, quiet
from scipy import stats

from floodlib import (
    FloodWarning,
    InputError,
    example,
    fit,
    fit_bulletin17c,
    fit_peaks,
    read_record,
    screen_region,
)
from floodlib.distributions import GEV, LP3, Gumbel
from floodlib.fitting.change import mann_kendall, pettitt, trend_or_step
from floodlib.fitting.series import FloodSeries


def said(call):
    with warnings.catch_warnings(record=True, action="always", category=FloodWarning) as caught:
        call()
    return [str(warning.message) for warning in caught]


def test_a_curve_that_the_record_exceeds_too_often():
    flows = np.r_[np.linspace(100, 120, 45), np.linspace(500, 520, 15)]
    (message,) = said(lambda: fit(flows, "gumbel", "mle").interval([2, 10]))
    assert "does not follow the record" in message and "exceeded 15 times in 60 years" in message


def test_a_fit_that_its_largest_flood_contradicts():
    with pytest.warns(FloodWarning) as caught:
        fit_peaks(example("fish").peaks(rate=1.5))
    assert "observed flood 507 all but impossible" in str([str(w.message) for w in caught])


@pytest.mark.parametrize("tiny", [300, 20])
def test_a_contradiction_is_told_once(tiny):
    flows = example("moose").annual_maxima().copy()
    flows.iloc[5] = tiny
    contradiction, low_outliers = said(lambda: fit(flows, "lp3", "mmi1").design_floods())
    assert "observed flood 4,940" in contradiction and "low outlier" in low_outliers


def test_an_upper_limit_too_wide_to_use():
    flows = LP3(5, 2, 0.5).sample(12, 3)
    assert "over ten times its flood at T = 100 years" in str(
        said(lambda: fit(flows, "lp3").interval([2, 100]))
    )


def test_a_flood_outside_its_own_limits_is_not_passed_over():
    flows = Gumbel(1000, 100).sample(30, 1)
    assert "outside its own limits" in str(said(lambda: fit(flows, "gumbel", "mix").interval(100)))


def coded(codes, flows=None):
    """A USGS record from 1951, whose river is halved where it is regulated."""
    steady = Gumbel(900, 200).sample(len(codes), 1).round()
    table = {"water_year": range(1951, 1951 + len(codes)), "peak_cd": codes}
    flows = np.where(np.equal(codes, "6"), steady / 2, steady) if flows is None else flows
    return read_record(pd.DataFrame(table | {"peak_va": flows}))


@pytest.mark.parametrize("form", [lambda r: r, lambda r: r.flows, lambda r: r.annual_maxima()])
@pytest.mark.parametrize("name", ["lp3", "gumbel"])
def test_a_dam_within_the_record_stops_the_fit_and_offers_both_spans(form, name):
    record = coded([""] * 20 + ["6"] * 30)
    with pytest.raises(InputError, match=r"between\(1971, 2000\).*between\(1951, 1970\)"):
        fit(form(record), name)
    since = fit(form(record.between(1971)), name)
    assert (
        since.parameters == fit(record.flows.to_numpy()[20:], name).parameters and not since.notes
    )


def test_two_rivers_are_pooled_if_the_user_says_so():
    record = coded([""] * 20 + ["6"] * 30)
    for flows, n in ((record.between(1951, 2000), 50), (record.flows.loc[1960:], 41)):
        (warning,) = said(lambda flows=flows: fit(flows, "gumbel"))
        assert f"30 of the {n}" in warning and "two different rivers" in warning


def test_a_region_names_every_site_that_needs_a_choice():
    dammed, steady = coded([""] * 20 + ["6"] * 30), coded([""] * 30)
    with pytest.raises(InputError, match="Site 'a'.*two different rivers.*too: c"):
        screen_region({"a": dammed, "b": steady, "c": coded(["8"] + [""] * 29)})


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        (["5"] * 30, "All 30 floods are coded as affected by regulation"),
        ([""] * 10 + ["C"] * 20, "urbanisation, from 1961 on"),
        (["5"] * 4 + [""] * 26, "(1951, 1952, 1953, 1954)"),
    ],
)
def test_an_altered_river(codes, message):
    for result in (fit(coded(codes), "gumbel"), fit_bulletin17c(coded(codes))):
        (remark,) = result.remarks
        assert message in remark and remark in repr(result)


@quiet
def test_the_years_before_a_dam_are_not_warned_of():
    assert not fit(coded([""] * 20 + ["6"] * 30).flows.loc[:1970], "gumbel").notes


@quiet
@pytest.mark.parametrize(("flood", "warned"), [(9000, True), (1000, False)])
def test_a_historic_flood_that_is_left_out(flood, warned):
    record = coded(["7"] + [""] * 30, [flood, *Gumbel(900, 200).sample(30, 1).round()])
    for flows in (record, record.flows, record.flows.loc[:1975]):
        assert ("historic flood of 1951" in str(fit(flows, "gumbel").notes)) == warned


def test_a_dam_is_found_in_its_year():
    flows = pd.Series(LP3(7, 0.3, 0).sample(70, 1), range(1950, 2020))
    assert not fit(flows, "gumbel").notes
    flows.loc[1985:] *= 0.3
    with pytest.warns(FloodWarning, match="downward trend.*step.*before 1985"):
        fit(flows.sample(frac=1, random_state=1), "gumbel")


def test_flows_without_years_may_stand_in_order_of_size():
    assert not fit(pd.Series(np.sort(Gumbel(9, 1).sample(40, 1))), "gumbel").notes


def test_the_tests_of_change_against_scipy_and_their_definition():
    x = np.round(np.random.default_rng(1).normal(np.linspace(0, 1, 200)), 1)
    theirs = stats.kendalltau(np.arange(200), x, method="asymptotic")
    assert mann_kendall(x)[1] == pytest.approx(theirs.pvalue, rel=0.01)
    sums = [abs(np.sign(x[:t, None] - x[t:]).sum()) for t in range(1, 200)]
    assert pettitt(x)[0] == np.argmax(sums) + 1


def test_a_steady_river_raises_about_one_alarm_in_a_hundred():
    records = np.random.default_rng(1).random((3000, 50))
    alarms = [any(trend_or_step(FloodSeries(x, 50, np.arange(1950, 2000)))) for x in records]
    assert 0.004 < np.mean(alarms) < 0.016


@pytest.mark.parametrize("ask", ["return_level", "interval", "design_floods"])
def test_a_very_short_record(ask):
    result = fit([205, 240, 340, 310, 280], "gumbel")
    getattr(result, ask)(10)
    with pytest.warns(FloodWarning, match="only 5 years is very short.*100 years"):
        getattr(result, ask)([10, 100])


@quiet
@every_method
def test_return_period_undoes_return_level(name, method):
    result = fit(PARENTS[name].sample((2, 40), 4), name, method, **options(name))
    floods = result.return_level([2, 100])
    assert result.return_period(floods[0])[0] == pytest.approx([2, 100], rel=1e-6)


def test_a_flood_beyond_the_bound_has_no_return_period():
    with pytest.warns(FloodWarning, match="no chance"):
        assert fit(GEV(9, 1, 0.4).sample(50, 2), "gev").return_period(99) == np.inf
