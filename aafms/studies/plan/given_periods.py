"""Reading fishing periods that a user gives: a what-if schedule, or those already announced."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

import pandas as pd

from aafms.errors import InputError, unknown_name
from aafms.policies.managed_district import ManagedDistrict
from aafms.records.importing.cells.names import name_key
from aafms.records.importing.plain_tables import read_figures
from aafms.records.importing.table.finding import TableSource
from aafms.season.calendar import Calendar
from aafms.season.management import parse_clock
from aafms.season.openings import Opening

_DATE_FORMATS = ("%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d/%m/%y", "%d.%m.%Y")


def read_periods(
    source: TableSource, districts: Sequence[ManagedDistrict], today: int
) -> dict[tuple[str, int], list[Opening]]:
    """By district and day, from the columns `district`, `date`, `hours` and, if given, `opens`."""
    file = "the DataFrame" if isinstance(source, pd.DataFrame) else str(source)
    required = ["date", "hours", "district"][: 2 if len(districts) == 1 else 3]
    table = read_figures(source, required, text=["district", "date", "opens"])
    if table.empty:
        raise InputError("lists no periods. Give each a row; 0 hours is a closed day.", file=file)
    periods: dict[tuple[str, int], list[Opening]] = {}
    for row, cells in zip(table.index, table.to_dict("records"), strict=True):
        try:
            opening = _opening(cells, districts, today)
            same_day = periods.setdefault((opening.district, opening.day), [])
            if opening.hours > 0:
                same_day.append(opening)
                same_day.sort(key=lambda period: period.opens_hour)
                _refuse_overlap(same_day)
        except ValueError as error:
            raise InputError(f"{str(error).rstrip('.')}.", file=file, row=row) from None
    return periods


def _opening(
    cells: Mapping[object, object], districts: Sequence[ManagedDistrict], today: int
) -> Opening:
    by_key = {name_key(one.name): one for one in districts}
    name = str(cells.get("district", districts[0].name))
    if (district := by_key.get(name_key(name))) is None:
        raise ValueError(unknown_name("district", name, [one.name for one in districts]))
    hours = float(str(cells["hours"]))
    if not 0 <= hours <= 24:
        given = "an empty cell" if math.isnan(hours) else f"{hours:g}"
        raise ValueError(f"hours run from 0 (closed) to 24 a day, not {given}")
    opens = cells.get("opens")
    opens_hour = parse_clock(opens) if opens else district.opening_hours[0]
    day = _day_to_come(str(cells["date"]), district.calendar, today)
    return Opening(district.name, day, hours, opens_hour)


def _day_to_come(text: str, calendar: Calendar, today: int) -> int:
    """Of the ways to read a date, the one that lies in the rest of the season."""
    days = set()
    for date_format in _DATE_FORMATS:
        with suppress(ValueError):
            days.add(calendar.day(dt.datetime.strptime(text, date_format).date()))
    to_come = [day for day in days if today < day < calendar.n_days]
    if len(to_come) == 1:
        return to_come[0]
    first = calendar.date(today + 1)
    if days and not to_come:
        raise ValueError(f"{text} is not in the rest of the season, {first} to {calendar.last}")
    raise ValueError(f"cannot be sure of the date '{text}'. Write it as {first}")


def _refuse_overlap(periods: Sequence[Opening]) -> None:
    overlap = any(a.opens_hour + a.hours > b.opens_hour for a, b in pairwise(periods))
    if overlap or sum(period.hours for period in periods) > 24:
        raise ValueError(
            "this period overlaps another of the same day, or takes the day past 24 hours. "
            "Give each its own time under 'opens', or join them"
        )
