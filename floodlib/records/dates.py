"""A column of dates or years, however it is spelled."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from .source import Cell, text_of

# How the months' names start in English, French, German, Spanish and Portuguese.
_MONTHS = [
    ("jan", "ene"), ("feb", "fev"), ("mar", "mrz"), ("apr", "avr", "abr"), ("may", "mai"),
    ("jun", "juin"), ("jul", "juil"), ("aug", "aou", "ago"), ("sep", "set"),
    ("oct", "okt", "out"), ("nov",), ("dec", "dez", "dic"),
]  # fmt: skip
_TIME = re.compile(
    r"[T ,]+(\d{1,2}):\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$", re.I
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)
_PARTS = re.compile(r"([a-z]+|\d{1,8})(?:(?:st|nd|rd|th)?[-/., 年月]+|(?=[a-z])|(?<=[a-z])|日?$)")
_YEAR = re.compile(r"(?:wy ?)?(\d{1,4})(?:[.,]0+)?\*?|(\d)[,. \u00a0\u202f'](\d{3})", re.I)
_SPAN = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})")


class When(NamedTuple):
    """A month or day of 0 is unknown."""

    year: int
    month: int = 0
    day: int = 0
    hour: int | None = None

    def water_year(self, start_month: int) -> int:
        """Named by the year in which it ends. With no month, the year is taken as given."""
        return self.year + (1 < start_month <= self.month)


class _Spelling(NamedTuple):
    year: int
    first: int  # the month, unless the order is open
    second: int
    hour: int | None = None
    open_order: bool = False
    short_year: bool = False


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def month_number(text: str) -> int | None:
    if text.isdecimal():
        return int(text[:3])
    return next((i for i, names in enumerate(_MONTHS, 1) if plain(text).startswith(names)), None)


def _spelling(text: str) -> _Spelling | None:
    if len(text) > 60:
        return None
    if year := _YEAR.fullmatch(text):
        return _Spelling(int("".join(year.groups(""))), 0, 0)
    time = _TIME.search(text)
    hour = int(time[1]) if time else None
    text = _WEEKDAY.sub("", text[: time.start()] if time else text)
    text = text.lower() if text.isascii() else plain(text)
    parts = _PARTS.findall(text)
    if _PARTS.sub("", text) or not parts:
        return None
    if len(parts) == 1 and len(text) == 8 and text.isdigit():
        parts = [text[:4], text[4:6], text[6:]]
    digits = [part for part in parts if part.isdigit()]
    named = [month_number(part) for part in parts if not part.isdigit()]
    if len(parts) not in (2, 3) or len(named) > 1 or None in named:
        return None
    year_first = len(digits[0]) == 4
    written = digits.pop(0 if year_first else -1)
    if (
        len(written) != 4
        and (len(written) != 2 or len(parts) == 2)
        or any(len(d) > 2 for d in digits)
    ):
        return None
    first, second = [*filter(None, named), *map(int, digits), 0][:2]
    open_order = len(digits) == 2 and not year_first
    return _Spelling(int(written), first, second, hour, open_order, len(written) == 2)


def looks_like_date(cell: Cell) -> bool:
    """A date with a day, or with a month and no likeness to a decimal number."""
    text = text_of(cell)
    spelling = None if re.fullmatch(r"-?\d*[.,]\d*", text) else _spelling(text)
    return bool(
        spelling and spelling.first and (spelling.short_year or 1000 < spelling.year < 2300)
    )


def looks_like_year(cell: Cell) -> bool:
    text = text_of(cell)
    return bool(
        re.fullmatch(r"(?i)(wy ?)?(1[5-9]|20)\d\d(\.0+|\*)?", text) or _SPAN.fullmatch(text)
    )


def _day_first(texts: Sequence[str], spellings: Sequence[_Spelling | None]) -> bool:
    unsure = [(t, s) for t, s in zip(texts, spellings, strict=True) if s and s.open_order]
    day_first = next((text for text, s in unsure if s.first > 12), None)
    month_first = next((text for text, s in unsure if s.second > 12), None)
    doubtful = next((text for text, s in unsure if s.first != s.second), None)
    if day_first and month_first:
        problem = f"The dates put both the day first ({day_first}) and the month ({month_first})"
    elif doubtful and not (day_first or month_first):
        problem = f"The date {doubtful} could have its day or its month first"
    else:
        return bool(day_first)
    raise InputError(f"{problem}. Say which with dayfirst=True or dayfirst=False.")


def _when(spelling: _Spelling, day_first: bool) -> When | None:
    year, month, day = spelling[:3]
    if spelling.open_order and day_first:
        month, day = day, month
    if spelling.short_year:
        this_year = datetime.date.today().year
        year = this_year - (this_year - year) % 100
    try:
        datetime.date(year or 1, month or 1, day or 1)
    except ValueError:
        return None
    return When(year, month, day, spelling.hour)


def _from_serial(text: str) -> str:
    """A spreadsheet's count of days, which shows when a date loses its format."""
    if re.fullmatch(r"\d{1,5}(\.\d+)?", text):
        return (datetime.date(1899, 12, 30) + datetime.timedelta(int(float(text)))).isoformat()
    return text


def read_dates(
    cells: Sequence[Cell], dayfirst: bool | None, serials: bool = False
) -> tuple[list[When | None], str]:
    """None where a cell is no date; and a note if something had to be inferred."""
    texts, note = [text_of(cell) for cell in cells], ""
    spans = [span for text in texts if (span := _SPAN.fullmatch(text))]
    if spans and all((int(s[1]) + 1 - int(s[2])) % 100 == 0 for s in spans) and len(spans) > 1:
        texts = [_SPAN.sub(lambda span: str(int(span[1]) + 1), text) for text in texts]
    elif serials and sum(bool(re.fullmatch(r"\d{5}(\.\d+)?", t)) for t in texts) > len(texts) / 3:
        texts = [_from_serial(text) for text in texts]
        note = "The dates are plain numbers, and were read as Excel's days since 1900."
    spellings = [_spelling(text) for text in texts]
    day_first = _day_first(texts, spellings) if dayfirst is None else dayfirst
    if any(spelling and spelling.short_year for spelling in spellings):
        note = "Years of two digits were placed in the last hundred years."
    return [spelling and _when(spelling, day_first) for spelling in spellings], note
