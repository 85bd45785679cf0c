"""The `best-fit` rule: the past seasons whose timing best fits this year's index."""

import math

import numpy as np

from aafms.estimators.calibration.baseline_fits import count_to_date, index_to_date
from aafms.estimators.transect import transect_index
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate, Interval
from aafms.season.observations import Observations
from aafms.timing.densities import skewed_cdf

_BEST = 5
_FEWEST_DAYS_FISHED = 3
_HALF_TRUSTED_SHARE = 0.3  # of the run counted, at which this year's catchability weighs half
_LEAST_LOG_SD = 0.1


def best_fit(seen: Observations, calibration: Calibration) -> Estimate | None:
    """The five past seasons whose curves fit the index best, scaled by the fish per index point.

    The agency's practice in Cook Inlet, with two kindnesses: days not fished are left out of the
    fit, and the catchability so far is blended with the usual one while counts are few.
    """
    curves = calibration.rivals.index_curves
    transect = transect_index(seen, calibration.transect)
    fished = np.isfinite(transect.daily)
    if not curves or fished.sum() < _FEWEST_DAYS_FISHED or np.nansum(transect.daily) <= 0:
        return None
    edges = np.arange(len(fished) + 1) - 0.5 - calibration.rivals.first_day
    passed = skewed_cdf(edges, [[c.mean_day] for c in curves], [[c.spread_days] for c in curves])
    expected = (np.diff(passed)[:, fished] + 1e-9).cumsum(axis=1)
    observed = transect.daily[fished].cumsum()
    season_index = expected @ observed / (expected**2).sum(axis=1)
    misfit = ((season_index[:, None] * expected - observed) ** 2).sum(axis=1)
    log_index = np.log(season_index[np.argsort(misfit)[:_BEST]])

    catchability = _fish_per_index(seen, calibration, transect.daily)
    if catchability is None:
        return None
    fish_per_index, log_sd = catchability
    return Estimate(
        total=Interval.lognormal(
            math.exp(log_index.mean()) * fish_per_index, math.hypot(log_index.std(), log_sd)
        ),
        fish_per_index=Interval.lognormal(fish_per_index * transect.relative_width, log_sd),
    )


def _fish_per_index(
    seen: Observations, calibration: Calibration, index: Floats
) -> tuple[float, float] | None:
    """The count over the index that it should answer to, blended with the prior; and a log sd."""
    usual = calibration.fish_per_index
    fallback = None if usual is None else (usual.median, usual.log_sd)
    if seen.counted <= 0:
        return fallback
    day = int(np.flatnonzero(np.isfinite(seen.cumulative_count))[-1])
    # The day at the test fishery by which the share usually counted by now had passed there.
    timing, offshore = calibration.timing, calibration.index_timing
    share = float(skewed_cdf(day + 0.5, timing.mean_day.mean, timing.spread_days.median))
    ends = np.arange(len(index)) + 0.5
    passed = skewed_cdf(ends, offshore.mean_day.mean, offshore.spread_days.median)
    points = np.interp(share, passed, index_to_date(index, offshore))
    if points <= 0:
        return fallback
    so_far = max(count_to_date(seen)[day], 1) / points
    if usual is None:
        return so_far, _LEAST_LOG_SD / math.sqrt(max(share, 0.01))
    trust = share / (share + _HALF_TRUSTED_SHARE)
    blended = usual.median * (so_far / usual.median) ** trust
    return blended, max(usual.log_sd * math.sqrt(1 - trust), _LEAST_LOG_SD)
