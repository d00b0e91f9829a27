"""A user's own list of peaks, and the checks of the Poisson-GP model's assumptions."""

import numpy as np
import pandas as pd
import pytest
from cases import quiet
from scipy import stats

from floodlib import FloodWarning, InputError, example, fit, fit_peaks, plots, read_record
from floodlib.distributions import GP
from floodlib.fitting.warnings import about_peaks

pytestmark = quiet
FISH = example("fish")
SIZES = GP(30, 7, -0.15).sample(150, 1)


def test_a_list_gives_scipys_flood():
    c, _, scale = stats.genpareto.fit(SIZES - 30, floc=0)
    flood = 30 + stats.genpareto.isf(-np.log(0.99) / (150 / 48), c, 0, scale)
    result = fit_peaks(list(SIZES), "mle", threshold=30, years=48)
    assert result.return_level(100) == pytest.approx(flood, rel=1e-3) and not result.notes


def test_values_under_the_threshold_are_left_out_and_counted():
    result = fit_peaks([*SIZES, 30, 12, 0], threshold=30, years=48)
    assert result.parameters == fit_peaks(SIZES, threshold=30, years=48).parameters
    assert result.notes == ("3 values at or below the threshold are left out.",)


def test_dated_peaks_in_any_order_give_their_records_fit():
    peaks = FISH.peaks(100)
    shuffled = peaks.flows.sample(frac=1, random_state=1)
    result = fit_peaks(shuffled, threshold=100, years=peaks.years)
    assert (result.parameters, result.notes) == (
        fit_peaks(peaks).parameters,
        fit_peaks(peaks).notes,
    )
    assumed = fit_peaks(shuffled, threshold=100)
    assert assumed.model.rate == len(shuffled) / 59 and "59 water years" in assumed.notes[0]


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (SIZES, {"threshold": 30}, "Give years="),
        (SIZES, {"threshold": 30, "years": 0}, "length in years"),
        (SIZES, {"threshold": 900, "years": 48}, "Only 0 peaks"),
        ([*SIZES, np.nan], {"threshold": 30, "years": 48}, "finite"),
        (FISH.flows, {"threshold": 100}, "daily flows"),
        (FISH, {"threshold": 100}, "is daily"),
        (FISH.peaks(100), {"years": 50}, "their own"),
        (FISH.flows.resample("MS").mean(), {"threshold": 100}, "every 3. days"),
        (FISH.flows.resample("W").max(), {"threshold": 100}, "every 7 days"),
        (FISH.peaks(100).flows, {"threshold": 100, "years": 30}, "cannot be 30 years long"),
        (FISH.peaks(100).flows, {"threshold": 0, "years": 60}, "far below the smallest"),
    ],
)
def test_bad_lists(given, options, message):
    with pytest.raises(InputError, match=message):
        fit_peaks(given, **options)


def test_peaks_rounded_to_whole_numbers_are_not_far_from_their_threshold():
    peaks = np.ceil(GP(30, 7, -0.15).sample(2000, 1))
    assert fit_peaks(peaks, threshold=30, years=100).status == "ok"


def test_a_fit_to_sizes_alone_says_what_its_periods_count():
    with pytest.warns(FloodWarning, match="count peaks, not years.*fit_peaks"):
        result = fit(SIZES, "gp", threshold=30)
    assert "Return period (peaks)" in result._repr_html_()
    assert "(peaks)" in plots.frequency_curve(result, level=None).axes[0].get_xlabel()
    assert "Return period (years)" in fit_peaks(SIZES, threshold=30, years=48)._repr_html_()


def test_one_snowmelt_flood_a_year_is_not_poisson():
    (note,) = fit_peaks(FISH.peaks(rate=2)).notes
    counts = FISH.peaks(rate=2).flows.resample("YE-SEP").size()
    assert f"is {counts.var() / counts.mean():.2f}" in note and "too regular" in note


def test_a_slow_river_has_dependent_peaks_among_its_ordinary_flows():
    days, rng = np.arange(30 * 365), np.random.default_rng(1)
    flows = (2 + np.sin(days / 300)) * np.where(days % 60, 1, rng.uniform(1.5, 1.8, days.size))
    record = read_record(pd.Series(flows, pd.date_range("1990", periods=days.size)))
    notes = str(fit_peaks(record.peaks(rate=5)).notes)
    assert "among ordinary flows" in notes and "not independent" in notes


def test_a_sorted_list_is_not_taken_for_dependent_peaks():
    assert not fit_peaks(np.sort(SIZES), threshold=30, years=48).notes


def test_the_checks_false_alarms():
    rng = np.random.default_rng(1)
    notes = [str(list(about_peaks(rng.random(80), rng.poisson(2, 40), 0))) for _ in range(2000)]
    assert 0.03 < np.mean(["not Poisson" in note for note in notes]) < 0.065
    assert 0.002 < np.mean(["not independent" in note for note in notes]) < 0.015
