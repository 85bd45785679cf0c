"""One season's priors, from the calibration and whatever was known before or beside the counts."""

import math
from dataclasses import dataclass

import numpy as np

from aafms.estimators.calibration.catchability import GEAR_CHANGE_LOG_SD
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
    mean_day, lag_days, widening = _timing(seen, calibration)
    if not (calibration.has_counts or calibration.has_index):
        mean_day = _following_the_fish(mean_day, index, count)
    spread_days = calibration.timing.spread_days
    # A rough size errs high, by a late curve, since the floors hide a run above its prior.
    inshore = Skewed(mean_day.mean + mean_day.sd / 2, spread_days.median)
    offshore_day = mean_day.mean - (lag_days.mean if lag_days else 0)
    offshore = Skewed(offshore_day, spread_days.median * widening)

    total, by_weight = _total(seen, calibration), _by_weight(seen, calibration)
    if total is None:
        rough, known = _rough_sum(count, inshore), by_weight or calibration.fish_per_index
        if rough is None and known and (points := _rough_sum(index, offshore)):
            rough = points * known.median
        if rough is None:
            return None
        total = Lognormal(median=rough, log_sd=_UNKNOWN_LOG_SD)
    fish_per_index = by_weight or _by_size(calibration, total.median)
    if fish_per_index is None:
        rough = total.median / (_rough_sum(index, offshore) or 1)
        fish_per_index = Lognormal(median=rough, log_sd=_UNKNOWN_LOG_SD)

    year = seen.season.year
    latest = max(calibration.years, default=year)
    new_gear = any(latest < change <= year for change in seen.season.fishery.gear_changes)
    prior = Prior(
        n_days=seen.season.calendar.n_days,
        total_log_sd=total.log_sd,
        catchability_log_sd=math.hypot(fish_per_index.log_sd, new_gear * GEAR_CHANGE_LOG_SD),
        mean_day=mean_day,
        spread_days=spread_days,
        lag_days=lag_days,
        index_widening=widening,
        # The weight line is fitted to runs of every size, so it has saturation in it already.
        index_exponent=1 if by_weight else calibration.index_exponent,
        size_timing_correlation=_correlation(calibration, total, mean_day),
        extra_count_variance=calibration.extra_count_variance,
        extra_index_variance=calibration.extra_index_variance,
    )
    return prior, Scale(total.median, fish_per_index.median)


def _timing(seen: Observations, calibration: Calibration) -> tuple[Normal, Normal | None, float]:
    """The run's mean day, the lag, and how much wider the index's curve is."""
    timing, lag = calibration.timing, calibration.lag_days
    if calibration.has_counts:
        widening = calibration.index_timing.spread_days.median / timing.spread_days.median
        return timing.mean_day, lag, widening
    if not seen.has_counts:
        return timing.mean_day, None, 1
    if not calibration.has_index:
        return timing.mean_day, lag, 1
    # This is the first season with counts, so the usual timing is the index's.
    sd = math.hypot(timing.mean_day.sd, lag.sd)
    return Normal(mean=timing.mean_day.mean + lag.mean, sd=sd), lag, 1


def _following_the_fish(mean_day: Normal, *series: Floats) -> Normal:
    """A prior that no season supports must not be left behind by the run. It moves by weeks."""
    weeks_late = 0
    for daily in series:
        if (fish := np.fmax(daily, 0)).any():
            centre = np.average(np.arange(len(fish)), weights=fish)
            weeks_late = max(weeks_late, math.ceil((centre - mean_day.mean) / 7))
    return Normal(mean=mean_day.mean + 7 * weeks_late, sd=mean_day.sd)


def _correlation(calibration: Calibration, total: Lognormal, mean_day: Normal) -> float:
    """Between the surprise in the run's size and the surprise in its timing."""
    correlation = calibration.days_later_per_doubling / math.log(2) * total.log_sd / mean_day.sd
    return min(max(correlation, -_MOST_CORRELATION), _MOST_CORRELATION)


def _total(seen: Observations, calibration: Calibration) -> Lognormal | None:
    if not seen.preseason:
        return calibration.total
    error = calibration.total_over_preseason
    return Lognormal(median=seen.preseason * error.median, log_sd=error.log_sd)


def _by_weight(seen: Observations, calibration: Calibration) -> Lognormal | None:
    """Fish per index point, from Mundy's line."""
    line = calibration.weight_line
    if line is None or seen.mean_weight_kg is None:
        return None
    # A straight line soon reaches zero, so beyond its data it is followed only a little way.
    reach = (line.heaviest_kg - line.lightest_kg) / 4
    weight_kg = min(max(seen.mean_weight_kg, line.lightest_kg - reach), line.heaviest_kg + reach)
    median = line.intercept + line.slope_per_kg * weight_kg
    return Lognormal(median=median, log_sd=line.log_sd) if median > 0 else None


def _by_size(calibration: Calibration, total: float) -> Lognormal | None:
    """Fish per index point, for a run of that size."""
    usual = calibration.fish_per_index
    if usual is None or calibration.total is None:
        return usual
    saturation = (total / calibration.total.median) ** (1 - calibration.index_exponent)
    return Lognormal(median=usual.median * saturation, log_sd=usual.log_sd)


def _rough_sum(daily: Floats, curve: Skewed) -> float | None:
    """A season's sum to within a factor of a few: a centre for a prior too wide to matter."""
    so_far = float(np.nansum(daily))
    if so_far <= 0:
        return None
    share = curve.daily_shares(len(daily))[np.isfinite(daily)].sum()
    return float(so_far / max(share, 0.01))
