"""Sharing the run among the districts: as usual, and as this season's fish suggest."""

import math

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Z90, Estimate, Interval
from aafms.season.inshore import Inshore, inshore_run
from aafms.season.observations import Observations, Season
from aafms.timing.densities import skewed_cdf

_DRAWS = 1000
_UNKNOWN_SHARE_LOG_SD = 1.0
_LATE_SHARE_LOG_SD = 0.3  # of a district's part in the fish to come, however much has been seen
_PRIOR_WEIGHT = 0.3  # of a district's run: this much counted weighs as much as its usual share
_PERSISTENCE = 0.7  # how much of a district's strength so far holds for the rest of its run


def usual_shares(calibration: Calibration, season: Season, late_days: float = 0) -> Floats:
    """(district, day): the share of the run that usually arrives. They sum to one."""
    priors = [calibration.districts.get(name) for name in season.districts]
    timings = [prior.timing if prior else calibration.timing for prior in priors]
    known = [prior.share.median for prior in priors if prior]
    share = np.array([prior.share.median if prior else min(known, default=1) for prior in priors])
    mean_day = np.array([[timing.mean_day.mean + late_days] for timing in timings])
    spread_days = np.array([[timing.spread_days.median] for timing in timings])
    passed = skewed_cdf(np.arange(season.calendar.n_days - 1) + 0.5, mean_day, spread_days)
    daily = np.diff(passed, prepend=0, append=1) + 1e-9
    shares: Floats = daily / daily.sum(axis=1, keepdims=True) * (share / share.sum())[:, None]
    return shares


def district_totals(
    estimate: Estimate, seen: Observations, calibration: Calibration
) -> dict[str, Interval]:
    """Each district's run, from any rule's total. The medians add up to the whole fishery's."""
    rng = np.random.default_rng(0)
    shares = _draw_shares(estimate, seen, calibration, rng)
    to_come = shares * _draw_remainder(estimate.total, seen.counted, rng)[:, None]
    median = np.median(shares, axis=0)
    median *= (estimate.total.median - seen.counted) / median.sum()
    p10, p90 = np.quantile(to_come, [0.1, 0.9], axis=0)
    points = np.array([median, np.minimum(p10, median), np.maximum(p90, median)])
    totals = (seen.district_counted.sum(axis=1) + points).T.tolist()
    return {
        name: Interval(*total) if estimate.total.p10 is not None else Interval(total[0])
        for name, total in zip(seen.season.districts, totals, strict=True)
    }


def _draw_shares(
    estimate: Estimate, seen: Observations, calibration: Calibration, rng: np.random.Generator
) -> Floats:
    """(draw, district): shares of the fish not counted yet."""
    inshore, usual_day = inshore_run(seen), calibration.timing.mean_day.mean
    late_days = estimate.mean_day.median - usual_day if estimate.mean_day else 0
    usual = usual_shares(calibration, seen.season, late_days)
    priors = [calibration.districts.get(name) for name in seen.season.districts]
    if calibration.total and estimate.total.median > 0:
        size = estimate.total.median / calibration.total.median
        usual *= size ** np.array([[one.share_exponent if one else 0] for one in priors])
    uncounted = usual * inshore.uncounted_share
    strength, trust = _strength(inshore, usual - uncounted, usual.sum(axis=1))
    prior_sd = np.array([one.share.log_sd if one else _UNKNOWN_SHARE_LOG_SD for one in priors])
    log_sd = np.sqrt((1 - trust) * prior_sd**2 + trust * _LATE_SHARE_LOG_SD**2)
    weight = (
        (uncounted.sum(axis=1) + 1e-12) * strength * rng.lognormal(0, log_sd, (_DRAWS, len(usual)))
    )
    shares: Floats = weight / weight.sum(axis=1, keepdims=True)
    return shares


def _strength(inshore: Inshore, usually_counted: Floats, share: Floats) -> tuple[Floats, Floats]:
    """(district,) twice: the rest of its run over its usual share, and the trust in its counts."""
    counted = np.maximum(inshore.counted, 0)
    # What each district would have had, had each day's fish been shared as usual.
    expected = usually_counted @ (counted.sum(axis=0) / (usually_counted.sum(axis=0) + 1e-12))
    progress = usually_counted.sum(axis=1) / share
    trust = progress / (progress + _PRIOR_WEIGHT)
    ratio = (counted.sum(axis=1) + 1) / (expected + 1)
    return (1 - trust + trust * ratio) ** _PERSISTENCE, trust


def _draw_remainder(total: Interval, counted: float, rng: np.random.Generator) -> Floats:
    """(draw,): from a lognormal total with its own width on each side of the median."""
    if total.p10 is None or total.p90 is None or total.median <= 0:
        return np.full(_DRAWS, total.median - counted)
    below = math.log(total.median / max(total.p10, total.median / 100)) / Z90
    above = math.log(total.p90 / total.median) / Z90
    z = rng.standard_normal(_DRAWS)
    return np.maximum(total.median * np.exp(z * np.where(z < 0, below, above)) - counted, 0)
