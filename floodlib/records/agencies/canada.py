"""The Water Survey of Canada: HYDAT's tables, and those of its web service."""

from dataclasses import replace

from ..entries import Choices, Listing
from ..layout import find_table
from ..rows import each
from ..source import Source
from ..tables import plain_table
from .common import first_of, meanings, under_header

_PARAMETER = ("param", "parameter/paramètre")
_CODES = {
    "1": "discharge", "2": "water level",  # HYDAT
    "6": "discharge", "47": "discharge", "3": "water level", "46": "water level",  # the web service
}  # fmt: skip
_SYMBOLS = {"A": "partial day", "B": "backwater", "D": "dry", "E": "estimated"}


def flows(source: Source, given: Choices) -> Listing | None:
    def is_header(names: dict[str, int]) -> bool:
        return bool(first_of(names, *_PARAMETER) and first_of(names, "id", "sym", "symbol/symbole"))

    if not (found := under_header(source, is_header)):
        return None
    at, rows = found
    table, parameter = find_table(source), at[first_of(at, *_PARAMETER)]
    named = each(str.lower, rows.texts(parameter))
    # This leaves out repeated headers, and the closing disclaimer.
    table = replace(
        table, rows=rows.take((named != first_of(at, *_PARAMETER)) & (rows.widths > parameter + 1))
    )
    codes = _CODES | {f"{code}.0": meaning for code, meaning in _CODES.items()}
    listing = plain_table(source, table, given, codes)
    flags = each(lambda text: meanings({text} - {"", "NA"}, _SYMBOLS), listing.entries.flag)
    # The table of instantaneous peaks gives their times of day; that of daily extremes does not.
    instant = first_of(at, "hh:mm", "timezone") or "instantaneous" in table.title.lower()
    return replace(
        listing,
        entries=listing.entries._replace(flag=flags),
        unit="m3/s",
        daily="daily means",
        annual="annual maxima" if instant else "annual maxima of daily means",
    )
