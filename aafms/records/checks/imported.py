"""Checking the seasons that an import changes, while its file is still at hand."""

from typing import Any

import pandas as pd

from aafms.errors import warn
from aafms.records.checks.days import warn_of_doubtful_figures
from aafms.records.checks.seasons import season_faults
from aafms.records.district_names import with_present_names
from aafms.records.importing.reading import Reading
from aafms.records.layout import Kind, completed
from aafms.records.record import Record
from aafms.season.fishery import Fishery

_URGENT = ("copy", "units", "odd", "season")


def warn_of_slips(
    fishery: Fishery, kind: Kind, rows: pd.DataFrame, changes: pd.DataFrame, reading: Reading
) -> None:
    """Say what `check` would of the changed seasons. `rows` is the table with the file's in it."""
    if changes.empty:
        return
    rows = completed(kind, rows)
    if "district" in rows:
        rows = with_present_names(rows, fishery, reading.file)
    tables: dict[str, Any] = {kind: rows}
    record = Record(fishery, origins={kind: reading.origins}, **tables)
    years = set(record.years_of(changes))
    warn_of_doubtful_figures(record, years)
    for one in season_faults(record):
        if one.finding in _URGENT and (one.year is None or one.year in years):
            # The slip may lie in rows that the record already had.
            season = f" for {one.year}" if one.year else ""
            place = f"the record's {kind}{season}, with {reading.file} added: "
            warn(one.detail if one.detail.startswith(reading.file) else place + one.detail)
