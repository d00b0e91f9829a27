"""`read_record`: any supported file, recognised by its content."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from .._text import printable
from ..errors import InputError, warn
from .agencies import READERS
from .entries import Choices, Listing
from .layout import find_table
from .record import Record
from .screening import screened
from .source import Source, load
from .tables import plain_table
from .words import roles_of
from .workbooks import frame_rows


def read_record(
    path: Any,
    site: str | int | None = None,
    *,
    column: str | int | None = None,
    sheet: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    unit: str | None = None,
) -> Record:
    """Read one site's annual maxima or daily flows.

    `path` is a USGS (RDB, WATSTORE), NRFA, GRDC, HYDAT or ZRXP file, or a CSV, text, xlsx or
    xls table, of at most 50 MB; or a DataFrame, or a Series indexed by year or date. Readings
    finer than a day give each day's largest. The other arguments are needed only when an
    error asks for them. docs/records.md has the rules.

    Parameters
    ----------
    site : which of several; leading zeros do not matter
    column : the flows' column in a table: its name, or its number counted from 1
    sheet : the name of a workbook's sheet
    dayfirst : whether 01/02/2000 is in February
    decimal : "." or ","
    unit : a label for flows whose file gives none; nothing is converted
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', got {decimal!r}.")
    if dayfirst not in (None, True, False):
        raise InputError(f"dayfirst must be True or False, got {dayfirst!r}.")
    in_memory = isinstance(path, pd.Series | pd.DataFrame)
    if not (in_memory or isinstance(path, str | os.PathLike)):
        raise InputError(f"Give a path, a DataFrame or a Series, got a {type(path).__name__}.")
    try:
        given = Choices(site, None if column is None else str(column), dayfirst, decimal)
        file, delimiter = _listed(
            _from_pandas(path) if in_memory else load(Path(os.path.expanduser(path)), sheet), given
        )
        record = screened(file, given, delimiter)
    except InputError as error:
        raise InputError(printable(str(error) if in_memory else f"{path}: {error}")) from None
    if unit is not None and record.unit not in (None, unit):
        raise InputError(
            f"The file's unit is {record.unit}, and unit= converts nothing. Leave it out."
        )
    for note in record.notes:
        warn(note)
    return replace(
        record, unit=record.unit or unit or (path.attrs.get("unit") if in_memory else None)
    )


def _listed(source: Source, given: Choices) -> tuple[Listing, str]:
    file = next(filter(None, (reader(source, given) for reader in READERS)), None)
    return file or plain_table(source, find_table(source), given), source.delimiter


def _from_pandas(table: pd.Series | pd.DataFrame) -> Source:
    if isinstance(table, pd.DataFrame):
        return Source(frame_rows(table))
    index = table.index
    if index.nlevels > 1:
        raise InputError("The Series has several index levels. Select one site, by year or date.")
    numbered = pd.api.types.is_numeric_dtype(index)
    if numbered and len(index) > 1000 and "year" not in roles_of(str(index.name)):
        raise InputError(
            f"The Series has {len(index):,} values and no dates, too many for annual maxima. Give"
            " it an index of dates; or, if they are years, name the index 'year'."
        )
    name = table.name if "level" in roles_of(str(table.name)) else "flow"
    if index.hasnans:  # "?" keeps a row that has neither a date nor a flow, so that it is reported
        index = index.astype(object).fillna("?")
    return Source(
        frame_rows(table.set_axis(index.rename("year" if numbered else "date")).to_frame(name))
    )
