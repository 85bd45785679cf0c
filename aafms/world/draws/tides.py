"""The tides, and the cohorts of fish that come in on them."""

from dataclasses import dataclass

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.season.tides import Tide
from aafms.world.draws.chance import Chance

TIDE_HOURS = 12.4206  # from one high water to the next, as the moon sets it
SPRING_TO_SPRING_HOURS = 354.37
MEAN_LEVEL_M = 3.0
AMPLITUDE_M = 2.5
SPRING_GAIN = 0.2
TABLE_MARGIN_DAYS = 2  # so that a period at either end of the season can be timed from a tide
ARRIVAL_LEAD_HOURS = 12
"""A day's fish enter from the noon before it to its own noon, in time for that day's fishing."""


@dataclass(frozen=True)
class Tides:
    """The turns of the tide, which are the same in every district."""

    hours: Floats
    """(turn,): from the start of the season, and a little beyond either end. Low water is first."""
    heights_m: Floats

    def table(self, calendar: Calendar) -> tuple[Tide, ...]:
        """The tide table that the manager has."""
        times = np.datetime64(calendar.first, "m") + np.rint(60 * self.hours).astype(int)
        return tuple(map(Tide, times.tolist(), self.heights_m.tolist()))

    def low_waters(self, n_days: int) -> Floats:
        """Those within the season."""
        return self._within(self.hours[::2], n_days)

    def high_waters(self, n_days: int) -> Floats:
        """Those within the season."""
        return self._within(self.hours[1::2], n_days)

    @staticmethod
    def _within(hours: Floats, n_days: int) -> Floats:
        return hours[(hours >= 0) & (hours < 24 * n_days)]


def draw_tides(n_days: int, chance: Chance) -> Tides:
    """Two tides a day, later by 50 minutes each day, that swell and shrink over a fortnight."""
    daily_phase, spring_phase = chance.rng.random(2)
    first = -24 * TABLE_MARGIN_DAYS - TIDE_HOURS * daily_phase
    hours = np.arange(first, 24 * (n_days + TABLE_MARGIN_DAYS), TIDE_HOURS / 2)
    springs = np.cos(2 * np.pi * (hours / SPRING_TO_SPRING_HOURS + spring_phase))
    low_or_high = np.resize([-1, 1], len(hours))
    heights_m = MEAN_LEVEL_M + low_or_high * AMPLITUDE_M * (1 + SPRING_GAIN * springs)
    return Tides(np.rint(60 * hours) / 60, heights_m.round(2))


def cohorts_on(low_waters: Floats, arrivals: Floats) -> Floats:
    """(low water, district): the daily `arrivals`, (district, day), on their nearest tides."""
    n_days = arrivals.shape[1]
    day_edges = 24 * np.arange(n_days + 1) - ARRIVAL_LEAD_HOURS
    tide_edges = np.concatenate([[-np.inf], (low_waters[1:] + low_waters[:-1]) / 2, [np.inf]])
    arrived = np.hstack([np.zeros((len(arrivals), 1)), arrivals.cumsum(axis=1)])
    entered = np.rint([np.interp(tide_edges, day_edges, district) for district in arrived])
    return np.asarray(np.diff(entered).T)
