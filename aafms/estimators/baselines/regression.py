"""The `regression` rule: past seasons' totals against their index and count by the same date."""

import math
from typing import NamedTuple

import numpy as np

from aafms.estimators.calibration.baseline_fits import count_to_date, index_to_date
from aafms.estimators.transect import transect_index
from aafms.season.calibration import Calibration
from aafms.season.estimate import Interval
from aafms.season.observations import Observations


class _Regressed(NamedTuple):
    log_total: float
    log_sd: float
    added_precision: float


def regression(seen: Observations, calibration: Calibration) -> Interval | None:
    """Log total regressed on the index and count to date, weighted with the preseason forecast.

    The weights are precisions. The regression's is only what its predictors add, since the forecast
    already knows the usual run. The forecast is corrected for its bias, as it is for `kalman`.
    """
    regressed, error = _regressed(seen, calibration), calibration.total_over_preseason
    if not seen.preseason:
        if regressed is None:
            return None
        return Interval.lognormal(math.exp(regressed.log_total), regressed.log_sd)
    log_total, precision = math.log(seen.preseason * error.median), error.log_sd**-2
    if regressed:
        precision += regressed.added_precision
        log_total += (regressed.log_total - log_total) * regressed.added_precision / precision
    return Interval.lognormal(math.exp(log_total), precision**-0.5)


def _regressed(seen: Observations, calibration: Calibration) -> _Regressed | None:
    """From the regression that uses most of what has been reported."""
    day = min(seen.today, seen.season.calendar.n_days - 1)
    to_date = {}
    if seen.has_counts:
        day = int(np.flatnonzero(np.isfinite(seen.cumulative_count))[-1])  # reports may be behind
        to_date["count"] = count_to_date(seen)[day]
    if seen.has_index:
        index = transect_index(seen, calibration.transect).daily
        if np.isfinite(index[: day + 1]).any():
            to_date["index"] = index_to_date(index, calibration.index_timing)[day]
    usable = [
        fit for fit in calibration.rivals.regressions if to_date.keys() >= set(fit.predictors)
    ]
    if not usable:
        return None
    fit = max(usable, key=lambda fit: len(fit.predictors))
    row = calibration.rivals.row(day, len(fit.intercept))
    log_total = fit.intercept[row] + sum(
        slope[row] * math.log(to_date[name] + floor)
        for name, slope, floor in zip(fit.predictors, fit.slopes, fit.floors, strict=True)
    )
    log_sd = fit.log_sd[row]
    return _Regressed(log_total, log_sd, max(log_sd**-2 - fit.total_log_sd**-2, 0))
