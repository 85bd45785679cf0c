import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from aafms.season.fishery import Fishery
from aafms.season.loop import run_season
from aafms.season.observations import Season
from aafms.season.openings import Opening
from aafms.world.fishing import Inshore

N_DAYS = 20


def fished(arrivals, hours, stay_share=0.0, **management):
    """One district, with towers two days upriver, opened for `hours[day]`."""
    fishery = Fishery(
        season=("07-01", "07-20"), districts={"Bay": {"tower_lag_days": 2}}, management=management
    )
    season = Season(fishery, 2001)
    inshore = Inshore(season, np.array([arrivals], float), stay_share)

    def policy(estimate, seen, calibration):
        return [Opening("Bay", seen.today + 1, hours[seen.today + 1])]

    log = run_season(inshore, season, None, {}, policy=policy, days=[N_DAYS - 1])
    assert log.policy_failure is None
    return inshore, log.evenings[N_DAYS - 1].seen


def one_wave(day, fish=1e6):
    return fish * (np.arange(N_DAYS) == day)


def test_a_period_takes_its_share_and_the_rest_reach_the_tower_later():
    _, seen = fished(one_wave(5), [10] * N_DAYS, fishing_power_per_hour=math.log(4) / 10)
    assert_allclose(seen.catch[0], one_wave(5, 750_000), atol=1)
    assert_allclose(seen.escapement[0], one_wave(7, 250_000), atol=1)
    assert_array_equal(seen.hours_open[0], [0] + [10] * (N_DAYS - 1))


def test_lingering_fish_are_fished_again_as_a_geometric_series_says():
    inshore, _ = fished(one_wave(1), [10] * N_DAYS, 0.4, fishing_power_per_hour=math.log(2) / 10)
    assert inshore.harvest.catch.sum() == pytest.approx(1e6 * 0.5 / (1 - 0.4 * 0.5), abs=N_DAYS)


def test_the_catch_stops_at_the_processors_capacity():
    _, seen = fished(one_wave(5), [24] * N_DAYS, daily_capacity_fish=100_000)
    assert seen.catch.max() == 100_000
    assert seen.escapement.sum() == 900_000


def test_fish_still_on_their_way_are_counted_on_the_last_day():
    _, seen = fished(one_wave(N_DAYS - 2), [0] * N_DAYS, stay_share=0.9)
    assert_array_equal(seen.escapement[0], one_wave(N_DAYS - 1))


@given(
    st.lists(st.integers(0, 10**7), min_size=N_DAYS, max_size=N_DAYS),
    st.lists(st.floats(0, 24), min_size=N_DAYS, max_size=N_DAYS),
    st.floats(0, 0.95),
    st.floats(1, 1e7),
)
def test_no_openings_lose_a_fish_or_beat_fishing_round_the_clock(arrivals, hours, stay, capacity):
    inshore, seen = fished(arrivals, hours, stay, daily_capacity_fish=capacity)
    assert seen.counted == sum(arrivals)
    assert seen.catch.min() >= 0
    assert seen.escapement.min() >= 0
    assert inshore.least_escapement()[0] <= seen.escapement.sum()
