"""A record's seasons, as the reports that the season loop delivers."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import simpy
from numpy.typing import NDArray

from aafms.errors import warn
from aafms.records import catch_ups
from aafms.records.layout import COLUMNS, FISH, Kind
from aafms.records.record import Record
from aafms.season.fishery import WHOLE_FISHERY, Fishery
from aafms.season.logbook import Logbook
from aafms.season.loop import TOWER_HOUR, Office, Process, wait_until
from aafms.season.observations import Observations, PastSeason, Season
from aafms.season.reports import (
    CountReport,
    CovariateReport,
    HoursReport,
    IndexReport,
    Report,
    RunningSumReport,
)
from aafms.season.tides import Tide

_Dated = tuple[int, Report]  # a report, after the day on which it became known
_Rows = Mapping[str, NDArray[Any]]  # by column: a DataFrame is slow to cut up many times


class Archive:
    """A record's seasons, from which any number can be drawn. Each past one is built only once."""

    def __init__(self, record: Record) -> None:
        self._years = record.years
        tables = {kind: record.table(kind) for kind in COLUMNS}
        self._year_of_row = {
            kind: record.years_of(table).to_numpy() for kind, table in tables.items()
        }
        self._tables = {
            kind: {name: np.asarray(table[name]) for name in COLUMNS[kind]}
            for kind, table in tables.items()
        }
        self._built: dict[tuple[object, ...], Observations] = {}

    def season(self, fishery: Fishery, year: int) -> Season:
        """That year's season, with the forecasts, mean weight and tides that the record gives."""
        districts, tides = self._rows("districts", year), self._rows("tides", year)
        forecasts = zip(districts["district"], districts["preseason"].tolist(), strict=True)
        times = tides["time"].astype("datetime64[s]").tolist()
        return Season(
            fishery,
            year,
            preseason=self._figure("preseason", year),
            mean_weight_kg=self._figure("mean_weight_kg", year),
            district_preseason={
                name: fish for name, fish in forecasts if name in fishery.districts
            },
            tides=tuple(sorted(map(Tide, times, tides["height"].tolist(), tides["district"]))),
        )

    def reports(self, season: Season) -> list[_Dated]:
        """The season's reports, in order, each with the day on which it became known."""
        counts = self._rows("counts", season.year)
        reports = [
            *_index_reports(self._rows("index", season.year), season),
            *_count_reports(counts, season),
            *_hours_reports(counts, season),
            *_covariate_reports(self._rows("covariates", season.year), season),
        ]
        return sorted(reports, key=itemgetter(0))

    def whole_season(self, season: Season, before_day: float = math.inf) -> Observations:
        """A season on its last evening, with every report that came before `before_day`."""
        logbook = Logbook(season)
        logbook.file(report for day, report in self.reports(season) if day < before_day)
        return logbook.observations(season.calendar.n_days - 1)

    def past_seasons(self, fishery: Fishery, before_year: int) -> list[PastSeason]:
        """The seasons before that year's, oldest first, as they were known when it began.

        A run of 0 is left out: priors are fitted to the logarithms of runs.
        """
        past, cutoff = [], fishery.calendar(before_year).first
        for year in self._years:
            total = self._figure("total", year)
            if year < before_year and total == 0:
                warn(f"The run of {year} was 0, so it is left out of priors and percentage errors.")
            elif year < before_year:
                seen = self._as_known_on(cutoff, fishery, year)
                if total is not None or seen.has_index or seen.has_counts:
                    past.append(PastSeason(seen, total))
        return past

    def _as_known_on(self, date: dt.date, fishery: Fishery, year: int) -> Observations:
        # Once its last report is in, a season looks the same from every later year.
        reported = (self._rows(kind, year)["reported"] for kind in ("index", "counts"))
        n_to_come = sum(int((dates >= np.datetime64(date)).sum()) for dates in reported)
        key = (year, n_to_come, fishery.season, *fishery.districts)
        if key not in self._built:
            season = self.season(fishery, year)
            self._built[key] = self.whole_season(season, season.calendar.day(date))
        return self._built[key]

    def _rows(self, kind: Kind, year: int) -> _Rows:
        return _where(self._tables[kind], np.flatnonzero(self._year_of_row[kind] == year))

    def _figure(self, column: str, year: int) -> float | None:
        return next(iter(_known(self._rows("seasons", year)[column])), None)


def season_in(record: Record, fishery: Fishery, year: int) -> Season:
    """`Archive.season`, for a single use."""
    return Archive(record).season(fishery, year)


def whole_season(record: Record, season: Season, before_day: float = math.inf) -> Observations:
    """`Archive.whole_season`, for a single use."""
    return Archive(record).whole_season(season, before_day)


def past_seasons(record: Record, fishery: Fishery, before_year: int) -> list[PastSeason]:
    """`Archive.past_seasons`, for a single use."""
    return Archive(record).past_seasons(fishery, before_year)


class RecordedSeason:
    """A source for the season loop that posts each report on the day it became known."""

    def __init__(self, record: Record, season: Season) -> None:
        reports = Archive(record).reports(season)
        self._reports = sorted([*reports, *_caught_up_days(reports, season)], key=itemgetter(0))

    def processes(self, env: simpy.Environment, office: Office) -> Iterable[Process]:
        return [self._post_reports(env, office)]

    def _post_reports(self, env: simpy.Environment, office: Office) -> Process:
        for day, known in groupby(self._reports, key=itemgetter(0)):
            yield wait_until(env, day, TOWER_HOUR)
            office.post([report for _, report in known], arrives_day=day)


def _index_reports(rows: _Rows, season: Season) -> Iterable[_Dated]:
    rows = _where(rows, ~np.isnan(rows["index"]))
    figures = rows["index"].tolist(), rows["station"].tolist(), _known(rows["mean_weight_kg"])
    reports = map(IndexReport, _days(rows["date"], season), *figures)
    return zip(_days(rows["reported"], season), reports, strict=True)


def _count_reports(rows: _Rows, season: Season) -> Iterable[_Dated]:
    reports: Iterator[Report]
    # In a season of running sums an empty one is a day skipped, not a daily count of its own.
    if (is_sum := ~np.isnan(rows["cumulative"])).any():
        rows = _where(rows, is_sum)
        sums = rows["cumulative"].tolist()
        reports = map(RunningSumReport, _days(rows["date"], season), sums, *_places(rows))
    else:
        # A row without fish or hours says that a place's fish are unknown.
        if (is_blank := np.isnan([rows[figure] for figure in FISH]).all(axis=0)).any():
            in_use = np.isin(_places(rows)[0], season.districts)
            rows = _where(rows, ~is_blank | (np.isnan(rows["hours_open"]) & in_use))
        figures = (_known(rows[name]) for name in ("catch", "escapement", "hours_open", "count"))
        reports = map(CountReport, _days(rows["date"], season), *_places(rows), *figures)
    return zip(_days(rows["reported"], season), reports, strict=True)


def _caught_up_days(reports: Iterable[_Dated], season: Season) -> Iterator[_Dated]:
    """Zeros for the days whose fish a later count holds, so that none are filled in as well."""
    by_place: dict[tuple[str, str], dict[int, tuple[int, CountReport]]] = defaultdict(dict)
    for known_day, report in reports:
        if isinstance(report, CountReport) and 0 <= report.day < season.calendar.n_days:
            by_place[report.district, report.river].setdefault(report.day, (known_day, report))
    for (district, river), first_reports in by_place.items():
        for figure in catch_ups.FIGURES:
            fish = np.full(season.calendar.n_days, np.nan)
            fish[list(first_reports)] = [getattr(one, figure) for _, one in first_reports.values()]
            for *skipped, day in catch_ups.catch_ups(fish):
                if season.calendar.date(day) in season.fishery.confirmed_dates:
                    continue
                known_day = max(known for at, (known, _) in first_reports.items() if at <= day)
                zero: dict[str, Any] = {figure: 0.0}
                for blank in skipped:
                    if blank in first_reports:
                        yield known_day, replace(first_reports[blank][1], **zero)
                    elif len(by_place) == 1:  # otherwise one row would make the others' days 0
                        catch = 0.0 if first_reports[day][1].catch == 0 else None
                        yield known_day, CountReport(blank, district, river, catch, **zero)


def _hours_reports(counts: _Rows, season: Season) -> Iterable[_Dated]:
    rows = _where(counts, ~np.isnan(counts["hours_open"]))
    hours = rows["hours_open"].tolist()
    reports = map(HoursReport, _days(rows["date"], season), hours, *_places(rows))
    return zip(_days(rows["reported"], season), reports, strict=True)


def _covariate_reports(rows: _Rows, season: Season) -> Iterable[_Dated]:
    days = _days(rows["date"], season)
    reports = map(CovariateReport, days, rows["name"].tolist(), rows["value"].tolist())
    return zip(days, reports, strict=True)


def _where(rows: _Rows, chosen: NDArray[Any]) -> _Rows:
    return {name: column[chosen] for name, column in rows.items()}


def _places(rows: _Rows) -> tuple[list[str], list[str]]:
    return [name or WHOLE_FISHERY for name in rows["district"].tolist()], rows["river"].tolist()


def _days(dates: NDArray[np.datetime64], season: Season) -> list[int]:
    days: list[int] = season.calendar.days(dates).tolist()
    return days


def _known(figures: NDArray[np.float64]) -> list[float | None]:
    known: list[float | None] = np.where(np.isnan(figures), np.array(None), figures).tolist()
    return known
