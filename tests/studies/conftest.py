import numpy as np
import pandas as pd
import pytest

from aafms.files import shipped_folder

SETTINGS = """\
name = "Test River"
season = ["06-15", "07-24"]
scored_dates = ["06-25", "07-01", "07-07"]

[districts.East]
tower_lag_days = 2

[districts.West]
tower_lag_days = 1
"""


def _bell(days, mean, sd):
    return np.exp(-0.5 * ((days - mean) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))


def _season(year, rng):
    days = np.arange(40)
    dates = pd.date_range(f"{year}-06-15", periods=40)
    run, mean = 5e6 * rng.lognormal(0, 0.3), rng.normal(20, 2)
    index = pd.concat(
        pd.DataFrame({"date": dates, "station": station}).assign(
            index=(run / 8000 * _bell(days, mean - 6, 6) * rng.lognormal(0, 0.3, 40)).round(1)
        )[(days < 26) & (rng.random(40) > 0.15)]
        for station in ("2", "4")
    )
    counts = pd.concat(
        pd.DataFrame({"date": dates, "district": name}).assign(
            catch=(fish := share * run * _bell(days, mean, 5) * rng.lognormal(0, 0.2, 40)) // 1.5,
            escapement=fish // 3,
            reported=dates + pd.to_timedelta(rng.choice([0, 0, 0, 1, 3], 40), unit="D"),
        )
        for name, share in (("East", 0.7), ("West", 0.3))
    )
    total = counts["catch"].sum() + counts["escapement"].sum()
    seasons = pd.DataFrame(
        {"year": [year], "preseason": round(run * rng.lognormal(0, 0.2)), "total": total}
    )
    return index, counts, seasons


@pytest.fixture(scope="session")
def _river():
    rng = np.random.default_rng(1)
    seasons = [_season(year, rng) for year in range(2001, 2011)]
    return [pd.concat(table, ignore_index=True) for table in zip(*seasons, strict=True)]


@pytest.fixture
def river(_river):
    """The tables of a made-up river, 2001-2010, with lost days and late reports."""
    return {
        name: table.copy()
        for name, table in zip(("index", "counts", "seasons"), _river, strict=True)
    }


@pytest.fixture
def save(tmp_path_factory):
    """Write tables as a record, and give its folder."""

    def write(tables, settings=SETTINGS):
        folder = tmp_path_factory.mktemp("record")
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        if settings:
            (folder / "fishery.toml").write_text(settings)
        return folder

    return write


@pytest.fixture
def record(river, save):
    return save(river)


@pytest.fixture(scope="session")
def paper():
    """One of the bundled tables, by date."""

    def read(name):
        file = shipped_folder("replay_data") / f"{name}.csv"
        return pd.read_csv(file, parse_dates=["date"], index_col="date")

    return read
