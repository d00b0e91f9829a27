"""Annual maxima and independent peaks of daily records."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import floodlib
from floodlib import FloodWarning, InputError, read_record

FISH = floodlib.example("fish")


def daily(values, start="2001-01-01"):
    return read_record(pd.Series(values, pd.date_range(start, periods=len(values)), float))


@pytest.mark.filterwarnings("ignore:Incomplete water years")
@pytest.mark.parametrize(("month", "rule"), [(10, "YE-SEP"), (1, "YE-DEC"), (3, "YE-FEB")])
def test_water_years_match_pandas(month, rule):
    years = FISH.flows.resample(rule).agg(["max", "count"]).query("count >= 365")
    maxima = FISH.annual_maxima(month)
    assert maxima.to_dict() == dict(zip(years.index.year, years["max"], strict=True))
    assert "daily means" in repr(floodlib.fit(maxima, "gev"))


@pytest.mark.filterwarnings("ignore:The record's largest flow")
def test_incomplete_years_are_flagged_or_left_out():
    flows = FISH.flows.loc["1995-10-01":"2000-09-30"].drop(pd.Timestamp("1996-02-29"))
    record = read_record(flows.drop(flows.loc["1997-10-01":"1998-09-30"].index))
    with pytest.warns(FloodWarning, match="left out: 1996, 1998"):
        assert list(record.annual_maxima(max_missing=0).index) == [1997, 1999, 2000]
    with pytest.warns(FloodWarning, match="left out: 1998"), pytest.warns(match=r"1996 \(1\)"):
        assert 1996 in record.annual_maxima()
    assert record.water_years().missing_days.tolist() == [1, 0, 365, 0, 0]
    with pytest.raises(InputError, match="No water year is complete"):
        daily([1, 2, 3]).annual_maxima()


def without(first, days):
    return read_record(FISH.flows.drop(pd.date_range(first, periods=days)))


@pytest.mark.parametrize("days", [1, 30])
def test_a_short_gap_does_not_cost_the_record_flood(days):
    result = floodlib.fit(without("2008-01-15", days), "gev")
    assert result.parameters == floodlib.fit(FISH, "gev").parameters
    assert f"2008 ({days})" in repr(result)


def test_a_record_flood_that_goes_with_its_year_is_warned_of():
    with pytest.warns(FloodWarning, match="largest flow, 507.*max_missing=31"):
        assert floodlib.fit(without("2008-01-15", 31), "gev").n == 59


@pytest.mark.parametrize("whole_years", [0, 30])
def test_a_season_counts_as_a_year(whole_years):
    dates = FISH.flows.index
    record = read_record(
        FISH.flows[dates.month.isin([3, 4, 5, 6]) | (dates.year < 1965 + whole_years)]
    )
    with pytest.warns(FloodWarning, match="some seasons"):
        over_150, one_a_year = record.peaks(150), record.peaks(rate=1)
    assert over_150.rate == pytest.approx(FISH.peaks(150).rate, rel=0.1)
    assert one_a_year.years == pytest.approx(60, rel=0.02) == len(one_a_year.flows)


def test_each_rule_of_independence():
    record = daily([1, 10, 1, 12, 1, 1, 1, 9, 8, 8, 8, 11, 1, 1, 1, 7, 7, 1])
    assert record.peaks(0, separation=1, trough=1).flows.tolist() == [10, 12, 9, 11, 7]
    assert record.peaks(0, separation=3, trough=1).flows.tolist() == [12, 9, 11, 7]
    assert record.peaks(0, separation=1, trough=0.75).flows.tolist() == [10, 12, 11, 7]
    assert record.peaks(10, separation=1).flows.tolist() == [12, 11]


@given(
    st.lists(st.integers(0, 12), min_size=3, max_size=80),
    st.integers(1, 6),
    st.sampled_from([0.5, 0.75, 1]),
)
def test_successive_peaks_obey_both_rules(values, separation, trough):
    record = daily(values)
    peaks = record.peaks(0, separation=separation, trough=trough).flows
    assert max(peaks, default=0) == max(values)
    for first, second in zip(peaks.index, peaks.index[1:], strict=False):
        assert (second - first).days >= separation
        assert record.flows[first:second].min() <= trough * min(peaks[first], peaks[second])


@pytest.mark.filterwarnings("ignore:The yearly counts")
def test_the_poisson_gp_fit_uses_the_rate_of_the_record():
    peaks = FISH.peaks(rate=2)
    assert (len(peaks.flows), peaks.years) == (120, 60)
    mean_excess = peaks.flows.mean() - peaks.threshold
    expected = peaks.threshold + mean_excess * np.log(2 / -np.log(0.99))
    assert floodlib.fit_peaks(peaks, "exp").return_level(100) == pytest.approx(expected)


def test_a_rate_that_the_river_cannot_give_is_announced():
    with pytest.warns(FloodWarning, match="independent peaks a year, not 100"):
        assert FISH.peaks(rate=100).threshold == FISH.peaks(0).flows.min()


def test_bad_requests():
    for call, message in [
        (lambda: floodlib.example("moose").peaks(10), "needs daily flows"),
        (lambda: floodlib.example("moose").annual_maxima(4), "needs daily flows"),
        (lambda: FISH.peaks(), "either a threshold or rate"),
        (lambda: FISH.peaks(rate=0), "gives no peak"),
        (lambda: FISH.annual_maxima(13), "from 1 to 12"),
        (lambda: floodlib.fit_peaks(FISH.peaks(1e6)), "Lower the threshold"),
        (lambda: floodlib.example("nile"), "moose"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
