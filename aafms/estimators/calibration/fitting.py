"""Fitting a calibration to a fishery's past seasons."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from aafms.errors import warn
from aafms.estimators.calibration.baseline_fits import fit_rivals
from aafms.estimators.calibration.catchability import fit_catchability
from aafms.estimators.calibration.completion import WholeSeason, complete, totals_include_gaps
from aafms.estimators.calibration.covariate_links import fit_covariates
from aafms.estimators.calibration.district_priors import fit_districts
from aafms.estimators.calibration.hindsight import Hindsight, Series, hindsight
from aafms.estimators.calibration.run_timing import any_timing, fit_lag, fit_timing, offshore_timing
from aafms.estimators.calibration.trend import predict_lognormal, slope_on
from aafms.estimators.kalman.priors import whole_preseason
from aafms.estimators.kalman.settings import SETTINGS
from aafms.season.calendar import describe_years
from aafms.season.calibration import Calibration, Lognormal, Normal
from aafms.season.fishery import Fishery
from aafms.season.observations import PastSeason

FEW_SEASONS = 5

# What is assumed before any season is seen. Each weighs as much as two seasons.
_TOTAL_LOG_SD = 0.5
_PRESEASON_LOG_SD = 0.35
_COUNTED_SHARE_LOG_SD = 0.15
_DELAY_PER_DOUBLING_SD_IN_SPREADS = 0.25

_ALL_COUNTED_SHARE = 0.98


def calibrate_seasons(past: Sequence[PastSeason], fishery: Fishery) -> Calibration:
    """Priors for the season after `past`. Where those are few the priors are wide."""
    observed = [hindsight(season) for season in past]
    with_gaps = totals_include_gaps(observed)
    seasons = complete(observed, with_gaps)
    inshore = {one.year: one.inshore for one in seasons if one.inshore}
    offshore = {one.year: one.offshore for one in seasons if one.offshore}
    _warn_if_few(len(inshore.keys() | offshore.keys()))
    if failed := [one.seen.season.year for one in past if one.total == 0]:
        warn(f"The run of {describe_years(failed)} was 0 fish, so it is left out of the priors.")

    curves = inshore or offshore
    timing = fit_timing(curves) if curves else any_timing(fishery)
    lag_days = fit_lag(seasons, fishery)
    totals = {one.year: one.total for one in observed if one.total}
    total = predict_lognormal(totals, _TOTAL_LOG_SD) if totals else None
    doublings = {year: math.log2(fish) for year, fish in totals.items()}
    mean_days = {year: curve.mean_day for year, curve in curves.items()}
    delay = Normal(mean=0, sd=_DELAY_PER_DOUBLING_SD_IN_SPREADS * timing.spread_days.median)
    index_timing = offshore_timing(timing, offshore, lag_days.mean) if inshore else timing
    catchability = fit_catchability(seasons, fishery, total)
    fitted = Calibration(
        fishery=fishery,
        years=tuple(one.year for one in seasons),
        has_counts=bool(inshore),
        total=total,
        total_in_even_and_odd_years=_by_parity(totals, total),
        total_over_preseason=_forecast_error(observed),
        counted_share=_counted_share(seasons),
        totals_include_gaps=with_gaps,
        timing=timing,
        days_later_per_doubling=slope_on(doublings, mean_days, delay),
        index_timing=index_timing,
        lag_days=lag_days,
        **catchability._asdict(),
        extra_count_variance=_extra_variance({one.year: one.counts for one in observed}),
        extra_index_variance=_extra_variance({one.year: one.index for one in observed}),
        districts=fit_districts(seasons, fishery, total),
        covariates=fit_covariates(observed, mean_days),
        rivals=fit_rivals(observed, index_timing, catchability.transect),
        shapes=tuple(one.shape for one in seasons if one.inshore or one.offshore),
    )
    figures = _rounded(fitted.model_dump(exclude={"fishery"}, exclude_unset=True))
    return Calibration.model_validate(figures | {"fishery": fishery})


def _rounded(figures: Any) -> Any:
    """To six digits, so that a calibration reads well and equals its saved copy."""
    if isinstance(figures, dict):
        return {name: _rounded(part) for name, part in figures.items()}
    if isinstance(figures, tuple):
        return tuple(map(_rounded, figures))
    return float(f"{figures:.6g}") if isinstance(figures, float) else figures


def _warn_if_few(seasons: int) -> None:
    if seasons == 0:
        warn("There are no past seasons with daily figures to learn from, so the priors are wide.")
    elif seasons < FEW_SEASONS:
        warn(f"With fewer than {FEW_SEASONS} past seasons to learn from, the priors are wide.")


def _by_parity(
    totals: Mapping[int, float], any_year: Lognormal | None
) -> tuple[Lognormal, Lognormal] | None:
    """The next even year's run and the next odd year's, if the record tells them apart."""
    if any_year is None:
        return None
    even, odd = (predict_lognormal(totals, _TOTAL_LOG_SD, cycling_to=year) for year in (0, 1))
    return (even, odd) if abs(math.log(even.median / odd.median)) > any_year.log_sd / 20 else None


def _counted_share(seasons: Sequence[WholeSeason]) -> Lognormal | None:
    """None where the totals are the counts."""
    shares = {
        one.year: one.inshore.total / one.observed.total
        for one in seasons
        if one.inshore and one.observed.total and one.observed.total_is_given
    }
    if not shares or np.median(list(shares.values())) > _ALL_COUNTED_SHARE:
        return None
    return predict_lognormal(shares, _COUNTED_SHARE_LOG_SD)


def _forecast_error(seasons: Sequence[Hindsight]) -> Lognormal:
    ratios = {
        one.year: one.total / preseason
        for one in seasons
        if one.total and (preseason := whole_preseason(one.seen.season))
    }
    if not ratios:
        return Lognormal(median=1, log_sd=_PRESEASON_LOG_SD)
    return predict_lognormal(ratios, _PRESEASON_LOG_SD, long_run=1)


def _extra_variance(by_year: Mapping[int, Series | None]) -> float:
    """What a rough series has beyond the filter's own noise. A smooth one earns no more trust."""
    roughness = {year: one.roughness for year, one in by_year.items() if one and one.roughness}
    if not roughness:
        return SETTINGS.day_log_sd**2
    return max(predict_lognormal(roughness, 0.5).median - 2 * SETTINGS.day_log_sd**2, 0)
