"""What one finished season says about timing and catchability."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from aafms.estimators.transect import TransectIndex, transect_index
from aafms.season.arrays import Floats
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations, PastSeason
from aafms.timing.densities import Skewed, skewed_cdf

_FEWEST_DAYS = 5  # with fish, to fit a curve to
_COMPLETE_SHARE = 0.97  # of the curve on days with counts, for their sum to stand as the total


@dataclass(frozen=True)
class Fit:
    """A daily series, with NaN where unknown, and the curve that fits it best."""

    daily: Floats
    curve: Skewed

    @cached_property
    def roughness(self) -> float | None:
        """Half the mean squared change, from day to day, in the log of series over curve."""
        shares, known = self.curve.daily_shares(len(self.daily)), np.isfinite(self.daily)
        floor = shares.max() / 4
        observed = self.daily / self.daily[known].sum() * shares[known].sum()
        residual = np.where(shares > floor, np.log((observed + floor) / (shares + floor)), np.nan)
        steps = np.diff(residual)
        steps = steps[np.isfinite(steps)]
        return float(np.mean(steps**2) / 2) if len(steps) >= _FEWEST_DAYS else None


@dataclass(frozen=True)
class Hindsight:
    """One past season, summed up."""

    seen: Observations
    total: float | None
    counts: Fit | None
    by_district: Floats
    """(district, day): fish by the day they reached the district."""
    index: Fit | None
    transect: TransectIndex

    @property
    def year(self) -> int:
        return self.seen.season.year


_summed_up: WeakKeyDictionary[PastSeason, Hindsight] = WeakKeyDictionary()


def hindsight(past: PastSeason) -> Hindsight:
    """Sum a season up, once: a replay of many years calibrates on it many times."""
    if past not in _summed_up:
        _summed_up[past] = _sum_up(past)
    return _summed_up[past]


def _sum_up(past: PastSeason) -> Hindsight:
    seen = past.seen
    inshore = inshore_run(seen)
    by_district = np.maximum(inshore.counted, 0)
    counted_days = (inshore.days_behind > 0).mean(axis=0) < 0.5
    daily = np.where(counted_days, by_district.sum(axis=0), np.nan)
    counts = _fit(daily)
    total = past.total
    if not total and counts:
        counted_share = counts.curve.daily_shares(len(daily))[counted_days].sum()
        total = seen.counted if counted_share > _COMPLETE_SHARE else None
    transect = transect_index(seen)
    total = total if total and total > 0 else None
    return Hindsight(seen, total, counts, by_district, _fit(transect.daily), transect)


def _fit(daily: Floats) -> Fit | None:
    """Least squares on square roots, which weighs the tails about as the filter does."""
    known = np.isfinite(daily)
    if (daily[known] > 0).sum() < _FEWEST_DAYS:
        return None
    mean_day, spread_days, root_shares = _candidate_curves(len(daily))
    on_known = root_shares[:, known]
    size = np.einsum("cd,cd->c", on_known, on_known)
    # A curve that lies mostly outside the days observed can fit a slope, but says nothing.
    likeness = on_known @ np.sqrt(daily[known]) / np.sqrt(np.maximum(size, size.max() / 4))
    best = int(likeness.argmax())
    return Fit(daily, Skewed(mean_day[best], spread_days[best]))


@lru_cache(maxsize=2)
def _candidate_curves(n_days: int) -> tuple[Floats, Floats, Floats]:
    grid = np.meshgrid(np.linspace(0, n_days, 240), np.geomspace(n_days / 80, n_days / 2.5, 80))
    mean_day, spread_days = (axis.ravel() for axis in grid)
    passed = skewed_cdf(np.arange(n_days + 1) - 0.5, mean_day[:, None], spread_days[:, None])
    return mean_day, spread_days, np.sqrt(np.maximum(np.diff(passed), 0))
