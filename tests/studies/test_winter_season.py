"""The same figures dated half a year later give the same answers, across New Year."""

import numpy as np
import pandas as pd
import pytest

import aafms

pytestmark = pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")

LATER = pd.Timedelta(days=183)
SETTINGS = """\
season = ["{}", "{}"]
scored_dates = ["{}", "{}", "{}"]

[districts.East]
tower_lag_days = 2
escapement_goal = [900_000, 1_500_000]

[districts.West]
tower_lag_days = 1
escapement_goal = [400_000]
"""
DAYS = pd.to_datetime([f"2001-{day}" for day in ("06-15", "07-24", "06-25", "07-01", "07-07")])


@pytest.fixture
def pair(river, save):
    """The summer record, and the winter one."""
    winter = {name: table.copy() for name, table in river.items()}
    for table in winter.values():
        for column in {"date", "reported"} & set(table):
            table[column] += LATER
    return (
        save(river, SETTINGS.format(*DAYS.strftime("%m-%d"))),
        save(winter, SETTINGS.format(*(DAYS + LATER).strftime("%m-%d"))),
    )


def assert_same_figures(summer, winter):
    figures = summer.select_dtypes("number").columns.difference(["mean_day_of_year"])
    assert len(figures) > 1
    assert len(summer) == len(winter) > 0
    np.testing.assert_allclose(winter[figures].astype(float), summer[figures].astype(float), 1e-6)


@pytest.mark.parametrize(
    "command",
    [
        "forecast --as-of {}",
        "forecast --as-of {} --by-district",
        "forecast --as-of {} --rule regression",
        "plan --as-of {}",
        "replay 2009-2010 --rule kalman --rule mundy --rule best-fit --record",
        "replay 2010 --policy tracking --record",
        "timing",
        "timing --show periods",
    ],
)
def test_a_command_gives_the_same_figures(pair, cli, command):
    tables = []
    for record, date in zip(pair, ["2010-07-05", "2011-01-04"], strict=True):
        done = cli(*command.format(date).split(), record, "--format", "csv")
        assert done.code == 0, done.err
        tables.append(pd.DataFrame(done.rows).replace("", np.nan).apply(_numbers))
    assert_same_figures(*tables)


def _numbers(column):
    try:
        return pd.to_numeric(column)
    except ValueError:
        return column


def test_a_saved_calibration_gives_the_same_forecast(pair, cli, tmp_path):
    totals = []
    for record, date in zip(pair, ["2010-07-05", "2011-01-04"], strict=True):
        file = tmp_path / f"{date}.toml"
        assert cli("calibrate", record, "--through", "2009", "-o", file).code == 0
        totals.append(aafms.forecast(record, date, calibration=file))
    assert_same_figures(*totals)


def test_check_finds_the_same(pair):
    summer, winter = (aafms.check(record) for record in pair)
    assert winter["finding"].tolist() == summer["finding"].tolist()


def test_dates_without_a_year_run_on_into_january(tmp_path):
    counted = pd.DataFrame({"Date": ["30-Dec", "31-Dec", "1-Jan"], "Fish": [5, 9, 7]})
    aafms.import_file(counted, "counts", tmp_path / "r", year=2023)
    dates = aafms.read_record(tmp_path / "r").counts["date"]
    assert dates.dt.strftime("%F").tolist() == ["2023-12-30", "2023-12-31", "2024-01-01"]


def test_last_january_is_not_this_season(real_data, cli, tmp_path):
    sample = real_data / "faults/30-new-year"
    assert "crosses New Year" in cli("forecast", sample).err
    (tmp_path / "counts.csv").write_bytes((sample / "counts.csv").read_bytes())
    (tmp_path / "fishery.toml").write_text('season = ["12-15", "01-20"]\n')
    today = aafms.forecast(tmp_path).iloc[-1]
    assert today["counted"] == 369
    assert today["total"] == pytest.approx(1000, rel=0.15)
