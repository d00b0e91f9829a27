"""The agencies' formats. Each reader returns None if the file is not in its format."""

import re
from collections.abc import Callable, Mapping

from .._text import listing
from ..errors import InputError
from .dates import looks_like_date, month_number
from .entries import Entry, Listing
from .source import Cell, Row, Source, cut_off, text_of

_USGS_EXCLUDED = {"3": "dam failure", "7": "historic peak", "O": "opportunistic peak"}
_USGS_PEAK_CODES = {
    "1": "a daily mean", "2": "estimated", "4": "the true peak is less",
    "5": "regulated to an unknown degree", "6": "regulated", "8": "the true peak is greater",
    "9": "snowmelt, hurricane or ice jam", "A": "year unsure", "B": "day or month unsure",
    "Bd": "day unsure", "Bm": "month unsure", "C": "urbanised or altered",
    "F": "from another agency", "R": "revised",
}  # fmt: skip
_USGS_DAILY_CODES = {
    "P": "provisional", "e": "estimated", "<": "the true flow is less",
    ">": "the true flow is greater",
}  # fmt: skip
_HYDAT_SYMBOLS = {"A": "partial day", "B": "backwater", "D": "dry", "E": "estimated"}


def _meanings(codes: list[str], known: Mapping[str, str]) -> str:
    return "; ".join(f"{known.get(code, 'qualified')} (code {code})" for code in codes)


def _table(source: Source, *needed: str) -> tuple[dict[str, int], list[Row]] | None:
    """The columns by name and the rows under them, if a header has these names."""
    for place, header in enumerate(source.rows[:100]):
        names = [text_of(cell).lower() for cell in header.cells]
        if set(needed) <= set(names):
            rows = [row for row in source.rows[place + 1 :] if not _is_format_row(row)]
            if not rows:
                raise cut_off("it has column names and no flows")
            source.require_whole(rows)
            return {name: names.index(name) for name in names}, rows
    return None


def _is_format_row(row: Row) -> bool:
    return all(re.fullmatch(r"(\d+[sdn])?", text_of(cell), re.I) for cell in row.cells)


def _usgs_peak(line: int, when: Cell, value: Cell, site: str, written: str) -> Entry:
    codes = [
        code.title() for code in re.findall(r"(?i)B[dm]|\w", written) if written.upper() != "NA"
    ]
    excluded = _meanings([code for code in codes if code in _USGS_EXCLUDED], _USGS_EXCLUDED)
    return Entry(line, when, value, site, _meanings(codes, _USGS_PEAK_CODES), excluded)


def _usgs_names(source: Source) -> dict[str, str]:
    return dict(re.findall(r"(?m)^#\s+USGS (\d{8,15}) ([^\t\n]*\S)", source.comments))


def usgs_peaks(source: Source, column: str | None) -> Listing | None:
    if not (table := _table(source, "peak_dt", "peak_va")):
        return None
    at, rows = table
    entries = [
        _usgs_peak(
            row.line, row.at(at["peak_dt"]), row.at(at["peak_va"]),
            text_of(row.at(at.get("site_no"))), text_of(row.at(at.get("peak_cd"))),
        )
        for row in rows
        if text_of(row.at(at["peak_dt"])).lower() != "peak_dt"  # each site may repeat the header
    ]  # fmt: skip
    return Listing(entries, "annual", "ft3/s", _usgs_names(source), start_month=10)


def _daily_flow_column(names: list[str], column: str | None) -> int | None:
    flows = [name for name in names if name.endswith("00060_00003")]
    if len(flows) > 1 and (column or "").lower() not in flows:
        raise InputError(f"There are several daily flows. Choose with column=: {listing(flows)}.")
    return names.index(flows[0] if len(flows) == 1 else str(column).lower()) if flows else None


def usgs_daily(source: Source, column: str | None) -> Listing | None:
    if not (table := _table(source, "site_no", "datetime")):
        return None
    at, rows = table
    flow, entries = _daily_flow_column(list(at), column), []
    flow = flow if flow is None else at[list(at)[flow]]
    for row in rows:
        if text_of(row.at(at["datetime"])).lower() == "datetime":  # the next site's own columns
            flow = _daily_flow_column([text_of(cell).lower() for cell in row.cells], column)
        elif flow is not None:
            codes = [c for c in re.findall(r"[^:, ]+", text_of(row.at(flow + 1))) if c != "A"]
            site, flag = text_of(row.at(at["site_no"])), _meanings(codes, _USGS_DAILY_CODES)
            entries.append(Entry(row.line, row.at(at["datetime"]), row.at(flow), site, flag))
    if not entries:
        raise InputError(
            "This USGS file has no daily mean discharge (a column ending 00060_00003). "
            "Download the daily discharge, or the annual peaks."
        )
    return Listing(entries, "daily", "ft3/s", _usgs_names(source))


def watstore(source: Source, column: str | None) -> Listing | None:
    cards = [
        (i, card) for i, card in enumerate(source.lines, 1) if re.match(r"3[\d ]{15}\d{4}", card)
    ]
    if not cards or not (
        any(re.match(r"[ZHN] ?\d{8}", line) for line in source.lines[:50])
        or re.match(r"3\d{8} {7}\d{4}", cards[0][1])
    ):
        return None
    if source.ends_mid_line and source.lines[-1].startswith("3") and len(source.lines[-1]) < 31:
        raise cut_off(f"line {len(source.lines)} stops short")
    entries = []
    for line, card in enumerate(source.lines, 1):
        if card.startswith("3"):
            when = "-".join(p.strip() or "00" for p in (card[16:20], card[20:22], card[22:24]))
            entries.append(
                _usgs_peak(line, when, card[24:31].strip(), card[1:16].strip(), card[31:43])
            )
    names = {card[1:16].strip(): card[16:].strip() for card in source.lines if card[:1] == "N"}
    return Listing(entries, "annual", "ft3/s", names, ".", start_month=10)


def nrfa_maxima(source: Source, column: str | None) -> Listing | None:
    if not any(
        re.match(r"(?i)\s*\[(am values|station number)\]", line) for line in source.lines[:100]
    ):
        return None
    result = Listing([], "annual", "m3/s", decimal=".", start_month=10, named_by_start=True)
    section, site = "", ""
    for line, text in enumerate(source.lines, 1):
        cells = [cell.strip() for cell in text.split(",")]
        if heading := re.match(r"\s*\[(.*)\]", text):
            section = heading[1].lower()
        elif not any(cells):
            continue
        elif section == "station number":
            if site and result.rejected:
                raise InputError("Several .AM files are joined here. Read each by itself.")
            site = cells[0]
        elif section == "am details" and cells[0].lower() == "year type":
            calendar = "calendar" in text.lower()
            result.start_month = 1 if calendar else month_number(cells[-1]) or 10
        elif section == "am rejected":
            years = [int(year) for year in re.findall(r"\d{4}", text)]
            if not years:
                raise InputError(f"Line {line} should give rejected years, as 1974,1975. Mend it.")
            result.rejected.append((years[0], years[-1]))
        elif section == "am values":
            result.entries.append(Entry(line, cells[0], "".join(cells[1:2]), site))
    if section != "end" or not result.entries:
        raise cut_off("it has no [AM Values] section closed by [END]")
    return result


def nrfa_daily(source: Source, column: str | None) -> Listing | None:
    def key(row: Row) -> tuple[str, str]:
        return text_of(row.at(0)).lower(), text_of(row.at(1)).lower()

    header = {key(row): text_of(row.at(2)) for row in source.rows[:100] if key(row)[0].isalpha()}
    if ("datatype", "id") not in header:
        return None
    if header["datatype", "id"].lower() not in ("gdf", "ndf"):
        name = header.get(("datatype", "name"), header["datatype", "id"])
        raise InputError(f"This NRFA file holds {name}. Download the gauged daily flow (gdf).")
    site = header.get(("station", "id"), "")
    entries = [
        Entry(row.line, row.at(0), row.at(1), site, _meanings([f], {"E": "estimated"}) if f else "")
        for row in source.rows
        if key(row) not in header
        for f in [text_of(row.at(2))]
    ]
    last = header.get(("data", "last"), "")
    if looks_like_date(last) and not any(entry.when == last for entry in entries):
        raise cut_off(f"its 'data,last' line promises {last}, which is absent")
    return Listing(entries, "daily", "m3/s", {site: header.get(("station", "name"), "")})


def grdc(source: Source, column: str | None) -> Listing | None:
    header = {
        k.lower(): v
        for k, v in re.findall(r"(?m)^# *([^:\n]{1,40}): +([^\t;\n]*[^\s;,])", source.comments)
    }
    if not (table := _table(source, "yyyy-mm-dd", "hh:mm")):
        return None
    at, rows = table
    if "monthly" in header.get("data set content", "").lower():
        raise InputError("This GRDC file holds monthly means. Download the daily discharge.")
    promised = header.get("data lines", "")
    if promised.isdecimal() and len(rows) < int(promised):
        raise cut_off(f"its 'Data lines' comment promises {promised} rows, and it has {len(rows)}")
    flow, site = at.get("calculated", at["hh:mm"] + 1), header.get("grdc-no.", "")
    entries = [Entry(row.line, row.at(at["yyyy-mm-dd"]), row.at(flow), site) for row in rows]
    name = ", ".join(header[key] for key in ("river", "station") if key in header)
    comma = any("," in text_of(entry.value) for entry in entries)
    return Listing(entries, "daily", "m3/s", {site: name}, None if comma else ".")


def hydat(source: Source, column: str | None) -> Listing | None:
    if not (table := _table(source, "id", "param", "date")):
        return None
    at, rows = table
    flow, entries = at.get("value", at.get("flow", at["date"] + 1)), []
    for row in rows:
        parameter, symbol = text_of(row.at(at["param"])), text_of(row.at(at.get("sym")))
        if parameter.lower() != "param" and (row.at(at["date"]) != "" or row.at(flow) != ""):
            other = "" if parameter in ("1", "1.0") else f"PARAM {parameter} is not a flow"
            flag = _meanings([symbol], _HYDAT_SYMBOLS) if symbol not in ("", "NA") else ""
            site = text_of(row.at(at["id"]))
            entries.append(Entry(row.line, row.at(at["date"]), row.at(flow), site, flag, other))
    return Listing(entries, "daily", "m3/s")


READERS: tuple[Callable[[Source, str | None], Listing | None], ...] = (
    usgs_peaks, usgs_daily, watstore, nrfa_maxima, nrfa_daily, grdc, hydat,
)  # fmt: skip
