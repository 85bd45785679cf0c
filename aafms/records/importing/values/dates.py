"""Each row's date, from one column or several. What is ambiguous is refused."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence, Set

import numpy as np
import pandas as pd

from aafms.errors import warn
from aafms.records.importing.cells.date_spellings import (
    DateParts,
    full_year,
    is_several_days,
    month_number,
    parts_of_date,
    year_in,
    year_within,
)
from aafms.records.importing.cells.headings import Heading
from aafms.records.importing.cells.numbers import is_missing
from aafms.records.importing.choices import Choices
from aafms.records.importing.table.finding import Table, describe_rows
from aafms.records.importing.values.day_numbers import (
    date_of_timestamp,
    dates_of_day_numbers,
    day_number,
)
from aafms.season.calendar import COMMON_YEAR, describe_years

_FIRST_YEAR, _LAST_YEAR = 1800, 9998
_NO_MONTH = 0  # with which `day` counts from the start of the year
_BEYOND = re.compile(r"(?i)(?:(pre|before|prior to)|post|after)\b[- ]*(.+)")
_UNKNOWN = (math.nan, math.nan, math.nan)


def read_years(table: Table, column: int) -> pd.Series:
    def year(text: str) -> int:
        return full_year(text) if len(text) == 2 and text.isdecimal() else year_in(text) or 0

    for text, row in table.distinct(column).items():
        if not _FIRST_YEAR <= year(text) <= _LAST_YEAR:
            raise table.fault(f"cannot read the year '{text[:40]}'. Write it as 2017.", row)
    return table.per_cell(column, year).astype(np.int64)


def read_days(table: Table, keys: Mapping[str, int], choices: Choices) -> pd.DataFrame:
    """The `year` (NaN if it has none), `month` and `day` that each row's date gives."""
    if "month" in keys:
        days = pd.DataFrame(
            {"year": math.nan, **{key: _part(table, keys[key], key) for key in ("month", "day")}}
        )
    else:
        column = keys.get("date", keys.get("day_of_year", 0))
        years = set(read_years(table, keys["year"])) if "year" in keys else set()
        days = read_date_column(table, column, choices, years, "day_of_year" in keys)
        if days["day"].isna().any():
            cause = "there are figures but no date. Give the date, or remove the row."
            raise table.fault(cause, days.index[days["day"].isna()][0])
    return days


def warn_of_other_dates(
    table: Table, headings: Sequence[Heading], keys: Mapping[str, int], dates: pd.Series
) -> None:
    """Say where a column that was not read, such as the day of the year, gives another date."""
    first = dates[~dates.index.duplicated()].dt
    for heading in headings:
        if heading.column in keys.values() or heading.role not in ("day_of_year", "month", "day"):
            continue
        given = pd.to_numeric(table.cells[heading.column], errors="coerce")[first.day.index]
        apart = (given - getattr(first, heading.role)).abs().dropna()
        differs = apart > (heading.role == "day_of_year")  # which may leave out 29 February
        # One that seldom agrees counts something else, such as the days of the season.
        if differs.any() and differs.mean() <= 0.5:
            warn(
                f"{table.sheet.file}: '{heading.text}' disagrees with the date in "
                f"{describe_rows(apart.index[differs])}. The written date was taken: is it right?"
            )


def read_date_column(
    table: Table,
    column: int,
    choices: Choices,
    years: Set[int] = frozenset(),
    is_day_of_year: bool = False,
) -> pd.DataFrame:
    """A column's `year`, `month` and `day`, all NaN where the cell is empty.

    `years` are those that the table is known to hold.
    """
    rows = table.distinct(column)
    numbers = {text: days for text in rows if not is_day_of_year and (days := day_number(text))}
    parts = {
        text: _parts(table, text, row)
        for text, row in rows.items()
        if not is_missing(text) and text not in numbers
    }
    if numbers:
        named = (
            table.year or choices.year or year_within(" ".join([table.sheet.name, *table.margins]))
        )
        years = years or {one.year for one in parts.values() if one.year} or {named or 0} - {0}
        parts |= dates_of_day_numbers(table, numbers, rows[next(iter(numbers))], years, choices)
    counted = [one.day for one in parts.values() if one.month == _NO_MONTH]
    if counted and not is_day_of_year and (min(counted) <= 31 or len(counted) < len(parts)):
        text = next(text for text, one in parts.items() if one.month == _NO_MONTH)
        raise table.fault(
            f"cannot read '{text}' under '{table.headings[column]}' as a date. Write it as "
            "2017-06-24, or head the column 'day of year' if it is one.",
            rows[text],
        )
    _refuse_year_first(table, parts, rows)
    if _is_day_first(
        table, {text: one for text, one in parts.items() if one.either_order}, rows, choices
    ):
        parts = {
            text: one._replace(month=one.day, day=one.month) if one.either_order else one
            for text, one in parts.items()
        }
    _refuse_half_converted(table, parts, rows)
    parts |= {text: _day_beyond(table, text, parts[text]) for text in filter(_BEYOND.match, parts)}
    codes, distinct = pd.factorize(table.cells[column].to_numpy())
    known = [parts[text][:3] if text in parts else _UNKNOWN for text in distinct]
    values = np.array(known, dtype=float).reshape(-1, 3)[codes]
    return pd.DataFrame(values, table.cells.index, columns=["year", "month", "day"])


def as_dates(table: Table, days: pd.DataFrame, leap_days: bool | None) -> pd.Series:
    """The dates that `year`, `month` and `day` make. One that does not exist is refused."""
    year, month, day = (days[part].to_numpy(dtype=int) for part in ("year", "month", "day"))
    counted = month == _NO_MONTH
    shifted = counted & (day > 59) & (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    if shifted.any() and leap_days is None:
        warn(
            f"{table.sheet.file}: days of the year were taken to count 29 February in "
            f"{describe_years(year[shifted].tolist())}. If day 161 is 10 June in every year, "
            "import the file with --no-leap-days."
        )
    months = (12 * (year - 1970) + np.where(counted, 0, month - 1)).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1 + (shifted & (leap_days is False)))
    in_year = dates.astype("datetime64[Y]").astype(int) + 1970 == year
    exists = in_year & (counted | (dates.astype("datetime64[M]") == months))
    exists &= (year >= _FIRST_YEAR) & (year <= _LAST_YEAR)
    if not exists.all():
        at = int(np.argmin(exists))
        date = (
            f"day {day[at]} of {year[at]}"
            if counted[at]
            else f"{year[at]:04}-{month[at]:02}-{day[at]:02}"
        )
        raise table.fault(f"there is no such date as {date}. Correct it.", days.index[at])
    return pd.Series(dates.astype("datetime64[s]"), days.index)


def _parts(table: Table, text: str, row: int) -> DateParts:
    beyond = _BEYOND.match(text)
    parts = parts_of_date(beyond[2] if beyond else text) or date_of_timestamp(text)
    if parts and _NO_MONTH not in (parts.month, parts.day):
        return parts
    if (number := re.fullmatch(r"([0-9]{1,3})([.,]0*)?", text)) and 1 <= int(number[1]) <= 366:
        return DateParts(None, _NO_MONTH, int(number[1]))
    if is_several_days(text):
        cause = f"'{text[:40]}' is several days in one row, and a record holds single days."
        raise table.fault(f"{cause} Share its figure among them, or date it by the last.", row)
    raise table.fault(f"cannot read the date '{text[:40]}'. Write it as 2017-06-24.", row)


def _day_beyond(table: Table, text: str, parts: DateParts) -> DateParts:
    """The fish of `Pre 1-Jun` are part of the run, so they are kept on the day before."""
    step = -1 if (beyond := _BEYOND.match(text)) and beyond[1] else 1
    try:
        date = dt.date(parts.year or COMMON_YEAR, parts.month, parts.day) + dt.timedelta(days=step)
    except (ValueError, OverflowError):
        return parts  # to be refused with the other dates that do not exist
    warn(f"{table.sheet.file}: the figures of '{text}' were all dated {date.day} {date:%B}.")
    return DateParts(parts.year and date.year, date.month, date.day)


def _part(table: Table, column: int, what: str) -> pd.Series:
    def number(text: str) -> int | None:
        digits = text.removesuffix(".0")
        if digits.isdecimal() and len(digits) <= 2:
            return int(digits)
        return month_number(text) if what == "month" else None

    for text, row in table.distinct(column).items():
        if not number(text):
            raise table.fault(f"cannot read the {what} '{text[:40]}'. Write its number.", row)
    return table.per_cell(column, number)


def _refuse_year_first(
    table: Table, parts: Mapping[str, DateParts], rows: Mapping[str, int]
) -> None:
    """Read the usual way, 17/06/24 and 17/06/25 are one day of two years."""
    days, years = {one[1:] for one in parts.values()}, {one.year for one in parts.values()}
    if len(days) < len(years) / 2 and not any(re.search(r"\d{4}", text) for text in parts):
        text = next(iter(parts))
        raise table.fault(f"'{text}' may begin with its year. Write it as 2017-06-24.", rows[text])


def _refuse_half_converted(
    table: Table, parts: Mapping[str, DateParts], rows: Mapping[str, int]
) -> None:
    """A spreadsheet set for another country makes 6/10 the 6th of October, and leaves 6/13 text."""
    typed = [one for one in parts.values() if one.either_order]
    made = {text: one for text, one in parts.items() if not one.either_order}
    if (
        not typed
        or any(one.day <= 12 for one in typed)
        or any(one.day > 12 for one in made.values())
    ):
        return
    months = range(min(one.month for one in typed) - 1, max(one.month for one in typed) + 2)
    strays = [text for text, one in made.items() if one.month not in months]
    if strays and all(one.day in months for one in made.values()):
        raise table.fault(
            f"a spreadsheet seems to have swapped the day and month of '{strays[0]}', and left the "
            "dates after the 12th as text. Type the dates again, as 2017-06-24.",
            rows[strays[0]],
        )


def _is_day_first(
    table: Table, parts: Mapping[str, DateParts], rows: Mapping[str, int], choices: Choices
) -> bool:
    """Whether dates such as 01/07 put the day first. Only a number above 12 proves it."""
    if not parts:
        return False
    proofs = {
        True: next((text for text, one in parts.items() if one.month > 12 >= one.day), None),
        False: next((text for text, one in parts.items() if one.day > 12 >= one.month), None),
    }
    day_first = choices.day_first
    if day_first is None and any(proofs.values()):
        day_first = proofs[True] is not None and proofs[False] is None
    if day_first is None:
        for text, one in parts.items():
            if one.month != one.day and one.day <= 12:
                raise table.question(
                    f"'{text}' may have the day or the month first, and no other date tells. Write "
                    "dates as 2017-06-24, or import the file with --day-first or --month-first.",
                    {"Day first": {"day_first": True}, "Month first": {"day_first": False}},
                    rows[text],
                )
        return False
    first, other = ("day", "month") if day_first else ("month", "day")
    if against := proofs[not day_first]:
        reason = f"'{proofs[day_first]}' has" if proofs[day_first] else f"--{first}-first puts"
        raise table.fault(
            f"the date '{against}' has the {other} first, but {reason} the {first} first. "
            "Write all dates one way, such as 2017-06-24.",
            rows[against],
        )
    table.notes.append(f"Read dates with the {first} first.")
    return day_first
