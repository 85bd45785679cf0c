"""No plan or shipped policy breaks a constraint. The judge here uses only clocks and dates."""

import datetime as dt
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aafms import Interval
from aafms.policies.foresight import Foresight
from aafms.policies.planner.evening import Planner
from aafms.policies.registry import find_policy
from aafms.season.management import Management

HOUR = dt.timedelta(hours=1)
DAY_NAMES = ["Sunday", "Monday", "Wednesday", "06-07", "06-08", "07-04"]


@st.composite
def constraints(draw):
    shortest, longest = sorted(draw(st.integers(1, 48)) / 2 for _ in range(2))
    times = st.builds("{:02}:{:02}".format, st.integers(0, 23), st.sampled_from([0, 30]))
    return {
        "aim": draw(st.sampled_from([0, 0.5, 1])),
        "shortest_period_hours": shortest,
        "longest_period_hours": longest,
        "opening_times": draw(st.lists(times, min_size=1, max_size=4)),
        "periods_per_day": draw(st.integers(1, 2)),
        "notice_hours": draw(st.sampled_from([0, 3, 9, 12, 24, 36, 60])),
        "closed_days": draw(st.lists(st.sampled_from(DAY_NAMES), max_size=3)),
    }


def assert_lawful(announced, calendar, rules):
    """`announced` holds one district's (day of the decision, opening)."""
    midnight = dt.datetime.combine(calendar.first, dt.time())
    spans = []
    for today, (_, day, hours, opens_hour) in announced:
        opens = midnight + (24 * day + opens_hour) * HOUR
        closes = opens + hours * HOUR
        assert rules["shortest_period_hours"] <= hours <= rules["longest_period_hours"]
        assert f"{opens:%H:%M}" in rules["opening_times"]
        assert opens - (midnight + (24 * today + 21) * HOUR) >= rules["notice_hours"] * HOUR
        assert opens.date() <= calendar.last
        for moment in (opens, closes - HOUR / 60):
            assert not {f"{moment:%A}", f"{moment:%m-%d}"} & set(rules["closed_days"])
        spans.append((opens, closes))
    assert all(first[1] <= second[0] for first, second in pairwise(sorted(spans)))
    per_day = Counter(opens.date() for opens, _ in spans)
    assert max(per_day.values(), default=0) <= rules["periods_per_day"]


@settings(max_examples=150)
@given(
    rules=constraints(),
    daily_fish=st.sampled_from([60, 150, 400, 5000]),
    capacity=st.sampled_from([None, 100, 2000]),
    risk=st.sampled_from([0.01, 0.1, 0.5]),
)
def test_no_plan_breaks_a_constraint(prospects_of, rules, daily_fish, capacity, risk):
    arrivals = daily_fish * np.random.default_rng(0).lognormal(0, 0.4, (20, 50))
    prospects = prospects_of(arrivals, daily_capacity_fish=capacity, **rules)
    (district,), today = prospects.districts, prospects.today
    course = Planner(prospects, risk, range(today + 1, today + 9), {}).recommended
    periods = [(today, one) for day in course.periods.values() for one in day]
    assert_lawful(periods, district.calendar, rules)
    assert not any(list(district.breaches(day, today)) for day in course.periods.values())
    assert course.projection.catch.max() <= (capacity or np.inf)
    assert course.p_below_goal(0) <= risk or not course.hours.any()
    if daily_fish == 5000 and not rules["closed_days"]:
        assert periods


@pytest.mark.parametrize("name", ["risk", "tracking", "schedule", "foresight"])
@settings(max_examples=4)
@given(rules=constraints())
def test_no_policy_breaks_a_constraint(play, name, rules):
    policy, announced = find_policy(name).for_season(), []

    class Watched(Foresight):
        needs_estimate = True

        def reveal(self, arrivals):
            if name == "foresight":
                policy.reveal(arrivals)

        def __call__(self, estimate, seen, calibration):
            openings = policy(estimate, seen, calibration)
            announced.extend((seen.today, one) for one in openings if one.district == "Egegik")
            return openings

    world, _ = play(
        Watched(),
        lambda seen, _: Interval.lognormal(seen.preseason, 0.3),
        fishery={"management": rules | {"schedule_hours": 24}},
    )
    assert announced
    assert_lawful(announced, world.drawn.season.calendar, rules)


@given(st.times(), st.sampled_from(["%H:%M", "%H:%M:00", "%I:%M %p", "%I:%M:00%p"]))
def test_an_opening_time_is_read_on_either_clock(time, layout):
    assert Management(opening_times=[f"{time:{layout}}"]).opening_times == (f"{time:%H:%M}",)


def test_two_tides_share_the_days_hours(prospects_of):
    prospects = prospects_of(
        np.full((9, 1), 1e5), opening_times=["04:00", "16:30"], longest_period_hours=8
    )
    periods = Planner(prospects, 0.05, range(5, 6), {}).recommended.periods["Bay", 5]
    assert [(one.opens_hour, one.hours) for one in periods] == [(4, 8), (16.5, 8)]


def test_hours_beyond_what_fills_the_processors_are_not_opened(prospects_of):
    prospects = prospects_of(np.full((9, 1), 1e5), daily_capacity_fish=40_000)
    course = Planner(prospects, 0.05, range(5, 6), {}).recommended
    assert course.projection.catch[0, 0, 0] == 40_000
    assert course.hours[0, 0] < 8  # 5.1 hours take 40% of the fish on an average day
