"""From a file's entries to a `Record`: one site, and a reason for every value left out."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._numerics import Array
from .._text import listing
from ..errors import InputError
from .dates import When, read_dates
from .entries import Entry, Listing
from .numbers import qualifier, read_numbers
from .record import Record
from .source import text_of

_NO_DATE = "no readable date"
_SMALLER = "a larger value has the same {}"
_LONG_GAP = 10  # years; a flood recorded so far from any other was probably recorded for its size


def _site_key(site: Any) -> str:
    return " ".join(str(site).split()).upper().lstrip("0")


def _one_site(entries: list[Entry], wanted: Any) -> tuple[str, list[Entry]]:
    # A row without a date, such as one of totals, names no site.
    sites = {_site_key(e.site): e.site for e in entries if e.site and e.when != ""}
    if wanted is None and len(sites) <= 1:
        return next(iter(sites.values()), ""), entries
    if not sites:
        raise InputError(
            f"The file names no sites, so not {wanted!r}. Leave site= out; a table with a column"
            " for each gauge takes column=."
        )
    if wanted is None or _site_key(wanted) not in sites:
        problem = "and they must not be pooled" if wanted is None else f"but none for {wanted!r}"
        raise InputError(
            f"The file has flows for {len(sites)} site{'s' * (len(sites) > 1)}, {problem}. "
            f"Choose one with site=: {listing(sorted(sites.values()), 500)}."
        )
    key = _site_key(wanted)
    nameless = "no site is named"
    chosen = [
        e if e.site else e._replace(excluded=nameless)
        for e in entries
        if _site_key(e.site) in (key, "")
    ]
    return sites[key], chosen


def _kind(dates: Sequence[When | None]) -> str:
    known = [when for when in dates if when]
    days = [datetime.date(w.year or 1, w.month or 1, w.day or 1).toordinal() for w in known]
    steps = np.diff(np.unique(days))
    if not steps.size or np.median(steps) > 180:
        return "annual"
    if np.median(steps) <= 1:
        return "daily"
    raise InputError(
        f"The dates are typically {np.median(steps):.0f} days apart, so these are neither daily"
        " flows nor annual maxima. Give one of those; if several sites are mixed, name their"
        " column 'site'."
    )


def _water_years(dates: Sequence[When | None], file: Listing) -> tuple[list[int | None], str]:
    """Each value's year, and how the years are defined."""
    if not any(when and when.month for when in dates):
        return [when and when.year for when in dates], "years as given"

    def clashes(start: int) -> int:
        distinct = {when for when in dates if when}
        return len(distinct) - len({when.water_year(start) for when in distinct})

    # A table's maxima were picked in some kind of year: the one that gives each a year of its own.
    start = file.start_month or min(
        [10, 1, 9, 11, 7, 4, 8, 6, 5, 12, 3, 2], key=lambda m: clashes(m) > 0
    )
    years: list[int | None] = [when and when.water_year(start) for when in dates]
    if file.named_by_start:  # the British year, which turns at 09:00
        early = [
            bool(w and w[1:3] == (start, 1) and w.hour is not None and w.hour < 9) for w in dates
        ]
        years = [y and y - (start > 1) - e for y, e in zip(years, early, strict=True)]
    named = "start" if file.named_by_start else "end"
    month = datetime.date(2000, start, 1).strftime("%B")
    return years, (
        "calendar years" if start == 1 else f"water years from {month}, named by their {named}"
    )


def _value_faults(entries: list[Entry], values: Array) -> list[str]:
    nines = np.array([bool(re.fullmatch(r"9{4,}(\.9+)?", f"{value:.12g}")) for value in values])
    ceiling = 3 * np.max(values[np.isfinite(values) & ~nines], initial=0)
    return [
        "missing" if entry.value == ""
        else "not a number" if not np.isfinite(value)
        else "a missing-value mark" if value < 0 or (nine and value > ceiling)
        else ""
        for entry, value, nine in zip(entries, values, nines, strict=True)
    ]  # fmt: skip


def _repeats(table: pd.DataFrame, period: str) -> pd.Series:
    """Why each row that shares its year or day with a larger or equal one is left out."""
    usable = table[table.reason == ""].sort_values("flow", ascending=False, kind="stable")
    later = usable.duplicated("key")
    reasons = np.where(usable.duplicated(["key", "flow"]), "repeated", _SMALLER.format(period))
    if (reasons[later] != "repeated").sum() > max(1, len(usable) / 4):
        raise InputError(
            f"Many rows share a {period} with another, such as line {usable.line[later].iloc[0]}."
            f" Give one flow a {period}; if several sites are mixed, name their column 'site'."
        )
    return pd.Series(reasons, usable.index)[later]


def _isolated(years: pd.Index) -> Array:
    gaps = np.diff(years, prepend=-np.inf, append=np.inf)
    return (np.minimum(gaps[:-1], gaps[1:]) > _LONG_GAP) & (len(years) > 1)


def screened(
    file: Listing, site: Any, decimal: str | None, dayfirst: bool | None, delimiter: str
) -> Record:
    site, entries = _one_site(file.entries, site)
    if not entries:
        raise InputError("The file has a header and no flows. Download or save it again.")
    values, number_note = read_numbers(
        [e.value for e in entries], decimal or file.decimal, delimiter
    )
    dates, date_note = read_dates([e.when for e in entries], dayfirst, file.serial_dates)
    kind = file.kind or _kind(dates)
    keys: Sequence[Any]
    if kind == "daily":
        keys, years = [datetime.date(*w[:3]) if w and all(w[:3]) else None for w in dates], ""
    else:
        keys, years = _water_years(dates, file)

    def reason(entry: Entry, key: Any, fault: str) -> str:
        rejected = key is not None and any(first <= key <= last for first, last in file.rejected)
        return entry.excluded or (
            "a rejected year" if rejected else fault or (_NO_DATE if key is None else "")
        )

    table = pd.DataFrame(
        {
            "line": [entry.line for entry in entries],
            "when": [text_of(entry.when) for entry in entries],
            "value": [text_of(entry.value) for entry in entries],
            "reason": list(map(reason, entries, keys, _value_faults(entries, values))),
            "key": pd.Series(keys, dtype=object),
            "flow": values,
            "flag": ["; ".join(filter(None, [e.flag, qualifier(e.value)])) for e in entries],
        }
    )
    period = "day" if kind == "daily" else "year"
    table.update(_repeats(table, period).rename("reason"))
    used = table[table.reason == ""].sort_values("key")
    left_out = table.loc[table.reason != "", ["line", "when", "value", "reason"]].reset_index(
        drop=True
    )
    if used.empty:
        line, when, value, why = left_out.iloc[0]
        raise InputError(
            f"No flow is usable. On line {line}, for one, {when!r} has {value!r}: {why}."
        )

    if kind == "daily":
        index = pd.DatetimeIndex(np.array(used.key.tolist(), "datetime64[D]"), name="date")
        flags = pd.Series(used.flag.to_numpy(), index, name="flag")
    else:
        index = pd.Index(used.key.astype(int), name="water_year")
        gap = np.where(_isolated(index), "; alone in a long gap, so perhaps historic", "")
        flags = pd.Series((used.flag + gap).str.removeprefix("; ").to_numpy(), index, name="flag")
    notes = [*file.notes, *filter(None, [number_note, date_note])]
    numeric = left_out[left_out.value.str.contains(r"\d")]  # what may have been meant as flows
    for why in (_NO_DATE, "not a number", _SMALLER.format(period)):
        if lines := numeric.line[numeric.reason == why].tolist():
            notes.append(f"Left out ({why}): line {listing(lines)}.")
    flows = pd.Series(used.flow.to_numpy(), index, name="flow")
    name = file.names.get(site, "")
    return Record(
        kind, file.unit, flows, left_out, flags[flags != ""], site, name, tuple(notes), years
    )
