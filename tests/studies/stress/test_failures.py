import math
import sys

import pytest

from aafms.errors import AafmsWarning
from aafms.season.estimate import Interval
from aafms.studies.simulate import simulate
from aafms.studies.stress.study import stress

COLUMNS = "scenario,rule,policy,date,metric,value,mc_error,seasons,failed"
QUICK = ["--seasons", 8, "--jobs", 1]


def test_a_rule_that_raises_fails_only_those_seasons_and_the_others_finish(cli, mine):
    rules = ["--rule", "mine.py:touchy", "--rule", "mine.py:wide"]
    outcome = cli("stress", "baseline", *rules, *QUICK, "--format", "csv")
    failing = simulate(seasons=8).record.seasons.query("preseason > 35e6").index + 1
    assert (outcome.code, outcome.out.splitlines()[0]) == (0, COLUMNS)
    assert 0 < len(failing) < 8
    counts = {
        (row["rule"], int(row["seasons"]), int(row["failed"]))
        for row in outcome.rows
        if row["metric"] == "mape"
    }
    assert counts == {("touchy", 8 - len(failing), len(failing)), ("wide", 8, 0)}
    assert f"season {failing[0]} of baseline with seed 1, on 07-01: KeyError" in outcome.err
    assert "mine.py, line 16" in outcome.err
    assert "thinking" not in outcome.out
    assert "8 of 8 seasons done" in outcome.err


@pytest.mark.parametrize(
    "answer", [math.nan, math.inf, -1, 1e300, "many", None, [1, 2], Interval(2, 3, 1), sys.exit]
)
def test_nonsense_is_a_failure_and_never_a_score(answer):
    result = stress(rules=lambda *_: answer() if callable(answer) else answer, seasons=2)
    mape = result.rows.query("metric == 'mape'")
    assert mape["value"].isna().all()
    assert set(mape["failed"]) == {2}
    assert list(result.failures["season"]) == [1, 2]
    assert not result.ranking["best_or_tied"].any()


def test_a_failed_policy_is_not_scored():
    def clumsy(estimate, seen, calibration):
        return ["Egegik"]

    with pytest.warns(AafmsWarning, match="The policy 'clumsy' failed in 2 of"):
        result = stress(rules="preseason", policies=["closed", clumsy], seasons=2)
    catch = result.rows.query("metric == 'catch'")
    assert catch[["seasons", "failed"]].to_numpy().tolist() == [[2, 0], [0, 2]]


def test_a_missing_estimate_is_wholly_wrong_and_outside_its_interval():
    def shy(seen, calibration):
        return None if seen.today == 11 else Interval(1e8, 0, 1e9)

    with pytest.warns(AafmsWarning, match="'shy' did not always have an estimate on 06-21. "):
        scores = stress(rules=shy, seasons=2).rows.set_index(["date", "metric"])["value"]
    assert list(scores["06-21"][["mape", "wis", "cover80"]]) == pytest.approx([100, 100, 0])
    assert list(scores["season"][["cover80", "missing"]]) == pytest.approx([8 / 9, 1 / 9])
    assert math.isnan(scores["06-21", "bias"])


def test_an_instance_starts_each_season_afresh():
    class Counter:
        asked = 0

        def __call__(self, seen, calibration):
            self.asked += 1
            assert self.asked <= 9
            return 1e8

    assert stress(rules=Counter(), seasons=2).failures.empty


def test_rules_of_one_name_from_two_files_stay_apart(mine):
    mine.with_name("yours.py").write_text("def wide(*_):\n    return 1e8")
    result = stress(rules=["mine.py:wide", "yours.py:wide", "mine.py:wide"], seasons=1)
    assert list(result.ranking["rule"]) == ["wide", "yours.py:wide"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["colapse"], "Did you mean 'collapse'"),
        (["--rule", "kalmann"], "Did you mean 'kalman'"),
        (["--rule", "mine.py:wid"], "Did you mean 'wide'"),
        (["--rule", "absent.py:rule"], "absent.py: cannot be read"),
        (["--rule", "mine.py:Picky"], "cannot start"),
        (["--policy", "open"], "unknown policy"),
        (["--policy", "risk", "--risk", 5], "risk"),
        (["--seasons", 0], "Ask for 1 to"),
        (["--jobs", 0], "Give 1 or more"),
        (["--jobs", 2, "--scheduler", "unused"], "Drop --jobs"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, mine, seasons_logged, arguments, message):
    outcome = cli("stress", "baseline", "--rule", f"{mine}:logged", *arguments, "-o", "out")
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
    assert not seasons_logged()
    assert not mine.with_name("out").exists()


def test_all_runs_every_shipped_scenario(cli):
    outcome = cli(
        "stress", "all", "--rule", "preseason", "--seasons", 1, "--jobs", 1, "--format", "json"
    )
    shipped = [row["name"] for row in cli("scenarios", "--format", "csv").rows]
    rows = outcome.json["rows"]
    assert list(dict.fromkeys(row["scenario"] for row in rows)) == shipped
    assert {row["mc_error"] for row in rows} == {None}


def test_the_table_sums_up_even_when_every_season_failed(cli, mine):
    mine.write_text("def rule(*_):\n    raise SystemExit")
    outcome = cli("stress", "baseline", "--rule", "mine.py:rule", "--policy", "closed", *QUICK)
    assert outcome.code == 0
    assert ["baseline", "rule", "8"] in map(str.split, outcome.out.splitlines())
