"""The fleet's power is learnt, and a river's goal can set the hours."""

import numpy as np
import pytest

import aafms

pytestmark = pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")
POWER = ["fishing_power", "fishing_power_p10", "fishing_power_p90"]
TRUE_POWER = 0.07


def this_seasons_hours(counts):
    return counts.assign(hours_open=counts["hours_open"].where(counts["date"] > "2017"))


def power(record, as_of):
    return aafms.plan_in_full(record, as_of).districts[POWER].iloc[0].to_numpy(float)


@pytest.mark.parametrize("told", [0.035, 0.14])
def test_a_power_that_is_told_wrongly_is_corrected_by_catch_against_the_towers(river, told):
    record = river(more=f"[management]\nfishing_power_per_hour = {told}", counts=this_seasons_hours)
    first, later = power(record, "2017-06-15"), power(record, "2017-07-10")
    assert first == pytest.approx(told * np.exp([0, -1.2816 * 0.4, 1.2816 * 0.4]), rel=1e-3)
    assert abs(np.log(later[0] / TRUE_POWER)) < np.log(2) / 3
    assert later[2] / later[1] < first[2] / first[1]


def test_past_hours_narrow_the_prior_and_later_ones_change_nothing(river):
    def without_later_hours(counts):
        return counts.assign(hours_open=counts["hours_open"].where(counts["date"] < "2016-06-16"))

    known, unknown = (
        power(river(counts=one), "2016-06-15") for one in (lambda c: c, this_seasons_hours)
    )
    assert known[0] == pytest.approx(TRUE_POWER, rel=0.05)
    assert unknown[1] < known[1] < known[2] < unknown[2]
    assert (power(river(counts=without_later_hours), "2016-06-15") == known).all()


def test_a_binding_river_sets_the_hours_and_is_named(river):
    weak = ("Creek = [50_000]", "Creek = [115_000]")
    free, bound = (
        aafms.plan_in_full(river(weak, more=more), "2017-07-01", risk=0.1)
        for more in ("", '[management]\nbinding_rivers = ["Creek"]')
    )
    chances = [
        plan.rivers.set_index("river").loc["Creek", "p_below_goal"] for plan in (free, bound)
    ]
    assert chances[0] > 0.15
    assert 0 < chances[1] <= 0.1
    assert "as set by the Creek" in bound.districts["why"][0]
    assert bound.districts["season_catch"][0] < free.districts["season_catch"][0]
    assert bound.districts["season_catch"][1] == free.districts["season_catch"][1]


def test_a_binding_river_needs_a_goal(river):
    with pytest.raises(aafms.InputError, match=r"'Creak', which has no goal.*Main, Creek"):
        aafms.plan(river(more='[management]\nbinding_rivers = ["Creak"]'))
