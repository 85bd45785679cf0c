import io
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from aafms.errors import AafmsWarning, InputError
from aafms.studies.stress.study import stress

SAMPLE = Path(__file__).with_name("saved-version-1")


def run(mine, **settings):
    return stress(**{"rules": f"{mine}:logged", "seasons": 12, "folder": "out", **settings})


def test_an_interrupted_run_resumes_and_repeats_nothing(mine, seasons_logged):
    def interrupt(done, total):
        if done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(mine, progress=interrupt)
    heard = []
    resumed = run(mine, progress=lambda *counts: heard.append(counts))
    assert heard == [(10, 12), (12, 12)]
    run(mine)
    assert len(seasons_logged()) == 12
    assert_frame_equal(resumed.rows, run(mine, folder=None).rows, check_exact=True)


def test_more_seasons_build_on_those_saved(mine, seasons_logged):
    run(mine, seasons=10)
    assert set(run(mine).rows.query("metric == 'mape'")["seasons"]) == {12}
    assert len(seasons_logged()) == 12


def test_failures_survive_a_resume(cli, mine):
    arguments = ["stress", "baseline", "--rule", "mine.py:touchy", "--seasons", 6, "-o", "out"]
    first, again = (cli(*arguments, "--format", "json") for _ in range(2))
    assert first.json == again.json
    assert "KeyError" in again.json["warnings"][0]
    assert Path("out/results.csv").read_text() == cli(*arguments, "--format", "csv").out


@pytest.mark.parametrize(
    ("other", "named"),
    [
        ({"seed": 2}, "seed"),
        ({"rules": "preseason"}, "rules"),
        ({"policies": "closed"}, "policies"),
        ({"changes": {"timing": {"days_late": 2}}}, "scenarios"),
    ],
)
def test_a_folder_of_other_settings_is_refused(mine, other, named):
    run(mine, seasons=1)
    with pytest.raises(InputError, match=rf"other settings \({named}\)"):
        run(mine, seasons=1, **other)


def test_another_risk_is_another_setting(mine):
    run(mine, seasons=1, policies="risk", risk=0.1)
    run(mine, seasons=1, policies="risk", risk=0.1)
    with pytest.raises(InputError, match=r"other settings \(policies\)"):
        run(mine, seasons=1, policies="risk", risk=0.2)


def test_an_edited_rule_is_another_rule(mine):
    run(mine, seasons=1)
    mine.write_text(mine.read_text().replace("0.3", "0.4"))
    with pytest.raises(InputError, match=r"other settings \(rules\)"):
        run(mine, seasons=1)


def test_a_damaged_batch_is_run_again(mine):
    whole = run(mine, seasons=2)
    [batch] = Path("out/batches").iterdir()
    batch.write_bytes(batch.read_bytes()[:200])
    with pytest.warns(AafmsWarning, match="was damaged"):
        assert_frame_equal(run(mine, seasons=2).rows, whole.rows)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("settings.json", json.dumps({"format_version": 3}), "Upgrade aafms"),
        ("settings.json", "[1]", "not the settings of a stress test"),
        ("results.csv", "mine", "Choose another folder"),
        ("failures.csv", "mine", "Choose another folder"),
    ],
)
def test_a_folder_that_is_not_ours_is_left_alone(mine, name, text, message):
    Path("out").mkdir()
    Path("out", name).write_text(text)
    with pytest.raises(InputError, match=message):
        run(mine)
    assert [(file.name, file.read_text()) for file in Path("out").iterdir()] == [(name, text)]


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_an_unfinished_run_of_version_1_is_shown_as_old_and_left_whole(mine):
    before = contents(shutil.copytree(SAMPLE, Path("out")))
    with pytest.warns(AafmsWarning, match="These results are old"):
        result = run(mine, rules=f"{mine}:touchy")
    assert result.seasons["season"].tolist() == [1, 2]
    assert [cause[:8] for cause in result.failures["cause"]] == ["KeyError"]
    assert contents(Path("out")) == before


def test_a_finished_run_of_version_1_prints_the_table_that_it_saved(cli, tmp_path):
    folder = shutil.copytree(SAMPLE.with_name("finished-version-1"), tmp_path / "out")
    before = contents(folder)
    command = ["stress", "baseline", "--rule", "kalman", "--seasons", 2, "-o", folder]
    done = cli(*command, "--format", "csv")
    assert "These results are old" in done.err
    printed, saved = pd.read_csv(io.StringIO(done.out)), pd.read_csv(folder / "results.csv")
    assert_frame_equal(printed, saved, rtol=1e-12)
    assert cli(*command).code == 0
    assert "other settings (seed)" in cli(*command, "--seed", 2).err
    assert contents(folder) == before


def test_a_rule_may_import_a_module_beside_it_and_an_edit_there_is_noticed(mine):
    mine.with_name("widths.py").write_text("WIDTH = 0.3\n")
    mine.write_text(
        "import aafms\nfrom widths import WIDTH\n\n"
        "def logged(seen, calibration):\n"
        "    return aafms.Interval.lognormal(seen.preseason, WIDTH)\n"
    )
    assert run(mine, jobs=2).failures.empty
    mine.with_name("widths.py").write_text("WIDTH = 0.45\n")
    with pytest.raises(InputError, match=r"other settings \(rules\)"):
        run(mine)


def test_a_change_in_a_notebooks_global_is_noticed(mine):
    notebook = {"__name__": "__main__"}
    exec("BOOST = [1.1]\ndef boosted(seen, _): return BOOST[0] * seen.preseason", notebook)
    run(mine, rules=notebook["boosted"], seasons=1)
    run(mine, rules=notebook["boosted"], seasons=2)
    notebook["BOOST"][0] = 1.2
    with pytest.raises(InputError, match=r"other settings \(rules\)"):
        run(mine, rules=notebook["boosted"], seasons=2)


def test_a_change_in_a_file_that_a_rule_reads_is_noticed(mine):
    Path("boost.txt").write_text("1.1")
    mine.write_text(
        "def logged(seen, calibration):\n"
        "    with open('boost.txt') as file:\n"
        "        return float(file.read()) * seen.preseason\n"
    )
    run(mine, seasons=1)
    Path("boost.txt").write_text("1.2")
    with pytest.raises(InputError, match=r"the file .*boost\.txt"):
        run(mine, seasons=1)
