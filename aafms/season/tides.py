"""High and low waters, from which openings may be timed."""

import datetime as dt
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from aafms.errors import InputError
from aafms.season.calendar import Calendar

_LONGEST_TURN_HOURS = 9  # tides turn about every 6 hours, and one kind alone comes every 12
_GAP_HOURS = 20  # a weak tide may be left out of a table, but not a whole day


class Tide(NamedTuple):
    """A high or low water, in local time. One that names no district holds for every district."""

    time: dt.datetime
    height: float
    district: str = ""


class Waters(NamedTuple):
    """One district's tides, in hours from the start of its season."""

    high: list[float]
    low: list[float]
    days: frozenset[int]
    """The days that the table covers."""


def waters_of(district: str, tides: Iterable[Tide], calendar: Calendar) -> Waters:
    """The district's own tides if it has any, and otherwise those that name no district."""
    tides = list(tides)
    own = [one for one in tides if one.district == district] or [
        one for one in tides if not one.district
    ]
    start = dt.datetime.combine(calendar.first, dt.time())
    hours = [(one.time - start) / dt.timedelta(hours=1) for one in own]
    gaps = [later - earlier for earlier, later in pairwise(hours)]
    advice = "It must list every high and low water in turn, as tide tables do."
    if gaps and median(gaps) > _LONGEST_TURN_HOURS:
        raise InputError(f"tides.csv has too few tides a day for {district}. {advice}")
    high, low = [], []
    for at, (tide, hour) in enumerate(zip(own, hours, strict=True)):
        beside = [
            own[other].height
            for other in (at - 1, at + 1)
            if 0 <= other < len(own) and abs(hours[other] - hour) < _GAP_HOURS
        ]
        if beside and min(beside) < tide.height < max(beside):
            raise InputError(
                f"in tides.csv, {tide.time:%Y-%m-%d %H:%M} is neither a high nor a low water for "
                f"{district}. {advice}"
            )
        if beside and tide.height > min(beside):
            high.append(hour)
        elif beside:
            low.append(hour)
    return Waters(high, low, frozenset(int(hour // 24) for hour in (*high, *low)))
