"""`aafms import`, as it is used every morning."""

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from aafms.errors import InputError
from aafms.records.folder import read_record
from aafms.studies.records import import_file


@pytest.fixture
def add(save, tmp_path):
    """Import a text, and give the record's table as it then stands."""

    def run(text, kind="counts", **choices):
        import_file(save(text), kind, tmp_path / "record", year=2017, **choices)
        lines = (tmp_path / "record" / f"{kind}.csv").read_text().splitlines()
        return "|".join(line.replace("2017-", "") for line in lines)

    return run


def test_says_what_it_understood_then_what_changed(cli, save, tmp_path):
    command = ("--as", "index", "--year", 2017, "-o", tmp_path / "record")
    first = cli("import", save("Day,CPUE,Tide|6/24,1,ebb|6/25,2,ebb"), *command).out
    for said in ("2017-06-24 to 2017-06-25", "index from 'CPUE'", "month first", "not read 'Tide'"):
        assert said in first
    file = save("Day,CPUE|6/24,1|6/25,2.25|6/26,3")
    second = cli("import", file, *command).out
    assert "1 added, 1 changed, 1 already there" in second
    assert second.split()[-4:] == ["2017-06-25", "index", "2", "2.25"]
    assert cli("import", file, *command, "--format", "json").json["rows"] == []


def test_csv_output_is_only_the_changes(cli, save, tmp_path):
    file = save("year,total|2017,5")
    done = cli("import", file, "--as", "seasons", "-o", tmp_path / "record", "--format", "csv")
    assert done.out == "change,year,figure,old,new\nadded,2017,total,,5\n"


def test_a_refusal_or_a_dry_run_writes_nothing(cli, save, tmp_path):
    command = ("import", save("date,index|6/24,1"), "--as", "index", "-o", tmp_path / "record")
    refused = cli(*command)
    assert (refused.code, refused.out) == (2, "")
    assert "sheet.csv, row 2" in refused.err
    assert "dry run" in cli(*command, "--year", 2017, "--dry-run").out
    assert not (tmp_path / "record").exists()


MORNINGS = st.lists(
    st.dictionaries(
        st.tuples(st.integers(20, 23), st.sampled_from(["2", "North"])),
        st.integers(0, 5),
        min_size=1,
    ),
    min_size=1,
    max_size=3,
)


@settings(max_examples=10, suppress_health_check=list(HealthCheck))
@given(MORNINGS)
def test_the_record_holds_the_latest_figure_for_each_day_once(tmp_path_factory, mornings):
    record, latest = tmp_path_factory.mktemp("record"), {}
    for morning in mornings:
        rows = [(f"2017-06-{day}", station, index) for (day, station), index in morning.items()]
        file = pd.DataFrame(rows, columns=["date", "station", "index"])
        changes = import_file(file, "index", record).changes
        assert len(changes) == len(morning.items() - latest.items())
        latest |= morning
    index = read_record(record).index
    held = zip(index["date"].dt.day, index["station"], index["index"], strict=True)
    assert sorted(held) == sorted((*key, value) for key, value in latest.items())


def test_a_blank_does_not_erase_and_other_columns_stay(add):
    add("year,preseason,total|2017,5,6", "seasons")
    assert add("year,forecast,total|2017,7,", "seasons") == "year,preseason,total|2017,7,6"


def test_catch_and_escapement_from_separate_files(add):
    assert add("date,catch|6/24,5|6/25,6") == "date,catch|06-24,5|06-25,6"
    # The tower has not reported the 25th yet, which is not the same as no fish.
    assert add("date,escapement|6/24,2") == "date,catch,escapement|06-24,5,2|06-25,6,"
    assert add("date,catch|6/24,5|6/26,7").endswith("06-24,5,2|06-25,6,|06-26,7,")


def test_a_tower_has_no_catch(add):
    add("date,catch|6/24,5", district="Egegik")
    table = add("date,fish|6/24,2", district="EGEGIK", river="Egegik", figure="escapement")
    assert table.endswith("|06-24,Egegik,,5,0|06-24,Egegik,Egegik,0,2")


def test_revisions_are_kept_and_an_undated_figure_corrects_the_last(add):
    add("date,count,reported|6/24,5,")
    assert add("date,count,reported|6/24,6,6/27").endswith("06-24,5,06-24|06-24,6,06-27")
    assert add("date,count|6/24,7").endswith("06-24,5,06-24|06-24,7,06-27")


@pytest.mark.parametrize(
    ("held", "new", "kind", "cause"),
    [
        ("date,station,index|6/24,2,5", "date,index|6/24,5", "index", "twice"),
        ("date,river,escapement|6/24,Wood,5", "date,escapement|6/24,5", "counts", "twice"),
        ("date,river,escapement|6/24,Wood,5", "date,count|6/24,5", "counts", "where the record"),
        ("date,district,catch|6/24,Egegik,5", "date,catch|6/24,5", "counts", "names no district"),
        ("date,catch|6/24,5", "date,count|6/24,5", "counts", "where the record has catch"),
        ("date,count|6/24,5", "date,cumulative|6/25,9", "counts", "season of daily counts"),
        ("date,index|6/24,5", "date,index", "index", "no figures"),
    ],
)
def test_fish_are_never_filed_twice(add, snapshot, tmp_path, held, new, kind, cause):
    add(held, kind)
    before = snapshot(tmp_path / "record")
    with pytest.raises(InputError, match=cause):
        add(new, kind)
    assert snapshot(tmp_path / "record") == before


def test_a_table_with_the_users_own_notes_is_kept_aside(add, folder):
    record = folder(index="date,index,remark|2017-06-24,1,torn net")
    assert add("date,index|6/25,2", "index") == "date,index|06-24,1|06-25,2"
    assert "torn net" in (record / "index-before-import.csv").read_text()


def test_a_workbook_in_the_record_is_kept_aside(add, folder):
    record, book = folder(fishery=""), openpyxl.Workbook()
    for row in (["date", "index"], ["2017-06-24", 1]):
        book.active.append(row)
    book.save(record / "index.xlsx")
    add("date,index|6/25,2", "index")
    assert read_record(record).index["index"].tolist() == [1, 2]
    assert (record / "index-before-import.xlsx").exists()


@pytest.mark.parametrize("name", ["=SUM(A1)", "<script>", "[red]", "@x", "+1", "\x1b[2J"])
def test_a_name_stays_text(cli, save, tmp_path, name):
    record = tmp_path / "record"
    for fish in (5, 6):
        file = save(f"date,district,catch|2017-06-24,{name},{fish}")
        shown = cli("import", file, "--as", "counts", "-o", record).out
    assert shown.count(name.replace("\x1b", r"\x1b")) == 2
    assert name.replace("\x1b", r"\x1b") in cli("check", record).out
    assert pd.read_csv(record / "counts.csv", dtype=str)["district"][0][0] not in "=+-@"
    assert read_record(record).counts["district"].tolist() == [name]


def test_options_are_checked(save, tmp_path):
    file = save("date,index|2017-06-24,1")
    with pytest.raises(InputError, match="Did you mean 'year'"):
        import_file(file, "index", tmp_path, yeer=2017)
    with pytest.raises(InputError, match="index table has no district"):
        import_file(file, "index", tmp_path, district="Egegik")
