"""The data that every format's reader returns, before dates and flows are parsed."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._numerics import Array


def join_flags(first: Array, second: Array) -> Array:
    """Join two arrays of flags item by item, with a semicolon where both have one."""
    both = np.where((first != "") & (second != ""), "; ", "").astype(object)
    return first + both + second.astype(object)


class ReadOptions(NamedTuple):
    """The user's arguments that settle how a file is read."""

    site: Any = None
    column: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    every_site: bool = False
    codes: str | None = None


class Entries(NamedTuple):
    """A file's values and what it says of them, as arrays with one item for each value."""

    line: Array
    when: Array
    value: Array
    site: Array
    flag: Array  # a qualification of a value that is used
    excluded: Array  # the format's own reason to leave it out
    code: Array  # integers, each a combination of `Code`

    @classmethod
    def of(
        cls, line: Any, when: Any, value: Any, site: Any = "", flag: Any = "", excluded: Any = ""
    ) -> "Entries":
        """Build entries from columns, of which any may be one text that holds for every row."""
        others = (np.asarray(item, object) for item in (when, value, site, flag, excluded))
        return cls(*np.broadcast_arrays(np.asarray(line, int), *others, 0))

    def take(self, rows: Any) -> "Entries":
        """Select some of the entries, by a mask or by their indices."""
        return Entries(*(array[rows] for array in self))


@dataclass
class RawRecord:
    """A file's entries, with what its format says about their unit, years and time step."""

    entries: Entries
    flows_from: str  # where in the file, for the record's account of what was read
    times_from: str
    kind: str | None = None  # None if the dates must tell
    unit: str | None = None
    names: dict[str, str] = field(default_factory=dict)  # of the sites
    decimal: str | None = None
    daily: str = "daily means"  # what the values are, if there is one a day
    annual: str = "annual maxima"  # or one a year
    start_month: int | None = None  # of the water year, if the format fixes it
    named_by_start: bool = False  # whether a water year takes the number of its first months
    rejected: list[tuple[int, int]] = field(default_factory=list)  # ranges of water years
    serial_dates: bool = False  # whether plain numbers may be a spreadsheet's dates
    heading: tuple[str, str] | None = None  # the names over a plain table's times and flows
    notes: list[str] = field(default_factory=list)  # empty ones are dropped


def site_key(site: Any) -> str:
    """Reduce a site's name or number to a form that ignores case, spacing and leading zeros."""
    return " ".join(str(site).split()).upper().removeprefix("USGS-").lstrip("0")
