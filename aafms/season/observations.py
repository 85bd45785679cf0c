"""What a rule or a policy knows on one evening of the season."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.season.fishery import WHOLE_FISHERY, Fishery
from aafms.season.tides import Tide


@dataclass(frozen=True)
class Season:
    """What is known before a season starts. `fishery` has its season and districts settled."""

    fishery: Fishery
    year: int
    preseason: float | None = None
    mean_weight_kg: float | None = None
    district_preseason: Mapping[str, float] = field(default_factory=dict)
    """The preseason forecast, in fish, of each district that has one of its own."""
    tides: tuple[Tide, ...] = ()
    """The year's high and low waters, in order of time."""

    @cached_property
    def calendar(self) -> Calendar:
        return self.fishery.calendar(self.year)

    @cached_property
    def districts(self) -> tuple[str, ...]:
        """The order of every district axis. A fishery without districts has one, named `all`."""
        return tuple(self.fishery.districts) or (WHOLE_FISHERY,)

    @cached_property
    def tower_lag_days(self) -> tuple[int, ...]:
        return tuple(one.tower_lag_days for one in self.fishery.districts.values()) or (0,)


@dataclass(frozen=True)
class Observations:
    """Everything reported by the evening of `today`, and nothing later.

    Arrays run over the whole season's days and hold NaN where nothing is known, which includes
    every day to come. `today` may lie beyond the season, when late reports are still coming in.
    """

    season: Season
    today: int
    stations: tuple[str, ...]
    station_index: Floats
    """(station, day)."""
    mean_weight_kg: float | None
    """Of the fish sampled so far, or the whole season's where only that is given."""
    catch: Floats
    """(district, day)."""
    escapement: Floats
    """(district, day), dated at the tower."""
    district_count: Floats
    """(district, day): catch plus escapement, where all of it is known."""
    district_counted: Floats
    """(district, day): the fish reported, be the day complete or not. Never NaN."""
    hours_open: Floats
    """(district, day)."""
    river_escapement: Mapping[tuple[str, str], Floats]
    """(day,) for each (district, river) that has reported."""
    running_sum: Floats
    """(day,): all NaN unless the counts come as a running sum."""
    covariates: Mapping[str, Floats] = field(default_factory=dict)
    """(day,) for each name: the value standing on each day up to today, NaN before the first."""

    @property
    def date(self) -> dt.date:
        return self.season.calendar.date(self.today)

    @property
    def preseason(self) -> float | None:
        return self.season.preseason

    @cached_property
    def index(self) -> Floats:
        """(day,): the mean of the stations fished."""
        fished = np.isfinite(self.station_index).sum(axis=0)
        index: Floats = np.nansum(self.station_index, axis=0) / np.where(fished, fished, np.nan)
        return index

    @cached_property
    def count(self) -> Floats:
        """(day,): the whole fishery's catch plus escapement, where all of it is known."""
        count: Floats = self.district_count.sum(axis=0)
        return count

    @cached_property
    def cumulative_count(self) -> Floats:
        """(day,): the fish reported for days up to each one. NaN on days without a report."""
        if self.has_running_sum:
            return self.running_sum
        reported = np.isfinite([self.catch, self.escapement, self.district_count]).any(axis=(0, 1))
        return np.where(reported, self.district_counted.sum(axis=0).cumsum(), np.nan)

    @cached_property
    def counted(self) -> float:
        """Catch plus escapement reported so far."""
        return float(self.district_counted.sum())

    @cached_property
    def has_index(self) -> bool:
        return bool(self.stations)

    @cached_property
    def has_running_sum(self) -> bool:
        return bool(np.isfinite(self.running_sum).any())

    @cached_property
    def has_counts(self) -> bool:
        return bool(np.isfinite(self.cumulative_count).any())


@dataclass(frozen=True, eq=False)
class PastSeason:
    """A finished season: all that was reported, and the final total where it is known."""

    seen: Observations
    total: float | None
