"""The rivers, up which escaping fish swim to the counting towers."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import gammainc

from aafms.season.arrays import Floats

_LEAST_CV = 0.001


def swim_days(tower_lag_days: int) -> float:
    """The mean swim. A manager's lag runs from the middle of a fish's last day in the district."""
    return max(tower_lag_days - 0.5, 0)


class Rivers:
    """Each cohort that leaves a district reaches its towers over a spread of hours."""

    def __init__(self, tower_lag_days: tuple[int, ...], delay_cv: float, n_days: int) -> None:
        self._passing = _passing_shares(tower_lag_days, max(delay_cv, _LEAST_CV))
        self._window = self._passing.shape[1]
        # By the hour, after one window of empty hours before the season.
        self._left = np.zeros((len(tower_lag_days), self._window + 24 * n_days))

    def enter(self, now: float, fish: Sequence[float]) -> None:
        """A cohort leaves each district."""
        self._left[:, self._window + int(now)] = fish

    def count(self, day: int) -> Floats:
        """(district,): the fish that passed the towers on that day, which has just ended."""
        midnight = 24 * (day + 1)
        return np.asarray(
            np.vecdot(self._left[:, midnight : midnight + self._window], self._passing)
        )


@lru_cache(maxsize=16)
def _passing_shares(tower_lag_days: tuple[int, ...], cv: float) -> Floats:
    """(district, hour of leaving, up to now): the share of a cohort that passed in the last day.

    Swimming times follow a gamma distribution.
    """
    mean_hours = np.array([[24 * swim_days(lag)] for lag in tower_lag_days])
    longest_hours = math.ceil(mean_hours.max() * (1 + 8 * cv))
    hours_swum = np.arange(-24, longest_hours + 25).clip(-0.5, longest_hours) + 0.5
    passed = gammainc(cv**-2, hours_swum / (cv**2 * np.maximum(mean_hours, 1e-9)))
    passed /= passed[:, -1:]
    return np.ascontiguousarray((passed[:, 24:] - passed[:, :-24])[:, ::-1])
