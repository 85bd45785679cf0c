"""The test fishery's usual curve and catchability, as Mundy's rules take them."""

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.timing.densities import Logistic, Skewed


def peak_day(calibration: Calibration) -> float:
    """The index's usual mean day."""
    told = calibration.index_rule
    return calibration.index_timing.mean_day.mean if told is None else told.mean_day


def daily_shares(calibration: Calibration, n_days: int, shift_days: float = 0) -> Floats:
    """(day,): each day's share of the season's index, for a run that many days late.

    The curve is Mundy's logistic where the calibration gives one. Otherwise it is the skewed curve
    against which the calibration's catchability was measured.
    """
    told = calibration.index_rule
    curve = (
        Skewed(peak_day(calibration), calibration.index_timing.spread_days.median)
        if told is None
        else Logistic.from_moments(told.mean_day, told.spread_days)
    )
    return np.diff(curve.cdf(np.arange(n_days + 1) - 0.5 - shift_days))


def usual_fish_per_index(calibration: Calibration) -> float | None:
    """The catchability with which a season starts, if any earlier season tells it."""
    if calibration.index_rule is not None:
        return calibration.index_rule.fish_per_index
    return None if calibration.fish_per_index is None else calibration.fish_per_index.median
