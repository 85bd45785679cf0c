"""How a season strays from its curve: the Gaussian part of the model."""

from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.priors import Prior
from aafms.season.arrays import Floats


class Spells(NamedTuple):
    """Noise in logs that lasts a few days: a first-order autoregression."""

    variance: float
    daily_correlation: float

    def covariance(self, days_apart: Floats) -> Floats:
        return self.variance * self.daily_correlation ** np.abs(days_apart)


PULSE = Spells(0.08, 0.7)
"""Bunching of the run, seen offshore and again inshore: what tells the lag."""
INSHORE = Spells(0.08, 0.7)
"""Openings, tides and milling."""
DRIFT = Spells(0.04, 0.88)
"""Catchability wandering within the season."""
SAMPLING_VARIANCE = 0.05
"""Of a day's index, with every station fished."""

COUNT_ROUGHNESS, INDEX_ROUGHNESS = 0.04, 0.06
"""What those come to from one day to the next, measured as `hindsight.Fit.roughness` is."""

_ROW_VARIANCE = 0.004  # keeps the tails, which the loadings silence, from being exact
_LEAST_SIZE_VARIANCE = 0.01
_CALMING_PER_SPREAD = 0.3  # early counts hang on a few openings, and later ones are steadier


class Noise(NamedTuple):
    covariance: Floats
    """(lag, row, row)."""
    daily_variance: Floats
    """(row,): the part that is not common to the whole season."""


def season_noise(prior: Prior, lag_days: Floats, loading: Floats, in_sum: Floats) -> Noise:
    """`in_sum` is (row,): how far the season's sum moves with each row's noise, before loading."""
    n_days = prior.n_days
    day = np.arange(n_days, dtype=float)
    apart = day[:, None] - day
    spreads_late = np.clip((day - prior.mean_day.mean) / prior.spread_days.median, -2, 2)
    unsteadiness = np.exp(-_CALMING_PER_SPREAD * spreads_late)
    pulse, exponent = PULSE.covariance(apart), prior.index_exponent
    in_counts = pulse + np.outer(unsteadiness, unsteadiness) * INSHORE.covariance(apart)
    in_counts += prior.extra_count_variance * np.eye(n_days)
    in_index = exponent**2 * pulse + DRIFT.covariance(apart)
    in_index += (SAMPLING_VARIANCE + prior.extra_index_variance) * np.eye(n_days)
    shared = (exponent * PULSE.covariance(apart - lag) for lag in lag_days)
    daily = np.array([np.block([[in_counts, both], [both.T, in_index]]) for both in shared])

    # Daily noise and timing already make the total uncertain. Its size gets what they leave.
    weight = in_sum[:n_days]
    wanted = prior.total_log_sd**2 * (1 - prior.size_timing_correlation**2)
    size = max((wanted - weight @ in_counts @ weight) / weight.sum() ** 2, _LEAST_SIZE_VARIANCE)
    by_size = np.repeat([1, exponent], n_days)
    by_catchability = np.repeat([0, prior.catchability_log_sd], n_days)
    seasonal = size * np.outer(by_size, by_size) + np.outer(by_catchability, by_catchability)
    return Noise(
        (daily + seasonal) * np.outer(loading, loading) + _ROW_VARIANCE * np.eye(2 * n_days),
        np.diagonal(daily[0]) * loading**2 + _ROW_VARIANCE,
    )
