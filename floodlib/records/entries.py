"""What every format's reader hands over: the file's values, not yet read or judged."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._numerics import Array

HISTORIC = "historic peak (code 7)"  # left out of the flows, and kept for Bulletin 17C


class Choices(NamedTuple):
    """The user's answers to a reader's questions."""

    site: Any = None
    column: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    every_site: bool = False


class Entries(NamedTuple):
    """Arrays with an item for each value."""

    line: Array
    when: Array
    value: Array
    site: Array
    flag: Array  # a qualification of a value that is used
    excluded: Array  # the format's own reason to leave it out

    @classmethod
    def of(
        cls, line: Any, when: Any, value: Any, site: Any = "", flag: Any = "", excluded: Any = ""
    ) -> "Entries":
        """A single text stands for every row."""
        others = (np.asarray(item, object) for item in (when, value, site, flag, excluded))
        return cls(*np.broadcast_arrays(np.asarray(line, int), *others))

    def take(self, rows: Any) -> "Entries":
        return Entries(*(array[rows] for array in self))


@dataclass
class Listing:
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
    named_by_start: bool = False
    rejected: list[tuple[int, int]] = field(default_factory=list)  # ranges of water years
    serial_dates: bool = False
    heading: tuple[str, str] | None = None  # the names over a plain table's times and flows
    notes: list[str] = field(default_factory=list)


def site_key(site: Any) -> str:
    return " ".join(str(site).split()).upper().removeprefix("USGS-").lstrip("0")
