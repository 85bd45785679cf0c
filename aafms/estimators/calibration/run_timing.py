"""What past seasons say of when the fish come, and of their lag from the test fishery."""

from collections.abc import Mapping, Sequence

from aafms.estimators.calibration.completion import WholeSeason
from aafms.estimators.calibration.trend import predict_lognormal, predict_next
from aafms.season.calendar import COMMON_YEAR
from aafms.season.calibration import Lognormal, Normal, Timing
from aafms.season.fishery import Fishery
from aafms.timing.densities import TimeDensity

# What is assumed before any season is seen. Each weighs as much as two seasons.
_MEAN_DAY_SD_IN_SPREADS = 0.35
_SPREAD_LOG_SD = 0.12
_LAG_SD_OF_LAG = 0.25

_LEAST_SPREAD_DAYS = 0.5


def fit_timing(curves: Mapping[int, TimeDensity]) -> Timing:
    """The next season's mean day and spread, from each past season's."""
    spreads = {year: max(one.spread_days, _LEAST_SPREAD_DAYS) for year, one in curves.items()}
    spread_days = predict_lognormal(spreads, _SPREAD_LOG_SD)
    mean_days = {year: curve.mean_day for year, curve in curves.items()}
    return Timing(
        mean_day=predict_next(mean_days, _MEAN_DAY_SD_IN_SPREADS * spread_days.median),
        spread_days=spread_days,
    )


def any_timing(fishery: Fishery) -> Timing:
    """A run somewhere in the season, and likelier early: a run fades more slowly than it builds."""
    n_days = fishery.calendar(COMMON_YEAR).n_days
    return Timing(
        mean_day=Normal(mean=0.4 * n_days, sd=n_days / 6),
        spread_days=Lognormal(median=max(n_days / 8, _LEAST_SPREAD_DAYS), log_sd=0.4),
    )


def fit_lag(seasons: Sequence[WholeSeason], fishery: Fishery) -> Normal:
    """From the seasons that have both series. With none, anything up to a quarter of the season."""
    lags = {one.year: one.lag_days for one in seasons if one.lag_days is not None}
    if not lags:
        n_days = fishery.calendar(COMMON_YEAR).n_days
        return Normal(mean=n_days / 8, sd=n_days / 16)
    return predict_next(lags, max(_LAG_SD_OF_LAG * abs(lags[max(lags)]), 1))


def offshore_timing(inshore: Timing, curves: Mapping[int, TimeDensity], lag_days: float) -> Timing:
    """The timing at the test fishery: a lag sooner, and as spread out as past indices were."""
    return Timing(
        mean_day=Normal(mean=inshore.mean_day.mean - lag_days, sd=inshore.mean_day.sd),
        spread_days=(fit_timing(curves) if curves else inshore).spread_days,
    )
