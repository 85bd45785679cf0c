"""What `proportion`, `regression` and `best-fit` learn from past seasons."""

from collections.abc import Sequence

import numpy as np

from aafms.estimators.calibration.catchability import relative_width
from aafms.estimators.calibration.hindsight import Hindsight
from aafms.estimators.calibration.trend import LONG_HALF_LIFE_YEARS, recency
from aafms.season.arrays import Floats
from aafms.season.calibration import CountShare, IndexCurve, Regression, Rivals, Station, Timing
from aafms.season.observations import Observations
from aafms.timing.densities import skewed_cdf

_FEWEST_SEASONS = 5
_FLOOR_SHARE = 0.01  # of a usual season's sum, added before logs so that zeros have one


def fit_rivals(
    seasons: Sequence[Hindsight], index_timing: Timing, transect: Sequence[Station]
) -> Rivals:
    """The three rules' fits. Like the filter's, they weigh recent seasons more."""
    totalled = [one for one in seasons if one.total]
    counts = {one.year: count_to_date(one.seen) for one in totalled if one.counts}
    indices = {
        one.year: index_to_date(one.index.daily * relative_width(one, transect), index_timing)
        for one in totalled
        if one.index
    }
    totals = {one.year: one.total or 0.0 for one in totalled}
    both = counts.keys() & indices.keys()
    regressions = (
        _regression(totals, {"index": indices}),
        _regression(totals, {"count": counts}),
        _regression({year: totals[year] for year in both}, {"index": indices, "count": counts}),
    )
    return Rivals(
        count_share=_count_share(totals, counts),
        regressions=tuple(filter(None, regressions)),
        index_curves=tuple(
            IndexCurve(
                year=one.year, mean_day=fit.curve.mean_day, spread_days=fit.curve.spread_days
            )
            for one in seasons
            if (fit := one.index)
        ),
    )


def count_to_date(seen: Observations) -> Floats:
    """(day,): the fish counted so far, carried over the days without a report."""
    running = np.concatenate([[0], seen.cumulative_count])
    latest = np.maximum.accumulate(np.isfinite(running) * np.arange(len(running)))
    to_date: Floats = np.maximum(running[latest][1:], 0)
    return to_date


def index_to_date(index: Floats, timing: Timing) -> Floats:
    """(day,): the index summed so far, raised by the usual curve for the days not fished."""
    edges = np.arange(len(index) + 1) - 0.5
    shares = np.diff(skewed_cdf(edges, timing.mean_day.mean, timing.spread_days.median)) + 1e-9
    fished = np.isfinite(index)
    summed: Floats = np.nancumsum(index) * shares.cumsum() / ((shares * fished).cumsum() + 1e-12)
    return summed


def _count_share(totals: dict[int, float], counts: dict[int, Floats]) -> CountShare | None:
    if len(counts) < _FEWEST_SEASONS:
        return None
    shares = np.array([counted / totals[year] for year, counted in counts.items()])
    weights = recency(np.array(list(counts), dtype=float), LONG_HALF_LIFE_YEARS)
    mean = np.average(shares, axis=0, weights=weights)
    variance = np.average((shares - mean) ** 2, axis=0, weights=weights)
    return CountShare(mean=mean.tolist(), variance=variance.tolist())


def _regression(
    totals: dict[int, float], predictors: dict[str, dict[int, Floats]]
) -> Regression | None:
    years = sorted(set(totals).intersection(*predictors.values()))
    if len(years) < _FEWEST_SEASONS + len(predictors) - 1:
        return None
    weights = recency(np.array(years, dtype=float), LONG_HALF_LIFE_YEARS)
    seasons = weights.sum() ** 2 / (weights @ weights)
    weights /= weights.sum()
    sums = np.array([[series[year] for year in years] for series in predictors.values()])
    floors = _FLOOR_SHARE * sums[:, :, -1] @ weights
    x = np.log(sums + floors[:, None, None]).T  # (day, year, predictor)
    y = np.log([totals[year] for year in years])
    x_mean = weights @ x
    dx, dy = x - x_mean[:, None], y - weights @ y
    # A touch of ridge keeps the first days, when hardly anything varies, from blowing up.
    moments = dx.mT @ (weights[:, None] * dx) + 1e-3 * np.eye(len(predictors))
    slopes = np.linalg.solve(moments, (dx.mT @ (weights * dy))[..., None])
    residual = (dy - (dx @ slopes)[..., 0]) ** 2 @ weights
    fitted = len(predictors) + 1
    variance = residual * (seasons + fitted) / max(seasons - fitted, 1) + 1e-6
    return Regression(
        predictors=tuple(predictors),
        floors=floors.tolist(),
        intercept=(weights @ y - (x_mean * slopes[..., 0]).sum(axis=1)).tolist(),
        slopes=slopes[..., 0].T.tolist(),
        log_sd=np.sqrt(variance).tolist(),
        total_log_sd=np.sqrt(dy**2 @ weights * (seasons + 1) / (seasons - 1) + 1e-6),
    )
