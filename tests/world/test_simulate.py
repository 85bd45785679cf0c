import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from aafms.estimators.calibration.file import read_calibration
from aafms.records.folder import read_record
from aafms.records.season_reports import RecordedSeason, season_in
from aafms.season.loop import run_season
from aafms.studies.simulate import simulate


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_it_writes_a_record_whose_counts_add_up_to_the_truth(cli, tmp_path):
    assert cli("simulate", "baseline", "--seasons", 3, "--seed", 4, "-o", tmp_path).code == 0
    truth = pd.read_csv(tmp_path / "truth.csv")
    assert list(truth)[:5] == ["year", "total", "fish_per_index", "lag_days", "mean_date"]
    assert list(truth["year"]) == [2001, 2002, 2003]
    counts = pd.read_csv(tmp_path / "counts.csv")
    counted = (counts["catch"] + counts["escapement"]).groupby(counts["date"].str[:4]).sum()
    assert (
        list(counted) == list(truth["total"]) == list(pd.read_csv(tmp_path / "seasons.csv").total)
    )
    assert cli("check", tmp_path).code == 0


@pytest.mark.parametrize(
    ("name", "changes"),
    [("baseline", {}), ("late-reports", {"reports": {"index_days_late": 2}}), ("tower-outage", {})],
)
def test_replaying_the_record_shows_what_the_world_showed(draw, play, tmp_path, name, changes):
    simulation = simulate(name, changes=changes)
    simulation.write(tmp_path)
    assert read_calibration(tmp_path / "calibration.toml") == simulation.calibration
    record, days = read_record(tmp_path), [3, 20, 26, 57]
    season = season_in(record, record.fishery, 2001)
    log = run_season(RecordedSeason(record, season), season, None, {}, days=days)
    for live in play(draw(name, **changes)[0], days=days)[1]:
        replayed = log.evenings[live.today].seen
        assert replayed.season == live.season
        assert replayed.mean_weight_kg == pytest.approx(live.mean_weight_kg)
        for figure in ("station_index", "catch", "escapement", "hours_open", "district_counted"):
            assert_array_equal(getattr(replayed, figure), getattr(live, figure), figure)


def test_a_season_is_the_same_however_many_come_with_it():
    three, third = simulate(seasons=3).truth, simulate(start=3).truth
    figures = ["total", "fish_per_index", "lag_days", "catch"]
    assert list(three.loc[2, figures]) == list(third.loc[0, figures])
    assert three["total"].nunique() == 3


def test_a_record_is_replaced_only_with_force(cli, tmp_path):
    arguments = ["simulate", "baseline", "--seasons", 1, "-o", tmp_path]
    cli(*arguments)
    first = contents(tmp_path)
    refused = cli(*arguments, "--seed", 2)
    assert (refused.code, "--force" in refused.err, contents(tmp_path)) == (2, True, first)
    assert cli(*arguments, "--seed", 2, "--force").code == 0
    assert contents(tmp_path)["truth.csv"] != first["truth.csv"]
    cli(*arguments, "--force")
    assert contents(tmp_path) == first


def test_a_calibration_in_the_folder_is_not_overwritten(cli, tmp_path):
    (tmp_path / "calibration.toml").write_text("mine")
    assert cli("simulate", "baseline", "--seasons", 1, "-o", tmp_path).code == 2
    assert contents(tmp_path) == {"calibration.toml": b"mine"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["late"], "unknown scenario 'late'"),
        (["missing.toml"], "missing.toml: cannot be read"),
        (["baseline", "--seasons", 0], "Ask for 1 to"),
        (["baseline", "--seed", -1], "negative"),
        (["baseline", "--start", 0], "numbered from 1"),
        (["baseline", "--policy", "traking"], "Did you mean 'tracking'"),
        (["baseline", "--policy", "broken.py:policy"], "failed on 2001-06-10: ZeroDivisionError"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.py").write_text("def policy(*_):\n    return 1 / 0")
    outcome = cli("simulate", *arguments, "-o", "out")
    assert (outcome.code, (tmp_path / "out").exists()) == (2, False)
    assert message in outcome.err


def test_the_event_log_adds_up_to_the_record_and_is_drawn(cli, tmp_path):
    options = ["--seasons", 1, "--events", "--report", tmp_path / "page.html"]
    assert cli("simulate", "baseline", "-o", tmp_path / "sim", *options).code == 0
    events = pd.read_csv(tmp_path / "sim/events.csv")
    record = read_record(tmp_path / "sim")
    assert events["time"].is_monotonic_increasing
    landed = events.query("event == 'period closes'")["fish"].sum()
    assert landed == pytest.approx(record.counts["catch"].sum(), rel=1e-3)
    assert len(record.tides) > 3.8 * 58  # two highs and two lows in 24.8 hours
    assert "<svg" in (tmp_path / "page.html").read_text()
