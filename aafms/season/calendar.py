"""Dates and years as users write them, and a season's days as the code counts them."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from aafms.errors import InputError

COMMON_YEAR = 2001  # any year without a leap day


@dataclass(frozen=True)
class Calendar:
    """One season's days. Day 0 is `first`; days outside the season are numbered on from it."""

    first: dt.date
    n_days: int

    @property
    def year(self) -> int:
        return self.first.year

    @property
    def last(self) -> dt.date:
        return self.date(self.n_days - 1)

    def date(self, day: float) -> dt.date:
        """The date nearest to `day`."""
        return self.first + dt.timedelta(days=round(day))

    def day(self, date: dt.date) -> int:
        return date.toordinal() - self.first.toordinal()

    def days(self, dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """`day` of each date."""
        return np.asarray(dates.astype("datetime64[D]") - np.datetime64(self.first), np.int64)

    def day_of(self, month_day: str) -> int:
        """The day that `MM-DD` names, which may be after New Year."""
        return self.day(date_in(self.year + (month_day < self.year_start()), month_day))

    def year_start(self, at_most_days_after: int = 365) -> str:
        """The `MM-DD` from which a date belongs to the coming season and not to the last.

        That is 1 January, unless the season crosses it. Then it is the middle of the off-season,
        or that many days after the season's last day if that is sooner.
        """
        if self.last.year == self.first.year:
            return "01-01"
        days_after = min((365 - self.n_days) // 2, at_most_days_after)
        first = self.first.replace(year=COMMON_YEAR)
        return f"{first + dt.timedelta(days=self.n_days + days_after):%m-%d}"


def date_in(year: int, month_day: str) -> dt.date:
    """The date that `MM-DD` names in `year`."""
    month, day = month_day.split("-")
    return dt.date(year, int(month), int(day))


def is_between(day: str, first: str, last: str) -> bool:
    """Whether `day` is in a range that may wrap round, as a winter does. All three sort as text."""
    return first <= day <= last if first <= last else not last < day < first


def parse_date(date: str | dt.date | np.datetime64) -> dt.date:
    """A date given to a command or function."""
    try:
        return dt.datetime.fromisoformat(str(date).strip()).date()
    except ValueError:
        raise InputError(f"cannot read the date '{date}'. Write it as 2018-07-01.") from None


def parse_years(years: int | str | Iterable[int | str]) -> list[int]:
    """Years given as `1976`, `2005-2018`, `1975,1977` or a list of those, in order."""
    found: set[int] = set()
    for part in years if isinstance(years, Iterable) and not isinstance(years, str) else [years]:
        for text in str(part).removesuffix(".0").split(","):  # pandas may hold years as floats
            match = re.fullmatch(r"\s*(\d{4})(?:\s*[-\u2013]\s*(\d{4}))?\s*", text)
            if not match:
                raise InputError(f"cannot read the year '{text}'. Write 1976 or 2005-2018.")
            first, last = int(match[1]), int(match[2] or match[1])
            if last < first:
                raise InputError(f"the years '{text}' run backwards. Write {last}-{first}.")
            found.update(range(first, last + 1))
    return sorted(found)


def describe_years(years: Iterable[int]) -> str:
    """Years in runs, such as `1975-1977, 1987-2018`."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
