"""Each row's date, from one column or several. What is ambiguous is refused."""

import math
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from aafms.errors import warn
from aafms.records.importing.cells.date_spellings import (
    DateParts,
    full_year,
    month_number,
    parts_of_date,
    parts_of_serial,
    year_in,
)
from aafms.records.importing.cells.numbers import is_missing
from aafms.records.importing.choices import Choices
from aafms.records.importing.table.finding import Table
from aafms.season.calendar import describe_years

_FIRST_YEAR, _LAST_YEAR = 1800, 9998
_NO_MONTH = 0  # with which `day` counts from the start of the year
_UNKNOWN = (math.nan, math.nan, math.nan)


def read_years(table: Table, column: int) -> pd.Series:
    def year(text: str) -> int:
        return full_year(text) if len(text) == 2 and text.isdecimal() else year_in(text) or 0

    for text, row in table.distinct(column).items():
        if not _FIRST_YEAR <= year(text) <= _LAST_YEAR:
            raise table.fault(f"cannot read the year '{text[:40]}'. Write it as 2017.", row)
    return table.per_cell(column, year).astype(np.int64)


def read_days(table: Table, keys: Mapping[str, int], choices: Choices) -> pd.DataFrame:
    """Each row's `year` (NaN if not given), `month` and `day`, to be passed to `as_dates`."""
    if "month" in keys:
        days = pd.DataFrame(
            {"year": math.nan, **{key: _part(table, keys[key], key) for key in ("month", "day")}}
        )
    else:
        column = keys.get("date", keys.get("day_of_year", 0))
        days = read_date_column(table, column, choices, is_day_of_year="day_of_year" in keys)
        if days["day"].isna().any():
            cause = "there are figures but no date. Give the date, or remove the row."
            raise table.fault(cause, days.index[days["day"].isna()][0])
    if "year" in keys:
        years = read_years(table, keys["year"])
        clash = days["year"].notna() & (days["year"] != years)
        # A spreadsheet gives a date typed without a year the year of the typing.
        if clash.any() and not (days["year"].nunique() == 1 and clash.mean() >= 0.5):
            cause = f"the date is not in the year under '{table.headings[keys['year']]}'."
            raise table.fault(f"{cause} Correct one of them.", days.index[clash][0])
        if clash.any():
            warn(f"{table.sheet.file}: the years in the dates were replaced by the year column's.")
        days["year"] = years
    return days


def read_date_column(
    table: Table, column: int, choices: Choices, is_day_of_year: bool = False
) -> pd.DataFrame:
    """A column's `year`, `month` and `day`, all NaN where the cell is empty."""
    rows = table.distinct(column)
    parts = {text: _parts(table, text, row) for text, row in rows.items() if not is_missing(text)}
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
    parts = parts_of_date(text)
    if parts and _NO_MONTH not in (parts.month, parts.day):
        return parts
    whole, _, fraction = text.replace(",", ".").partition(".")
    if text.isascii() and whole.isdigit() and len(whole) <= 5 and f"{fraction}0".isdigit():
        if serial := parts_of_serial(int(whole)):
            return serial
        if 1 <= int(whole) <= 366 and not fraction.strip("0"):
            return DateParts(None, _NO_MONTH, int(whole))
    raise table.fault(f"cannot read the date '{text[:40]}'. Write it as 2017-06-24.", row)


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
                raise table.fault(
                    f"'{text}' may have the day or the month first, and no other date tells. Write "
                    "dates as 2017-06-24, or import the file with --day-first or --month-first.",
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
