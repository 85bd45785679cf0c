"""The kinds of file that agencies keep: the sample of each in faults/, and others like it."""

import subprocess
import sys

import openpyxl
import pytest

import aafms
from aafms.errors import AafmsWarning, InputError, collected_warnings
from aafms.records.importing.choices import AmbiguousFileError

pytestmark = pytest.mark.filterwarnings("ignore::aafms.errors.AafmsWarning")

SONAR = {"2022-07-14": 2140, "2022-07-15": 3305, "2023-07-14": 1870, "2023-07-15": 2615}


@pytest.fixture
def imported(fault, tmp_path):
    """The fish of each day, once a sample has been imported."""

    def fish(number, **choices):
        aafms.import_file(fault(number), "counts", tmp_path / "record", **choices)
        counts = aafms.read_record(tmp_path / "record").counts
        daily = counts[["catch", "escapement", "count", "cumulative"]].sum(axis=1)
        return dict(zip(counts["date"].dt.strftime("%Y-%m-%d"), daily, strict=True))

    return fish


@pytest.mark.parametrize(
    ("number", "choices", "n_days", "some_days"),
    [
        (3, {"year": 2023}, 5, {"2023-07-01": 42}),
        (4, {}, 6, {"2024-07-10": 173, "2023-07-10": 140}),
        (5, {"year": 2024, "column": "cumTotal2"}, 5, {"2024-07-15": 930_000}),
        (
            6,
            {"year": 2024, "combine": "sum", "sum": "Period 1..4"},
            2,
            {"2024-07-02": 20, "2024-07-03": 35},
        ),
        (8, {"where": "gear=sonar"}, 4, SONAR),
        (9, {"where": {"Count type": "upstream live"}}, 3, {"2023-06-14": 12, "2023-06-17": 9}),
        (10, {"combine": "sum"}, 1, {"2024-07-14": 240}),
        (10, {"combine": "sum", "keep_part_days": True}, 2, {"2024-07-15": 60}),
        (11, {"species": "sockeye"}, 3, {"2024-07-01": 15_200, "2024-07-03": 14_400}),
        (11, {"species": "king"}, 3, {"2024-07-01": 910}),
        (12, {}, 3, {"2024-06-01": 5120}),
        (13, {}, 2, {"2024-06-01": 5120}),
        (14, {}, 9, {"2022-07-11": 310}),
        (15, {"cells": "A1:D9"}, 8, {"2022-06-03": 75, "2023-05-31": 6}),
        (16, {}, 6, {"2022-07-02": 340}),
        (17, {"column": "sockeye_60", "where": ["method=weir"]}, 3, {"2023-08-15": 705}),
        (24, {}, 6, {"2023-06-27": 9}),
        (25, {"sum": ["Left bank", "Right bank"]}, 4, {"2024-06-26": 1800}),
        (26, {}, 4, {"2024-06-24": 100}),
    ],
)
def test_a_sample_is_read(imported, number, choices, n_days, some_days):
    fish = imported(number, **choices)
    assert len(fish) == n_days
    assert some_days.items() <= fish.items()


@pytest.mark.parametrize(
    ("number", "choices", "cause", "answer"),
    [
        (3, {}, "1953-06-29.*2023-07-01", {"epoch": 1970}),
        (5, {"year": 2024}, "'cumTotal1', 'cumTotal2'", {"column": "cumTotal2"}),
        (6, {"year": 2024, "combine": "sum"}, "--sum", {"sum": ["Period 1,2,3,4"]}),
        (8, {}, "--where gear=sonar", {"where": {"gear": ("sonar",)}}),
        (8, {"combine": "sum"}, "--where gear=sonar", {"where": {"gear": ("sonar",)}}),
        (9, {"combine": "sum"}, "count_type=Upstream", {"where": {"count_type": ("Carcass",)}}),
        (11, {}, "several species", {"species": "Sock"}),
        (15, {}, "side by side", {"cells": "A1:D9"}),
        (17, {"column": "sockeye_60"}, "under 'method'", {"where": {"method": ("weir",)}}),
    ],
)
def test_a_sample_is_refused_with_its_answers(imported, tmp_path, number, choices, cause, answer):
    with pytest.raises(AmbiguousFileError, match=cause) as refusal:
        imported(number, **choices)
    assert not (tmp_path / "record").exists()
    assert answer in [options for _, options in refusal.value.choices]
    assert imported(number, **choices | answer)


@pytest.mark.parametrize(
    ("number", "choices", "warning"),
    [
        (7, {}, "row 2: The catch is empty on 17 days.*--blank-catch-is-zero"),
        (10, {"combine": "sum"}, r"part days: 2024-07-15 \(6 of 24"),
        (27, {}, r"formula's error.*\(B4\)"),
    ],
)
def test_a_sample_draws_a_warning(imported, number, choices, warning):
    with pytest.warns(AafmsWarning, match=warning):
        imported(number, **choices)


def test_closed_days_can_be_read_as_no_catch(imported, tmp_path):
    imported(7)
    assert sum(imported(7, blank_catch_is_zero=True).values()) == 88_054
    assert aafms.read_record(tmp_path / "record").counts["catch"].notna().all()
    assert "blank" not in aafms.check(tmp_path / "record")["finding"].tolist()


def test_formulas_that_were_never_calculated(imported, read, tmp_path):
    with pytest.raises(InputError, match=r"row 2: the formula in D2.*Open the workbook.*save"):
        imported(25)
    book = openpyxl.Workbook()  # which writes no result at all, where the sample has 0
    for row in (["Date", "Raw", "Count"], ["2024-06-24", 3, "=6*B2"], ["2024-06-25", 4, "=6*B3"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="C2 has never been calculated"):
        read(tmp_path / "book.xlsx", "counts")


def test_an_index_that_is_reported_late(fault, tmp_path):
    aafms.import_file(fault(18), "index", tmp_path)
    record = aafms.read_record(tmp_path)
    known = [record.known_by(f"2019-06-{day}").index["index"].tolist() for day in (22, 23)]
    assert known == [[], [10]]


def test_output_is_utf8_wherever_it_is_sent(fault, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-m", "aafms", "import", fault(29), "--as", "counts", "-o", tmp_path]
    done = subprocess.run(command, capture_output=True, check=True)
    assert "T\u015dilhqot\u2019in" in done.stdout.decode("utf-8")


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("Date,Daily,Cum,Date,Daily,Cum|6/24,5,5,6/25,7,12", {}),
        ("X,date,kings|3,6/24,5|7,6/25,7", {}),
        ("Date,Stat Week,Shift,Sockeye,TempC|6/24,26,1,5,10.1|6/25,26,2,7,9", {}),
        ("Date,0:00,1:00,Total|6/24,2,3,5|6/25,3,4,7", {}),
        ("Date,0:00,1:00,2:00|6/24,2,3,0|6/25,3,3,1", {"sum": "0:00..2:00"}),
        ("Date,Count|6/24,5|6/25,7|Total,12|Goal,500|10-yr avg,44|% of goal,2.4%", {}),
        ("Dam,Date,Sock|BON,6/24,5|BON,6/25,7|1. Counts are not final, 2017.", {}),
        ("date,count|1498291200000,5|1498377600000,7", {}),
        ("date,count|24JUN2017:00:00:00,5|25JUN2017:00:00:00,7", {}),
        ("date,count|20994,5|20995,7", {}),
        ("Date,Sp,Count|6/24,SK,5|6/24,CK,1|6/25,SK,7", {"species": "sockeye"}),
        ("Date,Species,Count|6/24,CHIN,5|6/24,CHIN JACK,1|6/25,King,7", {"species": "chinook"}),
        ("Date,Gear,Count|6/24,sonar,9|,wheel,5|6/25,sonar,9|,wheel,7", {"where": "gear=wheel"}),
        ("Gear,Date,Count|sonar,6/24,9|,6/25,9|wheel,6/24,5|,6/25,7", {"where": "gear=wheel"}),
        ("Date,Flag,Count|6/23,E,1|6/24,,5|6/25,,7", {"where": "flag="}),
        ("Date,Hour,Sky,Count|6/24,1,fog,2|,2,sun,3|6/25,1,sun,3|,2,sun,4", {"combine": "sum"}),
        ("Date,Bank,Count|6/24,L,2|6/24,R,3|6/25,L,3|6/25,R,4", {"combine": "sum"}),
        ("Date,Gear,Catch|6/24,Drift,2|6/24,Seine,3|6/25,Drift,7", {"combine": "sum"}),
        (
            "Date,Trap,Count|6/24,A,2|6/24,B,3|6/24,C,9|6/25,A,7",
            {"where": ["trap=A", "trap=B"], "combine": "sum", "keep_part_days": True},
        ),
    ],
)
def test_other_files_of_those_kinds(read, text, choices):
    assert read(text, "counts", year=2017, **choices) == "06-24 5|06-25 7"


@pytest.mark.parametrize(
    "text",
    [
        "2016,,,2017,|Date,Count,,Date,Count|6/24,1,,6/25,2",
        "Date,Count,,Date,Count|2016-06-24,1,,2017-06-25,2",
        ",,2016,,,2017,|Date,Daily,Cum,%,Daily,Cum,%|6/24,1,1,9,,,|6/25,,,,2,2,9",
        "Date,Daily,Cum,Daily,Cum|,2016,2016,2017,2017|6/24,1,1,,|6/25,,,2,2",
        ",Daily,,Cumulative,|Date,2016,2017,2016,2017|6/24,1,,8,|6/25,,2,,9",
        ",2016|Date,Count|6/24,1|Total,1||,2017|Date,Count|6/25,2|Total,2",
    ],
)
def test_years_above_repeated_headings(read, text):
    assert read(text, "counts") == "2016-06-24 1|06-25 2"


@pytest.mark.parametrize(
    ("text", "choices", "right"),
    [
        ("Date,Commercial,Sport,Escapement|6/24,9,,4", {"sum": "Commercial,Sport"}, "9 4"),
        ("Date,A catch,B catch,Total catch,Esc|6/24,1,2,9,4", {"sum": "A catch,B catch"}, "3 4"),
        ("Date,Catch,Left,Right|6/24,9,1,2", {"sum": "Left,Right"}, "9 3"),
        ("Date,a,b,Weir 1,Weir 2|6/24,1,2,3,4", {"sum": "a,b", "figure": "catch"}, "3"),
        (
            "Date,Sport,Troll,Weir 1,Weir 2|6/24,1,2,3,4",
            {"sum": ["Sport,Troll", "Weir 1,Weir 2"]},
            "3 7",
        ),
        ('Date,"Catch, drift","Catch, set"|6/24,1,2', {"sum": "Catch, drift,Catch, set"}, "3"),
        (
            "Date,Egegik drift catch,Egegik set catch,Togiak catch,Egegik esc|6/24,1,2,4,7",
            {"sum": "Egegik drift catch,Egegik set catch"},
            "Egegik 3 7|06-24 Togiak 4 0",
        ),
    ],
)
def test_columns_are_summed(read, text, choices, right):
    assert read(text, "counts", year=2017, **choices) == f"06-24 {right}"


@pytest.mark.parametrize(
    ("text", "choices", "cause"),
    [
        ("Date,Count|12 Jul,5|13-15 Jul,40", {}, "row 3: '13-15 Jul' is several days"),
        ("Date,Count|7/13 to 7/15,40", {}, "several days"),
        ("Date,Total 1,Total 2|6/24,1,2", {}, "could be under any of"),
        ("Date,Sonar A,Sonar B|6/24,1,2", {}, "could be under any of"),
        ("Date,DIDSON,Bendix|6/24,1,2", {}, "could be under any of"),
        ("Date,Commercial,Escapement|6/24,1,2", {}, "'Commercial' may hold the catch"),
        ("Date,Count|6/24,1||Date,Count|6/24,0.5", {"units": "fish"}, "second table.*A1:B3"),
        ("Date,Way,Count|6/24,Up,5|6/25,Down,2", {}, "--where Way=Up"),
        ("Date,Bank,Count|6/24,Left,5|6/24,Total,5", {"combine": "sum"}, "under 'Bank'"),
        ("Date,Who,Count|6/24,Ann,5|6/24,Bo,6", {"combine": "sum"}, "under 'Who'"),
        (
            "Date,Gear,Count|6/24,sonar,5|6/25,wheel,1|,wheel,6",
            {},
            "row 4: there are figures but no date",
        ),
        ("Date,Count,Note|6/24,5,|6/25,1,|,9,late", {}, "row 4: there are figures but no date"),
        ("Date,Gear,Count|6/24,sonar,5", {"where": "gear=weir"}, "no row has 'weir'.*'sonar'"),
        ("Date,Gear,Count|6/24,sonar,5", {"where": "gaer=sonar"}, "Did you mean 'Gear'"),
        ("Date,Daily,Cum|6/24,1,1", {"sum": "Daily,Cum"}, "cannot be added"),
        ("Date,A,B|6/24,1,1", {"sum": "A,B,A"}, "names 'A' twice"),
        ("Date,A,B|6/24,1,1", {"sum": "A,C"}, "unknown column 'C'"),
    ],
)
def test_what_is_refused_and_why(read, text, choices, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "counts", year=2017, **choices)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Date,Count,Hours counted|6/24,5,24|6/25,9,6", "part day in row 3"),
        ("Date,Count,Remarks|6/24,5,Partial count|6/25,9,", "part day in row 2"),
        ("Date,doy,Count|6/24,175,5|6/25,176,5|5/26,177,9", "'doy' disagrees.*row 4"),
        ("Date,Gear,Count|6/24,wheel,5|6/25,sonar,900", "read as one series"),
        ("Date,Location,Count|6/24,BON,5|6/24,TDA,4", "--where Location=BON"),
    ],
)
def test_what_is_read_with_a_warning(read, text, warning):
    with pytest.warns(AafmsWarning, match=warning):
        read(text, "counts", year=2017)


def test_a_log_of_each_fish_has_no_part_days(read):
    hours = {24: [1, 5, 9, 11, 20], 25: [3], 26: [4, 7]}
    rows = "|".join(f"6/{day} {hour}:15,1" for day in hours for hour in hours[day])
    with collected_warnings() as warnings:
        fish = read(f"date,count|{rows}", "counts", year=2017, combine="sum")
    assert (fish, warnings) == ("06-24 5|06-25 1|06-26 2", [])
