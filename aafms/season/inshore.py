"""The run by the day it reached the districts: catch, plus tower counts moved back by their lags.

The latest days are incomplete, since their escapement is still on its way to the towers. Reading
them as complete would take a closed district for a missing run.
"""

from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.observations import Observations

_FRESH_DAYS = 2
_FRESHNESS = 0.8  # what is left of a figure's worth after each further day


class Inshore(NamedTuple):
    """Each array is (district, day)."""

    counted: Floats
    """The fish reported so far that arrived on that day."""
    uncounted_share: Floats
    """The likely share of the day's fish not reported yet: 0 when complete, 1 for days to come."""
    missing: Floats
    """A rough figure for the fish not reported yet, from the latest days known."""

    def whole_fishery(self) -> tuple[Floats, Floats]:
        """(day,) twice: the fish counted, and the likely share not reported yet."""
        counted, missing = np.maximum(self.counted.sum(axis=0), 0), self.missing.sum(axis=0)
        without_fish = self.uncounted_share.mean(axis=0)
        return counted, np.divide(missing, counted + missing, out=without_fish, where=counted > 0)


def inshore_run(seen: Observations) -> Inshore:
    """What is known of each day's arrivals."""
    summed_days = np.flatnonzero(np.isfinite(seen.running_sum))
    if summed_days.size:
        uncounted = np.ones_like(seen.district_counted)
        uncounted[:, : summed_days[-1] + 1] = 0
        return Inshore(seen.district_counted, uncounted, np.zeros_like(uncounted))

    # A count that was never split cannot be moved, so it is treated as catch.
    unsplit = np.isnan(seen.catch) & np.isfinite(seen.district_count)
    catch = np.where(unsplit, seen.district_count, seen.catch)
    caught = np.where(np.isnan(catch), 0, catch)
    lags = seen.season.tower_lag_days
    escaped = _at_district(seen.district_counted - caught, lags)
    escapement = _at_district(np.where(unsplit, 0, seen.escapement), lags)
    escapement[unsplit & np.isnan(escapement)] = 0

    missing = _stand_in(catch, escapement) + np.where(
        np.isnan(escapement), np.maximum(_stand_in(escapement, catch) - escaped, 0), 0
    )
    counted = caught + escaped
    complete = np.isfinite(catch + escapement)
    share = np.divide(missing, counted + missing, out=np.ones_like(counted), where=counted > 0)
    return Inshore(counted, np.where(complete, 0, share), missing)


def _at_district(at_tower: Floats, lag_days: tuple[int, ...]) -> Floats:
    n_days = at_tower.shape[1]
    moved = np.empty_like(at_tower)
    for row, full_lag in enumerate(lag_days):
        lag = min(full_lag, n_days - 1)
        moved[row, : n_days - lag] = at_tower[row, lag:]
        # The season's last count closes the books: no more is on its way (NaN until then).
        moved[row, n_days - lag :] = 0 * at_tower[row, -1]
        moved[row, 0] += np.nansum(at_tower[row, :lag])
    return moved


def _stand_in(fish: Floats, other: Floats) -> Floats:
    """(district, day): a guess where `fish` is unknown, and 0 elsewhere.

    The last figure known is the best guess for a day or two. Through a longer gap the guess moves
    towards the usual ratio to the `other` part of the run, catch or escapement.
    """
    day = np.arange(fish.shape[1])
    known = np.isfinite(fish)
    latest = np.maximum.accumulate(known * day, axis=1)
    last_known = np.fmax(np.take_along_axis(fish, latest, axis=1), 0)
    own, others = np.fmax(fish, 0), np.fmax(other, 0)
    ratio = (own.sum(axis=1) + 1) / ((others * known).sum(axis=1) + 1)
    in_ratio = np.where(np.isnan(other), last_known, np.minimum(ratio, 2)[:, None] * others)
    fresh = _FRESHNESS ** np.maximum(day - latest - _FRESH_DAYS, 0)
    return np.where(known, 0, fresh * last_known + (1 - fresh) * in_ratio)
