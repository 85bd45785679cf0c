"""Turning a table's cells into dated figures, with years and places down the rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from aafms.errors import warn
from aafms.records.importing.cells.date_spellings import year_within
from aafms.records.importing.cells.headings import Heading, read_heading
from aafms.records.importing.cells.names import read_name
from aafms.records.importing.choices import Choices
from aafms.records.importing.table.finding import Table
from aafms.records.importing.values.dates import as_dates, read_date_column, read_days, read_years
from aafms.records.importing.values.figures import read_columns
from aafms.records.importing.values.units import scale
from aafms.records.layout import NAMES, SPLIT, WHOLE_FISH, Kind, names_of
from aafms.season.calendar import describe_years


def stack_rows(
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
    _closed_as_zero(table, figures)
    whole = [
        one.column for one in figures if one.role in WHOLE_FISH and not (one.unit or choices.units)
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
    if "figure" in keys:
        rows = _by_figure(table, rows, keys["figure"])
    if kind != "seasons":
        rows["date"] = as_dates(table, rows, choices.leap_days).to_numpy()
        if "reported" in keys:
            rows["reported"] = _reported(table, rows, keys["reported"], choices)
        rows = rows.drop(columns=["year", "month", "day"])
    return rows.reset_index(drop=True)


def _closed_as_zero(table: Table, figures: Sequence[Heading]) -> None:
    """A closed district caught nothing. Of any other figure, `closed` only says it is unknown."""
    for heading in figures:
        if heading.role in ("catch", "hours_open"):
            closed = table.per_cell(heading.column, lambda text: text.casefold() == "closed")
            if closed.any():
                table.rewrite(heading.column, table.cells[heading.column].mask(closed, "0"))


def _by_figure(table: Table, rows: pd.DataFrame, column: int) -> pd.DataFrame:
    """Counts as catch or escapement, as that column says of each row."""
    if "count" not in rows:
        return rows
    for text, row in table.distinct(column).items():
        if read_heading("counts", column, text).role not in SPLIT:
            cause = f"'{text[:40]}' under '{table.headings[column]}' is neither"
            raise table.fault(f"{cause} 'catch' nor 'escapement'. Correct or remove it.", row)
    roles = table.per_cell(column, lambda text: read_heading("counts", column, text).role)
    rows = rows.assign(figure=roles[rows.index].to_numpy()).reset_index(drop=True)
    place = [rows[name] for name in names_of(rows)] or np.zeros(len(rows))
    for figure in SPLIT:
        gives = rows["figure"] == figure
        never = ~gives.groupby(place).transform("any")  # as a tower has no catch
        rows[figure] = rows["count"].where(gives).mask(never, 0.0)
    return rows.drop(columns=["count", "figure"]).set_axis(rows["row"].to_numpy())


def _in_year(table: Table, rows: pd.DataFrame, year: int | None) -> pd.DataFrame:
    """`year` dates the rows that have none, and leaves out those of other years."""
    if year is None:
        if named := year_within(table.sheet.name):
            rows = rows.fillna({"year": named})
        if len(undated := rows[rows["year"].isna()]):
            raise table.fault(
                "the date has no year. Import the file with --year YEAR, or write 2017-06-24.",
                undated["row"].iloc[0],
            )
        return rows
    titled = year_within(" ".join(table.margins))
    if titled and titled != year and rows["year"].isna().any():
        warn(
            f"{table.sheet.file}: its dates were put in {year}, though its text mentions {titled}."
        )
    rows = rows.fillna({"year": year})
    if others := sorted(set(rows["year"].astype(int)) - {year}):
        if not (rows["year"] == year).any():
            raise table.fault(
                f"holds {describe_years(others)}, not {year}. Leave out --year, or if a "
                "spreadsheet gave the dates a wrong year, add a column 'year' with the right one."
            )
        table.notes.append(f"Kept {year} and left out {describe_years(others)}.")
    return rows[rows["year"] == year]


def _reported(table: Table, rows: pd.DataFrame, column: int, choices: Choices) -> pd.Series:
    days = read_date_column(table, column, choices).loc[rows.index]
    own = rows[["year", "month", "day"]]
    parts = pd.DataFrame(np.where(days.isna(), own, days), rows.index, own.columns)
    return as_dates(table, parts, choices.leap_days)
