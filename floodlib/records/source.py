"""From a file's bytes to rows of cells: size, encoding, delimiter, spreadsheets."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from .._text import listing
from ..errors import InputError

SIZE_LIMIT = 50_000_000  # bytes; 150 years of daily flows take about 2 MB
Cell = str | float  # only a spreadsheet's numbers are floats, and so need no reading
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
]  # fmt: skip
_SPACED_DECIMAL_COMMAS = re.compile(r"\s*[\d/.-]+( +-?[\d.]+(,\d+)*)+\s*")


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass
class Source:
    rows: list[Row]  # without the empty ones and the comments
    lines: list[str] = field(default_factory=list)  # all of a text file
    delimiter: str = ""

    @property
    def comments(self) -> str:
        return "\n".join(line for line in self.lines if _is_comment(line))

    @property
    def ends_mid_line(self) -> bool:
        return bool(self.lines and self.lines[-1].strip())

    def require_whole(self, rows: list[Row]) -> None:
        """Refuse a file that stops within a row, which starts like the others but is shorter."""
        if not self.ends_mid_line or len(rows) < 2:
            return
        *others, last = rows
        alike = text_of(last.cells[0])[:1] == text_of(others[-1].cells[0])[:1]
        if alike and len(last.cells) < min(len(row.cells) for row in others[-20:]):
            raise cut_off(f"line {last.line} stops short")


def cut_off(evidence: str) -> InputError:
    return InputError(f"The file seems cut off: {evidence}. Download or copy it again.")


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _is_comment(line: str) -> bool:
    """A spreadsheet's errors, such as #N/A and ####, also start with the mark."""
    return bool(re.match(r'[ "]*#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])', line))


def _too_large() -> InputError:
    return InputError(
        f"The file holds over {SIZE_LIMIT // 10**6} MB, far more than any gauge's record. "
        "Save one site's annual or daily flows in a file of their own."
    )


def load(path: Path, sheet: str | None) -> Source:
    try:
        if path.stat().st_size > SIZE_LIMIT:
            raise _too_large()
        with path.open("rb") as file:
            data = file.read(SIZE_LIMIT + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}. Check the path.") from None
    if len(data) > SIZE_LIMIT:
        raise _too_large()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _spreadsheet(data, sheet)
    if sheet is not None:
        raise InputError(f"This is not a workbook, so it has no sheet {sheet!r}. Leave sheet= out.")
    return _split(_decoded(data))


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:400]
    for half, name in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if encoding == "utf-8" and half.count(0) > 0.8 * len(half) > 0:
            encoding = name
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise cut_off(f"it is not whole {encoding} text") from None
        # Digits are the same in every code page, so a wrong guess can spoil only a name.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise InputError("This is a binary file, not a record. Give text, CSV, xlsx or xls.")
    if not text.strip():
        raise InputError("The file is empty. Download or save it again.")
    if re.match(r"\s*<(!doctype|html|\?xml)", text, re.IGNORECASE):
        raise InputError("This is a web page, not a record. Save the data as text or CSV.")
    return text


def _delimiter(lines: list[str]) -> str:
    """The one that most lines of numbers use; a space stands for any run of blanks."""
    numeric = [line for line in lines if re.search(r"\d", line)]
    sample = [re.sub(r'"[^"]*"', "x", line) for line in numeric[:: len(numeric) // 500 + 1]]
    for mark in "\t;|,":
        found = [line for line in sample if mark in line.lstrip()]
        if mark == ",":
            found = [line for line in found if not _SPACED_DECIMAL_COMMAS.fullmatch(line)]
        if len(found) > len(sample) / 2:
            return mark
    return " "


def _split(text: str) -> Source:
    lines = re.split(r"\r\n|\r|\n", text)
    kept = [line if line.strip() and not _is_comment(line) else "" for line in lines]
    delimiter = _delimiter(kept)
    if delimiter == " ":
        kept = [line.replace("\t", " ").strip() for line in kept]
    reader = csv.reader(kept, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        start = 1
        for cells in reader:
            if reader.line_num > start:
                _check_quotes(kept[start - 1 : reader.line_num], start)
            rows += _rows([cells], start)
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {start} cannot be split into cells ({error}).") from None
    return Source(rows, lines, delimiter)


def _check_quotes(lines: list[str], start: int) -> None:
    """A note may run over several lines, but a stray quotation mark swallows rows of flows."""
    if any(re.match(r"\s*\d[\d/.-]{3,}\s*[,;\t| ]", line) for line in lines[1:]):
        raise InputError(f"Line {start} opens a quotation that runs over later rows. Close it.")


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if value == value else ""
    return "" if value is None else str(value).strip()


def _rows(table: Iterable[Iterable[Any]], start: int = 1) -> Iterator[Row]:
    for line, values in enumerate(table, start):
        cells = [_cell(value) for value in values]
        if any(cell != "" for cell in cells):
            yield Row(line, cells)


def from_values(table: Iterable[Iterable[Any]]) -> Source:
    rows, count = [], 0
    for row in _rows(table):
        count += len(row.cells)
        if count > SIZE_LIMIT // 2:  # as many as a text file could hold
            raise _too_large()
        if not _is_comment(text_of(row.cells[0])):
            rows.append(row)
    return Source(rows)


def _xlsx_sheets(data: bytes) -> dict[str, Source]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > SIZE_LIMIT:
            raise _too_large()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they concern styles
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare the wrong size
        return {sheet.title: from_values(sheet.values) for sheet in book.worksheets}


def _xls_sheets(data: bytes) -> dict[str, Source]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return {s.name: from_values(map(value, row) for row in s.get_rows()) for s in book.sheets()}


def _spreadsheet(data: bytes, sheet: str | None) -> Source:
    try:
        sheets = _xlsx_sheets(data) if data.startswith(b"PK") else _xls_sheets(data)
    except InputError:
        raise
    except Exception as error:  # the two libraries have no common error
        raise InputError(
            f"This is not a whole xlsx or xls workbook ({error}). It may be cut off, locked, or "
            "an archive: unpack it, or save it again."
        ) from None
    if sheet is not None:
        names = [name for name in sheets if name.strip().lower() == str(sheet).strip().lower()]
    else:
        names = [name for name, source in sheets.items() if _holds_numbers(source)]
    if len(names) == 1:
        return sheets[names[0]]
    if sheet is None and not names:
        raise InputError("The workbook is empty of numbers. Check that it is the right file.")
    problem = "has several sheets of numbers" if sheet is None else f"has no sheet {sheet!r}"
    raise InputError(f"The workbook {problem}. Choose one with sheet=: {listing(sheets)}.")


def _holds_numbers(source: Source) -> bool:
    numeric = (any(re.match(r"\d", text_of(cell)) for cell in row.cells) for row in source.rows)
    return sum(numeric) >= 2
