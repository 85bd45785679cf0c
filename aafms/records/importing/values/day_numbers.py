"""Dates that a program wrote as a number: days since its epoch, or seconds since 1970."""

import datetime as dt
import re
from collections.abc import Mapping, Set

from aafms.records.importing.cells.date_spellings import DateParts
from aafms.records.importing.choices import Choices
from aafms.records.importing.table.finding import Table

_EPOCHS = {
    1900: (dt.date(1899, 12, 30), "a spreadsheet"),
    1904: (dt.date(1904, 1, 1), "an older Mac spreadsheet"),
    1970: (dt.date(1970, 1, 1), "R"),
    1960: (dt.date(1960, 1, 1), "SAS or Stata"),
}
_DAY_NUMBERS = range(2_200, 60_000)  # clear of years, and of 62417 for 24 June 2017
_FIRST_SERIAL = 10_000  # 1927
_SECONDS_A_DAY = 86_400


def day_number(text: str) -> int | None:
    """The whole days in a cell that may count them from some epoch."""
    match = re.fullmatch(r"([0-9]{4,5})([.,][0-9]*)?", text)
    return int(match[1]) if match and int(match[1]) in _DAY_NUMBERS else None


def date_of_timestamp(text: str) -> DateParts | None:
    """The date of seconds or milliseconds since 1970, as maps and databases export them.

    Midnight in the Americas is the morning of the same day in UTC. Any later hour would need the
    time zone.
    """
    if not re.fullmatch(r"[0-9]{9,10}(000)?", text):
        return None
    days, seconds = divmod(int(text[:-3] if len(text) > 10 else text), _SECONDS_A_DAY)
    is_midnight = seconds % 1800 == 0 and seconds <= _SECONDS_A_DAY / 2
    return _parts(_date(days, 1970)) if is_midnight and days in _DAY_NUMBERS else None


def dates_of_day_numbers(
    table: Table, numbers: Mapping[str, int], row: int, years: Set[int], choices: Choices
) -> dict[str, DateParts]:
    """The date of each number. `years` are those that the file or the user says it holds."""
    epoch = choices.epoch or _epoch(table, list(numbers.values()), row, years)
    if epoch != table.sheet.epoch or epoch == 1904:
        table.notes.append(f"Read dates as days since {epoch}, as {_EPOCHS[epoch][1]} counts them.")
    return {text: _parts(_date(days, epoch)) for text, days in numbers.items()}


def _epoch(table: Table, numbers: list[int], row: int, years: Set[int]) -> int:
    def fits(epoch: int) -> bool:
        return any(_date(days, epoch).year in years for days in numbers)

    next_year = dt.date.today().year + 1
    possible = [table.sheet.epoch] * (min(numbers) >= _FIRST_SERIAL)
    possible += [epoch for epoch in (1970, 1960) if _date(max(numbers), epoch).year <= next_year]
    if possible == [1900] and not fits(1900) and fits(1904):
        possible.append(1904)  # or else the dates were typed, without a year, four years earlier
    else:
        possible = list(filter(fits, possible)) or possible or [table.sheet.epoch]
    if len(possible) == 1:
        return possible[0]
    readings = {
        f"{_date(numbers[0], epoch)}, as {_EPOCHS[epoch][1]} counts days": epoch
        for epoch in possible
    }
    listed = "; ".join(f"{reading} (--epoch {epoch})" for reading, epoch in readings.items())
    raise table.question(
        f"the date {numbers[0]} may be {listed}. Say which, or write it as 2017-06-24."
        + " --year YEAR settles it too." * (not years),
        {reading: {"epoch": epoch} for reading, epoch in readings.items()},
        row,
    )


def _date(days: int, epoch: int) -> dt.date:
    return _EPOCHS[epoch][0] + dt.timedelta(days=days)


def _parts(date: dt.date) -> DateParts:
    return DateParts(date.year, date.month, date.day)
