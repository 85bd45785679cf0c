"""A record's seasons, as the reports that the season loop delivers."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import pandas as pd
import simpy

from aafms.records.layout import holds_only_hours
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


def season_in(record: Record, fishery: Fishery, year: int) -> Season:
    """That year's season, with the forecasts, mean weight and tides that the record gives."""
    own = record.only([year])
    forecasts = dict(zip(own.districts["district"], own.districts["preseason"], strict=True))
    tides = own.tides.sort_values("time", kind="stable")
    return Season(
        fishery,
        year,
        preseason=_figure(own, "preseason"),
        mean_weight_kg=_figure(own, "mean_weight_kg"),
        district_preseason={
            name: forecasts[name] for name in fishery.districts if name in forecasts
        },
        tides=tuple(
            map(Tide, tides["time"].to_numpy().tolist(), tides["height"], tides["district"])
        ),
    )


def season_reports(record: Record, season: Season) -> list[_Dated]:
    """The season's reports, in order, each with the day on which it became known."""
    own = record.only([season.year])
    reports = [
        *_index_reports(own.index, season),
        *_count_reports(own.counts[~holds_only_hours(own.counts)], season),
        *_hours_reports(own.counts, season),
        *_covariate_reports(own.covariates, season),
    ]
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


def whole_season(record: Record, season: Season, before_day: float = math.inf) -> Observations:
    """A season on its last evening, with every report that came before `before_day`."""
    logbook = Logbook(season)
    logbook.file(report for day, report in season_reports(record, season) if day < before_day)
    return logbook.observations(season.calendar.n_days - 1)


def past_seasons(record: Record, fishery: Fishery, before_year: int) -> list[PastSeason]:
    """The seasons before `before_year`, oldest first, as they were known when its season began."""
    cutoff = fishery.calendar(before_year).first
    past = []
    for year in record.years:
        if year < before_year:
            own = record.only([year])
            season = season_in(own, fishery, year)
            seen = whole_season(own, season, season.calendar.day(cutoff))
            total = _figure(own, "total")
            if total is not None or seen.has_index or seen.has_counts:
                past.append(PastSeason(seen, total))
    return past


def _figure(one_year: Record, column: str) -> float | None:
    return next(iter(_known(one_year.seasons[column])), None)


def _index_reports(index: pd.DataFrame, season: Season) -> Iterable[_Dated]:
    rows = index[index["index"].notna()]
    figures = rows["index"].tolist(), rows["station"].tolist(), _known(rows["mean_weight_kg"])
    reports = map(IndexReport, _days(rows["date"], season), *figures)
    return zip(_days(rows["reported"], season), reports, strict=True)


def _count_reports(rows: pd.DataFrame, season: Season) -> Iterable[_Dated]:
    reports: Iterator[Report]
    # In a season of running sums an empty one is a day skipped, not a daily count of its own.
    if rows["cumulative"].notna().any():
        rows = rows[rows["cumulative"].notna()]
        sums = rows["cumulative"].tolist()
        reports = map(RunningSumReport, _days(rows["date"], season), sums, *_places(rows))
    else:
        figures = (_known(rows[name]) for name in ("catch", "escapement", "hours_open", "count"))
        reports = map(CountReport, _days(rows["date"], season), *_places(rows), *figures)
    return zip(_days(rows["reported"], season), reports, strict=True)


def _hours_reports(counts: pd.DataFrame, season: Season) -> Iterable[_Dated]:
    rows = counts[counts["hours_open"].notna()]
    hours = rows["hours_open"].tolist()
    reports = map(HoursReport, _days(rows["date"], season), hours, *_places(rows))
    return zip(_days(rows["reported"], season), reports, strict=True)


def _covariate_reports(rows: pd.DataFrame, season: Season) -> Iterable[_Dated]:
    days = _days(rows["date"], season)
    reports = map(CovariateReport, days, rows["name"].tolist(), rows["value"].tolist())
    return zip(days, reports, strict=True)


def _places(rows: pd.DataFrame) -> tuple[list[str], list[str]]:
    return [name or WHOLE_FISHERY for name in rows["district"].tolist()], rows["river"].tolist()


def _days(dates: pd.Series, season: Season) -> list[int]:
    days: list[int] = season.calendar.days(dates.to_numpy()).tolist()
    return days


def _known(figures: pd.Series) -> list[float | None]:
    return [None if math.isnan(figure) else figure for figure in figures.tolist()]
