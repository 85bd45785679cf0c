"""Choosing one level of effort for the rest of the season.

Fishing hard today and closing later if need be would run more risk than it states, and would take
the escapement from the run's last stocks. So every calendar on offer is a steady one.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from aafms.policies.managed_district import Fixed, ManagedDistrict
from aafms.policies.planner.fleet import DAILY_POWER_LOG_SD, effective_hours
from aafms.policies.planner.prospects import Prospects
from aafms.policies.slots import Slots, steady_periods
from aafms.season.arrays import Floats
from aafms.season.estimate import Z90
from aafms.season.openings import Opening, daily_hours

EFFORTS = range(25)
"""Hours a day, on average, before closed days and the limits on periods."""

Efforts = NDArray[np.int64]
Periods = Mapping[tuple[str, int], list[Opening]]
"""By district and the day on which they open. A closed day has none."""


def fixed_in(district: ManagedDistrict, periods: Periods) -> Fixed:
    """The district's own part of `periods`."""
    return {day: own for (name, day), own in periods.items() if name == district.name}


class Calendars:
    """The hours that each effort comes to on each day, within each district's constraints."""

    def __init__(self, districts: Sequence[ManagedDistrict]) -> None:
        self._districts = districts
        self._steady = np.stack([_steady_hours(one) for one in districts], axis=-1)

    def after(self, today: int, announced: Periods) -> Floats:
        """(effort, day to come, district): the hours between each day's two midnights."""
        parts = self._steady[:, :, today + 1 :].copy()
        n_days, given = self._steady.shape[2], np.zeros(parts.shape[2:])
        for row, district in enumerate(self._districts):
            fixed = fixed_in(district, announced)
            periods = [*chain.from_iterable(fixed.values())]
            given[:, row] = daily_hours(periods, n_days)[today + 1 :]
            last_touched = max([today + district.days_ahead - 1, *fixed])
            last_touched = max([last_touched, *(int(one.end // 24) for one in periods)])
            for day in range(today + 1, min(last_touched + 1, n_days)):
                own = 0.0 if day in fixed else _fished(district.slots(day, today, fixed), day)
                parts[:, :, day - today - 1, row] = own
        same_day, past_midnight = parts
        same_day[:, 1:] += past_midnight[:, :-1]
        return np.asarray(same_day + given)


def periods_at(
    prospects: Prospects, row: int, effort: int, day: int, fixed: Fixed
) -> tuple[list[Opening], float]:
    """A day's periods at that effort, and the hours that it asked for before the processors."""
    district, today = prospects.districts[row], prospects.today
    wanted = float(_fished(district.slots(day, today, fixed), day)[:, effort].sum())
    hours = _within_capacity(prospects, row, day, wanted)
    return district.openings(day, hours, today, fixed), wanted


def hours_at(calendars: Floats, efforts: Efforts) -> Floats:
    """(day to come, district), with each district at its own effort."""
    return calendars[efforts, :, np.arange(len(efforts))].T


def choose_efforts(prospects: Prospects, calendars: Floats, aims: Floats, risk: float) -> Efforts:
    """(district,): the most that leaves median escapement at its aim and keeps within the risk.

    The risk holds for each binding river too. Where nothing does, it is 0.
    Escapement falls as effort rises, so bisection finds it.
    """
    marks = np.array([aims, [one.goal[0] for one in prospects.districts]])[:, :, None]
    safe, unsafe = np.zeros(len(aims), dtype=np.int64), np.full(len(aims), len(EFFORTS))
    while (unsafe - safe > 1).any():
        tried = (safe + unsafe) // 2
        projection = prospects.project(hours_at(calendars, tried))
        final = prospects.final_escapement(projection)
        below_aim, below_goal = (final < marks).sum(axis=2) / final.shape[1]
        passes = (below_aim < 0.5) & (below_goal <= risk)
        for row, _, chance in prospects.binding_chances(projection):
            passes[row] &= chance <= risk
        safe, unsafe = np.where(passes, tried, safe), np.where(passes, unsafe, tried)
    return safe


def _within_capacity(prospects: Prospects, row: int, day: int, hours: float) -> float:
    """`hours`, cut to those that fill the processors even on a poor day's fishing."""
    district, ahead = prospects.districts[row], day - prospects.today - 1
    present = prospects.arrivals[ahead, row] + (prospects.lingering[row] if ahead == 0 else 0)
    few_fish = np.sort(present)[len(present) // 10]
    if few_fish <= district.capacity_fish:
        return hours
    poor_power = prospects.power_per_hour[row].mean() * math.exp(-Z90 * DAILY_POWER_LOG_SD)
    needed = np.array(-math.log1p(-district.capacity_fish / few_fish) / poor_power)
    enough = math.ceil(effective_hours(needed, 1 / prospects.fleets[row].hours_exponent))
    return min(hours, max(enough, district.slots(day, prospects.today).least_hours))


def _steady_hours(district: ManagedDistrict) -> Floats:
    """(2, effort, day). Days beyond the tide table, which are not planned yet, repeat its last."""
    hours, slots = np.zeros((2, len(EFFORTS), district.calendar.n_days)), None
    for day in range(district.calendar.n_days):
        if district.has_times(day):
            slots = district.slots(day, -district.days_ahead)
        if slots and not district.is_closed(day):
            hours[:, :, day] = _fished(slots, day)
    return hours


def _fished(slots: Slots, day: int) -> Floats:
    """(2, effort). An effort below the shortest period is fished as that, on some days only."""
    turn = int(f"{day:09b}"[::-1], 2) / 2**9  # 0, 1/2, 1/4, 3/4...: evenly spread (van der Corput)
    hours = _either_side_of_midnight(slots).copy()
    hours[:, : math.floor(slots.least_hours * turn) + 1] = 0
    return hours


@lru_cache(maxsize=1024)
def _either_side_of_midnight(slots: Slots) -> Floats:
    hours = np.zeros((2, len(EFFORTS)))
    for effort in EFFORTS:
        for opens, length in steady_periods(slots, effort):
            before = min(length, 24 - opens)
            hours[:, effort] += before, length - before
    return hours
