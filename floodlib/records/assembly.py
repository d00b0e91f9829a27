"""Turn a file's entries into one site's `Record`, with a reason for every value left out."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._known import CodedPeak, Known, is_historic
from .._numerics import Array
from .._screening import high_marks
from .._text import argument, counted, listing
from ..errors import InputError
from . import calendars, quality
from .calendars import UNDATED
from .dates import read_dates
from .entries import Entries, RawRecord, ReadOptions, join_flags, site_key
from .numbers import bound_code, qualifier, read_numbers
from .record import Record
from .rows import each, text_of
from .tables.words import roles_of

_NO_VALUE = {"n", "a", "d", "na", "nan", "nd", "none", "null", "missing"}
_NO_DATE, _NO_NUMBER, _FILL_VALUE = "no readable date", "not a number", "a missing-value mark"
_SMALLER = "a larger value has the same {}"


def _one_site(entries: Entries, wanted: Any) -> tuple[str, Entries]:
    """Return the name and the entries of the wanted site, or of the file's only site."""
    # A row without a date, such as one of totals, names no site.
    dated = entries.when != ""
    sites = {site_key(site): site for site in pd.unique(entries.site[dated]) if site}
    if wanted is None and len(sites) <= 1:
        return next(iter(sites.values()), ""), entries
    if not sites:
        raise InputError(
            f"The file names no sites, so not {wanted!r}. Leave {argument('site')} out; a table"
            f" with a column for each gauge takes {argument('column')}."
        )
    if wanted is None or site_key(wanted) not in sites:
        problem = "and they must not be pooled" if wanted is None else f"but none for {wanted!r}"
        raise InputError(
            f"The file has flows for {counted(len(sites), 'site')}, {problem}. "
            f"Choose one with {argument('site')}: {listing(sorted(sites.values()), 500)}."
        )
    key = site_key(wanted)
    entries = entries.take(each(lambda site: site_key(site) in (key, ""), entries.site, bool))
    excluded = np.where(entries.site == "", "no site is named", entries.excluded)
    return sites[key], entries._replace(
        excluded=excluded, code=np.where(entries.site == "", 0, entries.code)
    )


def _refuse_second_table(
    entries: Entries, dated: Array, values: Array, heading: tuple[str, str]
) -> None:
    """Raise an error if words between dated rows seem to start another table."""
    before = np.cumsum(dated)
    for i in np.flatnonzero(~dated & (before >= 2) & (before < before[-1]))[:1000]:
        when, value = entries.when[i], text_of(entries.value[i])
        words = {word.lower() for word in re.findall(r"[^\W\d_]+", f"{when} {value}")}
        repeated = heading[0].startswith(when) and heading[1].startswith(value)
        names_site = roles_of(when) & {"site", "label"}
        if words - _NO_VALUE and not repeated and (np.isnan(values[i]) or names_site):
            raise InputError(
                f"Line {entries.line[i]} ({when or value}) seems to start a second table. Save the"
                " table of flows by itself; if the line is only a note, put # before it."
            )


def _repeats(keys: Array, values: Array, lines: Array, period: str) -> Array:
    """Give a reason to leave out each value but the largest of its year, day or time."""
    order = np.lexsort((-values, keys))
    later = np.r_[False, np.diff(keys[order]) == 0]
    smaller = order[later & np.r_[False, np.diff(values[order]) != 0]]
    # A few are slips; and a clock that goes back repeats an hour's readings each year.
    allowed = max(4, keys.size / 2000) if period == "time" else np.clip(keys.size // 20, 1, 3)
    if smaller.size > allowed:
        raise InputError(
            f"Many rows share a {period} with another, such as line {lines[smaller].min()}. Give"
            f" one flow a {period}; if several sites are mixed, name their column 'site'."
            + (calendars.for_peaks() if period == "year" else "")
        )
    reasons = np.full(keys.size, "", object)
    reasons[order[later]], reasons[smaller] = "repeated", _SMALLER.format(period)
    return reasons


def _reasons(entries: Entries, keys: Array, values: Array, raw: RawRecord, period: str) -> Array:
    """Give the reason to leave out each value, or an empty string if it is used."""
    reasons = entries.excluded.copy()
    rejected = np.any([(first <= keys) & (keys <= last) for first, last in raw.rejected], axis=0)
    flows = np.where(reasons == "", values, 0)
    for reason, where in {
        "a rejected year": rejected,
        "missing": entries.value == "",
        _NO_NUMBER: ~np.isfinite(values),
        _FILL_VALUE: (flows < 0) | high_marks(flows, period == "year"),
        _NO_DATE: keys == UNDATED,
    }.items():
        reasons[where & (reasons == "")] = reason
    if (usable := reasons == "").any():
        reasons[usable] = _repeats(keys[usable], values[usable], entries.line[usable], period)
    return reasons


def _by_day(readings: pd.DataFrame) -> pd.DataFrame:
    """Keep each day's largest reading, and flag the days that were read for few hours."""
    days = readings.index.normalize()
    largest = readings.iloc[pd.Series(readings.flow.to_numpy()).groupby(days).idxmax()]
    hours = pd.Series(readings.index.hour).groupby(days).nunique()
    partial = np.where(hours < hours.median() / 2, "read for under half the day", "")
    flags = join_flags(largest.flag.to_numpy(), partial)
    return largest.assign(flag=flags).set_axis(hours.index.rename("date"))


def _left_out(entries: Entries, reasons: Array, period: str) -> tuple[pd.DataFrame, list[str]]:
    """Tabulate the values that are not used, with notes on those that may have been flows."""
    out, why = entries.take(reasons != ""), reasons[reasons != ""]
    texts = each(text_of, out.value)
    if why.size == reasons.size:
        raise InputError(
            f"No flow is usable. On line {out.line[0]}, for one, {out.when[0]!r} has"
            f" {texts[0]!r}: {why[0]}."
        )
    has_digits = each(lambda text: any(map(str.isdigit, text)), texts, bool)
    notes = []
    for reason in (_NO_DATE, _NO_NUMBER, _SMALLER.format(period)):
        if (rows := has_digits & (why == reason)).any():
            notes.append(f"Left out ({reason}): line {listing(out.line[rows])}.")
    negative = each(lambda text: text.startswith(("-", "−")), texts, bool)
    if (rows := ~negative & (why == _FILL_VALUE)).any():
        notes.append(f"Left out (a fill value, {texts[rows][0]}): line {listing(out.line[rows])}.")
    return pd.DataFrame({"line": out.line, "when": out.when, "value": texts, "reason": why}), notes


def _coded_peaks(entries: Entries, years: Array, reasons: Array, decimal: str) -> list[CodedPeak]:
    """List the dated peaks that have a `Code`, used or not, in order of time."""
    is_flow = (entries.excluded == "") | (entries.code != 0)
    codes = entries.code | each(bound_code, entries.value, int)
    flows = read_numbers(entries.value, decimal, "")[0]
    flows[(flows < 0) | (reasons == _FILL_VALUE)] = np.nan
    rows = is_flow & (codes != 0) & (years != UNDATED)
    columns = (
        column[rows].tolist() for column in (years, flows, codes, reasons == "", entries.line)
    )
    return sorted(map(CodedPeak, *columns), key=lambda peak: peak.year)


def build_record(raw: RawRecord, given: ReadOptions, delimiter: str) -> Record:
    """Choose the site, parse its dates and numbers, and account for every value."""
    site, entries = _one_site(raw.entries, given.site)
    if not entries.line.size:
        raise InputError("The file has a header and no flows. Download or save it again.")
    eligible = entries.excluded == ""
    # Other quantities, such as levels, must not decide the flows' decimal mark.
    cells = np.where(eligible | is_historic(entries.code) | ~eligible.any(), entries.value, "")
    values, decimal, number_note = read_numbers(cells, given.decimal or raw.decimal, delimiter)
    dates, date_note = read_dates(entries.when, given.dayfirst, raw.serial_dates)
    if raw.heading is not None:
        _refuse_second_table(entries, dates.year >= 0, values, raw.heading)
    undated = (dates.year < 0) & np.isfinite(values)
    if undated.sum() > max(10, np.isfinite(values).sum() / 2):
        raise InputError(
            f"Most flows have no readable date, such as {entries.when[undated][0]!r} on line"
            f" {entries.line[undated][0]}. Spell dates like 2001-12-31."
        )
    kind = raw.kind or calendars.kind_of(dates, eligible)
    if kind != "annual":
        (keys, step), years = calendars.timestamps(dates, eligible), calendars.years_in_words(10)
        period = "day" if step == 1440 else "time"
    else:
        (keys, years), period = calendars.water_years(dates, eligible, raw), "year"

    reasons = _reasons(entries, keys, values, raw, period)
    left_out, left_out_notes = _left_out(entries, reasons, period)
    rows = np.flatnonzero(reasons == "")
    rows = rows[np.argsort(keys[rows])]
    flags = join_flags(entries.flag[rows], each(qualifier, entries.value[rows]))
    used = pd.DataFrame({"flow": values[rows], "flag": pd.Series(flags, dtype=object)})

    if kind != "annual":
        used.index = pd.DatetimeIndex(keys[rows].astype("datetime64[m]"), name="date")
        quality_note, measured, coded = quality.spike_note(used.flow), raw.daily, []
        if kind == "peaks":
            quality_note, measured = "", "peaks"
        elif period == "time":
            used, measured = _by_day(used), f"{calendars.step_in_words(step)} readings"
    else:
        used.index = pd.Index(keys[rows], name="water_year")
        quality_note, measured = "", raw.annual
        coded = _coded_peaks(entries, keys, reasons, decimal)
        used["flag"] = join_flags(flags, quality.isolation_flags(used.index))
        quality.refuse_undated_series(used.flow)
    notes = filter(None, [*raw.notes, number_note, date_note, quality_note, *left_out_notes])
    irregular = period == "time" or kind == "peaks"
    reading = {
        "flows": raw.flows_from,
        "times": raw.times_from,
        "lines": f"{entries.line[rows].min()} to {entries.line[rows].max()}",
        "step": f"{len(rows):,} {measured}" if irregular else f"one value a {period}",
        "years": years,
    }
    return Record(
        kind, raw.unit, used.flow, left_out, used.flag[used.flag != ""], site,
        raw.names.get(site, ""), tuple(notes), reading,
        _measured=measured, _subdaily=irregular and kind == "daily", _known=Known(coded=coded),
    )  # fmt: skip
