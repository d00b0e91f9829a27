"""What an agency's code or a number's mark says of a peak is kept as data."""

import numpy as np
import pytest
from cases import quiet
from test_formats import DAILY, PEAKS, WATER_DATA, WATSTORE

from floodlib import InputError
from floodlib._known import Code

HISTORIC = "historic peak (code 7)"


def ranges(record):
    return record._known.bounds, record._known.historic


def usgs(*peaks):
    rows = (f"{year}-05-01\t{flow}\t{code}\n" for year, flow, code in peaks)
    return "peak_dt\tpeak_va\tpeak_cd\n1940-05-01\t100\t\n" + "".join(rows)


@pytest.mark.parametrize(
    "remark", ["the true peak is less", "the true flow is greater", "see note 3"]
)
@quiet
def test_a_remark_is_no_code(read, remark):
    record = read(f"year,flow,remarks\n1990,50,{remark}\n1991,60,\n1992,70,\n")
    assert record.flags.to_dict() == {1990: remark}
    assert not record._known.coded


def test_codes_4_and_8_are_bounds(read):
    record = read(usgs((1900, 900, "7,8"), (1941, 50, "4"), (1942, 700, "2,8"), (1943, 80, "2")))
    assert ranges(record) == ({1941: (0, 50), 1942: (700, np.inf)}, {1900: (900, np.inf)})


def test_a_numbers_mark_is_a_bound(read):
    record = read("year,flow\n1990,<50\n1991,>900\n1992,~70\n1993,80\n")
    assert ranges(record) == ({1990: (0, 50), 1991: (900, np.inf)}, {})


def test_every_coded_peak_is_listed_whether_used_or_not(read):
    assert [peak[:4] for peak in read(PEAKS)._known.coded] == [
        (1889, 9000.0, Code.HISTORIC, False),
        (1952, 0.0, Code.LESS_THAN, True),
        (1954, 7000.0, Code.DAM_FAILURE, False),
        (1955, 300.0, Code.REGULATED | Code.URBAN, True),
    ]
    assert read(usgs((1941, 50, "5,6")))._known.coded[0].code == Code.REGULATED


@pytest.mark.parametrize(("text", "year"), [(PEAKS, 1889), (WATSTORE, 1900), (WATER_DATA, 1951)])
def test_each_usgs_format_gives_its_historic_floods(read, text, year):
    record = read(text)
    assert record._known.historic_years == record._known.historic.keys() == {year}
    assert HISTORIC in record.left_out.reason.tolist()


def test_a_historic_flood_needs_a_flow_and_no_other_bar(read):
    record = read(usgs((1880, "", "7"), (1890, 800, "3,7"), (1895, 700, "7,O"), (1899, -999, "7")))
    assert [np.isnan(peak.flow) for peak in record._known.coded] == [True, False, False, True]
    assert record._known.historic_years == {1880, 1899} and ranges(record) == ({}, {})


def test_a_gauge_heights_code_is_not_the_floods(read):
    record = read(WATER_DATA.replace("999,1949-11-01,1950,", "<9,1949-11-01,1950,HISTORIC"))
    assert {p.year: p.code for p in record._known.coded} == {
        1950: Code.REGULATED,
        1951: Code.HISTORIC,
    }


def test_a_daily_record_has_no_coded_peaks(read):
    record = read(DAILY.replace("A:e", "<"))
    assert not record._known.coded


def table(remarks, site=""):
    """Six years from 1991, of which the first have these remarks."""
    rows = zip(range(1991, 1997), [900, 52, 47, 61, 38, 70], [*remarks, *[""] * 6], strict=False)
    lines = ["year,flow,codes", *(f'{year},{flow},"{remark}"' for year, flow, remark in rows)]
    first = [f"{cell}," if site else "" for cell in ["site", *[site] * 6]]
    return "\n".join(map(str.__add__, first, lines))


@pytest.mark.parametrize("site", ["02238500", "USGS-02238500", "usgs 02238500"])
@pytest.mark.parametrize("code", ["3", "7", "O", "2,7"])
def test_a_usgs_sites_codes_are_obeyed_among_other_remarks(read, site, code):
    record = read(table([code, "ice jam"], site))
    assert record.flows.max() == 70 and record.flags.to_dict() == {1992: "ice jam"}


@pytest.mark.parametrize(
    "remark", ["historic", "historic; estimated", "Historical flood", "dam failure", "Dam burst!"]
)
def test_a_remark_that_says_just_that_is_obeyed(read, remark):
    record = read(table([remark]))
    assert record.flows.max() == 70 and bool(record._known.historic) == (
        "dam" not in remark.lower()
    )


@pytest.mark.parametrize("site", ["", "Mill", "2238500"])
@pytest.mark.parametrize("remark", ["3", "7", "O", "historic high", "after the dam failure"])
def test_a_remark_in_doubt_is_asked_about(read, site, remark):
    with pytest.raises(InputError, match="Line 2.*codes='obey'.*codes='ignore'"):
        read(table([remark], site))
    largest = [read(table([remark], site), codes=each).flows.max() for each in ("obey", "ignore")]
    assert largest == [70, 900]


@pytest.mark.parametrize("remarks", ["312214", ["C", "E"], ["3", "10", "20"]])
def test_grades_of_quality_are_not_codes(read, remarks):
    record = read(table(remarks))
    assert len(record.flows) == 6 and not record._known.coded
