"""Periods that follow the tide. The judge here uses only clocks and the tide table."""

import datetime as dt
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aafms import InputError, Opening
from aafms.policies.planner.evening import Planner
from aafms.season.tides import Tide

HOUR = dt.timedelta(hours=1)
FIRST = dt.datetime(2017, 6, 1)
OFFSETS = {"high-2:00": (5, -2), "high+0:20": (5, 1 / 3), "low+0:30": (1, 0.5), "low-1": (1, -1)}


def tide_table(first_hour=3.1, days=28):
    hours = np.arange(first_hour, 24 * days, 6.21)
    return tuple(Tide(FIRST + hour * HOUR, (5, 1)[nth % 2]) for nth, hour in enumerate(hours))


def is_on(moment, names, tides):
    return moment.minute % 15 == 0 and any(
        abs(moment - tide.time - OFFSETS[name][1] * HOUR) <= HOUR / 8
        for name in names
        for tide in tides
        if tide.height == OFFSETS[name][0]
    )


@settings(max_examples=80)
@given(
    opening=st.lists(st.sampled_from([*OFFSETS]), min_size=1, max_size=2),
    closing=st.lists(st.sampled_from([*OFFSETS]), max_size=2),
    first_hour=st.floats(0, 12),
    longest=st.sampled_from([13, 18, 24]),
    daily_fish=st.sampled_from([150, 400, 5000]),
    begun_hours=st.sampled_from([7, 20, 36]),
)
def test_no_plan_breaks_a_tide(
    prospects_of, opening, closing, first_hour, longest, daily_fish, begun_hours
):
    tides = tide_table(first_hour)
    prospects = prospects_of(
        np.full((20, 1), float(daily_fish)),
        tides=tides,
        opening_times=opening,
        closing_times=closing,
        longest_period_hours=longest,
        closed_days=["2017-06-09 to 2017-06-10"],
    )
    begun = Opening("Bay", 4, begun_hours, 18)
    course = Planner(
        prospects, 0.1, range(5, 14), {("Bay", 4): [begun], ("Bay", 12): []}
    ).recommended
    periods = sorted((one for day in course.periods.values() for one in day), key=lambda p: p.start)
    spans = [(FIRST + one.start * HOUR, FIRST + one.end * HOUR) for one in periods]
    for opens, closes in spans[1:]:
        assert is_on(opens, opening, tides)
        assert is_on(closes, closing, tides) if closing else closes.minute % 15 == 0
        assert 4 * HOUR <= closes - opens <= longest * HOUR
        assert not {opens.day, (closes - HOUR / 60).day} & {9, 10, 13}
    assert all(first[1] <= second[0] for first, second in pairwise(spans))
    assert len(spans) > 1 or daily_fish < 5000
    for ahead, hours in enumerate(course.hours[:9, 0]):
        midnight = FIRST + (5 + ahead) * 24 * HOUR
        overlaps = [min(end, midnight + 24 * HOUR) - max(start, midnight) for start, end in spans]
        assert hours == pytest.approx(sum(max(one / HOUR, 0) for one in overlaps))


def planned(prospects_of, tides, days):
    prospects = prospects_of(np.full((20, 1), 400.0), tides=tides, opening_times=["high-2:00"])
    return Planner(prospects, 0.1, days, {}).recommended.periods


def test_only_the_days_planned_need_tides(prospects_of):
    assert planned(prospects_of, tide_table(days=8), range(5, 8))["Bay", 7]
    with pytest.raises(InputError, match=r"tides\.csv has none for it on 2017-06-09"):
        planned(prospects_of, tide_table(days=8), range(5, 9))


def test_a_table_that_is_not_of_highs_and_lows_is_refused(prospects_of):
    with pytest.raises(InputError, match="too few tides a day"):
        planned(prospects_of, tide_table()[::2], range(5, 8))
    hourly = tuple(Tide(FIRST + hour * HOUR, np.sin(hour / 2)) for hour in range(400))
    with pytest.raises(InputError, match="neither a high nor a low water"):
        planned(prospects_of, hourly, range(5, 8))
