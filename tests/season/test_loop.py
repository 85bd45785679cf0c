"""The season loop and its logbook, on reports written by hand."""

import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from aafms.season.fishery import District, Fishery
from aafms.season.inshore import inshore_run
from aafms.season.loop import BOAT_HOUR, run_season, wait_until
from aafms.season.observations import Season
from aafms.season.openings import Opening
from aafms.season.reports import CountReport, IndexReport, RunningSumReport

NAN = math.nan
WHOLE = Season(Fishery(season=("07-01", "07-05")), 2001)
DISTRICTS = {"East": District(tower_lag_days=2), "West": District()}
SPLIT = Season(Fishery(season=("07-01", "07-05"), districts=DISTRICTS), 2001)


class Post:
    """Posts each (day of arrival, report), and notes the openings in force each morning."""

    def __init__(self, *dated):
        self.dated, self.openings = dated, []

    def processes(self, env, office):
        def mornings():
            for arrives, report in self.dated:
                office.post([report], arrives)
            for day in range(5):
                yield wait_until(env, day, BOAT_HOUR)
                self.openings.append(list(office.openings_on(day)))

        return [mornings()]


def evenings(season, *dated):
    return [one.seen for one in run_season(Post(*dated), season, None, {}).evenings.values()]


def test_a_report_is_seen_from_the_evening_it_arrives_until_it_is_revised():
    seen = evenings(WHOLE, (1, CountReport(0, count=10)), (3, CountReport(0, count=7)))
    assert [one.counted for one in seen] == [0, 10, 10, 7, 7]


def test_a_day_not_fished_is_unknown_and_an_empty_net_is_zero():
    sets = [IndexReport(0, 0, "2"), IndexReport(2, 1, "2", 2.0), IndexReport(2, 3, "4", 3.0)]
    revised = IndexReport(2, 1, "4", 3.0)
    seen = evenings(WHOLE, *((one.day, one) for one in sets), (4, revised))
    assert_array_equal(seen[3].index, [0, NAN, 2, NAN, NAN])
    assert [one.mean_weight_kg for one in seen] == [None, None, 2.75, 2.75, 2.5]


def test_a_district_without_a_row_had_no_fish_but_an_empty_cell_is_unknown():
    rows = [CountReport(0, "East", "", 5, 1), CountReport(1, "East", "", 5, None)]
    seen = evenings(SPLIT, *((one.day, one) for one in rows))[-1]
    assert_array_equal(seen.district_count, [[6, NAN, NAN, NAN, NAN], [0, 0, NAN, NAN, NAN]])
    assert seen.counted == 11


def test_fish_outside_the_season_join_its_first_or_last_day():
    rows = [CountReport(day, count=1) for day in (-3, 0, 9)]
    assert_array_equal(evenings(WHOLE, *((0, one) for one in rows))[0].count, [2, NAN, NAN, NAN, 1])


def test_a_running_sum_gives_daily_counts_only_where_it_skips_no_day():
    sums = [RunningSumReport(0, 2), RunningSumReport(1, 5), RunningSumReport(3, 9)]
    seen = evenings(WHOLE, *((one.day, one) for one in sums))[-1]
    assert_array_equal(seen.count, [2, 3, NAN, NAN, NAN])
    assert_array_equal(inshore_run(seen).counted, [[2, 3, 2, 2, 0]])


def test_tower_counts_move_back_to_the_day_the_fish_passed_the_fleet():
    rows = [CountReport(day, "East", "", 100, day + 1) for day in range(5)]
    seen = evenings(SPLIT, *((one.day, one) for one in rows))
    day_3, final = inshore_run(seen[3]), inshore_run(seen[4])
    assert_array_equal(day_3.counted[0], [106, 104, 100, 100, 0])
    assert_array_equal(day_3.missing[0, :4], [0, 0, 4, 4])
    assert_array_equal(day_3.days_behind[0], [0, 0, 1, 2, 3])
    assert final.counted.sum() == seen[4].counted
    assert not final.days_behind.any()


def test_one_rule_cannot_spoil_the_next_ones_view_or_stop_it():
    def vandal(seen, _):
        seen.district_counted[:] = 0

    rules = {"vandal": vandal, "low": lambda seen, _: 1}
    log = run_season(Post((0, CountReport(0, count=10))), WHOLE, None, rules)
    assert "read-only" in log.rule_failures["vandal"].cause
    assert log.evenings[4].estimates["low"].total.median == 10


def test_openings_take_effect_on_their_day():
    def policy(estimate, seen, _):
        return [Opening("East", seen.today + 1, estimate.total.median)]

    source = Post()
    run_season(source, SPLIT, None, {"day": lambda seen, _: seen.today}, policy=policy)
    assert source.openings == [[], *([Opening("East", day + 1, day)] for day in range(4))]


@pytest.mark.parametrize(
    "opening", [Opening("East", 0, 5), Opening("North", 1, 5), Opening("East", 1, np.nan), 12]
)
def test_an_impossible_opening_fails_the_policy(opening):
    log = run_season(Post(), SPLIT, None, {}, policy=lambda *_: [opening])
    assert log.policy_failure.day == 0
