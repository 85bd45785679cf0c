"""One evening's plan in full: the periods of the next days, and where they would lead."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from aafms.policies.planner.effort import (
    EFFORTS,
    Calendars,
    Periods,
    choose_efforts,
    fixed_in,
    hours_at,
    periods_at,
)
from aafms.policies.planner.prospects import Projection, Prospects
from aafms.season.arrays import Floats


@dataclass(frozen=True)
class Course:
    """The periods of the days planned, followed by a steady effort to the season's end."""

    prospects: Prospects
    periods: Periods
    hours: Floats
    """(day to come, district): between each day's two midnights."""
    wanted_hours: Mapping[tuple[str, int], float] = field(default_factory=dict)
    """What the steady effort asks of each day planned, before the processors are considered."""

    def period_hours(self, row: int, days: range) -> list[float]:
        """How long the periods that open on each of `days` are."""
        name = self.prospects.districts[row].name
        return [sum(one.hours for one in self.periods[name, day]) for day in days]

    @cached_property
    def projection(self) -> Projection:
        return self.prospects.project(self.hours)

    @cached_property
    def final(self) -> Floats:
        """(district, draw): the season's escapement."""
        return self.prospects.final_escapement(self.projection)

    def p_below_goal(self, row: int) -> float:
        return float(np.mean(self.final[row] < self.prospects.districts[row].goal[0]))

    def binding_river(self, row: int) -> tuple[str, float]:
        """The district's binding river that is likeliest to miss its goal, and that chance."""
        chances = self.prospects.binding_chances(self.projection)
        own = [(river, chance) for at, river, chance in chances if at == row]
        return max(own, key=lambda one: one[1], default=("", 0.0))


class Planner:
    """Plans the `days` after `prospects.today`, leaving the `announced` periods as they are."""

    def __init__(self, prospects: Prospects, risk: float, days: range, announced: Periods) -> None:
        self.prospects, self.risk, self.days, self.announced = prospects, risk, days, announced
        districts = prospects.districts
        self._all_calendars = Calendars(districts)
        self._calendars = self._all_calendars.after(prospects.today, announced)
        aims = np.array([one.aim_fish for one in districts])
        self.efforts = choose_efforts(prospects, self._calendars, aims, risk)

    @cached_property
    def recommended(self) -> Course:
        return self.with_periods({})

    def with_periods(self, given: Periods) -> Course:
        """The recommended course but for those periods. The later effort does not make up."""
        today, settled = self.prospects.today, {**self.announced, **given}
        periods, wanted = dict(settled), {}
        for row, district in enumerate(self.prospects.districts):
            fixed = fixed_in(district, settled)
            for day in self.days:
                if day not in fixed:
                    periods[district.name, day], wanted[district.name, day] = periods_at(
                        self.prospects, row, self.efforts[row], day, fixed
                    )
        hours_by_day = hours_at(self._all_calendars.after(today, periods), self.efforts)
        return Course(self.prospects, periods, hours_by_day, wanted)

    def steady(self, effort: int) -> Course:
        """Every district at that effort, from tomorrow on."""
        return Course(self.prospects, {}, self._calendars[effort])

    def distinct_efforts(self, row: int) -> list[int]:
        """The efforts that give a district more hours than the one before."""
        season_hours = self._calendars[:, :, row].sum(axis=1)
        return [e for e in EFFORTS if e == 0 or season_hours[e] > season_hours[e - 1]]
