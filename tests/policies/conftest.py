import numpy as np
import pandas as pd
import pytest

from aafms.policies.managed_district import managed_districts
from aafms.policies.planner.prospects import Prospects
from aafms.season.fishery import Fishery
from aafms.season.observations import Season
from aafms.studies.synthetic import calibration_for, play_season
from aafms.world.catalogue import find_scenario
from aafms.world.synthetic import draw_season

SETTINGS = """\
name = "Two Rivers"
season = ["06-15", "07-24"]

[districts.East]
tower_lag_days = 3
escapement_goal = [500_000, 1_100_000]
river_goals = { Main = [300_000, 900_000], Creek = [50_000] }

[districts.West]
tower_lag_days = 1
escapement_goal = [200_000, 500_000]
"""
DAYS, POWER, STAY_SHARE = 40, 0.07, 0.4


def _season(year, rng):
    """A fleet of known power, worked out longhand, that fishes three days in four."""
    dates = pd.date_range(f"{year}-06-15", periods=DAYS)
    run, mean_day = 4e6 * rng.lognormal(0, 0.2), rng.normal(18, 1.5)
    counts, total = [], 0
    for district, share, lag, rivers in (
        ("East", 0.7, 3, {"Main": 0.8, "Creek": 0.2}),
        ("West", 0.3, 1, {"": 1}),
    ):
        curve = np.exp(-0.5 * ((np.arange(DAYS) - mean_day) / 5) ** 2) * rng.lognormal(0, 0.2, DAYS)
        present, at_tower = 0, np.zeros(DAYS + lag)
        for day, arrived in enumerate(share * run * curve / curve.sum()):
            hours = (18, 12, 24, 0)[day % 4]
            catch = round((present + arrived) * (1 - np.exp(-POWER * hours)))
            spared = present + arrived - catch
            at_tower[day + lag], present = spared * (1 - STAY_SHARE), spared * STAY_SHARE
            for river, part in rivers.items():
                fish = round(catch * part), round(at_tower[day] * part)
                counts.append((dates[day], district, river, *fish, hours))
                total += sum(fish)
    columns = ["date", "district", "river", "catch", "escapement", "hours_open"]
    seasons = {"year": [year], "preseason": round(run * rng.lognormal(0, 0.2)), "total": total}
    return pd.DataFrame(counts, columns=columns), pd.DataFrame(seasons)


@pytest.fixture(scope="session")
def tables():
    """The counts and seasons of a made-up fishery, 2011-2017."""
    rng = np.random.default_rng(3)
    seasons = [_season(year, rng) for year in range(2011, 2018)]
    return [pd.concat(table, ignore_index=True) for table in zip(*seasons, strict=True)]


@pytest.fixture(scope="session")
def river(tables, tmp_path_factory):
    """Save that fishery, with text replaced in its settings, `more` added and its counts edited."""

    def save(*replacements, more="", counts=lambda table: table):
        folder, settings = tmp_path_factory.mktemp("river"), SETTINGS
        for old, new in replacements:
            assert old in settings
            settings = settings.replace(old, new)
        (folder / "fishery.toml").write_text(f"{settings}\n{more}")
        counts(tables[0].copy()).to_csv(folder / "counts.csv", index=False)
        tables[1].to_csv(folder / "seasons.csv", index=False)
        return folder

    return save


@pytest.fixture(scope="session")
def prospects_of():
    """One district with a goal of 1,000 to 3,000, and `arrivals`: (day to come, draw)."""

    def build(arrivals, counted=0, in_transit=0, today=4, **management):
        last = pd.Timestamp("2017-06-01") + pd.Timedelta(days=today + len(arrivals))
        fishery = Fishery(
            season=("06-01", f"{last:%m-%d}"),
            districts={"Bay": {"escapement_goal": (1000, 3000)}},
            management=management,
        )
        each = np.ones((1, arrivals.shape[1]))
        districts = managed_districts(Season(fishery, 2017))
        counts = np.array([counted], dtype=float)
        return Prospects(
            districts, today, counts, in_transit * each, 0 * each, arrivals[:, None], 0.1 * each
        )

    return build


@pytest.fixture(scope="session")
def calibration():
    return calibration_for(find_scenario("baseline"))


@pytest.fixture(scope="session")
def play(calibration):
    """A simulated season's world and log. Keywords are tables laid over the scenario."""

    def played(policy, rule=None, number=1, days=(), scenario="baseline", **changes):
        drawn = draw_season(find_scenario(scenario, changes).settings, 11, number)
        world, log = play_season(drawn, calibration, {"rule": rule} if rule else {}, policy, days)
        assert log.policy_failure is None
        assert not log.rule_failures
        return world, log

    return played
