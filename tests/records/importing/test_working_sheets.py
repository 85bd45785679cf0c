"""Sheets kept for people to read: in sections, on their side, or with working beside the data."""

import datetime as dt

import openpyxl
import pytest

from aafms.errors import AafmsWarning, InputError
from aafms.records.folder import read_record
from aafms.studies.records import import_file

TWO_YEARS = "2016-06-24 1|2016-06-25 2|06-24 3|06-25 4"
TWO_PLACES = "06-24 Egegik 1|06-24 Togiak 3|06-25 Egegik 2|06-25 Togiak 4"


@pytest.mark.parametrize(
    "text",
    [
        "Date,CPUE|2016,|6/24,1|6/25,2|2017,|6/24,3|6/25,4",
        "Kenai 2016|Date,CPUE|6/24,1|6/25,2||Kenai 2017|Date,CPUE|6/24,3|6/25,4",
        "Year,24-Jun,25-Jun,Total|2016,1,2,3|2017,3,4,7",
        "Kenai||,,6/24,6/25|,2016,1,2|,2017,3,4|,Mean,2,3",
        "Yr,Mo,Day,CPUE|16,6,24,1|16,6,25,2|17,6,24,3|17,6,25,4",
        "Date,2016,2017,2007-16 Avg,Mean to 2015|6/24,1,3,9,9|6/25,2,4,9,9",
    ],
)
def test_years(read, text):
    assert read(text) == TWO_YEARS


@pytest.mark.parametrize(
    "text",
    [
        "Egegik District|Date,Catch|6/24,1|6/25,2|Total,3|Togiak District|Date,Catch|6/24,3|6/25,4",
        "District,Date,Catch|Egegik,6/24,1|,6/25,2|Togiak,6/24,3|,6/25,4",
        "Date,District,Catch|6/24,Egegik,1|6/25,ditto,2|6/24,Togiak,3|6/25,'',4",
        "District,6/24,6/25|Egegik,1,2|Togiak,3,4",
        "Date,Tower,Count|6/24,Egegik,1|6/24,Togiak,3|6/25,Egegik,2|6/25,Togiak,4",
        "Date,Site ID,Site,Count|6/24,7,Egegik,1|6/24,8,Togiak,3|6/25,7,Egegik,2|6/25,8,Togiak,4",
    ],
)
def test_places(read, text):
    assert read(text, "counts", year=2017) == TWO_PLACES


def test_a_remark_or_a_river_left_blank_names_nothing(read):
    assert read("Kenai, 2017|Date,CPUE|6/24,1|New net since 2008|6/25,2", year=2017) == (
        "06-24 1|06-25 2"
    )
    text = "date,river,count|6/24,Wood,1|6/24,,2|6/25,Nuyakuk,3|6/25,,4"
    assert read(text, "counts", year=2017) == "06-24 2|06-24 Wood 1|06-25 4|06-25 Nuyakuk 3"


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Date,Left bank,Right bank,Total|6/24,1,2,3", "06-24 3"),
        ("Date,Drift catch,Setnet catch,Total catch,Escapement|6/24,1,2,3,4", "06-24 3 4"),
        ("Date,Daily,Total escapement|6/24,1,1|6/25,2,3", "06-24 1|06-25 2"),
        ("Date,Catch,,Escapement,|,Daily,Total,Daily,Total|6/24,1,11,2,22", "06-24 1 2"),
        ("Date,Harvest,Daily passage|6/24,1,2", "06-24 1 2"),
        ("Date,Harvest,Total run|6/24,1,5", "06-24 1 4 ?"),
        ("Date,Daily,2016,2015|6/24,1,8,9", "06-24 1"),
        ("Date,Hours counted,Count|6/24,24,3", "06-24 3"),
        (
            "Date,Catch\u1d43,Escapement\xb9|6/24,300a,weather|6/25,Closed,4",
            "06-24 300 ?|06-25 0 4",
        ),
        ("Date,Count|6/24,300|6/25,400|,700", "06-24 300|06-25 400"),
        ("Date,Type,Fish|6/24,Catch,3|6/24,Escapement,2|6/25,Harvest,4", "06-24 3 2|06-25 4 ?"),
        ("Date    Daily catch   Escapement|24 Jun  1,300         2,000", "06-24 1300 2000"),
    ],
)
def test_the_days_fish_are_found_among_the_working(read, text, right):
    assert read(text, "counts", year=2017) == right


def test_row_numbers_are_not_the_index(read):
    assert read("index,date,cpue|0,2017-06-24,3.5|1,2017-06-25,2") == "06-24 3.5|06-25 2"


@pytest.mark.parametrize(
    "text",
    [
        "Date,Egegik,Togiak,Baywide|6/24,301,400,701",
        "Date,District,Catch|6/24,Egegik,301|6/24,Bristol Bay,701|6/24,Togiak,400",
    ],
)
def test_a_place_that_is_the_sum_of_the_others_is_left_out(read, text):
    with pytest.warns(AafmsWarning, match="the sum of the other districts"):
        assert read(text, "counts", year=2017) == "06-24 Egegik 301|06-24 Togiak 400"
    assert len(read(text.replace("701", "702"), "counts", year=2017).split("|")) == 3


@pytest.mark.parametrize(
    "text",
    [
        "Year,2016,2017|Forecast (M),1.5,2|Total run,900,TBD",
        "Year,n,Forecast (mil.),Total catch,Run|2016,7,1.5,4,900|2017,8,2,,|9 yr mean (08-16),,1,,",
    ],
)
def test_seasons(read, text):
    assert read(text, "seasons") == "2016 1500000 900|2017 2000000 ?"


def test_runs_of_eight_digits_are_not_dates(read):
    assert read("year,preseason,total|2016,20170624,20170625|2017,9,", "seasons").endswith("9 ?")


SPECIES = "Date,Hours,Sockeye,Chum,Total catch|6/24,12,3,5,8"


@pytest.mark.parametrize(
    ("text", "kind", "cause", "choices", "right"),
    [
        (SPECIES, "counts", "--species", {"species": "chum"}, "06-24 5 12"),
        ("Date,CPUE|Chum|6/24,1|Coho|6/25,2", "index", "--species", {"species": "coho"}, "06-25 2"),
        (
            "Species,Date,CPUE|Chum,6/24,1|,6/25,2|Coho,6/24,3|,6/25,4",
            "index",
            "--species",
            {"species": "chum"},
            "06-24 1|06-25 2",
        ),
        (
            "Date,Catch|Egegik|6/24,1|6/25,2|Togiak|6/24,3|6/25,4",
            "counts",
            "--across",
            {"across": "district"},
            TWO_PLACES,
        ),
        ("Date,Hour,Count|6/24,1,4|6/24,2,4", "counts", "--combine", {"combine": "sum"}, "06-24 8"),
        (
            "Date,Count|6/24 1:00,4|6/24 2:00,4",
            "counts",
            "--combine",
            {"combine": "sum"},
            "06-24 8",
        ),
        (
            "Date,Drift,CPUE,Mean weight|6/24,1,0,0|6/24,2,5,3",
            "index",
            "--combine.*'Drift'",
            {"combine": "mean"},
            "06-24 2.5 3",
        ),
        (
            "Cumulative CPUE|Date,2017|6/24,1|6/25,3",
            "index",
            "--running",
            {"running": True},
            "06-24 1|06-25 2",
        ),
        ("Year,Run|2017,46.6", "seasons", "--units", {"units": "millions"}, "2017 46600000"),
        ("Date,Up,Down,Net|6/24,9,2,7", "counts", "--column", {"column": "Net"}, "06-24 7"),
        (
            "Date,Commercial catch,Sport catch,Escapement|6/24,9,1,7",
            "counts",
            "--column",
            {"column": "Commercial catch"},
            "06-24 9 7",
        ),
    ],
)
def test_what_is_left_open_is_asked(read, text, kind, cause, choices, right):
    with pytest.raises(InputError, match=cause):
        read(text, kind, year=2017)
    assert read(text, kind, year=2017, **choices) == right


def test_a_species_that_the_file_lacks_is_refused(read):
    with pytest.raises(InputError, match="unknown species 'Coho'"):
        read("Date,Chum CPUE|2017-06-24,3", species="Coho")


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("6/24/2017,3|6/25/2017,4", "index", "row 1: there is no row of headings"),
        ("Date,Catch,Esc|6/24,1,2|Date,Esc,Catch|6/25,3,4", "counts", "row 3: a second table"),
        ("Date,CPUE|6/24,1|2017|6/25,2", "index", "row 2: the sections below have a title"),
        ("Date,Station,CPUE|6/24,2,3|6/24,4,4|6/24,,7", "index", "row 4: .*names no station"),
        ("Date,Count|6/24,300|6/25,400|,750", "counts", "row 4: there are figures but no date"),
        ("Date  Catch  Escapement|6/24  1  2|6/25     3", "counts", "row 3: there are fewer cells"),
        ("Date,Count|6/24,(33)", "counts", "row 2: .*If it is negative"),
        ("Date,Catch,Count|6/24,9,4", "counts", "row 2: .*head it 'escapement'"),
        ("Week ending,Catch|6/24,300", "counts", "dates weeks"),
        ("Year,Total catch,Escapement|2017,1,2", "seasons", "no column 'total'"),
        ("Date,Count|2017-11-06,1|2017-12-06,2|6/13/2017,3", "counts", "row 2: .*swapped"),
        ("Date,Count|17-Jun-24,3|17-Jun-25,4|17-Jun-26,5", "counts", "may begin with its year"),
        ("Date,Count|62417,3", "counts", "cannot read the date '62417'"),
    ],
)
def test_what_would_be_misread_is_refused(read, text, kind, cause):
    with pytest.raises(InputError, match=cause):
        read(text, kind, year=2017)


def test_a_sheet_for_each_year(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for name, first in (("2016", 1), ("Season 2017", 3)):
        sheet = book.create_sheet(name)
        for row in (["Date", "CPUE"], ["6/24", first], ["6/25", first + 1], ["6/26", "=B2+B3"]):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    with pytest.warns(AafmsWarning, match="no spreadsheet has yet worked out.*B4"):
        assert read(tmp_path / "book.xlsx") == TWO_YEARS
    assert read(tmp_path / "book.xlsx", year=2017) == "06-24 3|06-25 4"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("date,count|6/23,5|6/24,-999", "a code such as -999"),
        ("date,count|6/23,5|6/24,3|6/25,4|1/26,2", "2017-01-26 is far from every other date"),
        ("date,count|6/17,5|6/24,3|7/1,4", "about 7 days apart"),
        ("The 2016 season|date,count|6/24,3", "its text mentions 2016"),
    ],
)
def test_an_import_warns_of_a_likely_slip(save, tmp_path, text, warning):
    with pytest.warns(AafmsWarning, match=warning):
        import_file(save(text), "counts", tmp_path / "record", year=2017)


def test_days_to_come_are_not_days_without_fish(save, tmp_path):
    days = [dt.date.today() + dt.timedelta(days=ahead) for ahead in (-3, -2, 2, 3)]
    text = "date,count|{},5|{},0|{},0|{},0".format(*days)
    import_file(save(text), "counts", tmp_path / "record")
    assert read_record(tmp_path / "record").counts["date"].dt.date.tolist() == days[:2]
    with pytest.warns(AafmsWarning, match="still to come"):
        import_file(save(f"{text}.5e2"), "counts", tmp_path / "record")
