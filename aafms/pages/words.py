"""Numbers and dates as a result says them. What is unknown is a dash, never 0."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import pandas as pd

from aafms.season.calendar import COMMON_YEAR, Calendar, date_in

UNKNOWN = "\N{EN DASH}"
_Value = TypeVar("_Value")


def figure(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """`1,234.5`, with a true minus sign."""
    if value is None or pd.isna(value):
        return UNKNOWN
    sign = "+" if signed and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def three_figures(value: float | None) -> str:
    """`1,230` or `0.0123`, for an index, whose scale is the fishery's own."""
    return UNKNOWN if value is None or pd.isna(value) else f"{float(f'{value:.3g}'):,.10g}"


def fish(count: float | None, *, signed: bool = False) -> str:
    """To three figures, as many as any estimate of a run deserves: `41.2 million`, `284,000`."""
    if count is None or pd.isna(count):
        return UNKNOWN
    rounded = float(f"{count:.3g}")
    if abs(rounded) < 1e6:
        return figure(rounded, signed=signed)
    decimals = (abs(rounded) < 1e7) + (abs(rounded) < 1e8)
    return f"{figure(rounded / 1e6, decimals, signed=signed)} million"


def brief_fish(count: float | None, *, signed: bool = False) -> str:
    """As `fish`, for a table that must fit a phone: `41.2M`, `284k`, `26,400`."""
    return re.sub(r"(?<=\d{3}),000$", "k", fish(count, signed=signed)).replace(" million", "M")


def change(count: float | None) -> str:
    """`+2.10M`."""
    return brief_fish(count, signed=True)


def percent(
    share: float | None, decimals: int = 0, *, whole: float = 1.0, signed: bool = False
) -> str:
    """`12%`, where `whole` is 100%."""
    if share is None or pd.isna(share):
        return UNKNOWN
    return f"{figure(100 * share / whole, decimals, signed=signed)}%"


def score(value: float | None, *, signed: bool = False) -> str:
    """`12.3%`, of a score that is already in percent."""
    return percent(value, 1, whole=100, signed=signed)


def limit(risk: float) -> str:
    """A risk limit as the user gave it: `5%`, `2.5%`."""
    return f"{100 * risk:g}%"


def chance(probability: float | None) -> str:
    """A percentage that never claims certainty."""
    text = percent(probability)
    return {"0%": "<1%", "100%": ">99%"}.get(text, text)


def day_month(date: dt.date | None) -> str:
    """`1 July`."""
    if date is None or pd.isna(date):
        return UNKNOWN
    return f"{date.day} {date:%B}"


def day_of_year(day: float) -> str:
    """`1 July` for 182, as in a year without a leap day."""
    return day_month(Calendar(date_in(COMMON_YEAR, "01-01"), 365).date(day - 1))


def hours(length: float) -> str:
    """`1 hour`, or `7.5 hours`."""
    return f"{length:g} hour{'' if length == 1 else 's'}"


def full_date(date: dt.date) -> str:
    """`1 July 2018`."""
    return f"{day_month(date)} {date.year}"


def short_date(date: dt.date | None) -> str:
    """`1 Jul`."""
    return UNKNOWN if date is None or pd.isna(date) else f"{date.day} {date:%b}"


def weekday(date: dt.date) -> str:
    """`Sun 1 Jul`."""
    return f"{date:%a} {short_date(date)}"


def days(number: float) -> str:
    """`6.2 days`."""
    return UNKNOWN if pd.isna(number) else f"{figure(number, 1)} days"


def cell(value: Any) -> str:
    """Any value of a DataFrame, as CSV has it but with fewer digits."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)


def span(low: _Value, high: _Value, say: Callable[[_Value], str]) -> str:
    """`35.1 to 48.0 million`, `2 to 6 July`; empty where either end is unknown."""
    first, last = say(low), say(high)
    if UNKNOWN in (first, last):
        return ""
    if first == last:
        return first
    unit = last.partition(" ")[2]
    return f"{first.removesuffix(f' {unit}')} to {last}"


def goal(lower: float, upper: float) -> str:
    """An escapement goal, which may have no upper bound."""
    return span(lower, upper, brief_fish) or f"{brief_fish(lower)} or more"


def listed(names: Iterable[str]) -> str:
    """`Egegik, Togiak and Ugashik`."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def count(number: int, noun: str) -> str:
    """`1 season`, `3 seasons`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
