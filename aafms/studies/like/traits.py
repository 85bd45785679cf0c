"""What a set of finished seasons looks like, be they real or simulated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.inshore import inshore_run
from aafms.season.observations import PastSeason

FEWEST_SEASONS = 3
_FEWEST_DAYS = 5  # with fish, for a series to have a shape
_SPREADS = np.linspace(-2, 2, 21)  # about the mean date, at which two seasons' curves are compared
_FLOOR_SHARE = 0.1  # of a usual day at the height of the run, added before logs so zeros have one


class Scatter(NamedTuple):
    """A mean, and the standard deviation between seasons."""

    mean: float
    sd: float

    @classmethod
    def of(cls, values: Sequence[float] | Floats) -> "Scatter":
        return cls(float(np.mean(values)), float(np.std(values, ddof=1)))


@dataclass(frozen=True)
class Series:
    """One daily series over the seasons that have it."""

    seasons: list[int]
    """Their places among all the seasons."""
    daily: Floats
    """(season, day). A missed day of the index is filled from its neighbours."""
    known: Floats
    """(season, day): NaN on the days that were not reported."""

    @property
    def shares(self) -> Floats:
        return np.asarray(self.daily / self.daily.sum(axis=1, keepdims=True))

    @property
    def mean_days(self) -> Floats:
        return np.asarray(self.shares @ np.arange(self.daily.shape[1]))

    @property
    def spreads_days(self) -> Floats:
        after_mean = np.arange(self.daily.shape[1]) - self.mean_days[:, None]
        return np.asarray(np.sqrt((self.shares * after_mean**2).sum(axis=1)))

    @property
    def mean_day(self) -> Scatter:
        return Scatter.of(self.mean_days)

    @property
    def log_spread(self) -> Scatter:
        return Scatter.of(np.log(self.spreads_days))

    @property
    def days_reported(self) -> float:
        return float(np.isfinite(self.known).sum(axis=1).mean())

    @property
    def roughness(self) -> float:
        """The sd of the change in logs from day to day, over the middle 80% of a season."""
        passed = self.shares.cumsum(axis=1)
        middle = (passed > 0.1) & (passed - self.shares < 0.9)
        floor = _FLOOR_SHARE * (self.daily * middle).sum(axis=1) / middle.sum(axis=1)
        steps = np.diff(np.log(np.where(middle, self.known, np.nan) + floor[:, None]))
        return math.sqrt(np.nanmean(steps**2)) if np.isfinite(steps).any() else math.nan

    @property
    def unevenness(self) -> float:
        """How far a season's running share strays from the usual, once its date and length are
        allowed for. This is what pulses of several days do."""
        day_ends = np.arange(self.daily.shape[1]) + 0.5
        curves = [
            np.interp(mean + spread * _SPREADS, day_ends, shares.cumsum(), left=0)
            for mean, spread, shares in zip(
                self.mean_days, self.spreads_days, self.shares, strict=True
            )
        ]
        return math.sqrt(np.var(curves, axis=0, ddof=1).mean())

    def usual_day(self, share: float) -> int:
        """The day by which that share has passed, on average."""
        return int(np.searchsorted(self.shares.mean(axis=0).cumsum(), share))


class DistrictTraits(NamedTuple):
    """One district against the whole fishery."""

    log_share: Scatter
    days_later: Scatter
    counts: Series


@dataclass(frozen=True)
class Traits:
    """Each part is None where too few seasons tell of it."""

    totals: Floats
    forecasts: Floats
    """(season,): NaN where none was made."""
    counts: Series | None
    """By the day on which the fish reached their district."""
    index: Series | None
    districts: dict[str, DistrictTraits]

    @property
    def run(self) -> Series:
        """The series that best shows the run's timing."""
        series = self.counts or self.index
        assert series is not None
        return series

    @property
    def log_total(self) -> Scatter:
        return Scatter.of(np.log(self.totals))

    @property
    def log_surprise(self) -> Scatter | None:
        """Of the run over its forecast."""
        surprises = np.log(self.totals / self.forecasts)
        surprises = surprises[np.isfinite(surprises)]
        return Scatter.of(surprises) if len(surprises) >= FEWEST_SEASONS else None

    def log_total_over(self, series: Series) -> Floats:
        """(season of `series`,): for the index, this is fish per index point."""
        return np.asarray(np.log(self.totals[series.seasons] / series.daily.sum(axis=1)))

    @property
    def lag_days(self) -> Scatter | None:
        """From the mean date of the index to that of the counts."""
        if not (self.counts and self.index):
            return None
        _, inshore, offshore = np.intersect1d(
            self.counts.seasons, self.index.seasons, return_indices=True
        )
        lags = self.counts.mean_days[inshore] - self.index.mean_days[offshore]
        return Scatter.of(lags) if len(lags) >= FEWEST_SEASONS else None


def measure(past: Sequence[PastSeason], gear_changes: Sequence[int] = ()) -> Traits:
    """Every season must have its total. The index is that of the latest gear with enough seasons,
    or of them all."""
    runs = [inshore_run(one.seen) for one in past]
    by_district = np.array([run.counted.clip(0) for run in runs])
    complete = np.array([run.days_behind == 0 for run in runs])
    counts = _series(by_district.sum(axis=1), complete.mean(axis=1) > 0.5)
    index = np.array([one.seen.index for one in past])
    gears = np.searchsorted(sorted(gear_changes), [one.seen.season.year for one in past], "right")
    by_gear = (np.flatnonzero(gears == gear).tolist() for gear in np.unique(gears)[::-1])
    indices = (_series(_bridged(index), np.isfinite(index), own) for own in (*by_gear, None))
    districts = {}
    for row, name in enumerate(past[0].seen.season.districts):
        if counts and (own := _series(by_district[:, row], complete[:, row], counts.seasons)):
            whole = np.searchsorted(counts.seasons, own.seasons)
            shares = own.daily.sum(axis=1) / counts.daily[whole].sum(axis=1)
            days_later = own.mean_days - counts.mean_days[whole]
            districts[name] = DistrictTraits(
                Scatter.of(np.log(shares)), Scatter.of(days_later), own
            )
    return Traits(
        np.array([one.total for one in past], float),
        np.array([one.seen.preseason or np.nan for one in past]),
        counts,
        next(filter(None, indices), None),
        districts,
    )


def _series(daily: Floats, is_known: Floats, among: Sequence[int] | None = None) -> Series | None:
    usable = np.flatnonzero((daily > 0).sum(axis=1) >= _FEWEST_DAYS).tolist()
    seasons = [nth for nth in usable if among is None or nth in among]
    if len(seasons) < FEWEST_SEASONS:
        return None
    return Series(seasons, daily[seasons], np.where(is_known, daily, np.nan)[seasons])


def _bridged(index: Floats) -> Floats:
    days = np.arange(index.shape[1])
    bridged = np.zeros_like(index)
    for row, known in enumerate(np.isfinite(index)):
        if known.any():
            bridged[row] = np.interp(days, days[known], index[row, known].clip(0), 0, 0)
    return bridged
