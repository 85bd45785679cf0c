"""One evening's plan in full: the periods of the next days, and where they would lead."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aafms.policies.planner.effort import (
    EFFORTS,
    Calendars,
    choose_efforts,
    hours_at,
    within_capacity,
)
from aafms.policies.planner.prospects import Projection, Prospects
from aafms.season.arrays import Floats
from aafms.season.openings import Opening

Periods = Mapping[tuple[str, int], Sequence[Opening]]
"""By district and day. A closed day has none."""


@dataclass(frozen=True)
class Course:
    """The periods of the days planned, followed by a steady effort to the season's end."""

    prospects: Prospects
    periods: Periods
    steady_hours: Floats
    """(day to come, district)."""

    @cached_property
    def hours(self) -> Floats:
        """(day to come, district)."""
        hours, names = self.steady_hours.copy(), [one.name for one in self.prospects.districts]
        for (name, day), total in _total_hours(self.periods).items():
            hours[day - self.prospects.today - 1, names.index(name)] = total
        return hours

    @cached_property
    def projection(self) -> Projection:
        return self.prospects.project(self.hours)

    @cached_property
    def final(self) -> Floats:
        """(district, draw): the season's escapement."""
        return self.prospects.final_escapement(self.projection)

    def p_below_goal(self, row: int) -> float:
        return float(np.mean(self.final[row] < self.prospects.districts[row].goal[0]))

    def with_periods(self, periods: Periods) -> "Course":
        """The same course but for those periods. The later effort does not make up for them."""
        return Course(self.prospects, {**self.periods, **periods}, self.steady_hours)


class Planner:
    """Plans the `days` after `prospects.today`, leaving the `announced` periods as they are."""

    def __init__(self, prospects: Prospects, risk: float, days: range, announced: Periods) -> None:
        self.prospects, self.risk, self.days, self.announced = prospects, risk, days, announced
        districts = prospects.districts
        self._calendars = Calendars(districts).after(prospects.today, _total_hours(announced))
        aims = np.array([one.aim_fish for one in districts])
        self.efforts = choose_efforts(prospects, self._calendars, aims, risk)

    @cached_property
    def recommended(self) -> Course:
        hours = hours_at(self._calendars, self.efforts)
        return Course(self.prospects, {**dict(self._periods(hours)), **self.announced}, hours)

    def steady(self, effort: int) -> Course:
        """Every district at that effort, from tomorrow on."""
        return Course(self.prospects, {}, self._calendars[effort])

    def distinct_efforts(self, row: int) -> list[int]:
        """The efforts that give a district more hours than the one before."""
        season_hours = self._calendars[:, :, row].sum(axis=1)
        return [e for e in EFFORTS if e == 0 or season_hours[e] > season_hours[e - 1]]

    def _periods(self, hours: Floats) -> Iterator[tuple[tuple[str, int], list[Opening]]]:
        today = self.prospects.today
        for row, district in enumerate(self.prospects.districts):
            for day in self.days:
                steady = float(hours[day - today - 1, row])
                wanted = within_capacity(self.prospects, row, day, steady)
                yield (district.name, day), district.openings(day, wanted, today)


def _total_hours(periods: Periods) -> dict[tuple[str, int], float]:
    return {place: sum(one.hours for one in openings) for place, openings in periods.items()}
