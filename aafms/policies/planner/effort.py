"""Choosing one level of effort for the rest of the season.

Fishing hard today and closing later if need be would run more risk than it states, and would take
the escapement from the run's last stocks. So every calendar on offer is a steady one.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from aafms.policies.managed_district import ManagedDistrict
from aafms.policies.planner.fleet import DAILY_POWER_LOG_SD
from aafms.policies.planner.prospects import Prospects
from aafms.season.arrays import Floats
from aafms.season.estimate import Z90

EFFORTS = range(25)
"""Hours a day, on average, before closed days and the limits on periods."""

Efforts = NDArray[np.int64]
Announced = Mapping[tuple[str, int], float]
"""Hours already fixed, by district and day."""


class Calendars:
    """The hours that each effort comes to on each day, within each district's constraints."""

    def __init__(self, districts: Sequence[ManagedDistrict]) -> None:
        self._districts = districts
        self._hours = np.stack([_steady_hours(one) for one in districts], axis=-1)

    def after(self, today: int, announced: Announced) -> Floats:
        """(effort, day to come, district)."""
        hours = self._hours[:, today + 1 :].copy()
        for row, district in enumerate(self._districts):
            for ahead in range(min(district.days_ahead - 1, hours.shape[1])):  # short of notice
                wanted = hours[:, ahead, row]
                wanted[:] = [district.hours_within(today + 1 + ahead, h, today) for h in wanted]
            for (name, day), fixed in announced.items():
                if name == district.name and day > today:
                    hours[:, day - today - 1, row] = fixed
        return hours


def hours_at(calendars: Floats, efforts: Efforts) -> Floats:
    """(day to come, district), with each district at its own effort."""
    return calendars[efforts, :, np.arange(len(efforts))].T


def choose_efforts(prospects: Prospects, calendars: Floats, aims: Floats, risk: float) -> Efforts:
    """(district,): the most that leaves median escapement at its aim and keeps within the risk.

    Where nothing does, it is 0. Escapement falls as effort rises, so bisection finds it.
    """
    marks = np.array([aims, [one.goal[0] for one in prospects.districts]])[:, :, None]
    safe, unsafe = np.zeros(len(aims), dtype=np.int64), np.full(len(aims), len(EFFORTS))
    while (unsafe - safe > 1).any():
        tried = (safe + unsafe) // 2
        final = prospects.final_escapement(prospects.project(hours_at(calendars, tried)))
        below_aim, below_goal = (final < marks).sum(axis=2) / final.shape[1]
        passes = (below_aim < 0.5) & (below_goal <= risk)
        safe, unsafe = np.where(passes, tried, safe), np.where(passes, unsafe, tried)
    return safe


def within_capacity(prospects: Prospects, row: int, day: int, hours: float) -> float:
    """`hours`, cut to those that fill the processors even on a poor day's fishing."""
    district, ahead = prospects.districts[row], day - prospects.today - 1
    present = prospects.arrivals[ahead, row] + (prospects.lingering[row] if ahead == 0 else 0)
    few_fish = np.sort(present)[len(present) // 10]
    if few_fish <= district.capacity_fish:
        return hours
    poor_power = prospects.power_per_hour[row].mean() * math.exp(-Z90 * DAILY_POWER_LOG_SD)
    enough = math.ceil(-math.log1p(-district.capacity_fish / few_fish) / poor_power)
    return min(hours, max(enough, district.shortest_hours))


def _steady_hours(district: ManagedDistrict) -> Floats:
    """(effort, day). An effort below the shortest period is fished as that, on some days only."""
    n_days, shortest = district.calendar.n_days, district.shortest_hours
    long_before = -district.days_ahead
    by_closures: dict[tuple[bool, bool], list[float]] = {}
    hours = np.empty((len(EFFORTS), n_days))
    for day in range(n_days):
        closures = district.is_closed(day), district.is_closed(day + 1)
        if closures not in by_closures:
            by_closures[closures] = [
                district.hours_within(day, max(effort, shortest), long_before) for effort in EFFORTS
            ]
        hours[:, day] = by_closures[closures]
    return hours * (np.array(EFFORTS)[:, None] > shortest * _turns(n_days))


def _turns(n_days: int) -> Floats:
    """(day,): 0, 1/2, 1/4, 3/4, ... The days below any level are evenly spread (van der Corput)."""
    return np.array([int(f"{day:09b}"[::-1], 2) / 2**9 for day in range(n_days)])
