"""Plain tables, as people save them."""

import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from cases import quiet
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from floodlib import FloodWarning, InputError, read_record

FLOWS = {1990: 1234.5, 1991: 887.0, 1992: 20310.25, 1993: 0.0, 1994: 1950.0}
DATES = [datetime.date(1989, 11, 3), *(datetime.date(y, 4, 25) for y in range(1991, 1995))]
CLEAN = "year,flow\n" + "".join(f"{year},{flow}\n" for year, flow in FLOWS.items())
reusing_files = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def rows(pattern, head=""):
    lines = (
        pattern.format(y=y, d=d, q=q, i=i)
        for i, ((y, q), d) in enumerate(zip(FLOWS.items(), DATES, strict=True))
    )
    return head + "\n".join(lines) + "\n"


def continental(text):
    return text.translate(str.maketrans(".,", ",."))


SAVINGS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": rows("{y};{q}", "Année;Débit\n").encode("cp1252"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": continental(rows("{y};{q}", "Jahr;Abfluss\n")),
    "both marks": continental(rows("{y};{q:,}", "Jahr;Abfluss\n")),
    "blanks and commas": continental(rows("{y}   {q}")),
    "thousands": rows('{y},"{q:,}"', "year,flow\n"),
    "spaced thousands": rows("{y}\t{q:,}").replace(",", "\u202f"),
    "title": "Mill Brook, 1990 to 1994\nSource: a notebook\n\n" + CLEAN,
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "no header": rows("{y}\t{q}"),
    "title and no header": rows("{y} {q}", "Mill Brook at Nowhere\n"),
    "units row": rows("{y},{q}", "year,flow\n,m3/s\n"),
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "upper case": CLEAN.upper(),
    "reversed": "year,flow\n" + "\n".join(CLEAN.split()[:0:-1]),
    "flow first": rows("{q},{y}", "Peak discharge,Water Year\n"),
    "index and stage": rows("{i},{y},3.{i},{q}", ",year,stage (m),Q\n"),
    "row numbers": rows("{i},{y},{q}"),
    "one site": rows("0123,{y},{q}", "station,year,value\n"),
    "date parts": (
        rows("{d.year},{d:%b},{d.day},{q}", "year,month,day,flow\n").replace("1989,Nov", "1990,Jan")
    ),
    **{
        f"dates {spelling}": rows(f'"{{d:{spelling}}}",{{q}}', "date,flow\n")
        for spelling in [
            "%Y-%m-%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%Y%m%d",
            "%d %b %Y",
            "%B %d, %Y",
            "%d%b%Y",
            "%Y-%m-%dT%H:%M:%SZ",
            "%m/%d/%Y %I:%M %p",
        ]
    },
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_any_saving_gives_the_clean_result(read, saving):
    record = read(SAVINGS[saving])
    assert record.flows.to_dict() == FLOWS
    assert record.kind == "annual" and record.left_out.empty


def xlsx(sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def test_workbooks(read):
    table = [
        ["Mill Brook"],
        [],
        [None, "Date", "Flow (cfs)"],
        *([None, *row] for row in zip(DATES, FLOWS.values(), strict=True)),
    ]
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("peaks")
    for i, row in enumerate(table):
        for j, value in enumerate(row):
            sheet.write(
                i, j, value, xlwt.easyxf(num_format_str="D-MMM-YY" if j == 1 else "General")
            )
    book.save(buffer)
    for content in (xlsx({"notes": [["words"]], "peaks": table}), buffer.getvalue()):
        record = read(content)
        assert (record.flows.to_dict(), record.unit) == (FLOWS, "ft3/s")
        with pytest.raises(InputError, match="cut off"):
            read(content[: len(content) // 2])
    two = xlsx({"upper": [[2000, 1], [2001, 2]], "lower": table})
    with pytest.raises(InputError, match="sheet=.*upper, lower"):
        read(two)
    assert read(two, sheet="Lower").flows.to_dict() == FLOWS


@pytest.mark.parametrize(
    ("text", "argument", "settles", "flows"),
    [
        (
            "year,upper,lower\n1990,5,7\n1991,6,8\n",
            "column=",
            {"column": "LOWER"},
            {1990: 7, 1991: 8},
        ),
        ("year,peak,mean flow\n1990,5,1\n1991,6,2\n", "column=", {"column": 2}, {1990: 5, 1991: 6}),
        ("1990,5,7\n1991,6,8\n", "column=", {"column": 2}, {1990: 5, 1991: 6}),
        ("year,stage\n1990,5\n1991,6\n", "column=", {"column": 2}, {1990: 5, 1991: 6}),
        ("01/11/1990,5\n02/03/1992,6\n", "dayfirst=", {"dayfirst": True}, {1991: 5, 1992: 6}),
        ("01/11/1990,5\n02/03/1992,6\n", "dayfirst=", {"dayfirst": False}, {1990: 5, 1992: 6}),
        ("1990\t1,234\n1991\t2,500\n", "decimal=", {"decimal": "."}, {1990: 1234, 1991: 2500}),
        ("1990;1.234\n1991;2.500\n", "decimal=", {"decimal": "."}, {1990: 1.234, 1991: 2.5}),
        ("1990\t1.234\n1991\t887\n", "decimal=", {"decimal": ","}, {1990: 1234, 1991: 887}),
        (
            "site,year,q\nA,1990,5\nA,1991,6\nB,1992,7\nB,1993,8\n",
            "site=",
            {"site": "b"},
            {1992: 7, 1993: 8},
        ),
    ],
)
def test_an_ambiguous_table_names_the_argument_that_settles_it(
    read, text, argument, settles, flows
):
    with pytest.raises(InputError, match=argument):
        read(text)
    assert read(text, **settles).flows.to_dict() == flows


def test_nothing_vanishes(read):
    text = (
        "year,flow\nlong ago,900\n1990,50\n1991,\n1992,-999\n1993,n/a\n1994,60\n1994,60\n"
        "1995,70\n1995,30\n1996,<5\n1997,99999\nmean,47\n"
    )
    with pytest.warns(FloodWarning, match="Left out"):
        record = read(text)
    assert record.flows.to_dict() == {1990: 50, 1994: 60, 1995: 70, 1996: 5}
    assert record.flags.to_dict() == {1996: "the true flow is less"}
    assert dict(zip(record.left_out.line, record.left_out.reason, strict=True)) == {
        2: "no readable date", 4: "missing", 5: "a missing-value mark", 6: "not a number",
        8: "repeated", 10: "a larger value has the same year", 12: "a missing-value mark",
        13: "no readable date",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("text", "note", "flows"),
    [
        ("flow\n12.5\n7\n30\n", "No years", {1: 12.5, 2: 7, 3: 30}),
        ("2080\n1670\n1880\n1940\n", "No years", {1: 2080, 2: 1670, 3: 1880, 4: 1940}),
        ("date,flow\n4/25/91,5\n4/25/92,6\n", "two digits", {1991: 5, 1992: 6}),
        ("year,flow\n98,5\n99,6\n00,7\n1,8\n", "two digits", {1998: 5, 1999: 6, 2000: 7, 2001: 8}),
        ("date,flow\n33353,5\n33719,6\n", "Excel", {1991: 5, 1992: 6}),
        ('1990,"1,234"\n1991,"2,500"\n', "read as 1234", {1990: 1234, 1991: 2500}),
    ],
)
def test_an_inference_is_announced(read, text, note, flows):
    with pytest.warns(FloodWarning, match=note):
        assert read(text).flows.to_dict() == flows


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (bytes(range(256)), "binary"),
        ("<!DOCTYPE html><p>Not found</p>", "web page"),
        ("year,flow\n", "No rows of numbers"),
        ("date,flow,stage\nMonday,5,1\nTuesday,6,2\n", "readable dates"),
        ("year\n1990\n1991\n", "No column holds flows"),
        ("1990\t\n1991\t\n1992\t\n", "No column holds flows"),
        ("site,year,flow\nA,1990,5\nB,1991,6\nC,1992,7\n", "3 sites"),
        (CLEAN + "199", "cut off"),
        ("year,flow\n1990,887\n1991,1,234\n", "Line 3 has more cells"),
        ('year,flow\n1990,"887\n1991,5\n1992,6\n', "Line 2 opens a quotation"),
        ('1990,1.5\n1991,"2,5"\n', "mix decimal"),
        ("2001-01-01,5\n2001-02-01,6\n2001-03-01,7\n", "neither daily"),
        ("".join(f"2001-01-{d:02},{h}\n" for d in (1, 2) for h in (6, 12, 18)), "share a day"),
        ("".join(f"{site},{y},{q}\n" for site, q in ("A5", "B7") for y in FLOWS), "site=: A, B"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_size_limit(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(50_000_001)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "huge.csv", "xl/worksheets/sheet1.xml")
    for name in ("huge.csv", "packed.xlsx"):
        with pytest.raises(InputError, match="over 50 MB"):
            read_record(tmp_path / name)
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot be read"):
            read_record(path)


@quiet
@pytest.mark.parametrize(
    "text",
    [
        "name,year,flow\nA,1989,n/a\nA,1990,5\nA,1991,6\n",
        "#N/A,4\n1990,5\n1991,6\n",
        "gauge,year,q\nA,1990,5\nA,1991,6\nTotal,,11\n",
    ],
)
def test_a_damaged_row_at_either_end_is_reported(read, text):
    record = read(text)
    assert (record.flows.to_dict(), len(record.left_out)) == ({1990: 5, 1991: 6}, 1)


@pytest.mark.parametrize("header", ["", "year month day q\n"])
def test_a_daily_table_with_its_dates_in_three_columns(read, header):
    days = pd.date_range("2000-10-01", "2001-09-30")
    record = read(header + "".join(f"{day:%Y %m %d} {day.day_of_year}.5\n" for day in days))
    assert record.annual_maxima().to_dict() == {2001: 366.5}


def test_a_series():
    assert read_record(pd.Series(FLOWS)).flows.to_dict() == FLOWS
    assert (
        read_record(pd.Series(list(FLOWS.values()), pd.to_datetime(DATES))).flows.to_dict() == FLOWS
    )
    days = pd.Series(
        [1, None, 3], pd.date_range("2001-01-01", periods=3, tz="America/Denver"), "Float64"
    )
    record = read_record(days, unit="l/s")
    assert (record.kind, record.unit, record.flows.tolist()) == ("daily", "l/s", [1, 3])
    assert record.left_out.reason.tolist() == ["missing"]


def test_a_name_from_the_file_stays_text(read):
    record = read(
        "site,year,flow\n" + "".join(f"<b>$x$\x1b[2J,{y},{q}\n" for y, q in FLOWS.items())
    )
    assert "<b>" not in record._repr_html_() and "\x1b" not in repr(record)


@reusing_files
@given(
    st.lists(st.integers(0, 700_000).filter(lambda c: c // 100 != 999), min_size=3).map(
        lambda q: {2020 - i: c / 100 for i, c in enumerate(q)}
    ),
    st.sampled_from([",", ";", "\t", " ", "|"]),
    st.booleans(),
)
def test_any_flows_come_back(read, flows, delimiter, header):
    lines = [("year", "flow")] * header + [(str(year), f"{q:.2f}") for year, q in flows.items()]
    text = "".join(delimiter.join(line) + "\n" for line in lines)
    assert read(text if delimiter == "," else continental(text)).flows.to_dict() == flows


@quiet
@settings(reusing_files, max_examples=300)
@given(st.data())
def test_a_damaged_file_gives_a_record_or_our_own_error(read, data):
    from test_formats import FORMATS

    text = data.draw(
        st.sampled_from([CLEAN, SAVINGS["date parts"], *(f[0] for f in FORMATS.values())])
    )
    start = data.draw(st.integers(0, len(text)))
    damage = data.draw(st.text('0123456789-/.,;"\t\n e²[', max_size=6))
    try:
        record = read(text[:start] + damage + text[start + data.draw(st.integers(0, 40)) :])
    except InputError:
        return
    assert (record.flows >= 0).all() and record.flows.index.is_unique and repr(record)


def test_years_counted_from_one_get_no_century(read):
    years = [year for year in range(1, 100) if year not in (40, 41, 42)]
    record = read("year,flow\n" + "".join(f"{year},{100 + year * 37 % 61}\n" for year in years))
    assert record.flows.index.tolist() == years and not record.notes
