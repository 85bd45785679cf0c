"""One finished season, laid out by day, with the days that nobody observed filled in."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from aafms.estimators.transect import TransectIndex, transect_index
from aafms.season.arrays import Floats
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations, PastSeason
from aafms.timing.densities import Skewed, skewed_cdf

_FEWEST_DAYS = 5  # with fish, to fit a curve to
_COMPLETE_SHARE = 0.97  # of the fish on days with counts, for their sum to stand as the total
_NEARBY_DAYS = 4.0  # how far the level of the days observed carries into a gap


@dataclass(frozen=True)
class Series:
    """A season's counts or its index."""

    daily: Floats
    """(day,): NaN where unknown."""

    @cached_property
    def curve(self) -> Skewed:
        """The curve that fits it best, by least squares on square roots."""
        known = np.isfinite(self.daily)
        mean_day, spread_days, shares, root_shares = _candidate_curves(len(known))
        size = shares @ known.astype(np.float32)
        overlap = root_shares @ np.sqrt(np.where(known, self.daily, 0)).astype(np.float32)
        # A curve that lies mostly outside the days observed can fit a slope, but says nothing.
        best = int((overlap / np.sqrt(np.maximum(size, size.max() / 4))).argmax())
        return Skewed(mean_day[best], spread_days[best])

    @cached_property
    def filled(self) -> Floats:
        """(day,): the same, with its own curve standing in for the days unknown."""
        if np.isfinite(self.daily).all():
            return self.daily
        return fill_gaps(self.daily, self.curve.daily_shares(len(self.daily)))

    @cached_property
    def roughness(self) -> float | None:
        """The variance of a day's log figure about its two neighbours', while fish are running."""
        usual = np.nansum(self.daily**2) / np.nansum(self.daily)  # on the average fish's day
        logs = np.log(self.daily + usual / 20)
        bends = np.diff(logs, 2)[self.daily[:-2] + self.daily[2:] > usual / 2]
        bends = bends[np.isfinite(bends)]
        return float(np.mean(bends**2) / 6) if len(bends) >= _FEWEST_DAYS else None


@dataclass(frozen=True)
class Hindsight:
    """One past season."""

    seen: Observations
    total: float | None
    total_is_given: bool
    """If not, any `total` is the sum of the counts."""
    counts: Series | None
    by_district: Floats
    """(district, day): the fish counted, by the day they reached the district."""
    index: Series | None
    transect: TransectIndex

    @property
    def year(self) -> int:
        return self.seen.season.year

    @cached_property
    def missed(self) -> Floats:
        """(day,): the fish that probably passed uncounted."""
        counted = self.by_district.sum(axis=0)
        return np.asarray(np.maximum((self.counts.filled if self.counts else 0) - counted, 0))


_laid_out: WeakKeyDictionary[PastSeason, Hindsight] = WeakKeyDictionary()


def hindsight(past: PastSeason) -> Hindsight:
    """Lay a season out, once: a replay of many years calibrates on it many times."""
    if past not in _laid_out:
        _laid_out[past] = _lay_out(past)
    return _laid_out[past]


def fill_gaps(daily: Floats, template: Floats) -> Floats:
    """(day,): each NaN replaced by the template, at the level of the nearest days observed."""
    day, known = np.arange(len(daily)), np.isfinite(daily)
    apart = np.abs(day[~known, None] - day[known])
    nearness = np.exp((apart.min(axis=1, keepdims=True) - apart) / _NEARBY_DAYS)
    # The whole season has a small say, or one fish in a thin tail would set the level.
    weight = nearness + 1 / known.sum()
    filled = daily.copy()
    filled[~known] = template[~known] * (weight @ daily[known]) / (weight @ template[known] + 1e-12)
    return filled


def _lay_out(past: PastSeason) -> Hindsight:
    seen = past.seen
    inshore = inshore_run(seen)
    by_district = np.maximum(inshore.counted, 0)
    counted_days = inshore.reported_share.mean(axis=0) > 0.5
    counts = _series(np.where(counted_days, by_district.sum(axis=0), np.nan))
    total = past.total
    if total is None and counts and seen.counted > _COMPLETE_SHARE * counts.filled.sum():
        total = seen.counted
    transect = transect_index(seen)
    index = _series(transect.daily)
    return Hindsight(seen, total or None, bool(past.total), counts, by_district, index, transect)


def _series(daily: Floats) -> Series | None:
    return Series(daily) if (np.nan_to_num(daily) > 0).sum() >= _FEWEST_DAYS else None


@lru_cache(maxsize=2)
def _candidate_curves(
    n_days: int,
) -> tuple[Floats, Floats, NDArray[np.float32], NDArray[np.float32]]:
    grid = np.meshgrid(np.linspace(0, n_days, 240), np.geomspace(n_days / 80, n_days / 2.5, 80))
    mean_day, spread_days = (axis.ravel() for axis in grid)
    passed = skewed_cdf(np.arange(n_days + 1) - 0.5, mean_day[:, None], spread_days[:, None])
    shares = np.diff(passed).astype(np.float32)
    shares[shares < 1e-12] = 0  # arithmetic on denormal numbers is slow
    return mean_day, spread_days, shares, np.sqrt(shares)
