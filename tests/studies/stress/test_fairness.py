"""A rule gains nothing by failing, its warnings are kept, and a long run is never silent."""

import threading
import time
import warnings
from concurrent.futures import CancelledError

import pandas as pd
import pytest

import aafms
from aafms.studies.stress import watch


def plain(seen, calibration):
    return aafms.Interval.lognormal(seen.preseason, 0.25)


def picky(seen, calibration):
    if seen.today >= 30 and not 0.55 <= seen.counted / seen.preseason <= 0.95:
        raise RuntimeError("did not converge")
    return plain(seen, calibration)


def wary(seen, calibration):
    return aafms.Estimate(plain(seen, calibration), warnings=("fit did not settle",))


@pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")
def test_failing_in_hard_seasons_wins_no_star():
    result = aafms.stress(rules=[plain, picky], seasons=30)
    error = result.rows.query("date == 'season' and metric == 'mape'").set_index("rule")["value"]
    assert error["picky"] < error["plain"]
    assert result.ranking.set_index("rule")["best_or_tied"].to_dict() == {
        "plain": True,
        "picky": False,
    }


@pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")
def test_a_rules_warnings_are_saved_with_season_and_date(tmp_path):
    aafms.stress(rules=wary, seasons=2, folder=tmp_path)
    saved = pd.read_csv(tmp_path / "warnings.csv")
    assert set(saved["warning"]) == {"fit did not settle"}
    assert set(saved["season"]) == {1, 2}
    assert saved["date"].notna().all()


def test_a_rules_question_is_quoted_as_it_stands():
    def doubtful(seen, calibration):
        warnings.warn("Has the gear changed?", stacklevel=1)
        return seen.preseason

    with pytest.warns(aafms.AafmsWarning, match=r"Has the gear changed\?$"):
        aafms.stress(rules=doubtful, seasons=1)


def test_a_rule_that_hangs_is_named(monkeypatch):
    monkeypatch.setattr(watch, "STALL_SECONDS", 0.05)
    told = []

    def stuck(seen, calibration):
        give_up = time.monotonic() + 5
        while not told and time.monotonic() < give_up:
            time.sleep(0.01)
        return seen.preseason

    aafms.stress(rules=stuck, seasons=1, notify=told.append)
    assert "Still waiting for the rule 'stuck'" in told[0]


def test_a_run_can_be_cancelled_and_keeps_its_work(tmp_path):
    cancel = threading.Event()
    with pytest.raises(CancelledError):
        aafms.stress(
            rules=plain,
            seasons=40,
            folder=tmp_path,
            cancel=cancel,
            progress=lambda done, _: done and cancel.set(),
        )
    assert 1 <= len(list((tmp_path / "batches").iterdir())) < 4
