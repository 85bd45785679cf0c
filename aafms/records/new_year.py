"""Noticing a run that crosses New Year in a record that does not say so."""

import datetime as dt

import numpy as np

from aafms.records.layout import FISH
from aafms.records.record import Record
from aafms.season.calendar import COMMON_YEAR

_REACH_DAYS = 30  # to each side of New Year, and of any other day that might divide the seasons
_TRICKLE = 0.05  # of the days' figures: a dam counts a few fish all winter


def unset_winter_season(record: Record) -> str | None:
    """What to tell the user if calendar years would cut each run in two, and otherwise None."""
    if record.fishery.season:
        return None
    by_day = np.zeros(365)
    for rows, figures in ((record.index, ["index"]), (record.counts, list(FISH))):
        fish = np.nansum(np.abs(rows[figures].to_numpy()), axis=1)
        day = np.minimum(rows["date"].dt.day_of_year.to_numpy() - 1, 364)
        by_day += np.bincount(day, fish, 365) / (fish.sum() or 1)
    around = np.sum(
        [np.roll(by_day, shift) for shift in range(1 - _REACH_DAYS, _REACH_DAYS + 1)], 0
    )
    is_cut = by_day[:_REACH_DAYS].any() and by_day[-_REACH_DAYS:].any()
    if not is_cut or around[0] <= 10 * around.min() or (around.min() and around[0] < _TRICKLE):
        return None
    quietest = int(np.median(np.flatnonzero(around == around.min())))
    days = np.flatnonzero(np.roll(by_day, -quietest))[[0, -1]] + quietest
    first, last = (dt.date(COMMON_YEAR, 1, 1) + dt.timedelta(days=day) for day in days.tolist())
    return (
        "The run crosses New Year, so one calendar year holds parts of two seasons. "
        f'Set season = ["{first:%m-%d}", "{last:%m-%d}"], or your own dates, in fishery.toml.'
    )
