"""The run by the day it reached the districts: catch, plus tower counts moved back by their lags.

The latest days are incomplete, since their escapement is still on its way to the towers. Reading
them as complete would take a closed district for a missing run.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aafms.season.arrays import Flags, Floats
from aafms.season.observations import Observations


class Inshore(NamedTuple):
    """Each array is (district, day)."""

    counted: Floats
    """The fish reported so far that arrived on that day."""
    missing: Floats
    """A stand-in for those not reported yet: the last catch or escapement known."""
    days_behind: NDArray[np.intp]
    """Since the district's last complete day, so 0 when that day is complete."""

    @property
    def reported_share(self) -> Floats:
        """The likely share of the day's fish that has been reported: 0 for days to come."""
        whole, complete = self.counted + self.missing, (self.days_behind == 0).astype(float)
        share: Floats = np.divide(self.counted, whole, out=complete, where=self.counted > 0)
        return share


def inshore_run(seen: Observations) -> Inshore:
    """What is known of each day's arrivals."""
    if seen.has_running_sum:
        return _from_running_sums(seen)
    # A count that was never split cannot be moved, so it is treated as catch.
    unsplit = np.isnan(seen.catch) & np.isfinite(seen.district_count)
    catch = np.where(unsplit, seen.district_count, seen.catch)
    caught = np.where(np.isnan(catch), 0, catch)
    at_tower = np.array([seen.district_counted - caught, np.where(unsplit, 0, seen.escapement)])
    escaped, escapement = at_district(at_tower, seen.season.tower_lag_days)
    escapement[unsplit & np.isnan(escapement)] = 0

    parts = np.array([catch, escapement])
    known = np.isfinite(parts)
    last_known = np.take_along_axis(parts, np.maximum(_latest(known), 0), axis=2)
    missing = (np.fmax(last_known - [caught, escaped], 0) * ~known).sum(axis=0)
    return Inshore(caught + escaped, missing, _days_behind(known[0] & known[1]))


def _from_running_sums(seen: Observations) -> Inshore:
    """A sum that skips days is spread evenly over them."""
    day = np.arange(len(seen.running_sum))
    summed = day[np.isfinite(seen.running_sum)]
    running = [np.interp(day, summed, fish.cumsum()[summed], 0) for fish in seen.district_counted]
    counted = np.diff(running, prepend=0)
    complete = np.broadcast_to(day <= summed[-1], counted.shape)
    return Inshore(counted, np.zeros_like(counted), _days_behind(complete))


def at_district(at_tower: Floats, lag_days: tuple[int, ...]) -> Floats:
    """(part, district, day): moved back by the lags. The first part must hold no NaN."""
    n_days = at_tower.shape[-1]
    # The season's last count closes the books: no more is on its way (NaN until then).
    moved = (0 * at_tower[..., -1:]).repeat(n_days, axis=-1)
    lags = np.minimum(lag_days, n_days - 1)
    for row, lag in enumerate(lags.tolist()):
        moved[..., row, : n_days - lag] = at_tower[..., row, lag:]
    moved[..., 0] += (at_tower[0] * (np.arange(n_days) < lags[:, None])).sum(axis=1)
    return moved


def _latest(known: Flags) -> NDArray[np.intp]:
    """For each day, the last day up to it that is known, or -1."""
    return np.maximum.accumulate(known * np.arange(1, known.shape[-1] + 1), axis=-1) - 1


def _days_behind(complete: Flags) -> NDArray[np.intp]:
    return np.arange(complete.shape[-1]) - _latest(complete)
