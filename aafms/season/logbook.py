"""The logbook: files reports as they arrive and lays them out by day."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.observations import Observations, Season
from aafms.season.reports import (
    CountReport,
    CovariateReport,
    IndexReport,
    Report,
    RunningSumReport,
)

# The layers of the logbook's (layer, district, day) array.
_CATCH, _ESCAPEMENT, _COUNT, _COUNTED, _HOURS = range(5)


class Logbook:
    """The reports of one season so far. Fish counted outside it join its first or last day."""

    def __init__(self, season: Season) -> None:
        self._season = season
        self._n_days = season.calendar.n_days
        self._district_row = {name: row for row, name in enumerate(season.districts)}
        self._station_index: dict[str, Floats] = {}
        self._weighed: dict[tuple[int, str], tuple[float, float]] = {}
        self._weighed_sums = (0.0, 0.0)
        self._counts: dict[int, dict[tuple[int, str, str], CountReport]] = defaultdict(dict)
        self._running_sums: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
        self._hours: dict[tuple[int, str, str], float] = {}
        self._covariates: dict[str, dict[int, float]] = defaultdict(dict)
        self._changed_days: set[int] = set()
        self._river_escapement: dict[tuple[str, str], Floats] = {}
        self._fish = np.full((5, len(season.districts), self._n_days), np.nan)
        self._fish[_COUNTED] = 0

    def file(self, reports: Iterable[Report]) -> None:
        """Enter reports, each replacing any earlier one for its day and place."""
        for report in reports:
            if isinstance(report, CountReport):
                day = self._within_season(report.day)
                self._counts[day][report.day, report.district, report.river] = report
                self._changed_days.add(day)
            elif isinstance(report, RunningSumReport):
                self._running_sums[report.district, report.river][report.day] = report.cumulative
            elif isinstance(report, CovariateReport):
                self._covariates[report.name][report.day] = report.value
            elif not 0 <= report.day < self._n_days:
                continue
            elif isinstance(report, IndexReport):
                self._file_index(report)
            elif report.district in self._district_row:
                self._hours[report.day, report.district, report.river] = report.hours_open

    def observations(self, today: int) -> Observations:
        """A copy of what is known now, which later reports leave unchanged."""
        for day in self._changed_days:
            self._tally(day)
        self._changed_days.clear()
        fish = self._fish.copy()
        self._enter_hours(fish)
        running_sum = self._enter_running_sums(fish)
        stations = tuple(sorted(self._station_index))
        station_index = np.array([self._station_index[name] for name in stations])
        rivers = np.array(list(self._river_escapement.values()))
        covariates = {name: self._standing(name, today) for name in sorted(self._covariates)}
        for array in (fish, running_sum, station_index, rivers, *covariates.values()):
            array.flags.writeable = False  # one rule must not change what the next one sees
        return Observations(
            season=self._season,
            today=today,
            stations=stations,
            station_index=station_index.reshape(len(stations), self._n_days),
            mean_weight_kg=self._mean_weight_kg(),
            catch=fish[_CATCH],
            escapement=fish[_ESCAPEMENT],
            district_count=fish[_COUNT],
            district_counted=fish[_COUNTED],
            hours_open=fish[_HOURS],
            river_escapement=dict(zip(self._river_escapement, rivers, strict=True)),
            running_sum=running_sum,
            covariates=covariates,
        )

    def _within_season(self, day: int) -> int:
        return 0 if day < 0 else min(day, self._n_days - 1)

    def _unknown_days(self) -> Floats:
        return np.full(self._n_days, np.nan)

    def _file_index(self, report: IndexReport) -> None:
        if report.station not in self._station_index:
            self._station_index[report.station] = self._unknown_days()
        self._station_index[report.station][report.day] = report.index
        if report.mean_weight_kg is not None and report.index > 0:
            place, (kg, points) = (report.day, report.station), self._weighed_sums
            old_kg, old_points = self._weighed.get(place, (0, 0))
            new_kg = report.index * report.mean_weight_kg
            self._weighed[place] = (new_kg, report.index)
            self._weighed_sums = (kg + new_kg - old_kg, points + report.index - old_points)

    def _mean_weight_kg(self) -> float | None:
        kg, points = self._weighed_sums
        return kg / points if self._weighed else self._season.mean_weight_kg

    def _tally(self, day: int) -> None:
        by_district: list[list[CountReport]] = [[] for _ in self._district_row]
        by_river: dict[tuple[str, str], float] = defaultdict(float)
        for report in self._counts[day].values():
            by_district[self._district_row[report.district]].append(report)
            if report.river:
                fish = math.nan if report.escapement is None else report.escapement
                by_river[report.district, report.river] += fish
        self._fish[:, :, day] = np.transpose([_tally_district(rows) for rows in by_district])
        for river, fish in by_river.items():
            if river not in self._river_escapement:
                self._river_escapement[river] = self._unknown_days()
            self._river_escapement[river][day] = fish

    def _standing(self, covariate: str, today: int) -> Floats:
        values = self._unknown_days()
        for day, value in sorted(self._covariates[covariate].items()):
            values[max(day, 0) : today + 1] = value
        return values

    def _enter_hours(self, fish: Floats) -> None:
        """Add the hours that were reported apart from the counts."""
        for (day, district, _), hours in self._hours.items():
            row = self._district_row[district]
            if not hours <= fish[_HOURS, row, day]:
                fish[_HOURS, row, day] = hours
            # A district that gives only its hours has not reported a zero.
            if all(name != district for _, name, _ in self._counts.get(day, ())):
                fish[:_COUNTED, row, day] = np.nan

    def _enter_running_sums(self, fish: Floats) -> Floats:
        """Add the running sums' steps to `fish`, and return the whole fishery's running sum."""
        if not self._running_sums:
            return self._unknown_days()
        district_sum = np.zeros(fish.shape[1:])
        for (district, _), by_day in self._running_sums.items():
            running = self._unknown_days()
            for day in sorted(by_day):
                running[self._within_season(day)] = by_day[day]
            days = np.flatnonzero(np.isfinite(running))
            row = self._district_row[district]
            fish[_COUNTED, row, days] += np.diff(running[days], prepend=0)
            district_sum[row] += running
        fish[_COUNT] = np.diff(district_sum, prepend=0)
        whole: Floats = district_sum.sum(axis=0)
        fish[_COUNT][:, np.isnan(whole)] = np.nan
        return whole


def _tally_district(rows: list[CountReport]) -> tuple[float, float, float, float, float]:
    """One district's layers on a day that has reports. Without a row it had no fish counted."""
    if not rows:
        return 0, 0, 0, 0, math.nan
    catch = escapement = unsplit = 0.0
    hours = math.nan
    has_catch = has_escapement = has_unsplit = tower_silent = False
    for row in rows:
        if row.catch is not None:
            catch, has_catch = catch + row.catch, True
        if row.escapement is not None:
            escapement, has_escapement = escapement + row.escapement, True
        elif row.count is not None:
            unsplit, has_unsplit = unsplit + row.count - (row.catch or 0), True
        elif row.river:
            tower_silent = True
        if row.hours_open is not None and not row.hours_open <= hours:
            hours = row.hours_open
    counted = catch + escapement + unsplit
    if has_unsplit:
        return math.nan, math.nan, math.nan if tower_silent else counted, counted, hours
    if not has_catch:
        catch = math.nan
    if tower_silent or not has_escapement:
        escapement = math.nan
    return catch, escapement, catch + escapement, counted, hours
