"""The `regression` rule: past seasons' totals against their index and count by the same date."""

import math

import numpy as np

from aafms.estimators.rival_fits import count_to_date, index_to_date
from aafms.estimators.transect import transect_index
from aafms.season.calibration import Calibration
from aafms.season.estimate import Interval
from aafms.season.observations import Observations


def regression(seen: Observations, calibration: Calibration) -> Interval | None:
    """Log total regressed on the index and count to date, weighted with the preseason forecast.

    The weights are the two precisions. Until a regression applies, it is the forecast alone.
    """
    opinions = []
    if seen.preseason:
        opinions.append((math.log(seen.preseason), calibration.total_over_preseason.log_sd))
    if (regressed := _regressed(seen, calibration)) is not None:
        opinions.append(regressed)
    if not opinions:
        return None
    log_total, log_sd = np.transpose(opinions)
    precision = log_sd**-2
    median = math.exp(np.average(log_total, weights=precision))
    return Interval.lognormal(median, precision.sum() ** -0.5)


def _regressed(seen: Observations, calibration: Calibration) -> tuple[float, float] | None:
    """The log total and its sd, from the regression that uses most of what has been reported."""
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
    return log_total, fit.log_sd[row]
