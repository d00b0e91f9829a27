"""With no method named, an LP3 is Bulletin 17C's: singly, in a batch and in a simulation."""

import numpy as np
import pandas as pd
import pytest
from cases import ROOT, quiet
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import floodlib
from floodlib import FloodWarning, InputError, example, fit, fit_bulletin17c, plots, read_record
from floodlib.distributions import LP3, WithZeros

MOOSE, CREEK = example("moose").flows, example("orestimba").flows
OUTSIDE = ROOT.parent / "shared"
KANSAS, MICHIGAN = OUTSIDE / "records/usgs_kansas_peaks.csv", OUTSIDE / "michigan/peaks.csv"
at_hand = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the real gauges are not at hand")


def test_low_outliers_give_peakfqs_flood_and_no_warning():
    assert_allclose(fit(CREEK, "lp3").design_floods(100).iloc[0], [13820, 10290, 23360], rtol=2e-3)


@quiet
@pytest.mark.parametrize(
    "flows",
    [MOOSE, [200, 300, 300, *[400] * 9], [1, 300, 400, 500, 700], [0, 1, 300, 400, 500, 700]],
)
def test_with_nothing_to_censor_or_under_six_floods_it_is_the_plain_fit(flows):
    ours, plain = fit(flows, "lp3"), fit(flows, "lp3", "mmi1")
    assert repr(ours) == repr(plain)
    assert ours.interval(10, method="bootstrap") == plain.interval(10, method="bootstrap")


@quiet
@given(st.integers(4, 45), st.floats(0, 0.7), st.floats(-1.2, 0.5), st.integers(0, 999))
def test_a_batch_gives_each_records_own_fit_in_any_unit(n, dry, skew, seed):
    records = WithZeros(LP3(7, 1, skew), dry).sample((4, n), seed)
    for x, flood in zip(records, fit(records, "lp3").return_level(100), strict=True):
        if np.count_nonzero(x) > 2:
            assert fit(x, "lp3").return_level(100) == pytest.approx(flood, rel=1e-6)
            assert fit(x / 35, "lp3").return_level(100) == pytest.approx(flood / 35, rel=1e-3)


@quiet
@pytest.mark.parametrize(("dry", "censored"), [(8, True), (9, False), (20, False)])
def test_over_a_quarter_of_dry_years_are_not_censored(dry, censored):
    flowing = np.r_[3, MOOSE[: 31 - dry]]
    result = fit(np.r_[np.zeros(dry), flowing], "lp3")
    assert result.years.low_outlier.sum() == 1 + dry * censored
    if not censored:
        alone = fit(flowing, "lp3").design_floods(100 * (32 - dry) / 32)
        assert_allclose(result.design_floods(100), alone)
        assert plots.frequency_curve(result).axes and plots.quantile_plot(result).axes


def test_many_dry_years_do_not_inflate_the_flood():
    records = np.c_[np.zeros((1000, 13)), LP3(7, 0.8, 0).sample((1000, 17), 1)]
    truth = WithZeros(LP3(7, 0.8, 0), 13 / 30).return_level(100)
    ours, named = (np.nanmedian(fit(records, "lp3", m).return_level(100)) for m in (None, "ema"))
    assert ours == pytest.approx(truth, rel=0.1) and named > 1.2 * ours
    with pytest.warns(FloodWarning, match="So many dry years"):
        fit(records[0], "lp3", "ema")


def test_a_simulation_uses_the_default():
    racers = {"by name": "lp3", "by fit": lambda x: fit(x, "lp3"), "plain": "lp3 mmi1"}
    river = WithZeros(LP3(7, 1, -0.5), 0.25)
    by_name, by_fit, plain = floodlib.simulate(
        river, racers, 30, replicates=200, scores=["bias"]
    ).value
    assert by_name == by_fit != plain


def test_a_flood_below_the_threshold_is_marked():
    result = fit(CREEK, "lp3")
    for ask in (result.return_level, result.design_floods, result.interval):
        with pytest.warns(FloodWarning, match="does not estimate floods below.*782.*1.3-year"):
            ask([1.3, 100])
    assert "*" in fit(CREEK, "lp3", low_outliers=2000)._repr_html_()
    line = plots.frequency_curve(result).axes[0].lines[0]
    assert np.nanmin(line.get_ydata()) >= 782


def with_history(*floods):
    rows = [*((year, flow, "7") for year, flow in floods), *((y, q, "") for y, q in MOOSE.items())]
    return read_record(pd.DataFrame(rows, columns=["water_year", "peak_va", "peak_cd"]))


def test_historic_floods_are_used_with_thresholds_that_the_result_states():
    record = with_history((1900, 9000), (1927, 6000))
    by_hand = fit_bulletin17c(record, thresholds=[(1900, 1946, 6000)])
    for result in (fit(record, "lp3"), fit(record.flows, "lp3", "ema")):
        assert result.design_floods().equals(by_hand.design_floods())
        assert "1900-1946, any flood of 6,000 or more" in repr(result)


def test_years_that_the_user_takes_out_are_not_taken_for_quiet_ones():
    flows = with_history((1900, 9000)).flows
    later = fit(flows.loc[1960:], "lp3")
    assert later.n == 55 and "1900 is outside these years" in repr(later)
    assert fit(flows.loc[:1999], "lp3").n == 100
    assert 1950 not in fit(flows.drop(1950), "lp3").years.index


def test_a_historic_flood_or_a_unit_does_not_outlive_a_change_to_the_numbers():
    flows = with_history((1900, 9000)).flows * 0.0283168
    with pytest.warns(FloodWarning, match="historic flood of 1900 is not used"):
        assert fit(flows, "lp3").parameters == fit(flows.to_numpy(), "lp3").parameters
    edited = MOOSE.copy()
    edited[1950] = 1234
    for changed in (MOOSE * 0.0283168, np.log(MOOSE), edited):
        result = fit(changed, "gev")
        assert "ft3" not in repr(result) and read_record(changed, unit="m3/s").unit == "m3/s"
        assert plots.frequency_curve(result, level=None).axes[0].get_ylabel() == "Flow"
    assert "ft3/s" in repr(fit(MOOSE.loc[1960:].sort_values(), "gev"))


BOUNDED = read_record(
    MOOSE.astype(object).mask(MOOSE > 3000, ">3000").to_frame("flow").reset_index()
)


@quiet
@pytest.mark.parametrize(
    "flows", [BOUNDED, BOUNDED.flows, BOUNDED.annual_maxima(), read_record(BOUNDED.flows)]
)
def test_bounds_reach_the_fit_or_stop_it(flows):
    ranges = dict.fromkeys(MOOSE.index[MOOSE > 3000], (3000, np.inf))
    by_hand = fit_bulletin17c(MOOSE, intervals=ranges).return_level(100)
    for result in (fit(flows, "lp3"), fit(flows, "lp3", "ema"), fit_bulletin17c(flows)):
        assert result.return_level(100) == pytest.approx(by_hand) == pytest.approx(4416, abs=1)
    for refuses in (
        lambda: fit(flows, "gev"),
        lambda: fit(flows, "lp3", "mmi1"),
        lambda: floodlib.rank_estimators(flows),
        lambda: floodlib.fit_region({"a": flows, "b": MOOSE.to_numpy()}, "gev"),
    ):
        with pytest.raises(InputError, match="cannot use such a bound"):
            refuses()


def test_bounds_whose_numbers_have_changed_are_not_taken_as_measured():
    with pytest.raises(InputError, match="only bounds"):
        fit(BOUNDED.flows * 0.0283168, "lp3")
    with pytest.raises(InputError, match="a batch knows nothing"):
        fit([BOUNDED.flows, BOUNDED.flows], "lp3")


@quiet
def test_a_year_may_be_added():
    flows = BOUNDED.flows.copy()
    flows[2015] = 2000
    assert fit(flows, "lp3").years.kind.value_counts().to_dict() == {"measured": 62, "interval": 7}


@quiet
@at_hand
def test_real_gauges():
    gauges = floodlib.read_records(KANSAS) | floodlib.read_records(MICHIGAN)
    for record, flood in (
        (gauges["06846000"], 4490),
        (gauges["04154500"], 13_100),
        (gauges["07170700"].between(1981), 1570),
    ):
        assert fit(record, "lp3").return_level(100) == pytest.approx(flood, rel=0.004)
    with pytest.raises(InputError, match="two different rivers"):
        fit(gauges["07170700"], "lp3")
