"""The one wave, or two, that best follow a fishery's usual curve."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from aafms.season.arrays import Floats
from aafms.studies.like.traits import Series, Traits
from aafms.world.draws.homing import share_in_waves

_SPREADS = np.linspace(-3, 4, 71)  # from the usual mean date
_CLOSE_ENOUGH = 0.02  # of the run, by which one wave may miss the usual running share
_LULL = 0.8  # of the lower peak, below which the days between two waves must fall


class Waves(NamedTuple):
    """The arguments of `share_in_waves`, with days in units of the whole run's spread."""

    spread: float
    skew: float
    second_share: float = 0.0
    between: float = 0.0
    second_spread_factor: float = 1.0

    @property
    def lull(self) -> float | None:
        """Where the run slackens between two waves, in spreads after its mean date."""
        daily = np.diff(share_in_waves(_SPREADS, *self))
        lower_peak = np.minimum(
            np.maximum.accumulate(daily), np.maximum.accumulate(daily[::-1])[::-1]
        )
        depth = daily / np.maximum(lower_peak, 1e-12) + (lower_peak < daily.max() / 10)
        return float(_SPREADS[1 + depth.argmin()]) if depth.min() < _LULL else None


def fit_waves(traits: Traits) -> Waves:
    """Least squares on the districts' usual running shares. A second wave must halve the miss."""
    parts = [one.counts for one in traits.districts.values()] or [traits.run]
    weights = [one.daily.sum() for one in parts]
    usual = np.average([*map(_usual_curve, parts)], axis=0, weights=weights)

    def misses(guess: Floats) -> Floats:
        return share_in_waves(_SPREADS - guess[0], *Waves(*guess[1:])) - usual

    def fitted(start: list[float]) -> tuple[float, Waves]:
        lowest, highest = [-1, 0.1, -3, 0.02, 0, 0.1], [1, 3, 3, 0.98, 5, 10]
        fit = least_squares(misses, start, bounds=(lowest[: len(start)], highest[: len(start)]))
        return float(np.abs(fit.fun).max()), Waves(*fit.x[1:].tolist())

    miss, one = fitted([0, 1, 0.5])
    if miss < _CLOSE_ENOUGH:
        return one
    closer_miss, two = min(fitted([0, 0.5, 0.5, share, 1.8, 1]) for share in (0.2, 0.5, 0.8))
    return two if closer_miss < miss / 2 else one


def second_wave_log_sd(series: Series, waves: Waves) -> float:
    """How the fish after the lull vary against those before it."""
    if waves.lull is None:
        return 0.0
    lull_day = series.mean_day.mean + waves.lull * np.exp(series.log_spread.mean)
    after = series.shares[:, max(round(lull_day), 0) :].sum(axis=1).clip(0.02, 0.98)
    return float(np.log(after / (1 - after)).std(ddof=1))


def _usual_curve(series: Series) -> Floats:
    passed = series.shares.mean(axis=0).cumsum()
    days = series.mean_day.mean + np.exp(series.log_spread.mean) * _SPREADS
    return np.asarray(np.interp(days, np.arange(len(passed)) + 0.5, passed, left=0))
