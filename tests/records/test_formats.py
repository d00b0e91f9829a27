"""The agencies' formats, on small files of our own and on real ones where they are at hand."""

import re

import numpy as np
import pandas as pd
import pytest
from cases import ROOT, quiet

import floodlib
from floodlib import InputError

PEAKS = """# Sites in this file include:
#  USGS 00123456 MILL BROOK AT NOWHERE
agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\tgage_ht_cd
5s\t15s\t10d\t6s\t8s\t33s\t8s\t27s
USGS\t00123456\t1889-00-00\t\t9000\t7\t20.1\t
USGS\t00123456\t1950-00-00\t\t410\tBm\t\t
USGS\t00123456\t1950-10-02\t\t520\t\t5.1\t3
USGS\t00123456\t1952-09-30\t\t0\t2,4\t\t
USGS\t00123456\t1953-04-00\t\t\t\t4.0\t
USGS\t00123456\t1954-05-01\t\t7000\t3\t\t
USGS\t00123456\t1955-05-01\t\t300\t6,C\t\t
"""
DAILY = """# daily values
agency_cd\tsite_no\tdatetime\t7_00065_00003\t7_00065_00003_cd\t9_00060_00003\t9_00060_00003_cd
5s\t15s\t20d\t14n\t10s\t14n\t10s
USGS\t00123456\t2001-01-01\t1.1\tA\t12\tA
USGS\t00123456\t2001-01-02\t1.2\tA\tIce\tP
USGS\t00123456\t2001-01-03\t1.3\tA\t14\tA:e
"""
SECOND_SITE = """agency_cd\tsite_no\tdatetime\t3_00060_00003\t3_00060_00003_cd
5s\t15s\t20d\t14n\t10s
USGS\t00999999\t2001-01-01\t500\tA
"""
WATSTORE = """Z00123456                       USGS
N00123456       MILL BROOK
300123456       1900       88007
300123456       19501104   43306C               7.64
300123456       1952       0.00Bm
300123456       19530302    12012               2.07
"""
AM = """[STATION NUMBER]
99001
[END]
[AM Details]
Year Type,Water Year,Oct
[End]
[AM Rejected]
1972,1973
[END]
[AM Values]
25 May 1972,   16.125,     .960
01 Oct 1972,   20.000
12 Jan 1974,   21.000,    1.100
01 Oct 1974,   18.500,-9999.000
05 Dec 1975,-9999.000,    1.000
1977-10-01 03:00:00Z,11.250,0.8
[END]
"""
GDF = """station,id,99001
station,name,"Mill Brook, upper"
dataType,id,gdf
data,last,2001-01-03
2001-01-01,0.125
2001-01-02,,M
2001-01-03,0,E
"""
GRDC = """# GRDC-No.:              9900001
# River:                 RIVIÈRE
# Data lines: 3
YYYY-MM-DD;hh:mm; Original; Calculated; Flag
2001-01-01;--:--;      1.000;     32.800; 1
2001-01-02;--:--;   -999.000;   -999.000; -999
2001-01-03;--:--;      1.000;     31.500; 1
"""
HYDAT = """\ufeff\ufeffDaily Discharge and Level
 ID,PARAM,Date,Value,SYM
01AA001,1,2001/01/01,4.5,B
01AA001,1,2001/01/02,,
01AA001,2,2001/01/01,99.1,
01AA001,1,2001/01/03,4.25,

DISCLAIMER
"Some words, at length"
"""
WATER_DATA = """monitoring_location_id,parameter_code,value,time,water_year,qualifier
USGS-00123456,00060,410,1949-11-01,1950,"['REGULATED', 'DAYUNKNOWN']"
USGS-00123456,00065,999,1949-11-01,1950,
USGS-00123456,00060,9000,1951-01-01,1951,['HISTORIC']
USGS-00123456,00060,300,1952-05-01,1952,
"""
RETRIEVED = """datetime,site_no,00060_Maximum,00060_Mean,00060_Mean_cd
2001-01-01 00:00:00+00:00,00123456,20,12,A
2001-01-02 00:00:00+00:00,00123456,21,14,"A, e"
"""
WEB_SERVICE = """ ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole
01AA001,2001-01-01,discharge/débit,4.5,
01AA001,2001-01-01,water level/niveau,99.1,
01AA001,2001-01-02,discharge/débit,4.25,E
"""
EXTREMES = """Annual Maximum and Minimum Daily Discharge (PARAM = 1) and Level (PARAM = 2)
 ID,PARAM,Year,MM--DD,MAX,SYM,MM--DD,MIN,SYM
01AA001,1,1990,05--03,45.5,B,01--02,1.5,
01AA001,1,1991,05--13,61,,02--22,1.25,B
01AA001,2,1991,05--13,99.1,,02--22,97,
"""
ZRXP = """#SANR77|*|CNAMEQ|*|CUNITm3/s|*|RINVAL-777|*|
20010101120000 2.5
20010102120000 -777
20010103120000 3.5
"""
DAY = pd.date_range("2001-01-01", periods=3)
# text, kind, unit, flows, the reasons for leaving out, what is flagged
FORMATS = {
    "usgs peaks": (
        PEAKS,
        "annual",
        "ft3/s",
        {1950: 410, 1951: 520, 1952: 0, 1955: 300},
        ["historic", "missing", "dam failure"],
        [1950, 1952, 1955],
    ),
    "usgs daily": (DAILY, "daily", "ft3/s", {DAY[0]: 12, DAY[2]: 14}, ["not a number"], [DAY[2]]),
    "watstore": (
        WATSTORE,
        "annual",
        "ft3/s",
        {1951: 4330, 1952: 0, 1953: 120},
        ["historic"],
        [1951, 1952, 1953],
    ),
    "nrfa maxima": (
        AM,
        "annual",
        "m3/s",
        {1971: 16.125, 1974: 18.5, 1976: 11.25},
        ["rejected", "rejected", "mark"],
        [],
    ),
    "nrfa daily": (GDF, "daily", "m3/s", {DAY[0]: 0.125, DAY[2]: 0}, ["missing"], [DAY[2]]),
    "grdc": (GRDC, "daily", "m3/s", {DAY[0]: 32.8, DAY[2]: 31.5}, ["mark"], []),
    "usgs table": (
        WATER_DATA,
        "annual",
        "ft3/s",
        {1950: 410, 1952: 300},
        ["00065", "historic"],
        [1950],
    ),
    "dataretrieval": (RETRIEVED, "daily", "ft3/s", {DAY[0]: 12, DAY[1]: 14}, [], [DAY[1]]),
    "web service": (WEB_SERVICE, "daily", "m3/s", {DAY[0]: 4.5, DAY[1]: 4.25}, ["level"], [DAY[1]]),
    "extremes": (EXTREMES, "annual", "m3/s", {1990: 45.5, 1991: 61}, ["PARAM 2"], [1990]),
    "zrxp": (ZRXP, "daily", "m3/s", {DAY[0]: 2.5, DAY[2]: 3.5}, ["mark"], []),
    "hydat": (
        HYDAT,
        "daily",
        "m3/s",
        {DAY[0]: 4.5, DAY[2]: 4.25},
        ["missing", "PARAM 2"],
        [DAY[0]],
    ),
}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_each_format_is_known_by_its_content(read, name, encoding, newline):
    text, kind, unit, flows, reasons, flagged = FORMATS[name]
    record = read(text.replace("\n", newline).encode(encoding))
    assert (record.kind, record.unit) == (kind, unit)
    assert record.flows.to_dict() == flows
    assert all(word in why for word, why in zip(reasons, record.left_out.reason, strict=True))
    assert list(record.flags.index) == flagged


def test_rejected_years_come_in_pairs(read):
    assert list(read(AM.replace("1972,1973", "1971,1971,1974,1974")).flows.index) == [
        1972,
        1973,
        1976,
    ]


def test_a_british_peak_on_the_first_of_october_goes_to_the_year_without_one(read):
    text = AM.replace("1972,1973", "1900,1900").replace("25 May 1972", "25 May 1973")
    assert read(text.replace(",", "\t")).flows.iloc[:2].to_dict() == {1971: 20, 1972: 16.125}


def test_the_agencies_labels_survive_a_spreadsheet(read):
    assert read(PEAKS.replace("6,C", "6.0")).flags[1955] == "regulated (code 6)"
    assert read(EXTREMES).annual_maxima().attrs["description"] == "annual maxima of daily means"
    assert "advises against" in read(GRDC.replace("31.500; 1", "31.500; 99")).left_out.reason[1]
    assert "2 daily maxima" in repr(read(RETRIEVED, column="00060_Maximum"))


def test_what_is_left_out_points_at_its_line(read):
    assert read(PEAKS).left_out.iloc[0].tolist() == [
        5,
        "1889-00-00",
        "9000",
        "historic peak (code 7)",
    ]


@pytest.mark.parametrize("site", ["00999999", "999999", 999999])
def test_sites_are_never_pooled(read, site):
    with pytest.raises(InputError, match="2 sites.*site=: 00123456, 00999999"):
        read(DAILY + SECOND_SITE)
    assert read(DAILY + SECOND_SITE, site).flows.tolist() == [500]
    with pytest.raises(InputError, match="none for"):
        read(DAILY, site)


@pytest.mark.parametrize(
    "text",
    [
        PEAKS[:-9],
        PEAKS[: PEAKS.index("USGS\t")],
        WATSTORE[:-25],
        AM[:-7],
        GDF[:-15],
        GRDC[: GRDC.index("2001-01-03")],
    ],
)
def test_a_file_that_is_cut_off(read, text):
    with pytest.raises(InputError, match="cut off"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GDF.replace("gdf", "cdr"), "gauged daily flow"),
        (WATER_DATA.replace("00060", "00065"), "no discharge"),
        (HYDAT.replace("001,1,", "001,2,"), "no discharge"),
        (ZRXP.replace("CNAMEQ|*|CUNITm3/s", "CNAMEW|*|CUNITcm"), "not a discharge"),
        (AM.replace("[AM ", "[POT "), "peaks over a threshold"),
        (DAILY.replace("00060", "00010"), "no daily mean discharge"),
    ],
)
def test_other_quantities_are_not_taken_for_flows(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_moose_river_gives_the_published_floods():
    result = floodlib.fit(floodlib.example("moose"), "lp3")
    assert result.return_level([10, 100]).round().tolist() == [3261, 4957]
    statistics = np.array(list(result.parameters.values())) / [np.log(10), np.log(10), 1]
    assert statistics == pytest.approx([3.328623, 0.140288, 0.396626], abs=1e-6)


REAL = ROOT.parent / "shared" / "records"
real = pytest.mark.skipif(not REAL.is_dir(), reason="the agencies' files are not in the repository")
EXPECTED = pd.read_csv(REAL / "expected.csv").set_index("file") if REAL.is_dir() else None
# One name stands for them all when they are absent, so that the test is reported as skipped.
NAMES = ["all"] if EXPECTED is None else [name for name in EXPECTED.index if "kansas" not in name]


@real
@quiet
@pytest.mark.parametrize("name", NAMES)
def test_real_files(name):
    expected, record = EXPECTED.loc[name], floodlib.read_record(REAL / name)
    flows = record.flows
    assert (record.kind, len(flows)) == (expected.kind, expected["count"])
    assert [str(when)[:10] for when in flows.index[[0, -1]]] == [
        expected["first"],
        expected["last"],
    ]
    assert (flows.max(), flows.mean()) == pytest.approx(
        (expected.maximum, expected["mean"]), rel=1e-6
    )
    assert record.unit == expected.unit or (record.unit is None and name.startswith("table"))
    if years := re.search(r"present: (\d+), mean of their maxima ([\d.]+\d)", expected.remarks):
        maxima = record.annual_maxima(max_missing=0)
        assert (len(maxima), maxima.mean()) == pytest.approx(
            (int(years[1]), float(years[2])), abs=1e-4
        )


@real
def test_real_file_of_many_sites():
    flows = floodlib.read_record(REAL / "usgs_kansas_peaks.csv", 7139500).flows
    assert (len(flows), flows.max(), flows.mean()) == pytest.approx((42, 82000, 2678.7595))


@real
def test_presque_isle_gives_the_floods_of_peakfq():
    result = floodlib.fit(floodlib.read_record(REAL / "usgs_04031500_watstore.txt"), "lp3")
    assert result.return_level([10, 100]) == pytest.approx([2097, 3403], abs=0.5)
