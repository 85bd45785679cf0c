"""Settling what a record leaves unsaid about its fishery, without looking ahead."""

import datetime as dt
import json

import pandas as pd

from aafms.errors import InputError
from aafms.records.record import Record
from aafms.season.calendar import COMMON_YEAR, date_in
from aafms.season.fishery import WHOLE_FISHERY, District, Fishery

FIRST_SEASON_DAYS = 100  # long enough for a salmon run whose timing nothing tells


def settle_fishery(record: Record, year: int, other: Fishery | None = None) -> Fishery:
    """The fishery for that year, with its season and districts settled.

    What the record does not set comes from `other`, a calibration's fishery, and then from the data
    of earlier years. This year's data can only start the season sooner or name a district.
    """
    own, other = record.fishery, other or Fishery()
    if not own.season and other.year_start() != own.year_start():
        cause = "the calibration's season crosses New Year, and the record does not say so."
        raise InputError(f"{cause} Set season = {json.dumps(other.season)} in fishery.toml.")
    timed = Fishery(season=own.season or _window(record, year, other.season))
    scored_dates = own.scored_dates or other.scored_dates
    return own.model_copy(
        update={
            "name": own.name or other.name,
            "index_name": own.index_name or other.index_name,
            "season": timed.season,
            "scored_dates": tuple(filter(timed.in_season, scored_dates)),
            "gear_changes": tuple(sorted({*own.gear_changes, *other.gear_changes})),
            "districts": _districts(record, year, other),
            "management": other.management.overridden_by(own.management),
        }
    )


def _districts(record: Record, year: int, other: Fishery) -> dict[str, District]:
    counts = record.fish_counts
    if counts["district"].isin(["", WHOLE_FISHERY]).any():  # counted as a whole
        return {}
    listed = record.fishery.districts or other.districts
    unlisted = sorted(set(counts["district"][record.years_of(counts) <= year]) - set(listed))
    return {
        name: _filled(district, other.districts.get(name))
        for name, district in (listed | dict.fromkeys(unlisted, District())).items()
    }


def _filled(own: District, other: District | None) -> District:
    if other is None:
        return own
    return other.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})


def _window(record: Record, year: int, usual: tuple[str, str] | None) -> tuple[str, str]:
    rows = pd.concat(table[["date", "reported"]] for table in (record.index, record.fish_counts))
    earlier = rows["date"][rows["date"].dt.year < year]
    if usual is None and len(earlier):
        days = sorted(_month_day(date) for date in earlier.unique())
        usual = days[0], days[-1]

    this_year = rows[rows["date"].dt.year == year]
    if this_year.empty:
        if usual is None:
            raise InputError(
                f"nothing tells when the {year} season runs. "
                'Set season = ["06-01", "08-31"], with your own dates, in fishery.toml.'
            )
        return usual
    # Only the very first report may move the start: a later one would rewrite the days before it.
    first_known = this_year["reported"].min()
    first = _month_day(this_year["date"][this_year["reported"] == first_known].min())
    if usual is None:
        last = date_in(COMMON_YEAR, first) + dt.timedelta(days=FIRST_SEASON_DAYS - 1)
        return first, _month_day(min(last, date_in(COMMON_YEAR, "12-31")))
    return (first, usual[1]) if first_known.date() < date_in(year, usual[0]) else usual


def _month_day(date: dt.date) -> str:
    return f"{date.month:02}-{date.day:02}".replace("02-29", "02-28")
