"""Figures that could change a forecast or a plan, and are unlike their neighbours and the past.

Each river and district is judged on its own, since a slip at one tower is lost in the sum of a
bay. Salmon do come in pulses, so every test asks for more than one kind of evidence.
`benchmarks/false_alarms.py` counts the real seasons that trip them, and the planted slips missed.
"""

import datetime as dt
from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

import numpy as np
import pandas as pd

from aafms.errors import warn
from aafms.records import catch_ups
from aafms.records.checks.findings import Finding, describe_dates, file_and_row
from aafms.records.checks.series import Daily, daily_counts, daily_index, latest_reports
from aafms.records.layout import FISH, describe_place
from aafms.records.record import Record
from aafms.season.arrays import Flags, Floats

_WEEK_DAYS = 7
_FEWEST_SEASONS = 3  # that tell what a place can do
_OVER_LAST_WEEK, _OVER_PAST_SEASONS = 5, 2  # a spike is over both
_OVER_OTHER_DAYS, _FEWEST_DAYS, _FEWEST_FISH = 20, 5, 30  # a spike where there is no past
_OVER_ELSEWHERE = 2
_TELLING_SHARE = 0.1  # of a place's run: less does not change a plan
_MOST_SPIKES = 3  # of one figure in a week
_FEWEST_ZEROS, _PEAK_SHARE = 5, 0.4
_PLACEHOLDERS = (-99, -999, -9999)
_MOST_WARNINGS = 8

_CONFIRM = "If it is right, add its date to confirmed_dates in fishery.toml."


class Doubt(NamedTuple):
    kind: str
    year: int
    date: dt.date
    detail: str


def doubtful_figures(record: Record, years: Iterable[int] | None = None) -> list[Finding]:
    """The doubtful figures of those seasons (default: all), each with its file and row."""
    wanted = set(record.years if years is None else years)
    counts = latest_reports(record.fish_counts)
    counts = counts[record.years_of(counts).isin(wanted)]
    found = [*_blank_catches(record, counts), *_impossible(record, counts)]
    for daily in (daily_index(record), *daily_counts(record)):
        for kind, year, date, detail in doubts_about(daily, wanted):
            if date not in record.fishery.confirmed_dates:
                where = file_and_row(record, daily.table, date, **_names(record, daily, date))
                found.append(Finding(kind, daily.table, year, where + detail))
    return found


def doubts_about(daily: Daily, years: Set[int]) -> list[Doubt]:
    """What is doubtful in those seasons of one figure at one place."""
    if years.isdisjoint(daily.years):
        return []
    daily = daily.with_fish()
    seasons = [season for season, year in enumerate(daily.years) if year in years]
    doubts = [doubt for doubt in _spikes(daily) if doubt.year in years]
    for season in seasons:
        doubts += [*_catch_ups(daily, season), *_silent_peaks(daily, season)]
    return doubts


def warn_of_doubtful_figures(record: Record, years: Iterable[int]) -> None:
    """Issue the findings of `doubtful_figures` as warnings."""
    found = doubtful_figures(record, years)
    for finding in found[:_MOST_WARNINGS]:
        warn(finding.detail)
    if more := found[_MOST_WARNINGS:]:
        warn(f"{len(more)} more figures look doubtful. 'aafms check' lists them all.")


def _names(record: Record, daily: Daily, date: dt.date) -> dict[str, str]:
    """Whose row to name: for the index, that of the day's highest station."""
    if daily.table == "counts":
        return daily.names
    rows = record.index[record.index["date"] == pd.Timestamp(date)]
    return {"station": rows["station"].iloc[rows["index"].argmax()]}


def _spikes(daily: Daily) -> Iterator[Doubt]:
    """A day far above the week before it, and above anything near that date in earlier seasons."""
    values = daily.values.copy()
    for _ in range(_MOST_SPIKES):  # one slip hides the next, until it is taken out
        last_week = _largest(values, range(-_WEEK_DAYS, 0))
        nearby = _largest(values, range(-_WEEK_DAYS, _WEEK_DAYS + 1))
        past = np.maximum.accumulate(np.pad(nearby[:-1], ((1, 0), (0, 0))))
        usual_run = _usual(np.nansum(values, axis=1))[:, None]
        is_spike = (values > _OVER_LAST_WEEK * last_week) & (values > _TELLING_SHARE * usual_run)
        is_spike[:_FEWEST_SEASONS] = _stands_alone(values, daily)[:_FEWEST_SEASONS]
        is_spike &= values > _OVER_PAST_SEASONS * past
        if not is_spike.any():
            return
        for season, day in np.argwhere(is_spike).tolist():
            (date,) = daily.dates(season, [day])
            against = f"at most {_number(last_week[season, day])} in the week before"
            if season:
                against += f" and {_number(past[season, day])} near that date in earlier seasons"
            what = f"The {daily.label} on {date} is {_number(values[season, day])}"
            detail = f"{what}, against {against}. Is it mistyped, or in other units? {_CONFIRM}"
            yield Doubt("units", daily.years[season], date, detail)
        values[is_spike] = np.nan


def _stands_alone(values: Floats, daily: Daily) -> Flags:
    """Where a season's largest day dwarfs all its others, and those are more than a trickle."""
    in_order = np.sort(np.pad(np.nan_to_num(values), ((0, 0), (_FEWEST_DAYS, 0))), axis=1)
    second, fifth = in_order[:, [-2]], in_order[:, [-_FEWEST_DAYS]]
    is_running = (fifth > 0) & (second >= (0 if daily.figure == "index" else _FEWEST_FISH))
    alone: Flags = is_running & (values > _OVER_OTHER_DAYS * second)
    # One river's first big day is no surprise where others have had theirs.
    return (
        alone
        if daily.largest_yet is None
        else alone & (values > _OVER_ELSEWHERE * daily.largest_yet)
    )


def _catch_ups(daily: Daily, season: int) -> Iterator[Doubt]:
    if daily.figure not in catch_ups.FIGURES:
        return
    values = daily.values[season]
    for days in catch_ups.catch_ups(values):
        *skipped, date = daily.dates(season, days)
        detail = (
            f"The {daily.label} on {date} is {_number(values[days[-1]])}, after no figure for "
            f"{describe_dates(skipped)} and {_number(values[days[0] - 1])} the day before that. "
            f"It is taken for the fish of {len(days)} days, so a forecast adds none for the days "
            "skipped. If it is one day's, add its date to confirmed_dates in fishery.toml."
        )
        yield Doubt("days", daily.years[season], date, detail)


def _silent_peaks(daily: Daily, season: int) -> Iterator[Doubt]:
    """Zeros day after day, through dates on which much of the run usually comes."""
    values = daily.values[season]
    if daily.figure == "catch" or (values == 0).sum() < _FEWEST_ZEROS:  # a district may stay closed
        return
    past = np.fmax(daily.values[:season], 0)
    past = past[past.any(axis=1)]
    days = np.flatnonzero(np.isfinite(values))
    for stretch in np.split(days, np.flatnonzero(np.diff(values[days] == 0)) + 1):
        if values[stretch].any() or len(stretch) < _FEWEST_ZEROS or len(past) < _FEWEST_SEASONS:
            continue
        share = np.median(past[:, stretch].sum(axis=1) / past.sum(axis=1))
        if share > _PEAK_SHARE:
            first, last = daily.dates(season, stretch[[0, -1]])
            detail = (
                f"The {daily.label} is 0 on {len(stretch)} days running, from {first} to {last}, "
                f"when {share:.0%} of a season's usually comes. Either the run has failed, or the "
                f"zeros are missed days, which must be left empty. If they are right, add {first} "
                "to confirmed_dates in fishery.toml."
            )
            yield Doubt("zeros", daily.years[season], first, detail)


def _blank_catches(record: Record, counts: pd.DataFrame) -> Iterator[Finding]:
    """Days without a catch, in a district that never writes 0: were they closed, or unreported?"""
    counts = counts[counts["catch"].notna() | counts["escapement"].notna()]
    if counts["catch"].notna().all():
        return
    by_day = counts.groupby([record.years_of(counts).rename("year"), "district", "date"])
    days = by_day["catch"].sum(min_count=1).to_frame().assign(river=by_day["river"].first())
    for _, rows in days.reset_index().groupby(["year", "district"]):
        is_blank, first = rows["catch"].isna(), rows.iloc[rows["catch"].isna().argmax()]
        # The last two days' catch may simply not be in yet.
        if is_blank.iloc[:-2].any() and not (rows["catch"] == 0).any():
            dates = rows["date"][is_blank].dt.date.tolist()
            if dates[0] not in record.fishery.confirmed_dates:
                names = _place_of(first)
                place = f" of {first['district']}" if first["district"] else ""
                detail = (
                    f"{file_and_row(record, 'counts', dates[0], **names)}The catch{place} is empty "
                    f"on {len(dates)} days ({describe_dates(dates, 12)}), so it is unknown and a "
                    "forecast fills it in. If there was no fishing, write 0, or import the file "
                    f"again with --blank-catch-is-zero. If it is unknown, add {dates[0]} to "
                    "confirmed_dates in fishery.toml."
                )
                yield Finding("blank", "counts", int(first["year"]), detail)


def _impossible(record: Record, counts: pd.DataFrame) -> Iterator[Finding]:
    is_code = counts[list(FISH)].isin(_PLACEHOLDERS).any(axis=1)
    what = "a code such as -999, which is read as fish. Leave unknowns empty"
    yield from first_of_each_season(record, counts[is_code], what)


def first_of_each_season(record: Record, odd: pd.DataFrame, what: str) -> Iterator[Finding]:
    """A finding for each season in which some of the counts are odd in one way."""
    for _, rows in odd.groupby(record.years_of(odd)):
        first, more = rows.iloc[0], f" (and {len(rows) - 1} more)" * (len(rows) > 1)
        where = file_and_row(record, "counts", first["date"], **_place_of(first))
        year = record.fishery.season_year(first["date"])
        yield Finding("odd", "counts", year, f"{where}{describe_place(first)}{more} has {what}.")


def _place_of(row: pd.Series) -> dict[str, str]:
    return {name: row[name] for name in ("district", "river")}


def _largest(values: Floats, offsets: range) -> Floats:
    """(season, day): the largest figure that many days away, or 0 if none is known."""
    padded = np.pad(np.nan_to_num(values), ((0, 0), (_WEEK_DAYS, _WEEK_DAYS)))
    shifted = [padded[:, _WEEK_DAYS + offset :][:, : values.shape[1]] for offset in offsets]
    largest: Floats = np.max(shifted, axis=0)
    return largest


def _usual(runs: Floats) -> Floats:
    """(season,): the median of the earlier seasons' runs."""
    usual: Floats = pd.Series(runs).expanding().median().shift().to_numpy()
    return usual


def _number(figure: float) -> str:
    return f"{figure:,.0f}" if abs(figure) >= 100 else f"{figure:.3g}"
