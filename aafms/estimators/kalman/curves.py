"""How each member's fish are spread over the days, in every district and at the test fishery.

A member borrows the curves of one past season, which carry that river's waves, its counting window
and its lag without any of them being fitted. The curves are moved and stretched so that, over all
the members, their timing is the calibration's. Then they are roughened by pulses of a few days.
With few past seasons, smooth time densities lend their curves instead (Mundy 1979, ch. 3).
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.chance import Chance, spells
from aafms.estimators.kalman.priors import TimingPrior
from aafms.estimators.kalman.settings import FilterSettings
from aafms.season.arrays import Floats, Places
from aafms.season.calibration import CURVE_SHARES
from aafms.timing.densities import Logistic, Mixture, Skewed

MOST_COVARIATES = 12
_SHARES = np.array(CURVE_SHARES)


class Curves(NamedTuple):
    """The part of the members that does not depend on the run's size."""

    prior: TimingPrior
    daily: Floats
    """(series, day, member): shares that sum to one. The districts, and then the index."""
    usual_daily: Floats
    """(series, day): their mean."""
    mean_day: Floats
    """(member,): at the districts."""
    luck: Floats
    """(row, member): standard normals, unrelated to the curves, for its numbers of fish."""
    noise: Floats
    """(row, member): more of them, for the errors of reports."""


@lru_cache(maxsize=2)
def draw_curves(prior: TimingPrior, settings: FilterSettings) -> Curves:
    """Every member's curves. Seasons that share a calibration share them too."""
    rng, n_members = Chance(settings.seed, settings.members), settings.members
    luck = rng.major(3 + len(prior.district_shares))
    lent_days, chance = _lenders(prior, settings)
    lent_mean, lent_spread = _moments(lent_days)
    pairs = chance.cumsum().searchsorted((np.arange(n_members // 2) + 0.5) / (n_members // 2))
    lender = np.tile(pairs, 2)

    def varied(lent: Floats, sd: Floats | float, more: float = 0) -> Floats:
        """(..., member): the lenders' departures, with noise that makes up for what they lack."""
        known = np.isfinite(lent)
        usual = np.where(known, lent, 0) @ chance / (known @ chance + 1e-12)
        departure = np.where(known, lent - usual[..., None], 0)
        variance = departure**2 @ chance + 1e-12
        kept = np.minimum(variance, np.square(sd))
        noise_variance = np.square(sd) * (1 + more**2) - kept
        noise = rng.major(*lent.shape[:-1])
        kept_departure = (departure * np.sqrt(kept / variance)[..., None])[..., lender]
        return np.asarray(kept_departure + np.sqrt(noise_variance)[..., None] * noise)

    # Stock curves, and curves that a lender lacks, say nothing of timing.
    past = np.arange(len(chance)) < len(prior.lenders)
    mean = np.where(past, lent_mean, np.nan)
    shares = np.array(prior.district_shares)
    whole = _mean_of_known(mean[:-1], shares)
    late_days = varied(whole, prior.mean_day_sd, settings.timing_noise)
    own_sd = settings.district_shift_spreads * prior.spread_days[0] * (len(shares) > 1)
    own_days = varied(mean[:-1] - whole, own_sd)
    lag_days = prior.lag_days + varied(whole - mean[-1], prior.lag_sd_days)
    inshore_days = np.array(prior.mean_days)[:, None] + late_days + own_days - shares @ own_days
    mean_days = np.vstack([inshore_days, shares @ inshore_days - lag_days])
    log_spread = np.where(past, np.log(lent_spread), np.nan)
    common = _mean_of_known(log_spread[:-1], shares)
    own_log_sd = settings.own_spread_log_sd * np.append([len(shares) > 1] * len(shares), True)
    log_stretch = varied(common, prior.spread_log_sd) + varied(log_spread - common, own_log_sd)
    spreads = np.array(prior.spread_days[1:])[:, None] * np.exp(log_stretch)

    standard = _with_stand_ins((lent_days - lent_mean[..., None]) / lent_spread[..., None], shares)
    daily = _daily_shares(standard, lender, mean_days, spreads, prior.n_days)
    if not prior.has_lag:
        daily[-1] = np.tensordot(shares, daily[:-1], 1)
    smooth = (~past[lender] * chance[~past].sum()).astype(np.float32)
    daily *= np.exp(_roughness(prior, lag_days, smooth, settings, rng))
    daily /= daily.sum(axis=1, keepdims=True)
    noise = rng.minor(3 * len(daily) + 8 + MOST_COVARIATES)
    return Curves(prior, daily, daily.mean(axis=2), shares @ inshore_days, luck, noise)


def _lenders(prior: TimingPrior, settings: FilterSettings) -> tuple[Floats, Floats]:
    """(series, lender, share): the days of each curve, NaN if lacking; and (lender,) chances."""
    n_series, stock = len(prior.district_shares) + 1, _stock_curves()
    lacking = (math.nan,) * len(_SHARES)
    past = [[curve or lacking for curve in one.curves] for one in prior.lenders]
    days = np.array([*past, *([curve] * n_series for curve in stock)]).swapaxes(0, 1)
    ages = np.array([one.age_years for one in prior.lenders])
    stock_chance = settings.stock_curves_worth_seasons / len(stock) / max(len(ages), 1) ** 0.5
    chance = np.append(0.5 ** (ages / settings.half_life_years), [stock_chance] * len(stock))
    return days, chance / chance.sum()


@cache
def _stock_curves() -> list[Floats]:
    """Curves of one wave, skewed or not, and of two."""
    one_wave = [Skewed(0, 1), Skewed(0, 1), Skewed(0, 1), Logistic.from_moments(0, 1)]
    two_waves = [Mixture([Skewed(0, 1), Skewed(3.5, 1)], sizes) for sizes in ([2, 1], [1, 2])]
    day = np.linspace(-4, 9, 600)
    return [np.interp(_SHARES, curve.cdf(day), day) for curve in (*one_wave, *two_waves)]


def _moments(days: Floats) -> tuple[Floats, Floats]:
    """The mean day and the spread of each curve, whose fish pass evenly between its days."""
    middle, width, share = (days[..., 1:] + days[..., :-1]) / 2, np.diff(days), np.diff(_SHARES)
    mean = middle @ share
    return mean, np.sqrt(((middle - mean[..., None]) ** 2 + width**2 / 12) @ share)


def _mean_of_known(values: Floats, shares: Floats) -> Floats:
    """The districts' weighted mean, over the first axis. NaN where none is known."""
    weight = np.tensordot(shares, np.isfinite(values), 1)
    mean: Floats = np.tensordot(shares, np.nan_to_num(values), 1) / np.where(weight, weight, np.nan)
    return mean


def _with_stand_ins(curves: Floats, shares: Floats) -> Floats:
    """A curve that a lender lacks is the mean of its districts', or else its index's."""
    inshore = _mean_of_known(curves[:-1], shares)
    return np.where(np.isnan(curves), np.where(np.isnan(inshore), curves[-1], inshore), curves)


def _daily_shares(
    curves: Floats, lender: Places, mean_days: Floats, spreads: Floats, n_days: int
) -> Floats:
    """(series, day, member). Fish that arrive before the season join its first day's count."""
    reach = np.abs(curves).max() + 1
    # The lenders' curves are laid end to end, so that one interpolation serves every member.
    apart = 2 * reach * np.arange(curves.shape[1])
    edges = np.arange(n_days + 1) - 0.5
    daily = np.empty((len(curves), n_days, len(lender)), np.float32)
    for row, days in enumerate(curves):
        at = ((edges - mean_days[row, :, None]) / spreads[row, :, None]).clip(
            days[lender, :1], days[lender, -1:]
        )
        shares = _SHARES + np.arange(len(days))[:, None]
        passed = np.interp(
            at + apart[lender, None], (days + apart[:, None]).ravel(), shares.ravel()
        )
        if row < len(curves) - 1:
            passed[:, 0] = lender
        daily[row] = np.diff(passed).T
    return np.maximum(daily, 1e-9)


def _roughness(
    prior: TimingPrior, lag_days: Floats, smooth: Floats, settings: FilterSettings, rng: Chance
) -> Floats:
    """(series, day, member): the log of each day's fish over its curve's.

    `smooth` is (member,), from 0 to 1: how much its curve is in need of waves.
    """
    n_days, day_variance = prior.n_days, settings.day_log_sd**2
    shape, correlation = (len(prior.district_shares), n_days), settings.pulse_correlation
    inshore = spells(rng, shape, settings.pulse_log_sd, correlation, day_variance)
    wave_correlation = math.exp(-2 / prior.spread_days[0])
    inshore += smooth * spells(rng, (n_days,), settings.stock_wave_log_sd, wave_correlation)
    if not prior.has_index:
        return np.vstack([inshore, inshore[:1]])
    pulse = spells(rng, (n_days,), settings.ocean_pulse_log_sd, correlation)
    drift = settings.drift_log_sd, settings.drift_correlation
    net = spells(rng, (n_days,), *drift, day_variance + prior.extra_index_variance)
    arrival_day = (np.arange(n_days)[:, None] + np.rint(lag_days).astype(int)) % n_days
    return np.vstack([pulse + inshore, [np.take_along_axis(pulse, arrival_day, axis=0) + net]])
