"""Each process alone, in a small bay whose figures can be worked out by hand.

Low water is at 03:00 and 15:00, and high water at 09:00 and 21:00. The fleet takes half of the fish
in six hours.
"""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from aafms.season.fishery import Fishery
from aafms.season.loop import run_season
from aafms.season.observations import Season
from aafms.season.openings import Opening
from aafms.world.draws.mishaps import Mishaps
from aafms.world.draws.sets import Sets
from aafms.world.draws.storms import Storm
from aafms.world.draws.tides import Tides
from aafms.world.processes.boat import TestBoat
from aafms.world.processes.clerk import Clerk
from aafms.world.processes.events import EventLog
from aafms.world.processes.inshore import Bay, Inshore
from aafms.world.scenario import Processors, Towers

N_DAYS = 20
HALF_IN_SIX_HOURS = math.log(2) / 6


def season_of(districts=("Bay",), lag_days=2, **management):
    fishery = Fishery(
        season=("07-01", "07-20"),
        districts={name: {"tower_lag_days": lag_days} for name in districts},
        management={"fishing_power_per_hour": HALF_IN_SIX_HOURS} | management,
    )
    return Season(fishery, 2001)


def played(season, processes, periods=(), mishaps=None, days=(N_DAYS - 1,)):
    """What the office saw on `days`. All the `periods` are announced on the first evening."""

    def start(env, office, log):
        return processes(env, office, Clerk(env, office, {}, mishaps or Mishaps(), log), log)

    def policy(estimate, seen, calibration):
        return periods if seen.today == 0 else []

    log = EventLog()
    source = SimpleNamespace(processes=lambda env, office: start(env, office, log))
    result = run_season(source, season, None, {}, policy=policy, days=days)
    assert result.policy_failure is None
    return log, [result.evenings[day].seen for day in days]


def lines(log, *processes, days=range(N_DAYS + 1)):
    return [
        f"{int(hour // 24)} {int(hour % 24):02}:{round(hour % 1 * 60):02} "
        + " ".join(str(word) for word in words if word not in ("", None))
        for hour, *words in log.events
        if words[0] in processes and hour // 24 in days
    ]


def at_sea(storms, fish=(10, 20, 30, 40), **how):
    sets = Sets(("A", "B", "C", "D"), np.tile(fish, (N_DAYS, 1)), np.full((N_DAYS, 4), 2.5), 0)

    def processes(env, office, clerk, log):
        boat = TestBoat(env, sets, clerk, log)
        return [boat.weather(storms), boat.fish(range(3))]

    return played(season_of(), processes, **how)


def test_a_storm_in_mid_transect_loses_the_stations_left():
    log, [seen] = at_sea([Storm(13.5, 48)])
    assert lines(log, "weather", "boat", "office") == [
        "0 06:00 boat sails",
        "0 09:00 boat hauls a set A 10",
        "0 12:00 boat hauls a set B 20",
        "0 13:30 weather storm begins",
        "0 13:30 boat runs for shelter",
        "0 20:00 office receives index",
        "1 06:00 boat stays in port",
        "2 00:00 weather storm ends",
        "2 06:00 boat sails",
        "2 09:00 boat hauls a set A 10",
        "2 12:00 boat hauls a set B 20",
        "2 15:00 boat hauls a set C 30",
        "2 18:00 boat hauls a set D 40",
        "2 18:00 boat finishes",
        "2 20:00 office receives index",
    ]
    assert_array_equal(seen.index[:4], [15, np.nan, 25, np.nan])


def test_the_boat_fishes_homeward_on_the_next_day_and_may_skip_a_station():
    log, [seen] = at_sea([Storm(40, 41)], fish=(10, 20, np.nan, 40))
    assert lines(log, "boat", days=[1]) == [
        "1 06:00 boat sails",
        "1 09:00 boat hauls a set D 40",
        "1 12:00 boat skips a station C",
        "1 15:00 boat hauls a set B 20",
        "1 16:00 boat runs for shelter",
    ]
    assert seen.index[1] == 30


def test_a_late_index_waits_in_the_queue_to_the_office():
    log, seen = at_sea([], mishaps=Mishaps(index_days_late=2), days=[1, 2, 4])
    assert lines(log, "office") == [f"{day} 20:00 office receives late index" for day in (2, 3, 4)]
    assert [np.isfinite(evening.index).sum() for evening in seen] == [0, 1, 3]


def inshore(arrivals, periods, stay_share=0.0, plants=None, delay_cv=0.0, **settings):
    season = season_of(**settings)
    arrivals = np.tile(np.array(arrivals, float), (len(season.districts), 1))
    tides = Tides(np.arange(-9, 24 * N_DAYS + 24, 6.0), np.zeros(0))
    plants, towers = Processors(**plants or {}), Towers(delay_cv=delay_cv)
    bay = Bay(season, arrivals, tides, np.ones_like(arrivals), stay_share, plants, towers)

    def processes(env, office, clerk, log):
        return Inshore(bay, log).processes(env, office, clerk)

    log, [seen] = played(season, processes, periods)
    return SimpleNamespace(log=log, seen=seen, least=Inshore(bay).least_escapement())


def one_wave(day, fish=800):
    """Three eighths enter at 15:00 the day before, half at 03:00, and an eighth at 15:00."""
    return fish * (np.arange(N_DAYS) == day)


def test_a_period_that_misses_the_tide_catches_nothing():
    bay = inshore(one_wave(2), [Opening("Bay", 1, 4, opens_hour=10)])
    assert lines(bay.log, "tide", "fleet", days=[1, 2]) == [
        "1 03:00 tide low water",
        "1 09:00 tide high water",
        "1 10:00 fleet period opens Bay",
        "1 14:00 fleet period closes Bay 0",
        "1 15:00 tide low water",
        "1 15:00 tide fish enter Bay 300",
        "1 21:00 tide high water",
        "2 03:00 tide low water",
        "2 03:00 tide fish enter Bay 400",
        "2 09:00 tide high water",
        "2 09:00 tide fish go upriver Bay 300",
        "2 15:00 tide low water",
        "2 15:00 tide fish enter Bay 100",
        "2 21:00 tide high water",
        "2 21:00 tide fish go upriver Bay 400",
    ]
    assert (bay.seen.catch.sum(), bay.seen.escapement.sum()) == (0, 800)


def test_a_period_on_the_flood_takes_its_share_and_the_rest_reach_the_tower_later():
    bay = inshore(one_wave(2), [Opening("Bay", 2, 6, opens_hour=3)])
    assert lines(bay.log, "fleet", "tower") == [
        "2 03:00 fleet period opens Bay",
        "2 09:00 fleet period closes Bay 350",
        "2 09:00 fleet delivers 350",
        "4 00:00 tower counts the day's fish Bay 150",
        "5 00:00 tower counts the day's fish Bay 300",
    ]


def test_a_period_across_midnight_is_reported_on_both_days():
    bay = inshore(one_wave(2), [Opening("Bay", 1, 9, opens_hour=18)])
    assert_array_equal(bay.seen.hours_open[0, :4], [0, 6, 3, 0])
    assert_array_equal(bay.seen.catch[0, :4], [0, 150, int(150 * (1 - 0.5**0.5)), 0])


@pytest.mark.parametrize(
    ("periods", "hours"),
    [
        ([(1, 6), (1, 6)], [12, 0]),
        ([(1, 24), (1, 24)], [24, 0]),
        ([(1, 4, 12), (1, 4, 2)], [8, 0]),
        ([(1, 24, 6), (2, 12, 0)], [18, 12]),
    ],
)
def test_periods_of_one_day_add_up_and_no_hour_is_fished_twice(periods, hours):
    bay = inshore(one_wave(2), [Opening("Bay", *period) for period in periods])
    assert_array_equal(bay.seen.hours_open[0, 1:3], hours)


def test_full_processors_suspend_buying_in_every_district():
    """The plants clear 20 fish an hour, and stop buying with 12 hours of work waiting."""
    bay = inshore(
        one_wave(2),
        [Opening("North", 1, 6, opens_hour=15), Opening("South", 1, 24, opens_hour=15)],
        districts=("North", "South"),
        daily_capacity_fish=1000,
        plants={"capacity_factor": 0.24, "backlog_days": 0.5},
    )
    assert lines(bay.log, "fleet", "processors") == [
        "1 15:00 fleet period opens North",
        "1 15:00 fleet period opens South",
        "1 21:00 fleet period closes North 150",
        "1 21:00 fleet delivers 300",
        "1 21:00 processors suspend buying 300",
        "2 06:00 processors resume buying 120",
        "2 09:00 fleet delivers 161",  # three hours' share of 150 + 400
        "2 15:00 fleet period closes South 453",
        "2 15:00 fleet delivers 141",
        "2 15:00 processors suspend buying 243",  # 120 + 161.1 + 141.4, less nine hours' work
        "2 21:08 processors resume buying 120",
    ]
    assert_array_equal(bay.seen.hours_open[1, 1:3], [9, 15])


def every_day(hours):
    return [Opening("Bay", day, length) for day, length in enumerate(hours) if day]


def test_a_districts_catch_stops_at_its_daily_limit():
    roomy, periods = {"capacity_factor": 10}, every_day([24] * N_DAYS)
    bay = inshore(one_wave(5, 1e6), periods, plants=roomy, daily_capacity_fish=100_000)
    assert_array_equal(bay.seen.catch[0, 3:6], [0, 100_000, 100_000])


def test_lingering_fish_are_fished_again_as_a_geometric_series_says():
    bay = inshore(one_wave(3, 1e6), every_day([24] * N_DAYS), stay_share=0.25)
    # An eighth outlive their first 18 hours. Each tide half leave, and a quarter of the rest live.
    assert bay.seen.escapement.sum() == pytest.approx(1e6 / 8 * 0.5 / (1 - 0.5 / 4), abs=1)
    assert bay.least[0] == bay.seen.escapement.sum()


def test_fish_reach_the_tower_with_a_spread_of_delays():
    bay = inshore(one_wave(0, 1e6), [], delay_cv=0.4, lag_days=4)
    swim = stats.gamma(0.4**-2, scale=3.5 * 24 * 0.4**2)
    midnights = 24 * np.arange(1, N_DAYS + 1)
    # The first day's fish enter on its two tides, and each cohort leaves 18 hours later.
    passed = 875_000 * swim.cdf(midnights - 21.5) + 125_000 * swim.cdf(midnights - 33.5)
    assert_allclose(bay.seen.escapement[0].cumsum(), passed, atol=10)


def test_fish_still_on_their_way_are_counted_on_the_last_day():
    bay = inshore(one_wave(N_DAYS - 2), [], stay_share=0.9)
    assert_array_equal(bay.seen.escapement[0], one_wave(N_DAYS - 1))


@given(
    st.lists(st.integers(0, 10**7), min_size=N_DAYS, max_size=N_DAYS),
    st.lists(st.tuples(st.integers(1, N_DAYS), st.floats(0, 24), st.floats(0, 23.9)), max_size=30),
    st.floats(0, 0.95),
    st.floats(1, 1e7),
    st.floats(0.01, 2),
)
def test_no_periods_lose_a_fish_or_pass_a_limit(arrivals, periods, stay, capacity, factor):
    openings = [Opening("Bay", *period) for period in periods]
    plants = {"capacity_factor": factor}
    seen = inshore(arrivals, openings, stay, plants, 0.3, daily_capacity_fish=capacity).seen
    assert seen.counted == sum(arrivals)
    assert 0 <= seen.catch.min() <= seen.catch.max() <= capacity + 1
    assert seen.escapement.min() >= 0
    assert 0 <= seen.hours_open.min() <= seen.hours_open.max() <= 24
