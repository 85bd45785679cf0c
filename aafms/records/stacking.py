"""Turning a table's cells into dated figures, with years and places down the rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from aafms.records.choices import Choices
from aafms.records.dates import as_dates, read_date_column, read_days, read_years
from aafms.records.figures import read_columns
from aafms.records.headings import Heading
from aafms.records.layout import FISH, NAMES, SPLIT, Kind
from aafms.records.names import read_name
from aafms.records.tables import Table
from aafms.records.units import scale
from aafms.season.calendar import describe_years

_WHOLE = (*FISH, "preseason", "total")


def stacked(
    table: Table,
    kind: Kind,
    keys: Mapping[str, int],
    figures: Sequence[Heading],
    across: str,
    choices: Choices,
) -> pd.DataFrame:
    """One row for each row of the file and each year or place across its columns."""
    base = pd.DataFrame({"row": table.cells.index}, table.cells.index)
    for name in NAMES:
        if name in keys:
            base[name] = table.per_cell(keys[name], read_name)
    if kind == "seasons":
        base["year"] = read_years(table, keys["year"])
    else:
        base = base.join(read_days(table, keys, choices))
    whole = [
        one.column for one in figures if one.role in _WHOLE and not (one.unit or choices.units)
    ]
    values = read_columns(table, [one.column for one in figures], whole, choices.decimal)

    blocks: dict[tuple[int | None, str], dict[str, pd.Series]] = defaultdict(dict)
    for heading in figures:
        factor = scale(table, heading, choices)
        scaled = values[heading.column] * factor
        year = heading.year if kind != "seasons" else None
        blocks[year, heading.label][str(heading.role)] = scaled if factor == 1 else scaled.round(6)
    split = {role: 0.0 for role in SPLIT if any(role in block for block in blocks.values())}
    parts = []
    for (year, label), block in blocks.items():
        part = base.assign(**(split | block))
        part = part.assign(**({across: label} if label else {}), **({"year": year} if year else {}))
        if year and part["day"].notna().any():  # a leap day's row is blank in the other years
            part = part[
                part[list(block)].notna().any(axis=1) | (part["day"] < 29) | (part["month"] != 2)
            ]
        parts.append(part)
    rows = _in_year(table, pd.concat(parts), choices.year)
    if kind != "seasons":
        rows["date"] = as_dates(table, rows, choices.leap_days).to_numpy()
        if "reported" in keys:
            rows["reported"] = _reported(table, rows, keys["reported"], choices)
        rows = rows.drop(columns=["year", "month", "day"])
    return rows.reset_index(drop=True)


def _in_year(table: Table, rows: pd.DataFrame, year: int | None) -> pd.DataFrame:
    """`year` dates the rows that have none, and leaves out those of other years."""
    if year is None:
        if len(undated := rows[rows["year"].isna()]):
            raise table.fault(
                "the date has no year. Import the file with --year YEAR, or write 2017-06-24.",
                undated["row"].iloc[0],
            )
        return rows
    rows = rows.fillna({"year": year})
    if others := sorted(set(rows["year"].astype(int)) - {year}):
        if not (rows["year"] == year).any():
            raise table.fault(f"holds {describe_years(others)}, not {year}. Leave out --year.")
        table.notes.append(f"Kept {year} and left out {describe_years(others)}.")
    return rows[rows["year"] == year]


def _reported(table: Table, rows: pd.DataFrame, column: int, choices: Choices) -> pd.Series:
    days = read_date_column(table, column, choices).loc[rows.index]
    own = rows[["year", "month", "day"]]
    parts = pd.DataFrame(np.where(days.isna(), own, days), rows.index, own.columns)
    return as_dates(table, parts, choices.leap_days)
