"""Importing several files, or a folder of them, at once."""

import pytest

import aafms
from aafms.errors import InputError


def rows(record):
    return (record / "counts.csv").read_text().split()


def test_a_folder_of_yearly_files(save, cli, tmp_path):
    save("Date,Gear,Count|6/24,wheel,1", "yearly/weir 2021.csv")
    save("Date,Gear,Count|6/24,wheel,2|6/24,Sonar,20", "yearly/weir_2022.csv")
    save("Fish;Day;gear|30;24 June;sonar", "yearly/2023.csv")
    save("Notes on the weir", "yearly/about.txt")
    save(b"\x07Someone", "yearly/~$2023.xlsx")
    options = "--as", "counts", "--where", "gear=sonar", "-o", tmp_path / "record"
    done = cli("import", tmp_path / "yearly", *options)
    assert rows(tmp_path / "record") == ["date,count", "2022-06-24,20", "2023-06-24,30"]
    assert "Took nothing from" in done.out
    assert "did not read 'about.txt'" in done.err


def test_catch_and_escapement_in_files_of_their_own(save, tmp_path):
    catch = save("date,catch|2024-06-24,5|2024-06-25,6", "catch.csv")
    towers = save("date,escapement|2024-06-24,1", "towers.csv")
    aafms.import_file([catch, towers], "counts", tmp_path / "together")
    for file in (catch, towers):
        aafms.import_file(file, "counts", tmp_path / "in turn")
    assert rows(tmp_path / "together") == rows(tmp_path / "in turn")
    assert rows(tmp_path / "together")[1:] == ["2024-06-24,5,1", "2024-06-25,6,"]


def test_files_may_overlap_where_they_agree(save, tmp_path):
    first = save("date,district,count|2024-06-24,East,5|2024-06-25,East,6", "a.csv")
    second = save("date,district,count|2024-06-25,EAST,6|2024-06-26,East,7", "b.csv")
    done = aafms.import_file([first, second], "counts", tmp_path / "record")
    assert done.changes["new"].tolist() == [5, 6, 7]


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (
            "date,count|2024-06-23,1|2024-06-24,6",
            r"b\.csv, row 3: .* 6 here, and 5 in .*a\.csv, row 2",
        ),
        ("date,count|2024-06-25,many", r"b\.csv, row 2: cannot read 'many'"),
        ("date,river,count|2024-06-24,Wood,5", "in the record twice"),
    ],
)
def test_one_bad_file_stops_them_all(save, tmp_path, other, cause):
    files = [save("date,count|2024-06-24,5", "a.csv"), save(other, "b.csv")]
    with pytest.raises(InputError, match=cause):
        aafms.import_file(files, "counts", tmp_path / "record")
    assert not (tmp_path / "record").exists()


def test_one_file_is_not_dated_by_its_name(save, tmp_path):
    with pytest.raises(InputError, match="--year") as refusal:
        aafms.import_file(save("Date,Count|6/24,1", "saved 2019.csv"), "counts", tmp_path / "r")
    assert refusal.value.choices[0] == ("2019", {"year": 2019})
