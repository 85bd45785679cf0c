"""Scores of forecasts against what came true, element by element.

Arguments broadcast. An unknown forecast (NaN) gets an unknown score, never a good one.
"""

import numpy as np
from numpy.typing import ArrayLike

from aafms.season.arrays import Floats


def percentage_error(total: ArrayLike, actual: ArrayLike) -> Floats:
    """In percent, positive for a forecast that is too high. Its mean is the bias."""
    return np.asarray(100 * (np.asarray(total, float) / np.asarray(actual, float) - 1))


def absolute_percentage_error(total: ArrayLike, actual: ArrayLike) -> Floats:
    """In percent. Its mean is the error, or MAPE."""
    return np.abs(percentage_error(total, actual))


def weighted_interval_score(
    total: ArrayLike, p10: ArrayLike, p90: ArrayLike, actual: ArrayLike
) -> Floats:
    """Twice the mean pinball loss over the median and the 80% interval's ends. Lower is better.

    It is in the units of its arguments. A forecast without an interval counts as one of no width,
    and so scores its absolute error.
    """
    median = np.asarray(total, float)
    loss = np.zeros(())
    for level, point in ((0.1, p10), (0.5, total), (0.9, p90)):
        quantile = np.asarray(point, float)
        miss = np.asarray(actual, float) - np.where(np.isnan(quantile), median, quantile)
        loss = loss + np.maximum(level * miss, (level - 1) * miss)
    return 2 * loss / 3


def covered(p10: ArrayLike, p90: ArrayLike, actual: ArrayLike) -> Floats:
    """1 where the interval holds the truth, 0 where it misses, NaN where there is none."""
    low, high, truth = (np.asarray(value, float) for value in (p10, p90, actual))
    return np.where(np.isnan(low + high + truth), np.nan, (low <= truth) & (truth <= high))
