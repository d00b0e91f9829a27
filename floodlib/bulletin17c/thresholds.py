"""The user's historic floods, ranges and perception thresholds, checked against the record."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from math import comb
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._known import UNNATURAL, Range
from .._numerics import Array
from .._text import argument, listing, runs, spelled
from ..errors import InputError
from ..fitting.censored.years import about_assumed, assumed_history, gauged_floods, table_of_years
from ..fitting.series import FloodSeries

_RULED_OUT = 0.001  # the chance below which the gauged floods contradict a threshold
_MOST_YEARS = 100_000
_NO_YEARS = "The peaks have no water years. Give a file with years, or a Series indexed by year."


def _flows(values: Any, name: str) -> Array:
    """Read flows, among which 1E+20 stands for infinity, as it does in PeakFQ."""
    flows = np.ravel(_checks.numbers(values, name))
    return np.where(flows >= 1e20, np.inf, flows)


def _range(value: Any, year: int) -> Range:
    ends = _flows(value, f"The flood of {year}")
    if ends.size not in (1, 2) or not 0 <= ends[0] < np.inf or np.isnan(ends[-1]):
        raise InputError(f"The flood of {year} must be a flow or (low, high), got {value!r}.")
    if ends[0] > ends[-1]:
        raise InputError(f"The range of {year} is upside down: {ends[0]:g} is above {ends[1]:g}.")
    if (ends[0], ends[-1]) == (0, np.inf):
        raise InputError(f"The range of {year}, 0 to infinity, says nothing. Leave that year out.")
    return ends[0], ends[-1]


def _ranges(given: Any, name: str) -> dict[int, Range]:
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(f"{name} must map years to floods, as {{1897: 25000}}, got {given!r}.")
    ranges: dict[int, Range] = {}
    for year, value in given.items():
        if (year := _checks.whole_number(year, f"A year of {name}", -_MOST_YEARS, 10**6)) in ranges:
            raise InputError(f"The year {year} occurs twice in {name}. Give it one flood.")
        ranges[year] = _range(value, year)
    return ranges


def _span(span: Any) -> tuple[int, int, Range]:
    if not isinstance(span, list | tuple | np.ndarray) or len(span) not in (3, 4):
        raise InputError(
            "thresholds must be a list of (first year, last year, least flow noticed), such as"
            f" [(1890, 1929, 18000)], and holds {span!r}."
        )
    first, last = (
        _checks.whole_number(year, "A threshold's year", -_MOST_YEARS, _MOST_YEARS)
        for year in span[:2]
    )
    low, high = _flows([*span[2:], np.inf][:2], f"The threshold of {first}")[:2]
    if first > last:
        raise InputError(f"The threshold's years {first} to {last} run backwards.")
    if not (0 <= low < high or low == high == np.inf):
        raise InputError(
            f"The threshold of {first} must rise from 0 or more, got {low:g} to {high:g}."
        )
    return first, last, (low, high)


def _thresholds(given: Any) -> tuple[dict[int, Range], list[str]]:
    """Give each year the range that would have been noticed. As in PeakFQ, later spans override."""
    by_year: dict[int, Range] = {}
    notes = []
    for first, last, noticed in map(_span, given if isinstance(given, Iterable) else [given]):
        years = range(first, last + 1)
        if changed := [year for year in years if by_year.get(year, noticed) != noticed]:
            notes.append(
                f"The threshold of {first}-{last} overrides an earlier one in {runs(changed)}."
            )
        by_year |= dict.fromkeys(years, noticed)
    return by_year, notes


def years_of(
    series: FloodSeries, historic: Any, intervals: Any, thresholds: Any
) -> tuple[pd.DataFrame, list[str]]:
    """Return a row for each year that tells something, and notes on what was not used as given."""
    known, assumed = series.known, isinstance(thresholds, str) and thresholds == "assumed"
    its_own, watched = assumed_history(series) if assumed else (known.historic, {})
    notes = list(about_assumed(series, its_own, watched))
    if not assumed:
        watched, notes = _thresholds(() if thresholds is None else thresholds)
    old = its_own if historic is None else _ranges(historic, "historic")
    ranges = _ranges({} if intervals is None else intervals, "intervals")
    if (old or ranges or watched) and (series.times is None or (series.times % 1).any()):
        raise InputError(_NO_YEARS)
    gauged, listed = gauged_floods(series), known.historic_years
    gauged = _ranges(gauged, "the record") | ranges
    if gauged and max(gauged) < 1000 < max([*old, *watched], default=0):
        raise InputError(_NO_YEARS)  # they are only numbered
    if unused := sorted(listed - set(old) - set(gauged)):
        notes.append(f"The file's historic floods of {listing(unused)} are not used.")
    if both := sorted(set(old) & set(gauged)):
        raise InputError(f"The year {both[0]} is both gauged and historic. Give it once.")

    if unwatched := sorted(set(old) - set(watched)):
        last = max(min(gauged, default=0) - 1, unwatched[-1])
        span = spelled(f"thresholds=[(YEAR, {last}, FLOW)]", f"--perception YEAR-{last}=FLOW")
        raise InputError(
            f"No threshold covers the historic flood of {listing(unwatched)}. Say from which year a"
            f" flood of what size would have been noticed, as in {span}; or leave such floods out"
            f" with {spelled('historic={}', '--no-historic')}."
        )
    for year in set(unused) - set(its_own):
        if (old or historic is None) and 0 < (least := watched.get(year, (0, 0))[0]) < np.inf:
            raise InputError(
                f"The file lists a historic flood in {year} without its flow, and the threshold"
                f" would take it as below {least:g}. Give its range with {argument('historic')},"
                f" such as {least:g} to inf; or leave that year out of the thresholds."
            )
    floods = gauged | old
    unnatural = known.years_coded(UNNATURAL) - floods.keys()
    if dropped := {year for year in unnatural if watched.get(year, (np.inf,))[0] < np.inf}:
        watched |= dict.fromkeys(dropped, (np.inf, np.inf))
        notes.append(
            f"The peak of {runs(dropped)} is coded as a dam failure or as opportunistic, so"
            " nothing is assumed of its year, in spite of the threshold."
        )
    if empty := [year for year, (low, _) in watched.items() if low == 0 and year not in floods]:
        below = spelled("(FIRST, LAST, FLOW)", "FIRST-LAST=FLOW")
        notes.append(
            f"The years {runs(empty)} have no flood, yet their threshold of 0 says that any would"
            f" have been noticed. They are left out. If they stayed below some flow, write {below}."
        )
    bounds = {year: flood for year, flood in known.bounds.items() if year not in ranges}
    table = table_of_years(gauged, old, watched, bounds)
    if len(blind := table.index[table.threshold == np.inf]):
        raise InputError(f"{blind[0]} has a flood, yet its threshold is infinite. Lower it.")
    return table, [*notes, *_about_thresholds(table)]


def _about_thresholds(years: pd.DataFrame) -> Iterator[str]:
    """Warn of thresholds and historic floods that are allowed, but look like mistakes."""
    if len(unseen := years.index[years.high < years.threshold]):
        yield (
            f"The floods of {listing(unseen)} lie below their own threshold, the least that would"
            " have been noticed. Check that the thresholds cover only the years meant."
        )
    if len(beyond := years.index[years.low > years.ceiling]):
        yield (
            f"The floods of {listing(beyond, 6)} lie above their own ceiling, the most that could"
            " have been measured. A threshold LOW:HIGH is the range that would have been noticed."
        )
    measured, quiet = years.low[years.kind == "measured"], years[years.kind == "unnoticed"]
    for threshold, count in quiet.threshold.value_counts().items():
        watched = len(years[(years.threshold == threshold) & (years.kind != "measured")])
        above = int((measured > threshold).sum())
        if _fisher_exact(watched - count, watched, above, len(measured)) < _RULED_OUT:
            yield (
                f"The thresholds say that {count:,} years stayed below {threshold:g}, yet {above}"
                f" of the {len(measured)} measured floods passed it. That is all but impossible on"
                " one river. Check that threshold, and its unit."
            )
    if len(future := quiet.index[quiet.index > date.today().year + 1]):
        yield f"A threshold runs to {future.max()}, so years to come are counted as quiet ones."
    for year, flow in years.low[years.kind == "historic"].items():
        if flow > 0 and flow == years.low.get(year + 1):
            yield (
                f"The floods of {year} and {year + 1} are both {flow:g}. If they are one, give it"
                " once: a water year begins in the October before."
            )


def _fisher_exact(passed: int, years: int, gauged_passed: int, gauged: int) -> float:
    """Return the chance that so few of all the floods above a level fall in these years."""
    floods = passed + gauged_passed
    ways = sum(comb(years, k) * comb(gauged, floods - k) for k in range(passed + 1))
    return ways / comb(years + gauged, floods)
