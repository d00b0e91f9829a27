"""What every format's reader hands over: the file's values, not yet read or judged."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .source import Cell


class Entry(NamedTuple):
    line: int
    when: Cell
    value: Cell
    site: str = ""
    flag: str = ""  # a qualification of a value that is used
    excluded: str = ""  # the format's own reason to leave it out


@dataclass
class Listing:
    entries: list[Entry]
    kind: str | None = None  # None if the dates must tell
    unit: str | None = None
    names: dict[str, str] = field(default_factory=dict)  # of the sites
    decimal: str | None = None
    start_month: int | None = None  # of the water year, if the format fixes it
    named_by_start: bool = False
    rejected: list[tuple[int, int]] = field(default_factory=list)  # ranges of water years
    serial_dates: bool = False
    notes: list[str] = field(default_factory=list)
