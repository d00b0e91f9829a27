"""Which of a plain table's columns hold the dates, the flows and the sites."""

import re
from collections.abc import Callable
from itertools import pairwise

from ..errors import InputError
from .dates import looks_like_date, looks_like_year, month_number, plain
from .entries import Entry, Listing
from .layout import Table, find_table, is_time, roles_of, width_of
from .numbers import is_number
from .source import Cell, Source, text_of

_UNITS = {
    "ft3/s": r"(?<![a-z])(cfs|ft\^?3\W?_?s|cubic feet per second)",
    "m3/s": r"(?<![a-z])(cms|cumecs?|m\^?3\W?_?s|cubic met(er|re)s per second)",
    "l/s": r"(?<![a-z])l/s",
}
_SCALED = r"(?<!\d)1,?000|10\^|thousand|/km|per km"  # then the unit is not the one named


def _unit(text: str) -> str | None:
    named = [unit for unit, pattern in _UNITS.items() if re.search(pattern, plain(text))]
    return named[0] if len(named) == 1 and not re.search(_SCALED, plain(text)) else None


def _close_together(texts: list[str]) -> bool:
    years = sorted({int(found[0]) for text in texts if (found := re.search(r"\d{4}", text))})
    steps = sorted(later - earlier for earlier, later in pairwise(years))
    return not steps or steps[len(steps) // 4] <= 5


def _unnamed_month_and_day(table: Table, year: int) -> tuple[int | None, int | None]:
    """A daily table without a header often runs: year, month, day, flow."""
    for column, most in ((year + 1, 12), (year + 2, 31)):
        if {text.lstrip("0") for text in table.texts(column)} != set(map(str, range(1, most + 1))):
            return None, None
    return year + 1, year + 2


def _times(table: Table, taken: int | None) -> tuple[list[Cell], set[int], bool]:
    """Each row's date or year, the columns that hold them, and whether they are called dates."""
    everything = [i for i in range(len(table.names)) if i != taken]

    def first(role: str, test: Callable[[Cell], bool]) -> int | None:
        named = table.named(role, ["flow", "other"])
        return next((i for i in named if i != taken and table.share(i, test) > 0.5), None)

    def by_content(test: Callable[[Cell], bool]) -> int | None:
        free = (i for i in everything if not roles_of(table.names[i]) & {"flow", "maximum", "site"})
        return next((i for i in free if table.share(i, test) > 0.6), None)

    def either(*columns: int | None) -> int | None:
        return next((column for column in columns if column is not None), None)

    year = first("year", lambda cell: is_time(cell) or is_number(cell))
    date = either(first("date", looks_like_date), by_content(looks_like_date))
    month = first("month", lambda cell: month_number(text_of(cell)) in range(1, 13))
    day = first("day", lambda cell: text_of(cell).isdecimal() and len(text_of(cell)) < 3)
    if year is None and date is None:
        date = first("date", lambda cell: is_time(cell) or is_number(cell))
        year = by_content(looks_like_year) if date is None else None
        if year is not None and not _close_together(table.texts(year)):
            year = None  # flows that happen to lie between 1500 and 2100
        if year is not None and not any(table.names):
            month, day = _unnamed_month_and_day(table, year)
    used = {i for i in (year, date, month, day) if i is not None}
    if year is not None:
        years = table.texts(year)
        repeats = len(set(years)) < len(years)
        called_water_year = re.search("water|wy|hydro", plain(table.names[year]))
        if repeats and month is not None and not (called_water_year and date is not None):
            days = ["0"] * len(years) if day is None else table.texts(day)
            parts = zip(years, table.texts(month), days, strict=True)
            return [f"{y}-{month_number(m) or 0}-{d or 0}" for y, m, d in parts], used, False
        if date is None or not repeats or (called_water_year and len(set(years)) > len(years) / 3):
            return list(years), used, False
    if date is not None:
        return list(table.texts(date)), used, True
    return [], used, False


def _chosen(table: Table, column: str) -> int:
    names = [name.lower() for name in table.names]
    if names.count(column.strip().lower()) == 1:
        return names.index(column.strip().lower())
    if column.isdecimal() and 1 <= int(column) <= len(names):
        return int(column) - 1
    raise InputError(
        f"There is no one column {column!r}. Give column= a name, or a number from 1: "
        f"{table.choices(range(len(names)))}."
    )


def _counts_rows(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return len(texts) > 3 and any(texts == [str(i + k) for i in range(len(texts))] for k in (0, 1))


def _flow_column(table: Table, taken: set[int | None]) -> int:
    numeric = [
        i for i in range(len(table.names)) if i not in taken and table.share(i, is_number) > 0.1
    ]
    roles = {i: roles_of(table.names[i]) for i in numeric}
    plausible = [i for i in numeric if not roles[i] & {"other", "flag", "date"}]
    named = [i for i in plausible if roles[i] & {"flow", "maximum"}]
    mixed = [i for i in numeric if roles[i] >= {"flow", "other"}]  # "flow at gauge no. 7"
    uncounted = [i for i in plausible + mixed if not _counts_rows(table, i)]
    for candidates in (named, plausible + mixed, uncounted):
        if len(candidates) == 1:
            return candidates[0]
    if not numeric:
        raise InputError("No column holds flows. Give a table of years or dates, and flows.")
    raise InputError(
        f"Which column holds the flows? Choose with column=: {table.choices(numeric)}."
    )


def _site_column(table: Table, taken: int | None) -> int | None:
    """The column that tells the most sites apart."""
    named = set(table.named("site", ["flow", "maximum"]))

    def holds_sites(i: int) -> bool:
        name = plain(table.names[i])
        repeats = len(set(table.texts(i))) <= max(1, len(table.rows) / 2)
        if name == "id":  # one that never repeats numbers the rows
            return repeats
        if i not in named or re.search("ht|level|stage", name):
            return False
        # Numbers under a name such as "Station 7" or "Rhine river" are flows.
        plainly = re.fullmatch(r"(site|station)|.*(id|no|number|code|name)", name)
        return bool(repeats or plainly or table.share(i, is_number) < 0.5)

    sites = [i for i in range(len(table.names)) if i != taken and holds_sites(i)]
    return max(sites, key=lambda i: len(set(table.texts(i))), default=None)


def _check_widths(source: Source, table: Table, flow: int) -> None:
    source.require_whole(table.rows)
    if source.delimiter not in (",", " "):
        return
    reaching = (width for row in table.rows if (width := width_of(row)) > flow)
    named = [i + 1 for i, name in enumerate(table.names) if name]
    usual = named[-1] if named else min(reaching, default=0)
    for row in table.rows:
        split_number = re.fullmatch(r"\d+(\.\d+)?", text_of(row.at(flow + 1)))
        if width_of(row) > max(usual, flow + 1) and split_number and is_number(row.at(flow)):
            raise InputError(
                f"Line {row.line} has more cells than the table has columns, as when a number holds"
                f" an unquoted {source.delimiter!r}. Save the table with semicolons or tabs."
            )


def plain_table(source: Source, column: str | None) -> Listing:
    table = find_table(source)
    chosen = None if column is None else _chosen(table, column)
    site = _site_column(table, chosen)
    times, time_columns, called_dates = _times(table, chosen)
    flow = _flow_column(table, {site, *time_columns}) if chosen is None else chosen
    _check_widths(source, table, flow)
    notes = []
    if not times:
        if len(table.rows) > 1000 or set(table.named("date", ["flow", "maximum"])) - {flow}:
            raise InputError("No column has readable dates. Spell them like 2001-12-31.")
        times = [str(i) for i in range(1, len(table.rows) + 1)]
        notes.append("No years were found, so each row is taken as one year's maximum.")
    flag = next((i for i in table.named("flag", ["site"]) if i != flow), None)
    entries = [
        Entry(row.line, when, row.at(flow), text_of(row.at(site)), text_of(row.at(flag)))
        for row, when in zip(table.rows, times, strict=True)
    ]
    unit = _unit(table.names[flow]) or (
        None if re.search(r"[(\[]", table.names[flow]) else _unit(table.title)
    )
    return Listing(entries, unit=unit, serial_dates=called_dates, notes=notes)
