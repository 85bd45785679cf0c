import numpy as np
import pandas as pd
import pytest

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
def record(river):
    return river()
