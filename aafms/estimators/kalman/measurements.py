"""From counts and the index to the bank's measurements."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from aafms.estimators.kalman.bank import Measurements
from aafms.estimators.kalman.counts import Counts
from aafms.estimators.kalman.model import Model
from aafms.estimators.kalman.noise import SAMPLING_VARIANCE
from aafms.estimators.kalman.priors import Scale
from aafms.estimators.transect import TransectIndex
from aafms.season.arrays import Floats
from aafms.season.observations import Observations

STAND_IN_VARIANCE = 0.15
"""Of the log of the fish that stand in for those not reported yet."""


def measure(
    seen: Observations, counts: Counts, transect: TransectIndex, model: Model, scale: Scale
) -> Measurements:
    """A measurement for each day known, in the order in which they stop changing."""
    uncounted = counts.uncounted_share
    known = np.concatenate([counts.in_usual_mix, transect.daily * scale.fish_per_index])
    variance = model.loading[:-1] ** 2 * np.concatenate(
        [
            STAND_IN_VARIANCE * uncounted**2 / np.maximum(1 - uncounted, 1e-9),
            SAMPLING_VARIANCE * (1 / transect.fished_share - 1),
        ]
    )
    first, floor = np.arange(len(known)), model.floor[:-1].copy()
    if seen.has_running_sum:
        days, first_days, steps, rounding_variance = _steps(seen.running_sum)
        known[: model.n_days] = np.nan
        known[days], first[days] = steps, first_days
        floor[days] *= days - first_days + 1
        variance[days] = rounding_variance / (steps + scale.total * floor[days]) ** 2
    order = _settling_order(model.n_days, max(seen.season.tower_lag_days))
    rows = order[np.isfinite(known[order])]
    value = np.log(known[rows] / scale.total + floor[rows])
    return Measurements(first[rows], rows, value, variance[rows])


@lru_cache(maxsize=4)
def _settling_order(n_days: int, tower_lag_days: int) -> NDArray[np.intp]:
    day = np.arange(n_days)
    return np.argsort(np.concatenate([day + tower_lag_days + 0.5, day]))


def _steps(running_sum: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats, float]:
    """Each step's last day, first day and fish, and the variance that rounding gives a step."""
    days = np.flatnonzero(np.isfinite(running_sum))
    # A sum that repeats may be stale, so it counts only once it rises or repeats again.
    rose = np.diff(running_sum[days], prepend=-1) != 0
    rose[-1] |= not rose[-2:].any()
    days = days[rose]
    unit = np.gcd.reduce(np.rint(running_sum[days]).astype(np.int64), initial=10**9)
    unit = 10 ** math.floor(math.log10(unit))
    steps = np.maximum(np.diff(running_sum[days], prepend=0), 0)
    return days, np.append(0, days[:-1] + 1), steps, unit**2 / 6
