"""Reading fishing periods that a user gives: a what-if schedule, or those already announced."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise, product

import pandas as pd

from aafms.errors import InputError, unknown_name, warn
from aafms.policies.managed_district import ManagedDistrict
from aafms.records.importing.cells.date_spellings import parts_of_date
from aafms.records.importing.cells.names import name_key
from aafms.records.importing.plain_tables import read_figures
from aafms.records.importing.table.finding import TableSource
from aafms.season.calendar import Calendar
from aafms.season.openings import LONGEST_PERIOD_HOURS, Opening
from aafms.season.period_times import RANGE_WORDS, parse_clock
from aafms.text import as_sentence

_DATED_TIME = re.compile(r"(\d+[-/.]\d+[-/.]\d+)(?:[ T]+(.+))?")
_CLOSED = "closed"


def read_periods(
    source: TableSource, districts: Sequence[ManagedDistrict], today: int, may_be_over: bool = False
) -> dict[tuple[str, int], list[Opening]]:
    """By district and day, from the columns `district`, `date`, `opens`, and `hours` or `closes`.

    A period that has begun is kept. One that has ended is refused, unless it `may_be_over`.
    """
    file = "the DataFrame" if isinstance(source, pd.DataFrame) else str(source)
    required = ["date", "district"][: 1 if len(districts) == 1 else 2]
    table = read_figures(source, required, ["hours"], text=["district", "date", "opens", "closes"])
    if not {"hours", "closes"} & {*table}:
        raise InputError("there is no column 'hours', nor 'closes'. Add one.", file=file)
    if table.empty:
        raise InputError("lists no periods. Give each a row; 0 hours is a closed day.", file=file)
    if "hours" in table and table["hours"].isna().any():
        written = read_figures(source, ["hours"], text=["hours"])["hours"].reindex(table.index)
        table["hours"] = table["hours"].mask(written.str.strip().str.lower() == _CLOSED, 0)
    periods: dict[tuple[str, int], list[Opening]] = {}
    over = []
    for row, cells in zip(table.index, table.to_dict("records"), strict=True):
        try:
            district = _district(cells, districts)
            calendar, date = district.calendar, str(cells["date"])
            openings = [_opening(cells, district, day) for day in _days(date, calendar, today)]
            current = [one for one in openings if one.day > today or one.end > 24 * (today + 1)]
            if not (current or may_be_over):
                raise _not_to_come(date, calendar, today)
            over += [] if current else [row]
            for opening in current:
                same_day = periods.setdefault((opening.district, opening.day), [])
                if opening.hours > 0:
                    same_day.append(opening)
                    same_day.sort(key=lambda period: period.opens_hour)
                    _refuse_overlap(same_day)
        except ValueError as error:
            raise InputError(as_sentence(str(error)), file=file, row=row) from None
    if over:
        warn(f"{file}: left out the periods that have ended ({len(over)}, up to row {over[-1]}).")
    return periods


def _district(
    cells: Mapping[object, object], districts: Sequence[ManagedDistrict]
) -> ManagedDistrict:
    by_key = {
        name_key(name): one for one in districts for name in (*one.settings.former_names, one.name)
    }
    name = str(cells.get("district", districts[0].name))
    if (district := by_key.get(name_key(name))) is None:
        raise ValueError(unknown_name("district", name, [one.name for one in districts]))
    return district


def _opening(cells: Mapping[object, object], district: ManagedDistrict, day: int) -> Opening:
    hours = float(str(cells.get("hours", math.nan)))
    opens, closes = (str(cells.get(column) or "").strip() for column in ("opens", "closes"))
    if hours == 0 or (math.isnan(hours) and opens.lower() == _CLOSED):
        return Opening(district.name, day, 0)
    times = district.hours_of((opens,) if opens else district.management.opening_times, day)
    if not times:
        raise ValueError("the tide gives no such opening on that day. Give the time under 'opens'")
    if closes:
        until_closing = _closing_hour(closes, district, day, times[0], hours) - times[0]
        if abs(until_closing - hours) > 1 / 60:
            raise ValueError(f"it closes after {until_closing:g} hours, but 'hours' is {hours:g}")
        hours = until_closing
    if not 0 < hours <= LONGEST_PERIOD_HOURS:
        given = "an empty cell" if math.isnan(hours) else f"{hours:g}"
        raise ValueError(f"hours run from 0 (closed) to {LONGEST_PERIOD_HOURS}, not {given}")
    return Opening(district.name, day, hours, times[0])


def _closing_hour(
    text: str, district: ManagedDistrict, day: int, opens_hour: float, hours: float
) -> float:
    """From the opening day's midnight. Without a date, it is the first such time after opening."""
    if dated := _DATED_TIME.fullmatch(text):
        closing_day = _day(dated[1], district.calendar, day - 1)
        return 24 * (closing_day - day) + parse_clock(dated[2] or "00:00")
    after = opens_hour + (max(hours - 12, 0) if hours > 24 else 0)  # `hours` may say which day
    for hour in district.hours_of((text,), day, int(after // 24) + 2):
        if hour > after:
            return hour
    raise ValueError(f"tides.csv ends before the closing time {text}")


def _days(text: str, calendar: Calendar, today: int) -> range:
    """One date, or each of a range."""
    ends = [_day(date, calendar, today) for date in re.split(RANGE_WORDS, text, maxsplit=1)]
    if ends[0] > ends[-1]:
        raise ValueError(f"the range '{text}' ends before it starts")
    if ends[-1] < 0 or ends[0] >= calendar.n_days:
        raise _not_to_come(text, calendar, today)
    return range(max(ends[0], 0), min(ends[-1] + 1, calendar.n_days))


def _day(text: str, calendar: Calendar, today: int) -> int:
    """Of the ways to read a date, the one in the rest of the season, or else the only one in it."""
    days = _possible_days(text, calendar)
    for first in (today + 1, 0):
        if fitting := [day for day in days if first <= day < calendar.n_days]:
            days = {*fitting}
            break
    if len(days) == 1:
        return days.pop()
    if days and not fitting:
        raise _not_to_come(text, calendar, today)
    raise ValueError(f"cannot be sure of the date '{text}'. Write it as {calendar.date(today + 1)}")


def _possible_days(text: str, calendar: Calendar) -> set[int]:
    # The importer passes over a time of day, which here may be the hour of opening.
    if ":" in text or (parts := parts_of_date(text)) is None:
        return set()
    as_written, day_first = (parts.month, parts.day), (parts.day, parts.month)
    if not parts.either_order:
        orders = [as_written]
    elif "." in text:  # as in 4.7.2018
        orders = [day_first]
    else:
        orders = [as_written, day_first]
    years = {parts.year} if parts.year else {calendar.first.year, calendar.last.year}
    days = set()
    for year, (month, day) in product(years, orders):
        with suppress(ValueError):
            days.add(calendar.day(dt.date(year, month, day)))
    return days


def _not_to_come(text: str, calendar: Calendar, today: int) -> ValueError:
    first = calendar.date(today + 1)
    return ValueError(f"{text} is not in the rest of the season, {first} to {calendar.last}")


def _refuse_overlap(periods: Sequence[Opening]) -> None:
    if any(first.end > second.start for first, second in pairwise(periods)):
        raise ValueError(
            "this period overlaps another of the same day. "
            "Give each its own time under 'opens', or join them"
        )
