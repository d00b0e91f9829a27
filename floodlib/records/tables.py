"""A plain table: finding its header, its dates, its flows and its sites."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .._text import listing
from ..errors import InputError
from .dates import looks_like_date, looks_like_year, month_number, plain
from .entries import Entry, Listing
from .numbers import is_number
from .source import Cell, Row, Source, text_of

_WORDS = {
    role: set(words.split())
    for role, words in {
        "date": "date datetime dt time timestamp datum fecha data",
        "year": "year years yr wy wateryear ano anno annee jahr",
        "month": "month mo mon mes mois monat",
        "day": "day dia jour tag",
        "site": "site sites station stations gauge gage river stn staid estacao estacion pegel",
        "flag": "flag flags code codes cd sym qualifier quality remark remarks note notes comment",
        "flow": (
            "flow flows discharge streamflow q qmax qp peakflow cfs cms cumecs m3 m3s ft3 "
            "vazao caudal debit abfluss durchfluss portata"
        ),
        "maximum": "peak peaks flood floods max maxima maximum amax ams value",
        "other": (
            "stage height ht level elevation depth rain rainfall precip precipitation temp"
            " temperature rank order probability period log ln area lat latitude lon longitude"
            " index unnamed no id"
        ),
    }.items()
}
_UNITS = {
    "ft3/s": r"(?<![a-z])(cfs|ft\^?3\W?_?s|cubic feet per second)",
    "m3/s": r"(?<![a-z])(cms|cumecs?|m\^?3\W?_?s|cubic met(er|re)s per second)",
    "l/s": r"(?<![a-z])l/s",
}
_SCALED = r"(?<!\d)1,?000|10\^|thousand|/km|per km"  # then the unit is not the one named


def _is_time(cell: Cell) -> bool:
    return looks_like_year(cell) or looks_like_date(cell)


def _roles(name: str) -> set[str]:
    words = set(re.findall(r"[a-z][a-z0-9]*", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))
    return {role for role, known in _WORDS.items() if words & known}


def _unit(text: str) -> str | None:
    named = [unit for unit, pattern in _UNITS.items() if re.search(pattern, plain(text))]
    return named[0] if len(named) == 1 and not re.search(_SCALED, plain(text)) else None


@dataclass
class _Table:
    title: str
    names: list[str]  # empty strings if there is no header
    rows: list[Row]

    def share(self, column: int, test: Callable[[Cell], bool]) -> float:
        """Of a sample of the column's cells that are not empty."""
        cells = [row.at(column) for row in self.rows[:: len(self.rows) // 300 + 1]]
        filled = [cell for cell in cells if cell != ""]
        return sum(map(test, filled)) / max(len(filled), 1)

    def named(self, role: str, unless: Iterable[str] = ()) -> list[int]:
        roles = map(_roles, self.names)
        return [i for i, found in enumerate(roles) if role in found and found.isdisjoint(unless)]

    def texts(self, column: int) -> list[str]:
        return [text_of(row.at(column)) for row in self.rows]

    def choices(self, columns: Iterable[int]) -> str:
        return listing(f"{i + 1} ({self.names[i]})" if self.names[i] else i + 1 for i in columns)


def _width(row: Row) -> int:
    return max(i for i, cell in enumerate(row.cells) if cell != "") + 1


def _find_table(source: Source) -> _Table:
    def is_data(row: Row) -> bool:
        values = [is_number(cell) or _is_time(cell) for cell in row.cells if cell != ""]
        return sum(values) >= 2 or all(values) or any(map(_is_time, row.cells[:1]))

    def is_header(row: Row) -> bool:
        roles = [_roles(text_of(cell)) for cell in row.cells]
        return any(r & {"date", "year"} for r in roles) and not any(map(_is_time, row.cells))

    rows = source.rows[:200]
    data = [is_data(row) and not is_header(row) for row in rows]
    first = next((i for i in range(len(rows)) if all(data[i : i + 2])), None)
    if first is None:
        raise InputError(
            "No rows of numbers were found. Give a table of years or dates, and flows."
        )
    width = sorted(map(_width, rows[first:]))[len(rows[first:]) // 2]
    above = [i for i in range(first) if _width(rows[i]) >= min(width, 2)][-3:]
    named = [i for i in above if is_header(rows[i])]
    top = (named or above or [first])[-1]
    if (
        not named
        and top < first
        and (_width(rows[top]) < width or any(map(is_number, rows[top].cells)))
    ):
        top = first  # a title, or a row of flows without a readable date
    if source.delimiter == " " and top < first and _width(rows[top]) > width:
        return _Table(_joined(rows[:first]), [""] * width, source.rows[first:])  # names with spaces

    # Under the names may come units, and rows whose flow or date is unreadable.
    heading = [
        row for row in rows[top:first] if row is rows[top] or not any(map(is_number, row.cells))
    ]
    before = [
        row
        for row in rows[:first]
        if row not in heading and (row.line > rows[top].line or not heading)
    ]
    body = [row for row in before if any(map(is_number, row.cells[1:]))] + source.rows[first:]
    columns = max(width, *map(_width, heading or rows[first:]))
    names = [" ".join(text_of(row.at(i)) for row in heading).strip() for i in range(columns)]
    return _Table(_joined(rows[:top]), names, body)


def _joined(rows: list[Row]) -> str:
    return " ".join(text_of(cell) for row in rows for cell in row.cells)


def _times(table: _Table, taken: int | None) -> tuple[list[Cell], set[int], bool]:
    """Each row's date or year, the columns that hold them, and whether they are called dates."""
    everything = [i for i in range(len(table.names)) if i != taken]

    def first(role: str, test: Callable[[Cell], bool]) -> int | None:
        named = table.named(role, ["flow", "other"])
        return next((i for i in named if i != taken and table.share(i, test) > 0.5), None)

    def by_content(test: Callable[[Cell], bool]) -> int | None:
        free = (i for i in everything if not _roles(table.names[i]) & {"flow", "maximum", "site"})
        return next((i for i in free if table.share(i, test) > 0.6), None)

    def either(*columns: int | None) -> int | None:
        return next((column for column in columns if column is not None), None)

    year = first("year", lambda cell: _is_time(cell) or is_number(cell))
    date = either(first("date", looks_like_date), by_content(looks_like_date))
    month = first("month", lambda cell: month_number(text_of(cell)) in range(1, 13))
    day = first("day", lambda cell: text_of(cell).isdecimal() and len(text_of(cell)) < 3)
    if year is None and date is None:
        date = first("date", lambda cell: _is_time(cell) or is_number(cell))
        year = by_content(looks_like_year) if date is None else None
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


def _chosen(table: _Table, column: str) -> int:
    names = [name.lower() for name in table.names]
    if names.count(column.strip().lower()) == 1:
        return names.index(column.strip().lower())
    if column.isdecimal() and 1 <= int(column) <= len(names):
        return int(column) - 1
    raise InputError(
        f"There is no one column {column!r}. Give column= a name, or a number from 1: "
        f"{table.choices(range(len(names)))}."
    )


def _counts_rows(table: _Table, column: int) -> bool:
    texts = table.texts(column)
    return len(texts) > 3 and any(texts == [str(i + k) for i in range(len(texts))] for k in (0, 1))


def _flow_column(table: _Table, taken: set[int]) -> int:
    numeric = [
        i for i in range(len(table.names)) if i not in taken and table.share(i, is_number) > 0.1
    ]
    not_flows = {"other", "flag", "date"}
    possible = [
        i
        for i in numeric
        if not _roles(table.names[i]) & not_flows or i in table.named("flow", not_flows - {"other"})
    ]
    flows = [i for i in table.named("flow", not_flows) if i in numeric]
    maxima = [i for i in table.named("maximum", not_flows) if i in numeric]
    uncounted = [i for i in possible if not _counts_rows(table, i)]
    for candidates in (flows, [] if flows else maxima, possible, uncounted):
        if len(candidates) == 1:
            return candidates[0]
    if not numeric:
        raise InputError("No column holds flows. Give a table of years or dates, and flows.")
    raise InputError(
        f"Which column holds the flows? Choose with column=: {table.choices(numeric)}."
    )


def _site_column(table: _Table, taken: int | None) -> int | None:
    """The column that tells the most sites apart. An "id" that never repeats numbers the rows."""
    ids = [i for i, name in enumerate(table.names) if plain(name) == "id"]
    named = [
        i
        for i in table.named("site", ["flow", "maximum"])
        if not re.search(r"(?i)height|ht|level|stage", table.names[i])
    ]
    counts = {i: len(set(table.texts(i))) for i in named + ids if i != taken}
    sites = [i for i, count in counts.items() if count <= max(1, len(table.rows) / 2)]
    return max(sites, key=lambda i: counts[i], default=None)


def _check_widths(source: Source, table: _Table, flow: int) -> None:
    source.require_whole(table.rows)
    if source.delimiter not in (",", " "):
        return
    reaching = (width for row in table.rows if (width := _width(row)) > flow)
    named = [i + 1 for i, name in enumerate(table.names) if name]
    usual = named[-1] if named else min(reaching, default=0)
    for row in table.rows:
        split_number = re.fullmatch(r"\d+(\.\d+)?", text_of(row.at(flow + 1)))
        if _width(row) > max(usual, flow + 1) and split_number and is_number(row.at(flow)):
            raise InputError(
                f"Line {row.line} has more cells than the table has columns, as when a number holds"
                f" an unquoted {source.delimiter!r}. Save the table with semicolons or tabs."
            )


def plain_table(source: Source, column: str | None) -> Listing:
    table = _find_table(source)
    chosen = None if column is None else _chosen(table, column)
    site = _site_column(table, chosen)
    times, time_columns, called_dates = (
        _times(table, chosen) if len(table.names) > 1 else ([], set(), False)
    )
    flow = (
        _flow_column(table, time_columns | {site or -1} | ({0} if site == 0 else set()))
        if chosen is None
        else chosen
    )
    _check_widths(source, table, flow)
    notes = []
    if not times:
        if len(table.rows) > 1000:
            raise InputError("No column of dates was found. Add one, spelled like 2001-12-31.")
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
