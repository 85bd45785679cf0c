"""A finding, and the file and row that it concerns."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from aafms.records.importing.cells.names import name_key
from aafms.records.layout import Kind
from aafms.records.record import Record

_MOST_RUNS = 4


class Finding(NamedTuple):
    finding: str
    table: str
    year: int | None
    detail: str


def file_and_row(record: Record, table: Kind, date: dt.date, **names: str) -> str:
    """The start of a message, such as `bay/counts.csv, row 7: `, or "" if that is not known."""
    if (origins := record.origins.get(table)) is None:
        return ""
    rows = origins[origins["date"] == pd.Timestamp(date)]
    for column, name in names.items():
        district = record.fishery.districts.get(name) if column == "district" else None
        spellings = {name_key(one) for one in (name, *(district.former_names if district else ()))}
        rows = rows[rows[column].map(name_key).isin(spellings)]
    if rows.empty:
        return ""
    latest = rows.sort_values("reported", kind="stable").iloc[-1]
    return f"{latest['file']}, row {latest['row']}: "


def describe_dates(dates: Sequence[dt.date], most_runs: int = _MOST_RUNS) -> str:
    """Dates in runs, such as `2024-07-01 to 2024-07-06, 2024-07-08`."""
    runs: list[list[dt.date]] = []
    for date in dates:
        if runs and (date - runs[-1][-1]).days == 1:
            runs[-1].append(date)
        else:
            runs.append([date])
    listed = [f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    more = f" and {len(runs) - most_runs} more" if len(runs) > most_runs else ""
    return ", ".join(listed[:most_runs]) + more
