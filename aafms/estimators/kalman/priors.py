"""One season's priors, from the calibration and whatever was known before the first count."""

import math
from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.settings import FilterSettings
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration, Lognormal, Shape
from aafms.season.observations import Observations, Season
from aafms.timing.densities import Skewed

_MOST_CORRELATION = 0.6
_FEWEST_FULL_LENDERS = 3
_UNTRIED_FORECAST = Lognormal(median=1, log_sd=0.4)


class Lender(NamedTuple):
    """A past season: a curve, if it has one, for each of this season's districts and the index."""

    age_years: int
    curves: tuple[tuple[float, ...] | None, ...]


class TimingPrior(NamedTuple):
    """All that the members' curves are drawn from."""

    n_days: int
    district_shares: tuple[float, ...]
    mean_days: tuple[float, ...]
    """Each district's."""
    mean_day_sd: float
    spread_days: tuple[float, ...]
    """The whole run's, each district's, and the index's."""
    spread_log_sd: float
    has_index: bool
    has_lag: bool
    """False where there is only an index, whose timing is then the run's."""
    lag_days: float
    lag_sd_days: float
    extra_index_variance: float
    """The lenders' curves have the counts' roughness in them, but not the net's chance."""
    lenders: tuple[Lender, ...]

    @property
    def mean_day(self) -> float:
        """The whole run's."""
        return float(np.dot(self.district_shares, self.mean_days))


class SizePrior(NamedTuple):
    """All that the members' numbers of fish are drawn from."""

    total: Lognormal
    size_timing_correlation: float
    counted_share: Lognormal | None
    district_shares: tuple[Lognormal, ...]
    """In a run of the size of `total`."""
    share_exponents: tuple[float, ...]
    fish_per_index: Lognormal
    """For a run of the size of `total`."""
    index_exponent: float


def timing_prior(
    seen: Observations, calibration: Calibration, settings: FilterSettings
) -> TimingPrior:
    """The calibration's timing, for a season that may have a series that the past ones lacked."""
    season, has_counts = seen.season, seen.has_counts
    timing, lag = calibration.timing, calibration.lag_days
    mean_day, mean_day_sd = timing.mean_day.mean, timing.mean_day.sd
    if has_counts and calibration.has_index and not calibration.has_counts:
        # This is the first season with counts, so the usual timing is the index's.
        mean_day, mean_day_sd = mean_day + lag.mean, math.hypot(mean_day_sd, lag.sd)
    has_lag = has_counts or calibration.has_counts
    known = calibration.districts
    timings = [known[name].timing if name in known else timing for name in season.districts]
    shares = np.array([one.median for one in _district_shares(season, calibration, settings)])
    shares /= shares.sum()
    usual_days = np.array([one.mean_day.mean for one in timings])
    spreads = (timing, *timings, calibration.index_timing)
    return TimingPrior(
        n_days=season.calendar.n_days,
        district_shares=tuple(shares),
        mean_days=tuple(mean_day + usual_days - shares @ usual_days),
        mean_day_sd=mean_day_sd,
        spread_days=tuple(one.spread_days.median for one in spreads),
        spread_log_sd=timing.spread_days.log_sd,
        has_index=seen.has_index or calibration.has_index,
        has_lag=has_lag,
        lag_days=lag.mean * has_lag,
        lag_sd_days=lag.sd * has_lag,
        extra_index_variance=calibration.extra_index_variance,
        lenders=_lenders(season, calibration.shapes),
    )


def _lenders(season: Season, shapes: tuple[Shape, ...]) -> tuple[Lender, ...]:
    """The seasons that have both counts and an index, if there are enough, or else all."""
    full = [one for one in shapes if one.districts and one.index]
    lending = full if len(full) >= _FEWEST_FULL_LENDERS else shapes
    latest = max((one.year for one in lending), default=0)
    lenders = (
        Lender(latest - one.year, (*map(one.districts.get, season.districts), one.index))
        for one in lending
    )
    return tuple(one for one in lenders if any(one.curves))


def size_prior(
    seen: Observations,
    calibration: Calibration,
    timing: TimingPrior,
    count: Floats,
    index: Floats,
    settings: FilterSettings,
) -> SizePrior | None:
    """None while nothing tells the size of the run. Both series are (day,), NaN where unknown."""
    season, unknown = seen.season, settings.unknown_log_sd
    mean_day = timing.mean_day
    inshore = Skewed(mean_day, math.hypot(timing.spread_days[0], timing.mean_day_sd))
    offshore = inshore.shifted(-timing.lag_days)
    total, by_weight = _total(season, calibration), _by_weight(seen, calibration)
    if total is None:
        rough, known = _rough_sum(count, inshore), by_weight or calibration.fish_per_index
        if rough is None and known and (points := _rough_sum(index, offshore)):
            rough = points * known.median
        if rough is None:
            return None
        total = Lognormal(median=rough, log_sd=unknown)
    fish_per_index = by_weight or _by_size(calibration, total.median)
    if fish_per_index is None:
        rough = total.median / (_rough_sum(index, offshore) or 1)
        fish_per_index = Lognormal(median=rough, log_sd=unknown)
    latest = max(calibration.years, default=season.year)
    if any(latest < change <= season.year for change in season.fishery.gear_changes):
        log_sd = math.hypot(fish_per_index.log_sd, settings.gear_change_log_sd)
        fish_per_index = Lognormal(median=fish_per_index.median, log_sd=log_sd)

    known_districts = [calibration.districts.get(name) for name in season.districts]
    days_per_log = calibration.days_later_per_doubling / math.log(2)
    correlation = days_per_log * total.log_sd / timing.mean_day_sd
    return SizePrior(
        total=total,
        size_timing_correlation=min(max(correlation, -_MOST_CORRELATION), _MOST_CORRELATION),
        counted_share=calibration.counted_share,
        district_shares=_shares_this_year(season, calibration, total.median, settings),
        share_exponents=tuple(one.share_exponent if one else 0 for one in known_districts),
        fish_per_index=fish_per_index,
        # The weight line is fitted to runs of every size, so it has saturation in it already.
        index_exponent=1 if by_weight else calibration.index_exponent,
    )


def _district_shares(
    season: Season, calibration: Calibration, settings: FilterSettings
) -> tuple[Lognormal, ...]:
    """A district with no past is taken to be about as large as the smallest with one."""
    known = {name: one.share for name, one in calibration.districts.items()}
    least = min((known[name].median for name in season.districts if name in known), default=1)
    unknown = Lognormal(median=least, log_sd=settings.unknown_share_log_sd)
    return tuple(known.get(name, unknown) for name in season.districts)


def _shares_this_year(
    season: Season, calibration: Calibration, total: float, settings: FilterSettings
) -> tuple[Lognormal, ...]:
    """The usual shares of a run of that size, blended with the districts' own forecasts."""
    shares, size = [], total / calibration.total.median if calibration.total else 1
    usual_shares = _district_shares(season, calibration, settings)
    for name, usual in zip(season.districts, usual_shares, strict=True):
        prior = calibration.districts.get(name)
        log_share = math.log(usual.median * size ** (prior.share_exponent if prior else 0))
        log_sd = usual.log_sd
        if forecast := preseason_share(season, name):
            error = (prior and prior.share_over_preseason) or _UNTRIED_FORECAST
            # Both go wrong in the same years, so the better takes more than its precision's share.
            trust = 1 / (1 + (error.log_sd / log_sd) ** 4)
            log_share += trust * (math.log(forecast * error.median) - log_share)
            log_sd = min(log_sd, error.log_sd)
        shares.append(Lognormal(median=math.exp(log_share), log_sd=log_sd))
    return tuple(shares)


def preseason_share(season: Season, district: str) -> float | None:
    """A district's own preseason forecast over the whole fishery's, if both are known."""
    own, whole = season.district_preseason.get(district), _summed_forecasts(season)
    whole = whole or season.preseason
    return min(own / whole, 1) if own and whole else None


def whole_preseason(season: Season) -> float | None:
    """The fishery's preseason forecast, or else the sum of its districts'."""
    return season.preseason or _summed_forecasts(season)


def _summed_forecasts(season: Season) -> float | None:
    forecasts = [season.district_preseason.get(name, math.nan) for name in season.districts]
    return sum(forecasts) if sum(forecasts) > 0 else None


def _total(season: Season, calibration: Calibration) -> Lognormal | None:
    if not (preseason := whole_preseason(season)):
        return calibration.usual_total(season.year)
    error = calibration.total_over_preseason
    return Lognormal(median=preseason * error.median, log_sd=error.log_sd)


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
