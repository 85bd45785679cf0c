"""A record's seasons, as the reports that the season loop delivers."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import numpy as np
import pandas as pd
import simpy

from aafms.records.layout import years_of
from aafms.records.record import Record
from aafms.season.fishery import WHOLE_FISHERY, Fishery
from aafms.season.logbook import Logbook
from aafms.season.loop import TOWER_HOUR, Office, Process, wait_until
from aafms.season.observations import PastSeason, Season
from aafms.season.reports import CountReport, IndexReport, Report, RunningSumReport


def season_in(record: Record, fishery: Fishery, year: int) -> Season:
    """That year's season, with the preseason forecast and mean weight that the record gives."""
    return Season(
        fishery, year, _figure(record, year, "preseason"), _figure(record, year, "mean_weight_kg")
    )


def season_reports(record: Record, season: Season) -> list[tuple[int, Report]]:
    """The reports of the season's year, in order, each with the day on which it became known."""
    reports = _index_reports(record.index, season) + _count_reports(record.counts, season)
    return sorted(reports, key=itemgetter(0))


class RecordedSeason:
    """A source for the season loop that posts each report on the day it became known."""

    def __init__(self, record: Record, season: Season) -> None:
        self._reports = season_reports(record, season)

    def processes(self, env: simpy.Environment, office: Office) -> Iterable[Process]:
        return [self._post_reports(env, office)]

    def _post_reports(self, env: simpy.Environment, office: Office) -> Process:
        for day, known in groupby(self._reports, key=itemgetter(0)):
            yield wait_until(env, day, TOWER_HOUR)
            office.post([report for _, report in known], arrives_day=day)


def past_seasons(record: Record, fishery: Fishery, before_year: int) -> list[PastSeason]:
    """The seasons before `before_year`, oldest first, as they were known when its season began."""
    cutoff = fishery.calendar(before_year).first
    past = []
    for year, own in _by_year(record):
        if year >= before_year:
            break
        season = season_in(own, fishery, year)
        cutoff_day = season.calendar.day(cutoff)
        logbook = Logbook(season)
        logbook.file(report for day, report in season_reports(own, season) if day < cutoff_day)
        seen = logbook.observations(season.calendar.n_days - 1)
        total = _figure(own, year, "total")
        if total is not None or seen.has_index or seen.has_counts:
            past.append(PastSeason(seen, total))
    return past


def _by_year(record: Record) -> Iterator[tuple[int, Record]]:
    """Each year as a record of its own, so that no season searches the rows of all the others."""
    tables = record.index, record.counts, record.seasons
    places = [table.groupby(years_of(table)).indices for table in tables]
    for year in record.years:
        own = (table.iloc[at.get(year, [])] for table, at in zip(tables, places, strict=True))
        yield year, Record(record.fishery, *own)


def _figure(record: Record, year: int, column: str) -> float | None:
    figures = record.seasons[column].to_numpy()[record.seasons["year"].to_numpy() == year]
    return None if not len(figures) or math.isnan(figures[0]) else float(figures[0])


def _index_reports(index: pd.DataFrame, season: Season) -> list[tuple[int, Report]]:
    rows = _rows_of(index, season.year)
    return [
        (day, IndexReport(day, points, station, weight_kg))
        for day, points, station, weight_kg in zip(
            _days(rows["date"], season),
            _known(rows["index"]),
            rows["station"].tolist(),
            _known(rows["mean_weight_kg"]),
            strict=True,
        )
        if points is not None
    ]


def _count_reports(counts: pd.DataFrame, season: Season) -> list[tuple[int, Report]]:
    rows = _rows_of(counts, season.year)
    # In a season of running sums an empty one is a day skipped, not a daily count of its own.
    if rows["cumulative"].notna().any():
        rows = rows[rows["cumulative"].notna()]
    figures = ("catch", "escapement", "hours_open", "count", "cumulative")
    reports: list[tuple[int, Report]] = []
    for known_day, day, name, river, catch, escapement, hours, count, cumulative in zip(
        _days(rows["reported"], season),
        _days(rows["date"], season),
        rows["district"].tolist(),
        rows["river"].tolist(),
        *(_known(rows[figure]) for figure in figures),
        strict=True,
    ):
        district = name or WHOLE_FISHERY
        report: Report = (
            CountReport(day, district, river, catch, escapement, hours, count)
            if cumulative is None
            else RunningSumReport(day, cumulative, district, river)
        )
        reports.append((known_day, report))
    return reports


def _rows_of(table: pd.DataFrame, year: int) -> pd.DataFrame:
    dates = table["date"].to_numpy()
    first, beyond = np.array([str(year), str(year + 1)], dtype=dates.dtype)
    return table.iloc[np.flatnonzero((dates >= first) & (dates < beyond))]


def _days(dates: pd.Series, season: Season) -> list[int]:
    since_first = dates.to_numpy("datetime64[D]") - np.datetime64(season.calendar.first)
    days: list[int] = since_first.astype(int).tolist()
    return days


def _known(figures: pd.Series) -> list[float | None]:
    return [None if math.isnan(figure) else figure for figure in figures.tolist()]
