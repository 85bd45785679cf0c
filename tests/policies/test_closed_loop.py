"""The policies in the simulated world. Their scores over many seasons are in the benchmark."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import aafms
from aafms.estimators.registry import find_rule
from aafms.policies.fixed import Closed, Schedule
from aafms.policies.foresight import Foresight
from aafms.policies.managed_district import managed_districts
from aafms.policies.planner.prospects import draw_prospects
from aafms.policies.risk import Risk
from aafms.policies.tracking import Tracking

AT_THE_LOWER_GOAL = {"management": {"aim": 0}}
PEAK = 25


def kalman():
    return find_rule("kalman").for_season()


def round_the_clock(estimate, seen, calibration):
    return [aafms.Opening(name, seen.today + 1, 24) for name in seen.season.districts]


round_the_clock.needs_estimate = False


def over_lower_goal(world):
    goals = [one.goal[0] for one in managed_districts(world.drawn.season)]
    return world.inshore.harvest.escapement.sum(axis=1) / goals


@pytest.mark.parametrize("scenario", ["baseline", "late-reports", "tower-outage"])
@pytest.mark.parametrize("policy", [Tracking, Closed])
def test_the_draws_hold_the_true_fish_in_transit_and_to_come(play, policy, scenario):
    escaped_ranks, to_come_ranks = [], []
    for number in range(1, 13):
        world, log = play(policy(), kalman(), number, [PEAK], scenario)
        seen, estimates = log.evenings[PEAK]
        prospects = draw_prospects(managed_districts(seen.season), estimates["rule"], seen, 300)
        at_towers = world.inshore.harvest.escapement.cumsum(axis=1)
        escaped = at_towers[range(5), PEAK + np.array(seen.season.tower_lag_days)]
        escaped -= prospects.counted
        to_come = world.drawn.passage.arrivals[:, PEAK + 1 :].sum(axis=1)
        escaped_ranks += [*(prospects.in_transit < escaped[:, None]).mean(axis=1)]
        to_come_ranks += [*(prospects.arrivals.sum(axis=0) < to_come[:, None]).mean(axis=1)]
    for ranks in np.array([escaped_ranks, to_come_ranks]):
        assert 0.3 < ranks.mean() < 0.7
        assert 0.6 < np.mean(abs(ranks - 0.5) < 0.4) < 0.99


def test_a_run_fished_hard_or_kept_closed_is_estimated_alike(play):
    days = [15, 21, 27, 33]
    for number in (1, 2, 3):
        (_, hard), (_, closed) = (
            play(policy, kalman(), number, days) for policy in (round_the_clock, Closed())
        )
        for day in days:
            assert hard.evenings[day].seen.counted > closed.evenings[day].seen.counted
            fished, unfished = (log.evenings[day].estimates["rule"].total for log in (hard, closed))
            assert unfished.p10 < fished.median < unfished.p90


def test_a_lower_risk_leaves_more_fish_in_a_collapse(play):
    careful, bold = (
        over_lower_goal(play(Risk(risk), kalman(), 1, (), "collapse", fishery=AT_THE_LOWER_GOAL)[0])
        for risk in (0.05, 0.5)
    )
    assert (careful >= 1).sum() > (bold >= 1).sum()
    assert careful.mean() > bold.mean()


def test_risk_heeds_the_rule(play):
    def first_weeks_hours(fish):
        world, _ = play(Risk(), lambda *_: aafms.Interval.lognormal(fish, 0.1))
        return world.inshore.harvest.hours_open[:, :8].sum()

    assert first_weeks_hours(5e6) == 0 < first_weeks_hours(20e6) < first_weeks_hours(60e6)


def test_risk_stays_closed_without_an_estimate(play):
    assert not play(Risk(), lambda *_: None)[0].inshore.harvest.hours_open.any()


def test_foresight_leaves_just_the_lower_goal_where_the_fleet_can_take_the_rest(play):
    for number in (1, 2, 3):
        world, _ = play(Foresight(), number=number, scenario="collapse")
        assert over_lower_goal(world).min() >= 1
        assert np.median(over_lower_goal(world)) < 1.06


def test_tracking_comes_nearer_its_aim_for_allowing_for_fish_in_transit(play):
    def distance(policy):
        worlds = [play(policy(), number=n, fishery=AT_THE_LOWER_GOAL)[0] for n in range(1, 9)]
        return np.median([abs(np.log(over_lower_goal(world))) for world in worlds])

    assert distance(Tracking) < min(0.05, distance(lambda: Tracking(towers_alone=True)))


def test_schedule_fishes_its_week_whatever_the_run(play):
    week = {"management": {"schedule_days": ["Tue", "Friday"], "schedule_hours": 9}}
    world, _ = play(Schedule(), scenario="collapse", fishery=week)
    calendar = world.drawn.season.calendar
    expected = [9 * (calendar.date(day).weekday() in (1, 4)) for day in range(calendar.n_days)]
    assert_array_equal(world.inshore.harvest.hours_open, [expected] * 5)


def test_a_users_file_is_scored_as_the_policy_that_it_copies(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from aafms import Opening\n\n"
        "def weekly(estimate, seen, calibration):\n"
        "    assert estimate.total.median >= seen.counted\n"
        "    if seen.date.weekday() not in (1, 5):\n"
        "        for name in seen.season.districts:\n"
        "            yield Opening(name, seen.today + 1, 12, 6)\n"
    )
    policies = ["--policy", "schedule", "--policy", f"{tmp_path}/mine.py:weekly"]
    options = ["--rule", "preseason", "--seasons", 2, "--jobs", 1, "--format", "csv"]
    rows = cli("stress", "baseline", *policies, *options).rows
    shipped, own = (row["value"] for row in rows if row["metric"] == "catch")
    assert shipped == own
    assert float(own) > 0


@pytest.mark.parametrize("rule", ["mundy", "ratio", "preseason", "regression", "best-fit"])
def test_risk_takes_the_advice_of_any_rule(play, rule):
    world, _ = play(Risk(), find_rule(rule).for_season())
    assert world.inshore.harvest.catch.sum() > 0
    assert np.median(over_lower_goal(world)) > 1
