"""The model that the bank filters: its hypotheses, and the curves that they expect.

A season is one vector of rows: a count row for each day, then an index row for each.

    log(count[t] / N0    + floor) = log(f[t] + floor) + a[t] (n + pulse[t] + inshore[t])
    log(index[t] K0 / N0 + floor) = log(g[t] + floor) + b[t] (e (n + pulse[t + lag]) + net[t])

The first term on the right depends on the hypothesis. The second is Gaussian and depends only on
the lag, which lets all the filters of one lag share a covariance and a gain. A last row, never
measured, is the log of the season's catchability over its prior.
docs/method/filter.md names the terms.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from aafms.estimators.calibration.transit_lag import offshore_shares
from aafms.estimators.kalman.noise import season_noise
from aafms.estimators.kalman.priors import Prior
from aafms.season.arrays import Floats
from aafms.timing.densities import skewed_cdf

CATCHABILITY_ROW = -1

# Of the run, over the spread in days: thinner days than this say little.
_COUNT_FLOOR, _INDEX_FLOOR = 0.084, 0.14
# The curve that best fits half a season strays further than a whole season's mean date does.
_TIMING_WIDENING = 1.5
_MEAN_DAY_REACH_SDS = 2.8
_MEAN_DAY_STEP_SPREADS = 0.25
_SPREAD_SDS = np.linspace(-2.4, 2.4, 5)
_LAG_SDS = np.array([-2.4, -1.4, -0.6, 0.2, 1.1, 2.2, 3.6])  # fish can dawdle more than hurry
_LAG_DEGREES_OF_FREEDOM = 4


@dataclass(frozen=True)
class Model:
    """A hypothesis is a lag and a curve, and a curve is a mean day and a spread."""

    n_days: int
    lag_days: Floats
    """(lag,)."""
    mean_day: Floats
    """(curve,), in rising order."""
    log_prior: Floats
    """(lag, curve)."""
    level: Floats
    """(lag, row, curve): each row's median share of the prior run, plus the floor."""
    log_level: Floats
    usual_level: Floats
    """(row,): the same for the prior curve."""
    floor: Floats
    """(row,)."""
    loading: Floats
    """(row,): a and b, which quiet the tails."""
    covariance: Floats
    """(lag, row, row)."""


@lru_cache(maxsize=4)
def build_model(prior: Prior) -> Model:
    """The model for a season's priors."""
    lag_days, log_lag_prior = _lags(prior)
    day_sds, spread_sds = _curve_grid(prior)
    mean_day = prior.mean_day.mean + day_sds * prior.mean_day.sd * _TIMING_WIDENING
    spread_days = prior.spread_days.median * np.exp(spread_sds * prior.spread_days.log_sd)
    log_size = prior.size_timing_correlation * day_sds * prior.total_log_sd
    log_prior = log_lag_prior[:, None] - (day_sds**2 + spread_sds**2) / 2

    floor = np.repeat([_COUNT_FLOOR, _INDEX_FLOOR], prior.n_days) / prior.spread_days.median
    usual = _usual_shares(prior)
    loading = np.sqrt(usual / (usual + floor))
    noise = season_noise(prior, lag_days, loading, (usual + floor) * loading)

    size = np.exp(np.repeat([1, prior.index_exponent], prior.n_days)[:, None] * log_size)
    shares = np.array([_shares(prior, mean_day, spread_days, lag) for lag in lag_days])
    # Lowered by half the variance, so that on average the noise adds no fish.
    level = (shares * size + floor[:, None]) * np.exp(-noise.daily_variance / 2)[:, None]
    catchability = np.exp((prior.index_exponent - 1) * log_size)
    level = np.insert(level, len(floor), catchability, axis=1)
    return Model(
        n_days=prior.n_days,
        lag_days=lag_days,
        mean_day=mean_day,
        log_prior=log_prior - np.log(np.exp(log_prior).sum()),
        level=level,
        log_level=np.log(level),
        usual_level=np.append(usual + floor, 1),
        floor=np.append(floor, 0),
        loading=np.append(loading, 1),
        covariance=_with_catchability(noise.covariance, usual, floor),
    )


def _lags(prior: Prior) -> tuple[Floats, Floats]:
    """(lag,) twice: the days, and their log weights under Student's t."""
    if prior.lag_days is None:
        return np.zeros(1), np.zeros(1)
    days = prior.lag_days.mean + _LAG_SDS * prior.lag_days.sd
    freedom = _LAG_DEGREES_OF_FREEDOM
    log_weight = np.log(np.gradient(_LAG_SDS)) - (freedom + 1) / 2 * np.log1p(_LAG_SDS**2 / freedom)
    possible = days >= min(days[-1], 0)
    return days[possible], log_weight[possible]


def _curve_grid(prior: Prior) -> tuple[Floats, Floats]:
    """(curve,) twice: each mean day and spread, in prior standard deviations."""
    reach_days = _MEAN_DAY_REACH_SDS * _TIMING_WIDENING * prior.mean_day.sd
    steps = math.ceil(reach_days / (_MEAN_DAY_STEP_SPREADS * prior.spread_days.median))
    day_sds = np.linspace(-1, 1, 2 * min(max(steps, 4), 15) + 1) * _MEAN_DAY_REACH_SDS
    return day_sds.repeat(len(_SPREAD_SDS)), np.tile(_SPREAD_SDS, len(day_sds))


def _shares(prior: Prior, mean_day: Floats, spread_days: Floats, lag_days: float) -> Floats:
    """(row, curve): f, then g. Fish arriving outside the season join its first or last day."""
    day_ends = np.arange(prior.n_days - 1)[:, None] + 0.5
    inshore = np.diff(skewed_cdf(day_ends, mean_day, spread_days), axis=0, prepend=0, append=1)
    if prior.lag_days is None:
        return np.vstack([inshore, inshore])
    wider = spread_days * prior.index_widening
    return np.vstack([inshore, offshore_shares(prior.n_days, mean_day - lag_days, wider)])


def _usual_shares(prior: Prior) -> Floats:
    """(row,): the prior curve, blurred by the doubt about its date."""
    spread_days = math.hypot(prior.spread_days.median, 1.25 * prior.mean_day.sd)
    lag_days = prior.lag_days.mean if prior.lag_days else 0
    shares = _shares(prior, np.array([prior.mean_day.mean]), np.array([spread_days]), lag_days)
    return np.maximum(shares[:, 0], 1e-12)


def _with_catchability(covariance: Floats, usual: Floats, floor: Floats) -> Floats:
    """Add a row for the log of the summed index over the summed count, to first order."""
    # A curve may lie mostly outside the season, where the first order would run away.
    in_season = np.maximum(usual.reshape(2, -1).sum(axis=1, keepdims=True), 0.25)
    count, index = (usual + floor).reshape(2, -1) / in_season
    rows = np.vstack([np.eye(len(usual)), np.concatenate([-count, index])])
    extended: Floats = rows @ covariance @ rows.T
    return extended
