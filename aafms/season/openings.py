"""Fishing periods, the hours that they come to on each day, and the share of the fish they take."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats

LONGEST_PERIOD_HOURS = 168


class Opening(NamedTuple):
    """One fishing period, which starts at `opens_hour` o'clock on `day` and may pass midnight.

    Attributes:
        district: One of `seen.season.districts`.
        day: Days from the season's first, so that `seen.today + 1` is tomorrow.
        hours: The length of the period.
        opens_hour: Hours after midnight, such as 16.5 for half past four in the afternoon.

    Examples:
        >>> list(aafms.Opening("Egegik", day=20, hours=36, opens_hour=18).hours_by_day())
        [(20, 6), (21, 24), (22, 6)]
    """

    district: str
    day: int
    hours: float
    opens_hour: float = 0.0

    @property
    def start(self) -> float:
        """When it opens, in hours from the start of the season."""
        return 24 * self.day + self.opens_hour

    @property
    def end(self) -> float:
        """When it closes, in hours from the start of the season."""
        return self.start + self.hours

    def hours_by_day(self) -> Iterator[tuple[int, float]]:
        """Each day on which it is open, with its hours between that day's two midnights."""
        day, opens_hour, hours_left = self.day, self.opens_hour, self.hours
        while hours_left > 1e-9:
            hours = min(hours_left, 24 - opens_hour)
            yield day, hours
            day, opens_hour, hours_left = day + 1, 0, hours_left - hours


def daily_hours(openings: Iterable[Opening], n_days: int) -> Floats:
    """(day,): the hours for which one district is open. Where periods overlap they count once."""
    total, covered_until = np.zeros(n_days), -np.inf
    for opening in sorted(openings, key=lambda one: one.start):
        day, opens_hour = divmod(max(opening.start, covered_until), 24)
        rest = Opening("", int(day), opening.end - 24 * day - opens_hour, opens_hour)
        covered_until = max(covered_until, opening.end)
        for open_day, hours in rest.hours_by_day():
            if 0 <= open_day < n_days:
                total[open_day] += hours
    return total


def harvest_share(hours: Floats | float, fishing_power_per_hour: Floats | float) -> Floats:
    """The share of the fish in a district that a day's `hours` of fishing take."""
    # In place, and without the far slower expm1: the planner calls this on thousands of draws.
    share = np.asarray(-fishing_power_per_hour * hours, dtype=float)
    np.exp(share, out=share)
    np.subtract(1, share, out=share)
    return share
