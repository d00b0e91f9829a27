"""Finding a plain table in a file: its title, its columns' names, its rows."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .._text import listing
from ..errors import InputError
from .dates import looks_like_date, looks_like_year, plain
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


def is_time(cell: Cell) -> bool:
    return looks_like_year(cell) or looks_like_date(cell)


def roles_of(name: str) -> set[str]:
    words = set(re.findall(r"[a-z][a-z0-9]*", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))
    return {role for role, known in _WORDS.items() if words & known}


@dataclass
class Table:
    title: str
    names: list[str]  # empty strings if there is no header
    rows: list[Row]

    def share(self, column: int, test: Callable[[Cell], bool]) -> float:
        """Of a sample of the column's cells that are not empty."""
        cells = [row.at(column) for row in self.rows[:: len(self.rows) // 300 + 1]]
        filled = [cell for cell in cells if cell != ""]
        return sum(map(test, filled)) / max(len(filled), 1)

    def named(self, role: str, unless: Iterable[str] = ()) -> list[int]:
        roles = map(roles_of, self.names)
        return [i for i, found in enumerate(roles) if role in found and found.isdisjoint(unless)]

    def texts(self, column: int) -> list[str]:
        return [text_of(row.at(column)) for row in self.rows]

    def choices(self, columns: Iterable[int]) -> str:
        return listing(f"{i + 1} ({self.names[i]})" if self.names[i] else i + 1 for i in columns)


def width_of(row: Row) -> int:
    return max(i for i, cell in enumerate(row.cells) if cell != "") + 1


def _values(row: Row) -> int:
    return sum(is_number(cell) or is_time(cell) for cell in row.cells)


def _names_a_time(row: Row) -> bool:
    named = any(roles_of(text_of(cell)) & {"date", "year"} for cell in row.cells)
    return named and not any(map(is_time, row.cells))


def _is_data(row: Row) -> bool:
    filled = sum(cell != "" for cell in row.cells)
    return (_values(row) >= min(filled, 2) or is_time(row.cells[0])) and not _names_a_time(row)


def _heading(above: list[Row], width: int, delimiter: str) -> list[Row]:
    """Of the rows above the data: that of the columns' names, and any of units under it."""
    wide = [row for row in above if width_of(row) >= min(width, 2)]
    wordy = [row for row in wide if not _values(row) and width_of(row) >= width]
    candidates = [row for row in wide if _names_a_time(row)] or wordy
    if not candidates or (delimiter == " " and width_of(candidates[-1]) > width):
        return []  # split at blanks, a name of several words cannot be matched to its column
    names = candidates[-1]
    return [names, *(row for row in above if row.line > names.line and not _values(row))]


def find_table(source: Source) -> Table:
    rows = source.rows[:200]
    first = next((i for i in range(len(rows)) if all(map(_is_data, rows[i : i + 2]))), None)
    if first is None:
        raise InputError(
            "No rows of numbers were found. Give a table of years or dates, and flows."
        )
    above, widths = rows[:first], sorted(map(width_of, rows[first:]))
    width = widths[len(widths) // 2]
    heading = _heading(above, width, source.delimiter)
    top = heading[0].line if heading else 0
    # Rows whose date or flow is unreadable may stand first, and must not pass for a title.
    damaged = [
        r for r in above if r.line > top and _values(r) and (heading or width_of(r) <= width)
    ]
    columns = max(width, *map(width_of, heading or rows[first:]))
    names = [" ".join(text_of(row.at(i)) for row in heading).strip() for i in range(columns)]
    title = _joined([row for row in above if row not in heading])
    return Table(title, names, damaged + source.rows[first:])


def _joined(rows: list[Row]) -> str:
    return " ".join(text_of(cell) for row in rows for cell in row.cells)
