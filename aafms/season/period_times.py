"""Times of day and days of the season, as regulations write them."""

import datetime as dt
import re
from functools import lru_cache
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BeforeValidator, TypeAdapter

from aafms.season.calendar import is_between
from aafms.season.settings import MonthDay

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
RANGE_WORDS = r"(?i)\s*(?:\.\.+|[\u2013\u2014]|\s-+\s|\b(?:to|through|thru)\b)\s*"
"""What may stand between the first and last day of a range."""

_LONGEST_OFFSET_HOURS = 12  # any further, and the time is nearer to another tide of the same kind
_NAMED_TIMES = {"noon": "12:00", "midnight": "00:00", "0": "00:00"}


class PeriodTime(NamedTuple):
    """So many `hours` after midnight, or after each `high` or `low` water if `tide` names one."""

    hours: float
    tide: str = ""

    def __str__(self) -> str:
        if not self.tide:
            return clock_text(self.hours)
        hours, minutes = divmod(round(abs(self.hours) * 60), 60)
        return f"{self.tide}{'-' if self.hours < 0 else '+'}{hours}:{minutes:02}"


@lru_cache(maxsize=256)
def parse_time(time: str) -> PeriodTime:
    """A time on the clock, or an offset from the tide such as `high-2:00`."""
    text = re.sub(r"\s|water|tide", "", time.lower()).replace("\N{MINUS SIGN}", "-")
    if not text.startswith(("high", "low")):
        return PeriodTime(parse_clock(time))
    match = re.fullmatch(r"(high|low)(?:([+-])(\d\d?)(?::([0-5]\d))?)?", text)
    hours = int(match[3] or 0) + int(match[4] or 0) / 60 if match else 0
    if not match or hours > _LONGEST_OFFSET_HOURS:
        raise ValueError(
            f"cannot read '{time}' as an offset from the tide. Write it as \"high-2:00\" or "
            f'"low+0:30", with at most {_LONGEST_OFFSET_HOURS} hours'
        )
    return PeriodTime(-hours if match[2] == "-" else hours, match[1])


def parse_clock(time: object) -> float:
    """A time of day such as `06:30`, `0630` or `6:30 p.m.`, in hours after midnight."""
    text = re.sub(r"\s*(hours|hrs|h)$", "", str(time).strip().lower())
    text = _NAMED_TIMES.get(re.sub(r"^12(:00)?\s+(?=noon|midnight)", "", text), text)
    if match := re.fullmatch(r"(0?[1-9]|1[0-2])(?::([0-5]\d)(?::00)?)?\s*([ap])\.?m\.?", text):
        return int(match[1]) % 12 + 12 * (match[3] == "p") + int(match[2] or 0) / 60
    # A spreadsheet turns 0630 into the number 630.
    match = re.fullmatch(r"([01]?\d|2[0-3]|24(?=:?00)):?([0-5]\d)(?::00|\.0)?", text)
    if not match:
        raise ValueError(f"cannot read '{time}' as a time of day. Write it as \"06:30\"")
    return int(match[1]) + int(match[2]) / 60


def clock_text(hour: float) -> str:
    """The time on the clock, so many hours after any midnight."""
    return "{:02}:{:02}".format(*divmod(round(hour * 60) % (24 * 60), 60))


def names_day(names: tuple[str, ...], date: dt.date) -> bool:
    """Whether `date` is among `names`, each of which is a `DayName`."""
    return any(_covers(name, date) for name in names)


def _covers(name: str, date: dt.date) -> bool:
    ends = name.split(" to ")
    if ends[0] in WEEKDAYS:
        day, ends = str(date.weekday()), [str(WEEKDAYS.index(end)) for end in ends]
    else:
        day = date.isoformat()[-len(ends[0]) :]
    return is_between(day, ends[0], ends[-1])


def _one_day(day: object) -> str:
    text = str(day).strip()
    for weekday in WEEKDAYS:
        if text.title() in (weekday, weekday[:3]):
            return weekday
    try:
        if re.fullmatch(r"\d{4}-\d\d?-\d\d?", text):
            return dt.date(*map(int, text.split("-"))).isoformat()
        return TypeAdapter[str](MonthDay).validate_python(text)
    except ValueError:
        raise ValueError(
            f'cannot read "{day}" as a day. Write a weekday, as "Sunday"; a date, as "07-04" or '
            '"2018-07-04"; or a range, as "07-04 to 07-06"'
        ) from None


def _day_name(given: object) -> str:
    between = rf"{RANGE_WORDS}|(?<=-\d\d)[/:]"
    parts = given if isinstance(given, list | tuple) else re.split(between, str(given))
    if len(parts) != 2:
        return _one_day(given)
    first, last = map(_one_day, parts)
    if first.count("-") != last.count("-"):
        raise ValueError(f'write both ends of the range "{first} to {last}" in the same way')
    if first.count("-") == 2 and first > last:
        raise ValueError(f'the range "{first} to {last}" ends before it starts')
    return f"{first} to {last}"


TimeName = Annotated[str, BeforeValidator(lambda time: str(parse_time(str(time))))]
TimeNames = Annotated[tuple[TimeName, ...], AfterValidator(lambda all_: tuple(sorted({*all_})))]
DayName = Annotated[str, BeforeValidator(_day_name)]
"""A weekday, a date of every year, a date of one year, or a range of any of those."""
