"""A district that changes its name."""

import shutil

import pytest

import aafms


@pytest.fixture
def renamed(fault, tmp_path):
    record = shutil.copytree(fault(32), tmp_path / "record")
    settings = record / "fishery.toml"
    cape = "[districts.Cape]\n"
    settings.write_text(settings.read_text().replace(cape, cape + 'former_names = ["North"]\n'))
    return record


@pytest.mark.parametrize("command", [["forecast", "--by-district"], ["plan"]])
def test_an_old_name_is_left_out_with_a_word(fault, cli, command):
    done = cli(*command, fault(32), "--format", "csv")
    assert {row["district"] for row in done.rows} - {"all"} == {"Cape", "South"}
    assert "'North' is left out" in done.err


def test_former_names_give_the_answers_of_a_district_that_never_had_another(renamed, cli):
    joined = cli("forecast", renamed, "--by-district", "--format", "csv")
    counts = renamed / "counts.csv"
    counts.write_text(counts.read_text().replace("North", "Cape"))
    assert joined.rows == cli("forecast", renamed, "--by-district", "--format", "csv").rows != []
    assert "North" not in joined.err


def test_a_day_under_both_names_is_refused_before_it_is_saved(renamed, save, snapshot):
    before = snapshot(renamed)
    with pytest.raises(aafms.InputError, match="other figures under a former name"):
        aafms.import_file(save("date,district,catch|2021-07-01,Cape,5"), "counts", renamed)
    assert snapshot(renamed) == before
