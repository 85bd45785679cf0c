"""The manager's aim and constraints."""

import datetime as dt
import re
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from aafms.season.settings import MonthDay, Settings

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DEFAULT_FISHING_POWER_PER_HOUR = 0.1  # 12 hours take 70% of the fish, and 24 hours 91%


def parse_clock(time: object) -> float:
    """A time of day such as `06:30` or `6:30 p.m.`, in hours after midnight."""
    if isinstance(time, dt.time):
        return time.hour + time.minute / 60
    text = str(time).strip().lower()
    if match := re.fullmatch(r"(0?[1-9]|1[0-2])(?::([0-5]\d)(?::00)?)?\s*([ap])\.?m\.?", text):
        return int(match[1]) % 12 + 12 * (match[3] == "p") + int(match[2] or 0) / 60
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?", text)
    if not match:
        raise ValueError(f"cannot read '{time}' as a time of day. Write it as \"06:30\"")
    return int(match[1]) + int(match[2]) / 60


def clock_text(hour: float) -> str:
    """Undo `parse_clock`."""
    return "{:02}:{:02}".format(*divmod(round(hour * 60), 60))


def _day_name(text: object) -> str:
    for weekday in WEEKDAYS:
        if str(text).strip().title() in (weekday, weekday[:3]):
            return weekday
    try:
        return TypeAdapter[str](MonthDay).validate_python(text)
    except ValueError:
        raise ValueError(
            f'cannot read "{text}" as a day. Write a weekday, as "Sunday", or a date, as "07-04"'
        ) from None


ClockTime = Annotated[str, BeforeValidator(lambda time: clock_text(parse_clock(time)))]
ClockTimes = Annotated[tuple[ClockTime, ...], AfterValidator(lambda all_: tuple(sorted({*all_})))]
DayName = Annotated[str, BeforeValidator(_day_name)]


def names_day(names: tuple[str, ...], date: dt.date) -> bool:
    """Whether `date` is among `names`, as a weekday or as `MM-DD`."""
    return bool(names) and (WEEKDAYS[date.weekday()] in names or f"{date:%m-%d}" in names)


class Management(Settings):
    """The `[management]` table of `fishery.toml`. A district's own table overrides it by key."""

    aim: float = Field(default=0.5, ge=0, le=1)
    """Where in the goal range to end: 0 is its lower bound and 1 its upper."""
    shortest_period_hours: float = Field(default=4, gt=0, le=24)
    longest_period_hours: float = Field(default=24, gt=0, le=24)
    opening_times: ClockTimes = Field(default=("06:00",), min_length=1)
    periods_per_day: int = Field(default=2, ge=1, le=2)
    notice_hours: float = Field(default=3, ge=0, le=168)
    """From the evening's decision to the start of a period."""
    closed_days: tuple[DayName, ...] = ()
    daily_capacity_fish: float | None = Field(default=None, gt=0)
    """What one district's processors can take."""
    fishing_power_per_hour: float | None = Field(default=None, gt=0, le=5)
    """A day's `hours` take the share 1 - exp(-power x hours) of the fish in the district."""
    stay_share: float = Field(default=0.4, ge=0, le=0.9)
    """Of the fish that the fleet leaves, those still in the district the next day."""
    schedule_days: tuple[DayName, ...] = ("Monday", "Tuesday", "Thursday", "Friday", "Saturday")
    schedule_hours: float = Field(default=12, ge=0, le=24)
    """The fixed week that the `schedule` policy fishes."""

    @model_validator(mode="after")
    def _periods_in_order(self) -> Self:
        both_given = {"shortest_period_hours", "longest_period_hours"} <= self.model_fields_set
        if both_given and self.shortest_period_hours > self.longest_period_hours:
            raise ValueError(
                f"the shortest period ({self.shortest_period_hours:g} hours) is longer than "
                f"the longest ({self.longest_period_hours:g} hours). Lower it"
            )
        return self

    def overridden_by(self, own: Self) -> Self:
        """These settings, but for those that a district's `own` table names."""
        return self.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})

    def aim_fish(self, goal: tuple[float, ...]) -> float:
        """The escapement to aim for. A goal with no upper bound is taken to span to its double."""
        lower, upper = goal if len(goal) == 2 else (goal[0], 2 * goal[0])
        return lower + self.aim * (upper - lower)
