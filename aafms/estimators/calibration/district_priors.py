"""What past seasons say of each district's part in the run, and of each river's."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from aafms.estimators.calibration.completion import WholeSeason
from aafms.estimators.calibration.run_timing import fit_timing
from aafms.estimators.calibration.trend import (
    LONG_HALF_LIFE_YEARS,
    predict_lognormal,
    predict_next,
    slope_on,
)
from aafms.estimators.kalman.priors import preseason_share
from aafms.season.arrays import Floats
from aafms.season.calibration import DistrictPrior, Lognormal, Normal
from aafms.season.fishery import Fishery
from aafms.timing.densities import Empirical

_SHARE_LOG_SD = 0.4
_SHARE_EXPONENT = Normal(mean=0, sd=0.5)


def fit_districts(
    seasons: Sequence[WholeSeason], fishery: Fishery, usual_total: Lognormal | None
) -> dict[str, DistrictPrior]:
    """A prior for each district that has had fish."""
    log_sizes = {
        one.year: math.log(one.observed.total / usual_total.median)
        for one in seasons
        if one.observed.total and usual_total
    }
    priors = {}
    for name in fishery.districts:
        log_shares, over_forecast, curves, rivers = {}, {}, {}, {}
        for one in seasons:
            seen = one.observed.seen
            if one.by_district is not None and name in seen.season.districts:
                run = one.by_district[seen.season.districts.index(name)]
                if np.count_nonzero(run) > 1:
                    log_shares[one.year] = math.log(run.sum() / one.by_district.sum())
                    if forecast_share := preseason_share(seen.season, name):
                        over_forecast[one.year] = math.exp(log_shares[one.year]) / forecast_share
                    curves[one.year] = Empirical(run)
                    rivers[one.year] = {
                        river: np.fmax(fish, 0)
                        for (district, river), fish in seen.river_escapement.items()
                        if district == name and np.nansum(fish) > 0
                    }
        if log_shares:
            exponent = slope_on(log_sizes, log_shares, _SHARE_EXPONENT)
            at_usual_size = {
                year: math.exp(log_share - exponent * log_sizes.get(year, 0))
                for year, log_share in log_shares.items()
            }
            priors[name] = DistrictPrior(
                share=predict_lognormal(at_usual_size, _SHARE_LOG_SD),
                share_exponent=exponent,
                share_over_preseason=(
                    predict_lognormal(over_forecast, _SHARE_LOG_SD, long_run=1)
                    if over_forecast
                    else None
                ),
                timing=fit_timing(curves),
                **_rivers(rivers),
            )
    return priors


def _rivers(
    escapement: Mapping[int, Mapping[str, Floats]],
) -> dict[str, dict[str, float]]:
    """Each river's share and days late, from the seasons that counted it. Old towers drop out."""
    shares: dict[str, dict[int, float]] = {}
    days_late: dict[str, dict[int, float]] = {}
    for year, rivers in escapement.items():
        for river, fish in rivers.items():
            own, whole = Empirical(fish), Empirical(sum(rivers.values()))
            shares.setdefault(river, {})[year] = own.total / whole.total
            days_late.setdefault(river, {})[year] = own.mean_day - whole.mean_day
    usual = {
        river: predict_lognormal(by_year, _SHARE_LOG_SD)
        for river, by_year in sorted(shares.items())
        if max(by_year) > max(escapement) - LONG_HALF_LIFE_YEARS
    }
    whole_share = sum(share.median for share in usual.values())
    return {
        "river_shares": {river: share.median / whole_share for river, share in usual.items()},
        "river_share_log_sds": {river: share.log_sd for river, share in usual.items()},
        "river_days_late": {river: predict_next(days_late[river], 1).mean for river in usual},
    }
