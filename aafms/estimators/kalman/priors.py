"""One season's priors, from the calibration and whatever was known before or beside the counts."""

import math
from dataclasses import dataclass

import numpy as np

from aafms.estimators.catchability import GEAR_CHANGE_LOG_SD
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration, Lognormal, Normal
from aafms.season.observations import Observations
from aafms.timing.densities import Skewed

_UNKNOWN_LOG_SD = 1.5
_MOST_CORRELATION = 0.6


@dataclass(frozen=True)
class Prior:
    """All that the bank is built from. Fish and index enter it only as ratios to these priors."""

    n_days: int
    total_log_sd: float
    catchability_log_sd: float
    mean_day: Normal
    spread_days: Lognormal
    lag_days: Normal | None
    """None where there is only an index, whose timing is then the run's."""
    index_widening: float
    index_exponent: float
    size_timing_correlation: float
    extra_count_variance: float
    extra_index_variance: float


@dataclass(frozen=True)
class Scale:
    """The prior run, and the fish per index point that go with it."""

    total: float
    fish_per_index: float


def season_prior(
    seen: Observations, calibration: Calibration, index: Floats, count: Floats
) -> tuple[Prior, Scale] | None:
    """The priors, or None while nothing tells the size of the run. Both series are (day,)."""
    timing = calibration.timing
    mean_day, spread_days = timing.mean_day, timing.spread_days
    lag_days: Normal | None = calibration.lag_days
    widening = calibration.index_timing.spread_days.median / spread_days.median
    if not calibration.has_counts:  # so `timing` is the index's
        widening = 1.0
        if not seen.has_counts:
            lag_days = None
        elif calibration.has_index:
            lag = calibration.lag_days
            mean_day = Normal(mean=mean_day.mean + lag.mean, sd=math.hypot(mean_day.sd, lag.sd))

    def season_index() -> float | None:
        offshore_day = mean_day.mean - (lag_days.mean if lag_days else 0)
        return _rough_sum(index, Skewed(offshore_day, spread_days.median * widening))

    total = _total(seen, calibration)
    if total is None:
        rough = _rough_sum(count, Skewed(mean_day.mean, spread_days.median))
        by_index = _fish_per_index(seen, calibration, None)
        if rough is None and by_index is not None and (points := season_index()):
            rough = points * by_index.median
        if rough is None:
            return None
        total = Lognormal(median=rough, log_sd=_UNKNOWN_LOG_SD)
    fish_per_index = _fish_per_index(seen, calibration, total.median) or Lognormal(
        median=total.median / (season_index() or 1), log_sd=_UNKNOWN_LOG_SD
    )
    prior = Prior(
        n_days=seen.season.calendar.n_days,
        total_log_sd=total.log_sd,
        catchability_log_sd=fish_per_index.log_sd,
        mean_day=mean_day,
        spread_days=spread_days,
        lag_days=lag_days,
        index_widening=widening,
        extra_count_variance=calibration.extra_count_variance,
        extra_index_variance=calibration.extra_index_variance,
        size_timing_correlation=_correlation(calibration, total, mean_day),
        index_exponent=calibration.index_exponent,
    )
    return prior, Scale(total.median, fish_per_index.median)


def _correlation(calibration: Calibration, total: Lognormal, mean_day: Normal) -> float:
    """Between the surprise in the run's size and the surprise in its timing."""
    correlation = calibration.days_later_per_doubling / math.log(2) * total.log_sd / mean_day.sd
    return min(max(correlation, -_MOST_CORRELATION), _MOST_CORRELATION)


def _total(seen: Observations, calibration: Calibration) -> Lognormal | None:
    if not seen.preseason:
        return calibration.total
    error = calibration.total_over_preseason
    return Lognormal(median=seen.preseason * error.median, log_sd=error.log_sd)


def _fish_per_index(
    seen: Observations, calibration: Calibration, total: float | None
) -> Lognormal | None:
    line, usual = calibration.weight_line, calibration.fish_per_index
    median = log_sd = 0.0
    if line is not None and seen.mean_weight_kg is not None:
        # A straight line soon reaches zero, so beyond its data it is followed only a little way.
        reach = (line.heaviest_kg - line.lightest_kg) / 4
        weight_kg = min(
            max(seen.mean_weight_kg, line.lightest_kg - reach), line.heaviest_kg + reach
        )
        median, log_sd = line.intercept + line.slope_per_kg * weight_kg, line.log_sd
    if median <= 0:
        if usual is None:
            return None
        median, log_sd = usual.median, usual.log_sd
        if total and calibration.total:
            median *= (total / calibration.total.median) ** (1 - calibration.index_exponent)
    year = seen.season.year
    latest = max(calibration.years, default=year)
    if any(latest < change <= year for change in seen.season.fishery.gear_changes):
        log_sd = math.hypot(log_sd, GEAR_CHANGE_LOG_SD)
    return Lognormal(median=median, log_sd=log_sd)


def _rough_sum(daily: Floats, curve: Skewed) -> float | None:
    """A season's sum to within a factor of a few: a centre for a prior too wide to matter."""
    so_far = float(np.nansum(daily))
    if so_far <= 0:
        return None
    share = curve.daily_shares(len(daily))[np.isfinite(daily)].sum()
    return float(so_far / max(share, 0.01))
