import json
import shutil
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from aafms.errors import AafmsWarning, InputError
from aafms.studies.stress.saved import SavedRun
from aafms.studies.stress.study import stress
from aafms.studies.stress.trial import Batch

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
        ("settings.json", json.dumps({"format_version": 2}), "Upgrade aafms"),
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


def test_version_1_still_opens(tmp_path):
    saved = SavedRun(shutil.copytree(SAMPLE, tmp_path / "out"), {"seed": 1})
    batch = Batch(0, range(1, 3))
    assert saved.missing([batch]) == []
    outcomes = saved.load(batch)
    assert outcomes.estimates.shape == (2, 1, 1, 9, 4, 3)
    assert (outcomes.districts[..., :2].sum(axis=(-1, -2)) == outcomes.truth[..., 0]).all()
    assert [fault.cause[:8] for fault in outcomes.faults] == ["KeyError"]
