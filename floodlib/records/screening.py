"""From a file's entries to a `Record`: one site, and a reason for every value left out."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._numerics import Array
from .._text import listing
from ..errors import InputError
from . import calendars, suspects
from .calendars import UNDATED
from .dates import read_dates
from .entries import HISTORIC, Choices, Entries, Listing, site_key
from .numbers import qualifier, read_numbers
from .record import Record
from .rows import each, text_of
from .words import roles_of

_NO_DATE = "no readable date"
_NO_VALUE = {"n", "a", "d", "na", "nan", "nd", "none", "null", "missing"}
_SMALLER = "a larger value has the same {}"


def _one_site(entries: Entries, wanted: Any) -> tuple[str, Entries]:
    # A row without a date, such as one of totals, names no site.
    dated = entries.when != ""
    sites = {site_key(site): site for site in pd.unique(entries.site[dated]) if site}
    if wanted is None and len(sites) <= 1:
        return next(iter(sites.values()), ""), entries
    if not sites:
        raise InputError(
            f"The file names no sites, so not {wanted!r}. Leave site= out; a table with a column"
            " for each gauge takes column=."
        )
    if wanted is None or site_key(wanted) not in sites:
        problem = "and they must not be pooled" if wanted is None else f"but none for {wanted!r}"
        raise InputError(
            f"The file has flows for {len(sites)} site{'s' * (len(sites) > 1)}, {problem}. "
            f"Choose one with site=: {listing(sorted(sites.values()), 500)}."
        )
    key = site_key(wanted)
    entries = entries.take(each(lambda site: site_key(site) in (key, ""), entries.site, bool))
    excluded = np.where(entries.site == "", "no site is named", entries.excluded)
    return sites[key], entries._replace(excluded=excluded)


def _refuse_second_table(
    entries: Entries, dated: Array, values: Array, heading: tuple[str, str]
) -> None:
    """Words between dated rows may head another gauge, or another quantity."""
    before = np.cumsum(dated)
    for i in np.flatnonzero(~dated & (before >= 2) & (before < before[-1]))[:1000]:
        when, value = entries.when[i], text_of(entries.value[i])
        words = {word.lower() for word in re.findall(r"[^\W\d_]+", f"{when} {value}")}
        repeated = all(
            name.startswith(text) for name, text in zip(heading, (when, value), strict=True)
        )
        names_site = roles_of(when) & {"site", "label"}
        if words - _NO_VALUE and not repeated and (np.isnan(values[i]) or names_site):
            raise InputError(
                f"Line {entries.line[i]} ({when or value}) seems to start a second table. Save the"
                " table of flows by itself; if the line is only a note, put # before it."
            )


def _repeats(keys: Array, values: Array, lines: Array, period: str) -> Array:
    """Why each row that shares its year, day or time with a larger or equal one is left out."""
    order = np.lexsort((-values, keys))
    later = np.r_[False, np.diff(keys[order]) == 0]
    smaller = order[later & np.r_[False, np.diff(values[order]) != 0]]
    # A few are slips; and a clock that goes back repeats an hour's readings each year.
    if smaller.size > (
        max(4, keys.size / 2000) if period == "time" else np.clip(keys.size // 20, 1, 3)
    ):
        raise InputError(
            f"Many rows share a {period} with another, such as line {lines[smaller].min()}. Give"
            f" one flow a {period}; if several sites are mixed, name their column 'site'."
        )
    reasons = np.full(keys.size, "", object)
    reasons[order[later]], reasons[smaller] = "repeated", _SMALLER.format(period)
    return reasons


def _reasons(entries: Entries, keys: Array, values: Array, file: Listing, period: str) -> Array:
    """Why each value is left out, or nothing."""
    reasons = entries.excluded.copy()
    rejected = np.any([(first <= keys) & (keys <= last) for first, last in file.rejected], axis=0)
    for reason, where in {
        "a rejected year": rejected,
        "missing": entries.value == "",
        "not a number": ~np.isfinite(values),
        "a missing-value mark": suspects.marks(
            np.where(reasons == "", values, 0), period == "year"
        ),
        _NO_DATE: keys == UNDATED,
    }.items():
        reasons[where & (reasons == "")] = reason
    if (usable := reasons == "").any():
        reasons[usable] = _repeats(keys[usable], values[usable], entries.line[usable], period)
    return reasons


def _by_day(readings: pd.DataFrame) -> pd.DataFrame:
    """Each day's largest reading, flagged if much of the day has none."""
    days = readings.index.normalize()
    largest = readings.iloc[pd.Series(readings.flow.to_numpy()).groupby(days).idxmax()]
    hours = pd.Series(readings.index.hour).groupby(days).nunique()
    partial = np.where(hours < hours.median() / 2, "read for under half the day", "")
    return largest.assign(flag=_joined(largest.flag.to_numpy(), partial)).set_axis(
        hours.index.rename("date")
    )


def _joined(first: Array, second: Array) -> Array:
    both = np.where((first != "") & (second != ""), "; ", "").astype(object)
    return first + both + second.astype(object)


def screened(file: Listing, given: Choices, delimiter: str) -> Record:
    site, entries = _one_site(file.entries, given.site)
    if not entries.line.size:
        raise InputError("The file has a header and no flows. Download or save it again.")
    ours = entries.excluded == ""
    historic = entries.excluded == HISTORIC
    cells = (
        entries.value
        if ours.all() or not ours.any()
        else np.where(ours | historic, entries.value, "")
    )
    values, _, number_note = read_numbers(cells, given.decimal or file.decimal, delimiter)
    dates, date_note = read_dates(entries.when, given.dayfirst, file.serial_dates)
    if file.heading is not None:
        _refuse_second_table(entries, dates.year >= 0, values, file.heading)
    undated = (dates.year < 0) & np.isfinite(values)
    if undated.sum() > max(10, np.isfinite(values).sum() / 2):
        raise InputError(
            f"Most flows have no readable date, such as {entries.when[undated][0]!r} on line"
            f" {entries.line[undated][0]}. Spell dates like 2001-12-31."
        )
    kind = file.kind or calendars.kind_of(dates, ours)
    if kind == "daily":
        (keys, step), years = calendars.moments(dates, ours), calendars.years_in_words(10)
        period = "day" if step == 1440 else "time"
    else:
        (keys, years), period = calendars.water_years(dates, ours, file), "year"

    reasons = _reasons(entries, keys, values, file, period)
    out = entries.take(reasons != "")
    left_out = pd.DataFrame(
        {
            "line": out.line,
            "when": out.when,
            "value": each(text_of, out.value),
            "reason": reasons[reasons != ""],
        }
    )
    if len(left_out) == len(reasons):
        line, when, value, why = left_out.iloc[0]
        raise InputError(
            f"No flow is usable. On line {line}, for one, {when!r} has {value!r}: {why}."
        )
    rows = np.flatnonzero(reasons == "")
    rows = rows[np.argsort(keys[rows])]
    flags = _joined(entries.flag[rows], each(qualifier, entries.value[rows]))
    used = pd.DataFrame({"flow": values[rows], "flag": pd.Series(flags, dtype=object)})

    if kind == "daily":
        used.index = pd.DatetimeIndex(keys[rows].astype("datetime64[m]"), name="date")
        suspicion, what, every = suspects.spikes(used.flow), file.daily, "a day"
        if period == "time":
            readings = f"{calendars.step_in_words(step)} readings"
            used, what, every = (
                _by_day(used),
                f"daily maxima of {readings}",
                f"{len(rows):,} {readings}",
            )
    else:
        used.index = pd.Index(keys[rows], name="water_year")
        suspicion, what, every = suspects.unusual_remarks(used.flag), file.annual, "a year"
        alone = np.where(
            suspects.isolated(used.index), "alone in a long gap, so perhaps historic", ""
        )
        used["flag"] = _joined(flags, alone)
        if used.index[0] < 1000 and suspects.follow_each_other(used.flow):
            raise InputError(
                "These undated values rise and fall like daily flows, not like annual maxima. Give"
                " each its date."
            )
    notes = [*file.notes, *filter(None, [number_note, date_note, suspicion])]
    numeric = left_out[
        each(lambda text: any(map(str.isdigit, text)), left_out.value.to_numpy(object), bool)
    ]
    for why in (_NO_DATE, "not a number", _SMALLER.format(period)):  # these may have been flows
        if lines := numeric.line[numeric.reason == why].tolist():
            notes.append(f"Left out ({why}): line {listing(lines)}.")
    marks = left_out[left_out.reason == "a missing-value mark"]
    if len(marks := marks[~marks.value.astype(str).str.startswith(("-", "−"))]):
        notes.append(f"Left out (a fill value, {marks.value.iloc[0]}): line {listing(marks.line)}.")
    reading = {
        "flows": file.flows_from,
        "times": file.times_from,
        "lines": f"{entries.line[rows].min()} to {entries.line[rows].max()}",
        "step": every if period == "time" else f"one value {every}",
        "years": years,
    }
    historic &= keys != UNDATED
    old = pd.DataFrame({"flow": values[historic], "flag": entries.flag[historic]}, keys[historic])
    name, flagged = file.names.get(site, ""), used.flag[used.flag != ""]
    return Record(
        kind, file.unit, used.flow, left_out, flagged, site, name, tuple(notes), reading, what, old
    )
