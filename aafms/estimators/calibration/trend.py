"""Predicting next season's value of something from its past values."""

import math
from collections.abc import Mapping

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Lognormal, Normal

RECENT_HALF_LIFE_YEARS = 1.5
LONG_HALF_LIFE_YEARS = 10.0
_RECENT_SHARES = np.linspace(0, 1, 5)[:, None]
_SHARE_PRIOR = np.exp(-2 * _RECENT_SHARES[:, 0])  # a short run of like years is often chance
_CYCLE_HALF_LIVES_YEARS = np.array([10.0, 3.0])
_CYCLE_PRIOR = np.full(2, 0.08)  # few runs alternate, so the record must show it
_ERROR_HALF_LIFE_YEARS = 6.0
_DEFAULT_WORTH_SEASONS = 2.0


def recency(years: Floats, half_life_years: float) -> Floats:
    """Weights that are 1 for the latest year and halve with each half-life before it."""
    weights: Floats = 0.5 ** ((years.max() - years) / half_life_years)
    return weights


def predict_next(
    by_year: Mapping[int, float],
    default_sd: float,
    long_run: float | None = None,
    cycling_to: int | None = None,
) -> Normal:
    """The next value, and its sd from how well past values would have been predicted.

    How much to follow recent seasons rather than the long run is not a setting: blends of the two
    are averaged by how likely each made the past. So a series that drifts or jumps is followed,
    and one that only scatters is not. `long_run` fixes the level it returns to. With
    `cycling_to`, the year wanted, the means of its like years, odd or even, compete as well.
    """
    years = np.array(sorted(by_year), dtype=float)
    values = np.array([by_year[year] for year in sorted(by_year)])
    recent = _running_mean(years, values, RECENT_HALF_LIFE_YEARS)
    anchor = _running_mean(years, values, LONG_HALF_LIFE_YEARS) if long_run is None else long_run
    after_each, belief = anchor + _RECENT_SHARES * (recent - anchor), _SHARE_PRIOR
    if cycling_to is not None and min(np.bincount(years.astype(int) % 2, minlength=2)) > 1:
        like_years = _means_of_like_years(years, values, cycling_to, after_each[0])
        after_each, belief = np.vstack([after_each, like_years]), np.append(belief, _CYCLE_PRIOR)

    weight = recency(years, _ERROR_HALF_LIFE_YEARS)[1:]
    seasons = weight.sum() + _DEFAULT_WORTH_SEASONS
    squared_error = (values[1:] - after_each[:, :-1]) ** 2 @ weight
    variance = (squared_error + _DEFAULT_WORTH_SEASONS * default_sd**2) / seasons
    belief = belief * (variance / variance.min()) ** (-seasons / 2)
    belief /= belief.sum()
    unsure_of_mean = 1 + 1 / len(values) ** 2  # matters only until past errors show it themselves
    mean = belief @ after_each[:, -1]
    variance += (after_each[:, -1] - mean) ** 2  # where the blends disagree, none can be trusted
    return Normal(mean=mean, sd=math.sqrt(belief @ variance * unsure_of_mean))


def predict_lognormal(
    by_year: Mapping[int, float],
    default_log_sd: float,
    long_run: float | None = None,
    cycling_to: int | None = None,
) -> Lognormal:
    """`predict_next` for something positive."""
    logs = {year: math.log(value) for year, value in by_year.items()}
    log = predict_next(logs, default_log_sd, long_run and math.log(long_run), cycling_to)
    return Lognormal(median=math.exp(log.mean), log_sd=log.sd)


def slope_on(x: Mapping[int, float], y: Mapping[int, float], prior: Normal) -> float:
    """The slope of y on x, shrunk towards its prior.

    It is fitted to changes from one season to the next, which a lasting shift barely disturbs.
    """
    years = sorted(x.keys() & y.keys())
    if len(years) < 4:
        return prior.mean
    dx, dy = np.diff([[x[year] for year in years], [y[year] for year in years]])
    dy -= prior.mean * dx
    # Successive changes share a season, so each is worth about two thirds of one.
    weight = recency(np.array(years[1:], dtype=float), 2 * LONG_HALF_LIFE_YEARS) * 2 / 3
    scatter = np.average(dy**2, weights=weight)
    precision = weight @ dx**2 + scatter / prior.sd**2 + 1e-12
    return prior.mean + float(weight @ (dx * dy) / precision)


def _running_mean(years: Floats, values: Floats, half_life_years: float) -> Floats:
    age = years[:, None] - years
    weights = (age >= 0) * 0.5 ** (np.abs(age) / half_life_years)
    mean: Floats = weights @ values / weights.sum(axis=1)
    return mean


def _means_of_like_years(years: Floats, values: Floats, wanted: int, otherwise: Floats) -> Floats:
    """(half-life, season): after each season, the next one's value from years of its own parity."""
    age = (
        np.append(years[1:], max(wanted, years[-1] + 2 - (wanted - years[-1]) % 2))[:, None] - years
    )
    like = (age > 0) & (age % 2 == 0)
    weights = like * 0.5 ** (np.abs(age) / _CYCLE_HALF_LIVES_YEARS[:, None, None])
    # The first season of each kind has no like year before it, so it is no test.
    untested = np.append(values[1:], otherwise[-1])
    return np.where(like.any(axis=1), weights @ values / (weights.sum(axis=2) + 1e-300), untested)
