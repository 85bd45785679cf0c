"""The planner's arithmetic, on prospects simple enough to work out by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from aafms import Opening
from aafms.policies.planner.effort import EFFORTS
from aafms.policies.planner.evening import Planner
from aafms.policies.planner.reasons import why_recommended

NEXT_DAYS = range(5, 8)


def uncertain(daily_fish, seed=0, days=20):
    rng = np.random.default_rng(seed)
    return daily_fish * rng.lognormal(0, 0.4, 200) * rng.lognormal(0, 0.3, (days, 200))


@given(st.integers(0, 99), st.sampled_from([None, 150]), st.sampled_from([0, 0.4, 0.9]))
def test_a_projection_loses_no_fish(prospects_of, seed, capacity, stay_share):
    arrivals = uncertain(300, seed)
    prospects = prospects_of(arrivals, daily_capacity_fish=capacity, stay_share=stay_share)
    catch, escapement = prospects.project(np.random.default_rng(seed).uniform(0, 24, (20, 1)))
    assert_allclose((catch + escapement).sum(axis=0)[0], arrivals.sum(axis=0))
    assert min(catch.min(), escapement.min()) >= 0


def test_a_projection_follows_the_fish_by_hand(prospects_of):
    prospects = prospects_of(np.array([[1000.0], [0], [2000]]), daily_capacity_fish=600)
    halving_hours = math.log(2) / 0.1
    catch, escapement = prospects.project(np.full((3, 1), halving_hours))
    assert_allclose(catch.ravel(), [500, 100, 600])
    assert_allclose(escapement.ravel(), [300, 60, 1440])


@pytest.mark.parametrize(("aim", "aim_fish"), [(0, 1000), (0.5, 2000), (1, 3000)])
def test_a_known_run_is_fished_at_the_rate_that_leaves_the_aim(prospects_of, aim, aim_fish):
    prospects = prospects_of(np.full((20, 1), 400.0), aim=aim, stay_share=0)
    planner = Planner(prospects, 0.05, NEXT_DAYS, {})
    assert (planner.recommended.hours[1:] == math.floor(math.log(8000 / aim_fish) / 0.1)).all()
    assert "short of the aim" in why_recommended(planner, 0) or aim == 0


@given(st.integers(0, 99), st.integers(40, 900), st.sampled_from([0, 0.3]))
def test_the_effort_is_the_most_that_the_risk_and_the_aim_allow(prospects_of, seed, fish, aim):
    prospects, chosen = prospects_of(uncertain(fish, seed), aim=aim), []
    for risk in (0.01, 0.05, 0.2, 0.5):
        planner = Planner(prospects, risk, NEXT_DAYS, {})
        finals = [planner.steady(effort).final[0] for effort in EFFORTS]
        allowed = [
            effort
            for effort, final in zip(EFFORTS, finals, strict=True)
            if np.mean(final < 1000) <= risk and np.mean(final < 1000 + 2000 * aim) < 0.5
        ]
        assert planner.efforts[0] == max(allowed, default=0)
        chosen.append(planner.efforts[0])
    assert chosen == sorted(chosen)


def test_fish_past_the_fleet_count_as_those_at_the_tower_do(prospects_of):
    neither, counted, in_transit = (
        Planner(prospects_of(uncertain(150), **fish), 0.05, NEXT_DAYS, {}).efforts[0]
        for fish in ({}, {"counted": 900}, {"in_transit": 900})
    )
    assert neither < counted == in_transit


def test_a_run_too_weak_for_the_limit_is_closed_and_said_to_be(prospects_of):
    arrivals = uncertain(60)
    planner = Planner(prospects_of(arrivals), 0.05, NEXT_DAYS, {})
    assert not planner.recommended.hours.any()
    assert why_recommended(planner, 0) == (
        "Closed: even with no more fishing, the chance of ending below the lower goal of 1,000 is "
        f"{np.mean(arrivals.sum(axis=0) < 1000):.0%}, over the 5% limit."
    )


def test_a_run_safe_but_short_of_the_aim_is_closed_and_said_to_be(prospects_of):
    planner = Planner(prospects_of(np.full((10, 1), 150.0)), 0.05, NEXT_DAYS, {})
    assert why_recommended(planner, 0) == (
        "Closed: even so, escapement heads for 1,500, under the aim of 2,000."
    )


def test_later_days_make_up_for_periods_already_announced(prospects_of):
    prospects = prospects_of(uncertain(300, days=10))
    announced = {("Bay", day): [Opening("Bay", day, 24, 6)] for day in (5, 6)}
    free, bound = (Planner(prospects, 0.2, NEXT_DAYS, fixed) for fixed in ({}, announced))
    assert bound.recommended.hours[:2, 0].tolist() == [18, 24]  # they open at 06:00
    assert bound.efforts[0] < free.efforts[0]


def test_an_effort_below_the_shortest_period_is_spread_over_the_days(prospects_of):
    prospects = prospects_of(np.full((32, 1), 100.0), shortest_period_hours=12)
    hours = Planner(prospects, 0.05, NEXT_DAYS, {}).steady(3).hours[:, 0]
    assert set(hours) == {0, 12}
    assert set(np.diff(np.flatnonzero(hours))) == {4}
