"""Bulletin 17C, against PeakFQ's answers, SciPy and its own special cases."""

import json

import numpy as np
import pandas as pd
import pytest
from cases import ROOT, quiet
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from floodlib import (
    FitError,
    FloodWarning,
    InputError,
    compare_fits,
    example,
    fit,
    plots,
    read_record,
)
from floodlib import fit_bulletin17c as analyse
from floodlib.commands import main
from floodlib.distributions import LP3
from floodlib.estimators.solvers import grubbs_beck
from floodlib.estimators.solvers.expected_moments import interval_moments

MOOSE, CREEK = example("moose").flows, example("orestimba").flows
ARKANSAS = {
    "record": example("arkansas"),
    "historic": {1864: (41000, 60000), 1893: (20000, 25000), 1894: (35000, 40000)},
    "intervals": {1921: (80000, 103000)},
    "thresholds": [(1165, 1858, 150e3), (1859, 1892, 40e3), (1893, 1894, 19900), (1977, 2004, 2e4)],
}


@pytest.mark.parametrize(
    ("arguments", "floods"),
    [
        ({"record": MOOSE, "regional_skew": 0.44, "regional_skew_mse": 0.078}, [4985, 4286, 6352]),
        ({"record": CREEK}, [13820, 10290, 23360]),
        (ARKANSAS, [39780, 29540, 56840]),
    ],
)
def test_three_examples_give_peakfqs_floods_and_limits(arguments, floods):
    assert_allclose(analyse(**arguments).design_floods(100).iloc[0], floods, rtol=1.5e-3)


@given(st.floats(-2.5, 2.5), st.floats(-0.7, 0.5), st.floats(0.25, 3))
@settings(max_examples=25)
def test_the_moments_in_an_interval_are_scipys(skew, low, width):
    chance, moments = interval_moments(np.array([low]), np.array([low + width]), np.array(skew), 3)
    river = stats.pearson3(skew)
    # By quantiles, since the density can be infinite at its bound.
    ends = river.cdf([low, low + width])
    z = river.ppf(ends[0] + (np.arange(4000) + 0.5) / 4000 * np.diff(ends))
    assert_allclose(chance, np.diff(ends), atol=1e-5)
    assert_allclose(moments[:, 0], [np.mean(z**j) for j in range(4)], rtol=5e-3, atol=1e-3)


def test_the_tests_p_values_are_uniform_on_lognormal_records():
    p = grubbs_beck.p_values(np.sort(LP3(0, 1, 0).sample((2000, 30), 1)))[:, [0, 4, 12]]
    assert_allclose((p < 0.1).mean(axis=0), 0.1, atol=0.03)


@pytest.mark.parametrize("n", [6, 7, 11, 30, 75, 300, 1000])
def test_the_critical_statistics_have_the_tests_levels(n):
    p = grubbs_beck._chance(grubbs_beck._critical_statistics(n), n)
    assert p / [[0.005], [0.1]] == pytest.approx(1, rel=1e-6)


def test_with_nothing_censored_it_is_the_plain_moments():
    assert analyse(MOOSE).parameters == pytest.approx(fit(MOOSE, "lp3").parameters)


@quiet
def test_a_batch_gives_each_records_own_analysis():
    batch = LP3(7, 1, -0.8).sample((100, 40), 1)
    batch[:10, :3], batch[10, :20] = 0, 0
    floods = fit(batch, "lp3", "ema").return_level(100)
    assert np.isnan(floods).tolist() == [i == 10 for i in range(100)]
    assert_allclose(floods[11:31], [analyse(x).return_level(100) for x in batch[11:31]], rtol=1e-7)
    assert_allclose(
        floods[:3], [fit(x, "lp3", "ema").return_level(100) for x in batch[:3]], rtol=1e-7
    )


@settings(max_examples=10)
@given(st.floats(0, 0.99))
def test_how_small_a_censored_flood_is_does_not_matter(factor):
    shrunk = analyse(CREEK.where(CREEK >= 782, CREEK * factor), low_outliers=782)
    assert shrunk.parameters == pytest.approx(analyse(CREEK).parameters)


def test_a_plain_fit_points_at_its_low_outliers():
    with pytest.warns(FloodWarning, match="18 low outliers.*ema"):
        fit(CREEK, "lp3", "mmi1")


RDB = "site_no\tpeak_dt\tpeak_va\tpeak_cd\n1\t1927-04-01\t6000\t7\n" + "".join(
    f"1\t{year}-04-01\t{flow:g}\t{ {1950: '4', 1973: '8'}.get(year, '') }\n"
    for year, flow in MOOSE.items()
)


def test_a_usgs_record_brings_its_history_and_its_bounds(tmp_path):
    (path := tmp_path / "peaks.txt").write_text(RDB)
    record = read_record(path)
    with pytest.raises(InputError, match=r"1927.*thresholds=\[\(YEAR, 1946"):
        analyse(record)
    with pytest.warns(FloodWarning, match="historic floods of 1927 are not used"):
        assert analyse(record, historic={}).n == 68
    by_hand = analyse(
        MOOSE,
        historic={1927: 6000},
        intervals={1950: (0, MOOSE[1950]), 1973: (MOOSE[1973], np.inf)},
        thresholds=[(1920, 1946, 5000), (1950, 1950, MOOSE[1950]), (1973, 1973, 0, MOOSE[1973])],
    )
    found = analyse(record, thresholds=[(1920, 1946, 5000)])
    assert found.design_floods(100).equals(by_hand.design_floods(100))
    assert plots.record_in_time(found, log=True).axes


def test_the_command(tmp_path, capsys):
    flags = "--historic 1864=41000:60000 1893=20000:25000 1894=35000:40000 --interval"
    flags += " 1921=80000:103000 --perception 1165-1858=150000 1859-1892=40000 1893-1894=19900"
    flags += f" 1977-2004=20000 --json --return-periods 100 --record-plot {tmp_path}/years.png"
    assert main(["fit", "arkansas", "--method", "ema", *flags.split()]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["floods"][0]["flood"] == pytest.approx(39780, abs=1) and report["n"] == 840
    assert (tmp_path / "years.png").exists()
    assert main(["fit", "moose", "--regional-skew", "0.4", "--method", "mix"]) == 1
    assert "is for Bulletin 17C" in capsys.readouterr().err


def test_it_compares_and_plots_with_each_kind_of_year_as_itself():
    result = analyse(**ARKANSAS)
    assert compare_fits([result]).ppcc.iloc[0] > 0.9
    legend = plots.frequency_curve(result).axes[0].get_legend_handles_labels()[1]
    assert {"Historic, known as a range", "Gauged, known as a range"} <= set(legend)


def test_a_gap_is_announced_and_assumed_nothing_of():
    result = analyse(MOOSE.drop([1960, 1961]))
    assert result.n == 66 and "no flood for 1960-1961" in repr(result)


@pytest.mark.parametrize(
    ("historic", "span", "message"),
    [
        ({}, (1900, 1946, 127), "47 years stayed below 127, yet 68 of the 68"),
        ({}, (2015, 3015, 9000), "runs to 3015"),
        ({1927: 6000, 1928: 6000}, (1900, 1946, 4500), "1927 and 1928 are both 6000"),
        ({1927: 6000}, (1900, 2014, 4500), "cover only the years meant"),
    ],
)
def test_a_likely_mistake_is_warned_of(historic, span, message):
    with pytest.warns(FloodWarning) as caught:
        analyse(MOOSE, historic=historic, thresholds=[span])
    assert message in str(caught[0].message)
    assert all(each.category is FloodWarning for each in caught)


def test_a_historic_flood_without_a_flow_is_not_taken_for_a_quiet_year(tmp_path):
    (path := tmp_path / "peaks.txt").write_text(RDB.replace("\t6000\t7", "\t\t7"))
    record, span = read_record(path), [(1920, 1946, 5000)]
    with pytest.raises(InputError, match="1927 without its flow"):
        analyse(record, thresholds=span)
    assert analyse(record, thresholds=span, historic={1927: (5000, np.inf)}).years.low[1927] == 5000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"thresholds": 5000}, "must be a list"),
        ({"thresholds": "1900-1930=5000"}, "must be a list"),
        ({"thresholds": {(1900, 1930): 5000}}, "must be a list"),
        ({"thresholds": [(1900, 1930, (0, 5000))]}, "threshold of 1900"),
        ({"thresholds": [(1900, 1930, None)]}, "threshold of 1900"),
        ({"thresholds": [("early", 1930, 5000)]}, "whole number"),
        ({"thresholds": [(1930, 1900, 5000)]}, "1930 to 1900 run backwards"),
        ({"thresholds": (1900, 1930, 5000)}, "must be a list"),
        ({"thresholds": [(1950, 1950, np.inf)]}, "1950 has a flood"),
        ({"intervals": {1975: (1200, 0)}}, "1975 is upside down"),
        ({"intervals": {1975: -3}}, "flood of 1975"),
        ({"historic": {1950: 9000}}, "1950 is both"),
        ({"historic": {1900: 9000}}, "No threshold covers the historic flood of 1900"),
        ({"regional_skew": 0.44}, "0.44 needs its mean squared error"),
        ({"skew": "regional"}, "give regional_skew"),
        ({"low_outliers": 4900}, "threshold 4900 there are 1 measured"),
        ({"low_outliers": "grubbs"}, "'grubbs'"),
        ({"record": MOOSE.iloc[:5]}, "of these 5"),
        ({"record": MOOSE.where(MOOSE > 2200, 0)}, "low_outliers="),
        ({"record": MOOSE.to_numpy(), "thresholds": [(1, 9, 5)]}, "no water years"),
        ({"record": MOOSE.reset_index(drop=True), "thresholds": [(1900, 1946, 5000)]}, "no water"),
    ],
)
def test_bad_input_names_the_year_or_the_value(arguments, message):
    with pytest.raises(InputError, match=message):
        analyse(**{"record": MOOSE} | arguments)


HISTORY = {"historic": {1927: 6000}, "regional_skew": 0.44, "regional_skew_mse": 0.078}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (HISTORY | {"thresholds": [(1900, 1946, 0, 9000)]}, "1900-1926, 1928-1946 have no flood"),
        ({"thresholds": [(1947, 2014, 0, 3000)]}, "above their own ceiling"),
    ],
)
def test_a_threshold_written_as_a_range_of_floods(arguments, message):
    with pytest.warns(FloodWarning, match=message):
        analyse(MOOSE, **arguments)


@quiet
def test_a_ceiling_below_every_flood():
    with pytest.raises(FitError, match="almost no flood could have been measured"):
        analyse(MOOSE, thresholds=[(1947, 2014, 0, 100)])


def test_peakfqs_infinity_and_its_overriding_spans():
    meant = analyse(
        MOOSE, **HISTORY, thresholds=[(1900, 1946, 4500)], intervals={1950: (900, np.inf)}
    )
    spans = [(1890, 2014, 0, 1e20), (1890, 1899, 1e20, 1e20), (1900, 1946, 4500, 1e20)]
    with pytest.warns(FloodWarning, match="overrides an earlier one") as caught:
        copied = analyse(MOOSE, **HISTORY, thresholds=spans, intervals={1950: (900, 1e20)})
    assert len(caught) == 2 and copied.years.equals(meant.years)
    assert copied.design_floods().equals(meant.design_floods())


@pytest.mark.parametrize("code", ["3", "O"])
def test_an_unnatural_peak_is_no_quiet_year(code):
    table = pd.DataFrame({"water_year": [1930, *MOOSE.index], "peak_va": [9000, *MOOSE]})
    record = read_record(table.assign(peak_cd=[code] + [""] * len(MOOSE)))
    with pytest.warns(FloodWarning, match="1930 is coded as a dam failure or as opportunistic"):
        result = analyse(record, thresholds=[(1900, 1946, 5000)])
    without = analyse(MOOSE, thresholds=[(1900, 1929, 5000), (1931, 1946, 5000)])
    assert 1930 not in result.years.index and result.parameters == without.parameters


@quiet
@pytest.mark.parametrize(("zeros", "n"), [(15, 31), (14, 30), (6, 13)])
def test_just_under_half_of_the_years_may_be_dry(zeros, n):
    flows = np.r_[np.zeros(zeros), MOOSE[: n - zeros]]
    assert analyse(flows).low_outlier_threshold == MOOSE[: n - zeros].min()


@pytest.mark.parametrize(("typed", "flow"), [(".5", 0.5), ("1e-3", 0.001), ("1.3E+3", 1300)])
def test_a_low_outlier_threshold_in_any_spelling(typed, flow, capsys):
    assert main(["fit", "moose", "--method", "ema", "--low-outliers", typed, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["bulletin17c"]["low_outlier_threshold"] == flow


FOLDER = ROOT.parent / "shared" / "bulletin17c"


def table(folder, name):
    return pd.read_csv(folder / f"{name}.csv")


def cases(folder):
    absent = pytest.param(None, marks=pytest.mark.skip(reason="PeakFQ's cases are not at hand"))
    rows = table(folder, "cases").itertuples() if FOLDER.is_dir() else ()
    return pytest.mark.parametrize("case", [pytest.param(c, id=c.case) for c in rows] or [absent])


def analysed(folder, case):
    flows, spans = (
        table(folder, name).query(f"case == {case.case!r}") for name in ("flows", "thresholds")
    )
    ranges = flows.set_index("year")[["low", "high"]].apply(tuple, axis=1)
    historic, exact = flows.historic.to_numpy(bool), (flows.low == flows.high).to_numpy()
    regional = {"regional_skew": case.regional_skew, "regional_skew_mse": case.regional_skew_mse}
    return analyse(
        ranges[exact & ~historic].str[0],
        historic=ranges[historic],
        intervals=ranges[~exact & ~historic],
        thresholds=spans.iloc[:, 1:].to_numpy(),
        skew=case.skew,
        weighting="hwn" if case.weighting == "HWN" else "inv",
        low_outliers=case.low_outliers if case.low_outliers.isalpha() else float(case.low_outliers),
        **(regional if case.skew != "station" else {}),
    )


@quiet
@cases(FOLDER)
def test_peakfqs_answers(case):
    result = analysed(FOLDER, case)
    years, floods = result.years, result.design_floods()
    p = years.dropna(subset="p_value").sort_values("high", kind="stable").p_value
    mean, std, skew = result.parameters.values()
    ours = {  # each with its absolute and relative tolerance
        "years": (result.n, 0, 0),
        "low_outliers": (years.low_outlier.sum(), 0, 0),
        "low_outlier_threshold": (result.low_outlier_threshold, 0, 1e-6),
        "mean": (mean / np.log(10), 1e-4, 0),
        "sd": (std / np.log(10), 1e-4, 0),
        "skew": (skew, 1e-3, 0),
        "station_skew": (result.station_skew, 1e-3, 0),
        "station_skew_mse": (result.station_skew_mse, 0, 0.005),
        **{f"q{t}": (x, 0, 0.001) for t, x in floods.flood.items()},
        **{f"{s}{t}": (x, 0, 0.01) for s in ("lower", "upper") for t, x in floods[s].items()},
        **{f"mgbt_p{rank}": (x, 5e-4, 0) for rank, x in enumerate(p, 1)},
        **{f"position{year}": (x, 1e-6, 0) for year, x in years.position.items()},
    }
    expected = table(FOLDER, "expected").query(
        "case == @case.case and source == 'peakfq-7.5.1-run'"
    )
    assert len(expected) > 30
    for row in expected.itertuples():
        value, absolute, relative = ours[row.quantity]
        assert abs(value - row.value) <= absolute + relative * abs(row.value), row.quantity


@quiet
@cases(FOLDER / "unanswered")
def test_other_gauges_run(case):
    floods = analysed(FOLDER / "unanswered", case).design_floods()
    assert (floods.lower < floods.flood).all() and (floods.flood < floods.upper).all()
