"""A record's folder: reading it, its limits, and never leaving it half-written."""

import errno
import os
import shutil
from itertools import count

import pandas as pd
import pytest

from aafms.errors import AafmsWarning, InputError
from aafms.records import saving
from aafms.records.folder import read_record, write_record
from aafms.studies.records import import_file

INDEX = "date,station,index,mean_weight_kg|2017-06-24,2,1.234,2.5|2017-06-25,=A1,0,"
COUNTS = (
    "date,district,river,catch,escapement,count,cumulative,hours_open,reported"
    "|2015-06-24,,,,,,900,,|2016-06-24,Togiak,,,,-4,,,"
    "|2017-06-24,Togiak,,5,0,,,7.5,2017-06-26|2017-06-24,Togiak,Togiak,0,,,,,"
)
FISHERY = 'name = "Île"|season = ["06-10", "08-06"]|[districts.Togiak]|escapement_goal = [1, 2]'


def same(one, other):
    tables = ("index", "counts", "seasons")
    return one.fishery == other.fishery and all(
        getattr(one, table).equals(getattr(other, table)) for table in tables
    )


def test_a_record_is_read_as_it_was_written(folder, tmp_path):
    record = read_record(folder(FISHERY, index=INDEX, counts=COUNTS, seasons="year,total|2016,9"))
    assert record.years == [2015, 2016, 2017]
    assert record.counts["cumulative"].sum() == 900
    write_record(record, tmp_path / "copy")
    assert same(read_record(tmp_path / "copy"), record)


@pytest.mark.parametrize(("text", "escapement"), [("catch|X,5", 0), ("catch,escapement|X,5,", -1)])
def test_an_absent_column_is_zero_and_an_empty_cell_unknown(folder, tmp_path, text, escapement):
    record = read_record(folder(counts="date," + text.replace("X", "2017-06-24")))
    write_record(record, tmp_path / "copy")
    assert read_record(tmp_path / "copy").counts["escapement"].fillna(-1).tolist() == [escapement]


def test_replacing_needs_force_and_leaves_nothing_stale(folder, save):
    path = folder(index=INDEX)
    record = read_record(path)
    folder(counts=COUNTS)
    save("mine", "record/notes.txt")
    with pytest.raises(InputError, match="--force"):
        write_record(record, path)
    write_record(record, path, force=True)
    assert sorted(file.name for file in path.iterdir()) == [
        "fishery.toml",
        "index.csv",
        "notes.txt",
    ]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "no such folder"),
        ({"seasons": "year,total|2017,5"}, "neither index.csv nor counts.csv"),
        ({"index": "date,value|2017-06-24,1"}, "row 1: there is no column 'index'"),
        ({"index": "date,index|2017-06-24,1|2017-06-24,2"}, "index.csv, row 3: duplicate"),
        (
            {"fishery": FISHERY, "counts": "date,district,catch|2017-06-24,Togiack,1"},
            "'Togiack' is not in fishery.toml, whose 'Togiak' has no counts",
        ),
        (
            {
                "fishery": "[districts.Naknek-Kvichak]",
                "counts": "date,district,catch|42910,Kvichak,1",
            },
            "Spell it the same way",
        ),
    ],
)
def test_faults(folder, files, cause):
    with pytest.raises(InputError, match=cause):
        read_record(folder(**files))


def test_two_files_for_one_table(folder, save):
    save(INDEX, "record/Index.XLSX")
    with pytest.raises(InputError, match=r"both Index\.XLSX and index\.csv"):
        read_record(folder(index=INDEX))


def test_districts_take_the_spelling_of_the_settings(folder):
    counts = "date,district,catch|2017-06-24,area_1,1|2017-06-24,Area 3,1"
    record = read_record(folder('[districts."Area 1"]|[districts."Area 2"]', counts=counts))
    assert record.counts["district"].tolist() == ["Area 1", "Area 3"]


def test_a_row_given_twice_counts_once(folder):
    with pytest.warns(AafmsWarning, match="row 3"):
        assert len(read_record(folder(counts="date,catch|42910,5|42910,5")).counts) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        pytest.param("date,index" + "|1,1" * 1_000_001, "limit of 1,000,000", id="rows"),
        pytest.param("date,index" + "," * 2000, "limit of 2,000", id="columns"),
        pytest.param(
            "date,index|" + "|".join(f"{year}-06-24,1" for year in range(2000, 3001)),
            "1,001 seasons, over the limit",
            id="seasons",
        ),
    ],
)
def test_limits(folder, text, cause):
    with pytest.raises(InputError, match=cause):
        read_record(folder(index=text))


def test_a_huge_file_is_refused_unread(folder):
    path = folder(index=INDEX)
    os.truncate(path / "index.csv", 51 * 10**6)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_record(path)


FULL_DISK = OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("fault", [FULL_DISK, KeyboardInterrupt()], ids=["full", "interrupted"])
@pytest.mark.parametrize("lasting", [False, True], ids=["once", "with no chance to tidy"])
def test_a_fault_at_any_step_leaves_the_earlier_record(
    folder, tmp_path, monkeypatch, snapshot, fault, lasting
):
    path = folder(FISHERY, index=INDEX, seasons="year,total|2016,9")
    earlier = snapshot(path)
    new = shutil.copytree(path, tmp_path / "new")
    (new / "index.csv").unlink()
    (new / "counts.csv").write_text("date,count\n2017-06-24,5\n")
    record, replace = read_record(new), os.replace

    for failing_step in count():
        steps = count()

        def failing(*paths, failing_step=failing_step, steps=steps):
            step = next(steps)
            if step == failing_step or (lasting and step > failing_step):
                raise fault if step == failing_step else FULL_DISK
            replace(*paths)

        try:
            with monkeypatch.context() as patch:
                patch.setattr(os, "replace", failing)
                write_record(record, path, force=True)
            break
        except (InputError, KeyboardInterrupt):
            found = snapshot(saving.current_folder(path))
            assert {name: found[name] for name in found if name[0] != "."} == earlier
            assert lasting or found == earlier
    assert failing_step > 5
    assert same(read_record(path), record)
    assert not list(path.glob(".*"))


def test_the_next_import_recovers_from_a_power_cut(folder, tmp_path, monkeypatch):
    new = read_record(folder(counts=COUNTS))
    (tmp_path / "record/counts.csv").unlink()
    path = folder(index=INDEX)
    earlier, discard = read_record(path), saving._discard_earlier

    def photograph(target):
        shutil.copytree(target, tmp_path / "cut")
        discard(target)

    with monkeypatch.context() as patch:
        patch.setattr(saving, "_discard_earlier", photograph)
        write_record(new, path, force=True)
    with pytest.warns(AafmsWarning, match="cut short"):
        assert same(read_record(tmp_path / "cut"), earlier)
    import_file(pd.DataFrame({"year": [2016], "total": [5]}), "seasons", tmp_path / "cut")
    assert {file.name for file in (tmp_path / "cut").iterdir()} == {"index.csv", "seasons.csv"}
