"""The periods that have been announced, in the layout that `aafms plan --announced` reads."""

import datetime as dt
from pathlib import Path

import pandas as pd

from aafms.errors import InputError
from aafms.files import write_atomically
from aafms.records.importing.plain_tables import read_figures
from aafms.season.period_times import parse_clock
from aafms.text import csv_text

ANNOUNCED_FILE = "announced.csv"
PERIOD_COLUMNS = ["district", "date", "opens", "hours"]


def read_announced(record: Path) -> pd.DataFrame:
    """Every period ever announced for a record. A row of 0 hours is a closed day."""
    file = record / ANNOUNCED_FILE
    if not file.is_file():
        return as_periods(pd.DataFrame())
    rows = read_figures(file, ["district", "date", "hours"], text=["district", "date", "opens"])
    dates = pd.to_datetime(rows["date"], format="%Y-%m-%d", errors="coerce")
    if dates.isna().any():
        row = dates.index[dates.isna()][0]
        cause = f"cannot be sure of the date '{rows['date'][row]}'. Write it as 2018-07-01."
        raise InputError(cause, file=file, row=row)
    return as_periods(rows.assign(date=dates))


def as_periods(rows: pd.DataFrame) -> pd.DataFrame:
    """Just the four columns, with the same types whatever they came from."""
    periods = rows.reindex(columns=PERIOD_COLUMNS).reset_index(drop=True)
    opens = [time if isinstance(time, str) else "" for time in periods["opens"]]
    return periods.assign(opens=opens).astype(
        {"district": object, "date": "datetime64[s]", "opens": object, "hours": float}
    )


def not_over(periods: pd.DataFrame, as_of: dt.date, last: dt.date) -> pd.DataFrame:
    """The periods and closures that reach past `as_of`, in a season that ends on `last`."""
    hours = periods["hours"] + [parse_clock(time or "00:00") for time in periods["opens"]]
    tomorrow = pd.Timestamp(as_of) + pd.Timedelta(days=1)
    runs_on = periods["date"] + pd.to_timedelta(hours, unit="h") > tomorrow
    is_ahead = periods["date"] >= tomorrow
    return periods[(is_ahead | runs_on) & (periods["date"] <= pd.Timestamp(last))]


def on_the_days_of(periods: pd.DataFrame, others: pd.DataFrame) -> pd.Series:
    """Which of `periods` are for a district and day that `others` have too."""
    days = set(zip(others["district"], others["date"], strict=True))
    found = [day in days for day in zip(periods["district"], periods["date"], strict=True)]
    return pd.Series(found, periods.index, dtype=bool)


def announce(record: Path, periods: pd.DataFrame) -> None:
    """Save periods, in place of any that were announced for the same district and day."""
    earlier = read_announced(record)
    _write(record, pd.concat([earlier[~on_the_days_of(earlier, periods)], periods]))


def withdraw(record: Path, periods: pd.DataFrame) -> None:
    """Remove what was announced for the districts and days of `periods`."""
    earlier = read_announced(record)
    _write(record, earlier[~on_the_days_of(earlier, periods)])


def _write(record: Path, periods: pd.DataFrame) -> None:
    if periods.empty:
        (record / ANNOUNCED_FILE).unlink(missing_ok=True)
    else:
        in_order = periods.sort_values("date", kind="stable")
        write_atomically(record / ANNOUNCED_FILE, csv_text(in_order))
