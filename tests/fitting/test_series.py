"""Every kind of input against every function that takes flows."""

import pickle

import numpy as np
import pandas as pd
import pytest
from cases import PAIR, quiet

import floodlib
from floodlib import InputError, example, fit, fit_region, read_record
from floodlib.distributions import GEV
from floodlib.estimators.registry import FAMILIES
from floodlib.simulation import Autocorrelated

YEARS = np.arange(1981, 2011)
FLOWS, NEIGHBOUR = GEV(1000, 300, -0.1).sample((2, 30), 1).round()
BY_YEAR = pd.Series(FLOWS, YEARS)
DAILY = example("fish").flows
MONTHLY = DAILY.resample("MS").max()


class DataArray:
    """As much of xarray's as floodlib uses, and the conversion that would lose its labels."""

    def __init__(self, table):
        self.to_pandas, self.ndim = lambda: table, table.ndim
        self.dims = ("year", "gauge")[: table.ndim]

    def __array__(self, dtype=None, copy=None):
        return self.to_pandas().to_numpy(dtype)


def region(flows):
    return {"a": flows, "b": NEIGHBOUR}


def ranking(flows):
    options = {"estimators": ["gumbel pwm", "gev pwm"], "replicates": 20}
    return floodlib.rank_estimators(flows, **options).worst.iloc[0]


# Each gives one number that depends on the flows.
ONE_SITE = {
    "fit": lambda q: fit(q, "gev").return_level(100),
    "fit_bulletin17c": lambda q: floodlib.fit_bulletin17c(q).return_level(100),
    "rank_estimators": ranking,
}
REGIONAL = {
    "index flood": lambda g: fit_region(g, distribution="gev").floods(100).iloc[0, 0],
    "regional tcev": lambda g: fit_region(g, shape=PAIR).floods(100).iloc[0, 0],
    "screen_region": lambda g: floodlib.screen_region(g, 20).sites.t.iloc[0],
}
ENTRIES = ONE_SITE | {name: lambda q, f=f: f(region(q)) for name, f in REGIONAL.items()}
every_entry = pytest.mark.parametrize("entry", ENTRIES)

SOUND = {
    "list": FLOWS.tolist(),
    "tuple": tuple(FLOWS),
    "integers": FLOWS.astype(int),
    "Series": pd.Series(FLOWS),
    "Series by year": BY_YEAR,
    "Series by date": pd.Series(FLOWS, pd.to_datetime([f"{year}-04-01" for year in YEARS])),
    "nullable Series": BY_YEAR.astype("Int64"),
    "dict by year": BY_YEAR.to_dict(),
    "one column": BY_YEAR.to_frame("flow"),
    "masked, with nothing hidden": np.ma.masked_less(FLOWS, 0),
    "DataArray": DataArray(BY_YEAR),
    "Record": read_record(pd.DataFrame({"year": YEARS, "flow": FLOWS})),
}
REFUSED = {
    "daily flows": (example("fish").flows, "daily flows"),
    "daily flows without dates": (DAILY.to_numpy()[:800], "like daily flows"),
    "monthly maxima": (MONTHLY, "720 values in 61 years"),
    "monthly maxima without dates": (MONTHLY.to_numpy(), "like monthly values"),
    "several a year": (pd.Series(FLOWS, np.repeat(YEARS[:10], 3)), "30 values in 10 years"),
    "two gauges": (pd.concat([BY_YEAR, BY_YEAR / 3]), "60 values in 30 years"),
    "two gauges in turn": (pd.concat({"a": BY_YEAR[:15], "b": BY_YEAR[15:]}), "several series"),
    "peaks": (example("fish").peaks(rate=0.5), "fit_peaks"),
    "peaks by date": (example("fish").peaks(rate=0.5).flows, "fit_peaks"),
    "year and flow": (pd.DataFrame({"year": YEARS, "flow": FLOWS}), "table"),
    "array of year and flow": (np.c_[YEARS, FLOWS], "years, not flows"),
    "rows of years and flows": (np.array([YEARS, FLOWS]), "years, not flows"),
    "fill value of a grid": ([*FLOWS, 1e20], "1e.20"),
    "a river's name": ("moose", "example"),
    "years": (YEARS, "years, not flows"),
    "marker of a gap": ([*FLOWS, -999], "-999"),
    "infinity": ([*FLOWS, np.inf], "inf"),
    "DataArray of gauges": (DataArray(pd.DataFrame(region(FLOWS), YEARS)), "table"),
    "words": (["high", "low", "dry", "high"], "real numbers"),
    "dates": (pd.Series(pd.date_range("2001", periods=30, freq="YS")), "real numbers"),
    "one number": (1200, "single number"),
    "nothing": ([], "got 0|has under"),
    "no spread": ([1200] * 30, "equal"),
}
WITH_GAPS = {
    "NaN": [*FLOWS, np.nan],
    "masked": np.ma.masked_greater([*FLOWS, 1e9], 1e8),
    "NA": pd.Series([*FLOWS, None], dtype="Float64"),
}


@quiet
@every_entry
@pytest.mark.parametrize("kind", SOUND)
def test_every_form_of_one_record_gives_one_answer(entry, kind):
    assert ENTRIES[entry](SOUND[kind]) == pytest.approx(ENTRIES[entry](FLOWS), rel=1e-9)


@quiet
@every_entry
def test_a_daily_record_gives_its_annual_maxima(entry):
    fish = example("fish")
    assert ENTRIES[entry](fish) == ENTRIES[entry](fish.annual_maxima().to_numpy())


@every_entry
@pytest.mark.parametrize("kind", REFUSED)
def test_what_is_no_annual_series_is_refused(entry, kind):
    flows, message = REFUSED[kind]
    with pytest.raises(InputError, match=message):
        ENTRIES[entry](flows)


@quiet
@every_entry
@pytest.mark.parametrize("kind", WITH_GAPS)
def test_a_gap_is_a_missing_year_in_a_region_and_an_error_at_one_site(entry, kind):
    if entry in REGIONAL:
        assert ENTRIES[entry](WITH_GAPS[kind]) == pytest.approx(ENTRIES[entry](FLOWS))
    else:
        with pytest.raises(InputError, match="Remove"):
            ENTRIES[entry](WITH_GAPS[kind])


MARKED = {
    "-1": np.r_[FLOWS, -1],
    "-999 in m3/s": np.r_[FLOWS, -999] * 0.0283168,
    "-999 by a rough factor": np.r_[FLOWS, -999] / 35.3,
    "-999 converted and rounded": (np.r_[FLOWS, -999] * 0.0283).round(1),
    "-99.99 in single precision": np.r_[FLOWS, -99.99].astype(np.float32),
    "-9999 in single precision and m3/s": np.r_[FLOWS, -9999].astype(np.float32) * 0.02832,
    "two marks": np.r_[FLOWS, -1, -999],
    "999999": np.r_[FLOWS, 999999].astype(int),
    "9999.9 in single precision": np.r_[FLOWS, 9999.9].astype(np.float32),
    "9999 in m3/s": np.r_[FLOWS, 9999] * 0.0283168,
    "999999 converted and rounded": (np.r_[FLOWS, 999999] * 0.0283168).round(2),
    "999999 in m3/s": np.r_[FLOWS, 999999] * 0.0283168,
}
OTHER_DOORS = {
    "fit_peaks": lambda q: floodlib.fit_peaks(q, threshold=0, years=9),
    "batch": lambda q: fit([q, q], "gumbel"),
}


@pytest.mark.parametrize("entry", ENTRIES | OTHER_DOORS)
@pytest.mark.parametrize("kind", MARKED)
def test_a_mark_is_refused_at_every_door(entry, kind):
    if (entry, kind) == ("batch", "-999 converted and rounded"):
        pytest.skip("in a batch of rounded simulations, -28.3 may be a true draw")
    with pytest.raises(InputError, match="marks a missing value"):
        (ENTRIES | OTHER_DOORS)[entry](MARKED[kind])


@quiet
@pytest.mark.parametrize("kind", MARKED)
def test_the_reader_leaves_the_same_marks_out(kind):
    flows = pd.Series(MARKED[kind], range(1981, 1981 + MARKED[kind].size))
    assert list(read_record(flows).flows.index) == list(YEARS)


@quiet
def test_simulated_floods_below_zero_are_no_marks():
    records = GEV(1000, 600, 0).sample((1000, 30), 1)
    assert np.sum((records < 0).sum(axis=1) == 1) > 50
    assert all(fit(x, "gumbel").status == "ok" for x in records)
    assert (fit(records.round(-1), "gumbel").status == "ok").all()


@quiet
def test_long_records_of_years_are_not_taken_for_days_or_months():
    records = Autocorrelated(GEV(), 0.3).sample((300, 240), 1)
    assert all(fit(x, "gumbel").status == "ok" for x in records)


@pytest.mark.parametrize(
    "given", [example("moose"), example("fish"), BY_YEAR, DAILY["2020":][::90]]
)
def test_the_sizes_of_peaks_have_no_years(given):
    with pytest.raises(InputError, match="fit_peaks"):
        fit(given, "gp")


@quiet
def test_whole_flows_near_2000_are_not_taken_for_years():
    assert fit(GEV(1900, 20, 0).sample(2000, 1).round(), "gev").status == "ok"


@pytest.mark.parametrize("entry", REGIONAL)
@pytest.mark.parametrize("heading", ["Year", "water_year", "Jahr", 0])
def test_a_column_of_years_is_no_gauge(entry, heading):
    with pytest.raises(InputError, match="set_index"):
        REGIONAL[entry](pd.DataFrame({heading: YEARS} | region(FLOWS)))


@quiet
@pytest.mark.parametrize("entry", REGIONAL)
def test_every_form_of_a_region_gives_one_answer(entry):
    padded = np.c_[[FLOWS, NEIGHBOUR], [1e9, 1e9]]
    hidden = np.ma.masked_greater(padded, 1e8)
    forms = pd.DataFrame(region(FLOWS), YEARS), [FLOWS, NEIGHBOUR], hidden, list(hidden)
    forms += (DataArray(forms[0]),)
    for form in (*forms, hidden.filled(np.nan)):
        assert REGIONAL[entry](form) == pytest.approx(REGIONAL[entry](region(FLOWS)))


@pytest.mark.parametrize("entry", REGIONAL)
def test_a_region_must_have_one_unit(entry):
    with pytest.raises(InputError, match="units differ"):
        REGIONAL[entry]({"a": example("moose"), "b": example("fish")})


@quiet
def test_bulletin_17c_takes_a_range_among_the_floods():
    floods, ranges = BY_YEAR.to_dict(), {1990: (0, 900)}
    analysis = floodlib.fit_bulletin17c(floods | ranges)
    assert analysis.parameters == floodlib.fit_bulletin17c(floods, intervals=ranges).parameters


@quiet
@pytest.mark.parametrize(
    "make",
    [
        lambda: fit(example("orestimba"), "lp3"),
        lambda: fit(example("orestimba"), "lp3", "ema"),
        lambda: floodlib.fit_peaks(example("fish").peaks(rate=1)),
        lambda: fit_region(example("iowa"), "GEV").sites["06898400"],
        lambda: fit_region(region(FLOWS), shape=PAIR).sites["a"],
    ],
)
def test_every_kind_of_fit_can_be_pickled(make):
    result = make()
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result) and copy.interval(10) == result.interval(10)


def test_the_help_of_fit_lists_every_method():
    entries = " ".join(fit.__doc__.split()).split(' - "')[1:]
    listed = {entry.partition('"')[0]: entry for entry in entries}
    assert set(listed) == set(FAMILIES)
    for name, family in FAMILIES.items():
        assert listed[name].split(": ")[1].startswith(f'"{family.method(None).name}"')
        assert all(f'"{method.name}"' in listed[name] for method in family.estimators)
