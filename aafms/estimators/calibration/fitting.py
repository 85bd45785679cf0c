"""Fitting a calibration to a fishery's past seasons."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from aafms.errors import warn
from aafms.estimators.calibration.baseline_fits import fit_rivals
from aafms.estimators.calibration.catchability import fit_catchability
from aafms.estimators.calibration.hindsight import Fit, Hindsight, hindsight
from aafms.estimators.calibration.transit_lag import fit_passage
from aafms.estimators.calibration.trend import (
    LONG_HALF_LIFE_YEARS,
    predict_lognormal,
    predict_next,
    slope_on,
)
from aafms.estimators.kalman.noise import COUNT_ROUGHNESS, INDEX_ROUGHNESS
from aafms.season.calendar import COMMON_YEAR
from aafms.season.calibration import Calibration, DistrictPrior, Lognormal, Normal, Timing
from aafms.season.fishery import Fishery
from aafms.season.observations import PastSeason
from aafms.timing.densities import Empirical, TimeDensity

FEW_SEASONS = 5

# What is assumed before any season is seen. Each weighs as much as two seasons.
_TOTAL_LOG_SD = 0.5
_PRESEASON_LOG_SD = 0.35
_MEAN_DAY_SD_IN_SPREADS = 0.45
_SPREAD_LOG_SD = 0.12
_SHARE_LOG_SD = 0.4
_SHARE_EXPONENT = Normal(mean=0, sd=0.5)
_USUAL_RUN_DAYS = 60

_PEAK_LOADING_SQUARED = 0.7  # roughness is measured after the filter's damping, noise before
_DELAY_PER_DOUBLING_DAYS = Normal(mean=0, sd=2)


def calibrate_seasons(past: Sequence[PastSeason], fishery: Fishery) -> Calibration:
    """Priors for the season after `past`. Where those are few the priors are wide."""
    seasons = [hindsight(season) for season in past]
    counted = {one.year: one.counts for one in seasons if one.counts}
    indexed = {one.year: one.index for one in seasons if one.index}
    _warn_if_few(len(counted.keys() | indexed.keys()))

    curves = {year: fit.curve for year, fit in (counted or indexed).items()}
    timing = _timing(curves) if curves else _any_timing(fishery)
    lag_days, widening = fit_passage(counted, indexed)
    if not counted:
        index_timing = timing
    else:
        index_timing = Timing(
            mean_day=Normal(mean=timing.mean_day.mean - lag_days.mean, sd=timing.mean_day.sd),
            spread_days=Lognormal(
                median=timing.spread_days.median * widening, log_sd=timing.spread_days.log_sd
            ),
        )

    totals = {one.year: one.total for one in seasons if one.total}
    total = predict_lognormal(totals, _TOTAL_LOG_SD) if totals else None
    doublings = {year: math.log2(fish) for year, fish in totals.items()}
    mean_days = {year: curve.mean_day for year, curve in curves.items()}
    catchability = fit_catchability(seasons, fishery, total, lag_days.mean, widening)
    fitted = Calibration(
        fishery=fishery,
        years=tuple(one.year for one in seasons),
        has_counts=bool(counted),
        total=total,
        total_over_preseason=_forecast_error(seasons),
        timing=timing,
        days_later_per_doubling=slope_on(doublings, mean_days, _DELAY_PER_DOUBLING_DAYS),
        index_timing=index_timing,
        lag_days=lag_days,
        fish_per_index=catchability.fish_per_index,
        weight_line=catchability.weight_line,
        transect=catchability.transect,
        index_exponent=catchability.index_exponent,
        extra_count_variance=_extra_variance(counted, COUNT_ROUGHNESS),
        extra_index_variance=_extra_variance(indexed, INDEX_ROUGHNESS),
        districts=_districts(seasons, fishery, total),
        rivals=fit_rivals(seasons, index_timing, catchability.transect),
    )
    figures = _rounded(fitted.model_dump(exclude={"fishery"}, exclude_unset=True))
    return Calibration.model_validate(figures | {"fishery": fishery})


def _rounded(figures: Any) -> Any:
    """To five digits, so that a calibration reads well and equals its saved copy."""
    if isinstance(figures, dict):
        return {name: _rounded(part) for name, part in figures.items()}
    if isinstance(figures, tuple):
        return tuple(map(_rounded, figures))
    return float(f"{figures:.5g}") if isinstance(figures, float) else figures


def _warn_if_few(seasons: int) -> None:
    if seasons == 0:
        warn("There are no past seasons with daily figures to learn from, so the priors are wide.")
    elif seasons < FEW_SEASONS:
        warn(f"With fewer than {FEW_SEASONS} past seasons to learn from, the priors are wide.")


def _timing(curves: Mapping[int, TimeDensity]) -> Timing:
    spreads = {year: curve.spread_days for year, curve in curves.items()}
    spread_days = predict_lognormal(spreads, _SPREAD_LOG_SD)
    mean_days = {year: curve.mean_day for year, curve in curves.items()}
    return Timing(
        mean_day=predict_next(mean_days, _MEAN_DAY_SD_IN_SPREADS * spread_days.median),
        spread_days=spread_days,
    )


def _any_timing(fishery: Fishery) -> Timing:
    """A run somewhere in the season, and likelier early: a long season is mostly a long tail."""
    n_days = fishery.calendar(COMMON_YEAR).n_days
    run_days = min(n_days, _USUAL_RUN_DAYS)
    return Timing(
        mean_day=Normal(mean=0.4 * run_days, sd=n_days / 10),
        spread_days=Lognormal(median=max(run_days / 8, 1), log_sd=0.3),
    )


def _forecast_error(seasons: Sequence[Hindsight]) -> Lognormal:
    ratios = {
        one.year: one.total / one.seen.preseason
        for one in seasons
        if one.total and one.seen.preseason
    }
    if not ratios:
        return Lognormal(median=1, log_sd=_PRESEASON_LOG_SD)
    return predict_lognormal(ratios, _PRESEASON_LOG_SD, long_run=1)


def _extra_variance(fits: Mapping[int, Fit], expected_roughness: float) -> float:
    """What a rough series has beyond the filter's own noise. A smooth one earns no more trust."""
    by_year = {year: fit.roughness for year, fit in fits.items() if fit.roughness}
    roughness = predict_lognormal(by_year, 0.5).median if by_year else 2 * expected_roughness
    return max(roughness - expected_roughness, 0) / _PEAK_LOADING_SQUARED


def _districts(
    seasons: Sequence[Hindsight], fishery: Fishery, usual_total: Lognormal | None
) -> dict[str, DistrictPrior]:
    sizes = {
        one.year: one.total / usual_total.median for one in seasons if one.total and usual_total
    }
    priors = {}
    for name in fishery.districts:
        shares, curves, rivers = {}, {}, {}
        for one in seasons:
            if one.counts and name in one.seen.season.districts:
                run = one.by_district[one.seen.season.districts.index(name)]
                if np.count_nonzero(run) > 1:
                    shares[one.year] = float(run.sum() / one.by_district.sum())
                    curves[one.year] = Empirical(run)
                    rivers[one.year] = {
                        river: float(np.nansum(fish))
                        for (district, river), fish in one.seen.river_escapement.items()
                        if district == name
                    }
        if shares:
            exponent = slope_on(_logs(sizes), _logs(shares), _SHARE_EXPONENT)
            usual = {year: share / sizes.get(year, 1) ** exponent for year, share in shares.items()}
            priors[name] = DistrictPrior(
                share=predict_lognormal(usual, _SHARE_LOG_SD),
                share_exponent=exponent,
                timing=_timing(curves),
                river_shares=_river_shares(rivers),
            )
    return priors


def _logs(by_year: Mapping[int, float]) -> dict[int, float]:
    return {year: math.log(value) for year, value in by_year.items()}


def _river_shares(escapement: Mapping[int, Mapping[str, float]]) -> dict[str, float]:
    """Each river's share, from the seasons in which it was counted. Rivers long uncounted go."""
    by_river: dict[str, dict[int, float]] = {}
    for year, rivers in escapement.items():
        for river, fish in rivers.items():
            if fish > 0:
                by_river.setdefault(river, {})[year] = fish / sum(
                    max(f, 0) for f in rivers.values()
                )
    usual = {
        river: predict_lognormal(shares, _SHARE_LOG_SD).median
        for river, shares in sorted(by_river.items())
        if max(shares) > max(escapement) - LONG_HALF_LIFE_YEARS
    }
    return {river: share / sum(usual.values()) for river, share in usual.items()}
