"""From any rule's estimate to the rest of the season, district by district."""

import math
from dataclasses import dataclass

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Z90, Estimate, Interval
from aafms.season.inshore import Inshore, inshore_run
from aafms.season.observations import Observations, Season
from aafms.timing.densities import skewed_cdf

_DRAWS_FOR_INTERVALS = 2000
_DAILY_LOG_SD = 0.4  # of one district's day about its smooth curve
_PRIOR_WEIGHT = 0.1  # of the run: this much counted weighs as much as the usual shares
_PERSISTENCE = 0.7  # how much of a district's strength so far holds for the rest of its run


@dataclass(frozen=True)
class Outlook:
    """Draws of the fish not counted yet. With the count so far they make up the whole run."""

    arrivals: Floats
    """(draw, district, day): fish reaching the district after today, and 0 until then."""
    past_fleet: Floats
    """(draw, district): escaped, but not counted at a tower yet."""
    unreported_catch: Floats
    """(draw, district)."""


def usual_shares(calibration: Calibration, season: Season, late_days: float = 0) -> Floats:
    """(district, day): the share of the run that usually arrives. They sum to one."""
    priors = [calibration.districts.get(name) for name in season.districts]
    timings = [prior.timing if prior else calibration.timing for prior in priors]
    known = [prior.share.median for prior in priors if prior]
    share = np.array([prior.share.median if prior else min(known, default=1) for prior in priors])
    mean_day = np.array([[timing.mean_day.mean + late_days] for timing in timings])
    spread_days = np.array([[timing.spread_days.median] for timing in timings])
    passed = skewed_cdf(np.arange(season.calendar.n_days - 1) + 0.5, mean_day, spread_days)
    daily: Floats = np.diff(passed, prepend=0, append=1) + 1e-9
    return daily / daily.sum(axis=1, keepdims=True) * (share / share.sum())[:, None]


def draw_outlook(
    estimate: Estimate,
    seen: Observations,
    calibration: Calibration,
    draws: int,
    rng: np.random.Generator,
) -> Outlook:
    """Draw the uncounted fish: their number and days from the rule, their districts from here."""
    inshore = inshore_run(seen)
    late_days = (
        estimate.mean_day.median - calibration.timing.mean_day.mean if estimate.mean_day else 0
    )
    usual = usual_shares(calibration, seen.season, late_days)
    strength, log_sd = _district_strength(inshore, usual, calibration, seen.season)
    weight = (usual * strength[:, None] * (inshore.uncounted_share + 1e-9)) * np.exp(
        log_sd * rng.standard_normal((draws, len(usual)))
    )[:, :, None]
    # Chance in single days averages out over the weeks to come, so only the nearest days get it.
    near = slice(max(seen.today - 6, 0), seen.today + 4)
    weight[:, :, near] *= np.exp(_DAILY_LOG_SD * rng.standard_normal(weight[:, :, near].shape))

    by_day = estimate.arrivals.draw(draws, rng) if estimate.arrivals else None
    if by_day is None:
        scale = _draw_remainder(estimate.total, seen.counted, draws, rng) / weight.sum(axis=(1, 2))
        weight *= scale[:, None, None]
    else:
        weight *= (by_day / weight.sum(axis=1))[:, None, :]

    so_far = slice(0, seen.today + 1)
    catch_share = _unreported_catch_share(seen)[:, so_far]
    unreported_catch = (weight[:, :, so_far] * catch_share).sum(axis=2)
    past_fleet = weight[:, :, so_far].sum(axis=2) - unreported_catch
    weight[:, :, so_far] = 0
    return Outlook(weight, np.maximum(past_fleet, 0), unreported_catch)


def district_totals(
    estimate: Estimate, seen: Observations, calibration: Calibration
) -> dict[str, Interval]:
    """Each district's run. The medians are scaled to add up to the whole fishery's."""
    outlook = draw_outlook(
        estimate, seen, calibration, _DRAWS_FOR_INTERVALS, np.random.default_rng(0)
    )
    to_come = outlook.arrivals.sum(axis=2) + outlook.past_fleet + outlook.unreported_catch
    median, p10, p90 = np.quantile(to_come, [0.5, 0.1, 0.9], axis=0)
    if median.sum() > 0:
        median *= (estimate.total.median - seen.counted) / median.sum()
    else:
        median += (estimate.total.median - seen.counted) / len(median)
    totals = seen.district_counted.sum(axis=1) + np.array(
        [median, np.minimum(p10, median), np.maximum(p90, median)]
    )
    return {
        name: Interval(*total) if estimate.total.p10 is not None else Interval(total[0])
        for name, total in zip(seen.season.districts, totals.T.tolist(), strict=True)
    }


def _district_strength(
    inshore: Inshore, usual: Floats, calibration: Calibration, season: Season
) -> tuple[Floats, Floats]:
    """(district,) twice: how the rest of its run compares with its usual share, and the log sd."""
    counted = np.maximum(inshore.counted, 0)
    comparable = usual * (1 - inshore.uncounted_share)
    seen_share = comparable.sum(axis=0)
    # What each district would have had, had each day's fish been shared as usual.
    expected = comparable @ (counted.sum(axis=0) / np.maximum(seen_share, 1e-12))
    progress = comparable.sum(axis=1) / usual.sum(axis=1)
    trust = progress / (progress + _PRIOR_WEIGHT)
    ratio = (counted.sum(axis=1) + 1) / (expected + 1)
    strength = (1 - trust + trust * ratio) ** _PERSISTENCE
    prior_sd = np.array(
        [p.share.log_sd if (p := calibration.districts.get(n)) else 1 for n in season.districts]
    )
    return strength, np.sqrt((1 - trust) * prior_sd**2 + trust * 0.3**2)


def _unreported_catch_share(seen: Observations) -> Floats:
    """(district, day): the share of a past day's uncounted fish that was probably caught."""
    caught, escaped = (np.nansum(np.fmax(f, 0), axis=1) + 1 for f in (seen.catch, seen.escapement))
    share: Floats = np.isnan(seen.catch) * (caught / (caught + escaped))[:, None]
    return share


def _draw_remainder(
    total: Interval, counted: float, draws: int, rng: np.random.Generator
) -> Floats:
    """(draw,): from a lognormal total with its own width on each side of the median."""
    if total.p10 is None or total.p90 is None or total.median <= 0:
        return np.full(draws, total.median - counted)
    below = math.log(total.median / max(total.p10, total.median / 100)) / Z90
    above = math.log(total.p90 / total.median) / Z90
    z = rng.standard_normal(draws)
    return np.maximum(total.median * np.exp(z * np.where(z < 0, below, above)) - counted, 0)
