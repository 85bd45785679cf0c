"""Single figures that could change a forecast or a plan, and what each command says of them."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import aafms
from aafms.errors import collected_warnings
from aafms.records.folder import write_record
from aafms.records.season_reports import Archive, RecordedSeason
from aafms.season.fishery import Fishery
from aafms.season.loop import run_season
from aafms.studies.recorded.season_start import History, open_record


@pytest.fixture
def two_rivers(folder):
    """Four seasons of a large river and of one so small that a slip there is lost in the sum."""

    def make(last_day_factor=1, fishery=None):
        days = np.arange(21)
        shape = np.exp(-(((days - 10) / 4) ** 2) / 2)
        rows = pd.DataFrame(
            (dt.date(year, 7, 1 + day), "Bay", river, 0, round((size + year) * shape[day]))
            for year in range(2020, 2024)
            for day in days[: 11 if year == 2023 else None]
            for river, size in (("Large", 1e6), ("Small", 0))
        )
        rows.iloc[-1, -1] *= last_day_factor
        header = ["date", "district", "river", "catch", "escapement"]
        return folder(fishery, counts=rows.to_csv(header=header, index=False))

    return make


def doubts(record, kind):
    return aafms.check(record).query("finding == @kind")["detail"].tolist()


def test_a_slip_at_a_small_river_is_named_with_its_row(two_rivers):
    assert doubts(two_rivers(), "units") == []
    (detail,) = doubts(two_rivers(10), "units")
    assert "counts.csv, row 149: The escapement of Small on 2023-07-11 is 20,230" in detail


def test_a_figure_that_is_confirmed_is_not_named_again(two_rivers):
    assert doubts(two_rivers(10, "confirmed_dates = [2023-07-11]"), "units") == []


def test_a_forecast_names_a_slip_only_once_it_is_known(two_rivers, cli):
    record = two_rivers(10)
    assert "Small on 2023-07-11" in cli("forecast", record).err
    assert "Small" not in cli("forecast", record, "--as-of", "2023-07-10").err


def test_a_tower_count_times_100_is_named_by_every_command(real_data, cli, tmp_path):
    bay = aafms.read_record(real_data / "bristol-bay/record").only(range(2008, 2019))
    write_record(bay.known_by(dt.date(2018, 6, 30)), tmp_path)
    named = "The escapement of Egegik on 2018-07-01 is 3,817,800"
    slip = real_data / "faults/28-tower-count-times-100.csv"
    imported = cli("import", slip, "--as", "counts", "-o", tmp_path)
    assert f"{slip}, row 3: {named}" in " ".join(imported.err.split())
    for command in ("check", "forecast", "plan"):
        done = cli(command, tmp_path)
        assert named in " ".join((done.out + done.err).split())


def daily_counts(record, date):
    """As a rule sees them on that evening."""
    season, priors = History(open_record(record)).settle(date.year)
    seen = []

    def rule(observations, _):
        seen.append(observations.count)

    days = [season.calendar.day(date)]
    source = RecordedSeason(aafms.read_record(record), season)
    run_season(source, season, priors, {"spy": rule}, days=days, last_day=days[0])
    return seen[0][season.calendar.day(dt.date(2024, 7, 11)) :][:4]


def test_three_days_fish_in_one_count_are_not_filled_in_again(fault, tmp_path):
    with collected_warnings() as warnings:
        aafms.import_file(fault(22), "counts", tmp_path)
        before, after = (daily_counts(tmp_path, dt.date(2024, 7, day)) for day in (13, 14))
        (tmp_path / "fishery.toml").write_text("confirmed_dates = [2024-07-14]")
        confirmed = daily_counts(tmp_path, dt.date(2024, 7, 14))
    assert any("row 15: The count on 2024-07-14 is 11,842" in one for one in warnings)
    np.testing.assert_equal(before, [3692, np.nan, np.nan, np.nan])
    np.testing.assert_equal(after, [3692, 0, 0, 11_842])
    np.testing.assert_equal(confirmed, [3692, np.nan, np.nan, 11_842])


def test_zeros_through_the_peak_are_named(fault):
    (detail,) = doubts(fault(33), "zeros")
    assert "0 on 12 days running" in detail


def test_a_run_of_zero_is_kept_but_teaches_nothing(fault):
    record = aafms.read_record(fault(34))
    assert 2022 in record.years
    with pytest.warns(aafms.AafmsWarning, match="The run of 2022 was 0"):
        past = Archive(record).past_seasons(Fishery(season=("07-01", "07-03")), 2023)
    assert [one.total for one in past] == [16]
