"""From the test fishery to the districts: the lag, and the shape of the run offshore."""

import math
from collections.abc import Mapping

import numpy as np

from aafms.estimators.calibration.hindsight import Fit
from aafms.estimators.calibration.trend import LONG_HALF_LIFE_YEARS, recency
from aafms.season.arrays import Floats
from aafms.season.calibration import Normal

_DEFAULT_LAG_DAYS = Normal(mean=6.5, sd=2.0)
_DEFAULT_WIDENING = 1.25
_SMOOTHING_DAYS = 2.0
_EXPONENT = 0.7
_HALF_LOGISTIC_SD = math.pi / math.sqrt(12)


def offshore_shares(n_days: int, mean_day: Floats | float, spread_days: Floats | float) -> Floats:
    """(day, ...): the run passing the test fishery, where it is not yet skewed as it is inshore."""
    shape = np.broadcast(mean_day, spread_days).shape
    day_ends = np.arange(n_days + 1).reshape(-1, *[1] * len(shape)) - 0.5
    passed: Floats = np.tanh(_HALF_LOGISTIC_SD * (day_ends - mean_day) / spread_days) / 2
    return np.diff(passed, axis=0)


def fit_passage(counted: Mapping[int, Fit], indexed: Mapping[int, Fit]) -> tuple[Normal, float]:
    """The lag, and how much wider the index's curve is than the counts'."""
    years = sorted(counted.keys() & indexed.keys())
    if not years:
        return _DEFAULT_LAG_DAYS, _DEFAULT_WIDENING
    weights = recency(np.array(years, dtype=float), LONG_HALF_LIFE_YEARS)
    trust = weights.sum() / (weights.sum() + 0.5)
    n_days = len(counted[years[0]].daily)

    lags = np.arange(0, n_days / 3, 0.25)
    misfit = weights @ [_misfit(indexed[y].daily, _moved_back(counted[y], lags)) for y in years]
    lag = _DEFAULT_LAG_DAYS.mean + trust * (lags[misfit.argmin()] - _DEFAULT_LAG_DAYS.mean)

    widenings = np.geomspace(0.7, 2, 36)
    misfit = weights @ [
        _misfit(
            indexed[year].daily,
            offshore_shares(n_days, curve.mean_day - lag, curve.spread_days * widenings),
        )
        for year in years
        for curve in [counted[year].curve]
    ]
    widening = _DEFAULT_WIDENING * (widenings[misfit.argmin()] / _DEFAULT_WIDENING) ** trust
    return Normal(mean=lag, sd=max(lag / 4, 1) * math.sqrt(1 + 1 / weights.sum())), float(widening)


def _moved_back(counts: Fit, lags: Floats) -> Floats:
    """(day, lag): the fish that arrived that many days later, smoothed, as a net would see them."""
    day = np.arange(len(counts.daily))
    known = np.isfinite(counts.daily)
    arrived = np.interp(day, day[known], counts.daily[known], left=0, right=0)
    kernel = np.exp(-0.5 * ((day[:, None] - day) / _SMOOTHING_DAYS) ** 2)
    moved: Floats = np.interp(day[:, None] + lags, day, (kernel @ arrived) ** _EXPONENT, right=0)
    return moved


def _misfit(index: Floats, candidates: Floats) -> Floats:
    """(candidate,): the share of the index that each (day, candidate) shape leaves unexplained."""
    fished = np.isfinite(index)
    observed, expected = np.sqrt(index[fished]), np.sqrt(np.maximum(candidates[fished], 0))
    unexplained: Floats = 1 - (observed @ expected) ** 2 / (
        (observed @ observed) * (expected**2).sum(axis=0) + 1e-300
    )
    return unexplained
