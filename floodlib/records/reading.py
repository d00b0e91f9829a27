"""`read_record`: any supported file, recognised by its content."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from .._text import printable
from ..errors import InputError, warn
from .agencies import READERS
from .record import Record
from .screening import screened
from .source import Source, from_values, load
from .tables import plain_table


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

    `path` is a USGS (RDB, WATSTORE), NRFA, GRDC or HYDAT file, or a CSV, text, xlsx or xls
    table, of at most 50 MB; or a pandas Series indexed by year or date. The other arguments
    are needed only when an error asks for them. docs/records.md has the rules.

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
    in_memory = isinstance(path, pd.Series)
    if not (in_memory or isinstance(path, str | os.PathLike)):
        raise InputError(f"Give a file's path or a pandas Series, got a {type(path).__name__}.")
    try:
        source = _from_series(path) if in_memory else load(Path(os.path.expanduser(path)), sheet)
        record = _read(source, site, None if column is None else str(column), dayfirst, decimal)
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


def _from_series(series: pd.Series) -> Source:
    index = series.index
    if index.nlevels > 1:
        raise InputError("The Series has several index levels. Select one site, by year or date.")
    times = index.astype(str) if isinstance(index, pd.PeriodIndex) else index
    values = series.astype(object).where(series.notna(), None)
    # "?" keeps a row that has neither a date nor a flow, so that it is reported.
    rows = [("?" if pd.isna(t) else t, v) for t, v in zip(times, values, strict=True)]
    return from_values(
        [("year" if pd.api.types.is_numeric_dtype(index) else "date", "flow"), *rows]
    )


def _read(
    source: Source, site: Any, column: str | None, dayfirst: bool | None, decimal: str | None
) -> Record:
    file = next(filter(None, (reader(source, column) for reader in READERS)), None)
    if file is not None and column is not None and "00060" not in column:
        raise InputError("This agency's format fixes the column of flows. Leave column= out.")
    return screened(file or plain_table(source, column), site, decimal, dayfirst, source.delimiter)
