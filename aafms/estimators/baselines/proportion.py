"""The `proportion` rule: the count over its usual share by that date."""

import math

import numpy as np

from aafms.season.calibration import Calibration
from aafms.season.estimate import Interval
from aafms.season.observations import Observations
from aafms.timing.densities import skewed_cdf


def proportion(seen: Observations, calibration: Calibration) -> Interval | None:
    """Count over its usual share by that date (Walters and Buckingham 1975).

    The variance is theirs, as Mundy (1979, chapter 4) gives it but for a misprinted factor of 2.
    """
    reported_days = np.flatnonzero(np.isfinite(seen.cumulative_count))
    if seen.counted <= 0:
        return None
    share, variance = _usual_share(int(reported_days[-1]), calibration)
    if share <= 0:
        return None
    relative_variance = variance / share**2 * (1 + 2 * variance / share**2)
    return Interval.lognormal(seen.counted / share, math.sqrt(math.log1p(relative_variance)))


def _usual_share(day: int, calibration: Calibration) -> tuple[float, float]:
    """The mean and variance of the share counted by that day."""
    usual = calibration.rivals.count_share
    if usual is not None:
        row = calibration.rivals.row(day, len(usual.mean))
        return usual.mean[row], usual.variance[row]
    # Without past counts, the prior curve one standard deviation early and late stands in for them.
    timing = calibration.timing
    mean_days = timing.mean_day.mean + timing.mean_day.sd * np.array([-1, 1])
    shares = skewed_cdf(day + 0.5, mean_days, timing.spread_days.median)
    return float(shares.mean()), float(shares.var())
