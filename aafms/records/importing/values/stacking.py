"""Turning a table's cells into dated figures, with years and places down the rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from aafms.records.importing.cells.headings import Heading, read_heading
from aafms.records.importing.cells.names import read_name
from aafms.records.importing.choices import Choices
from aafms.records.importing.days.part_days import EXPECTED, KNOWN, SUMMED
from aafms.records.importing.table.finding import Table
from aafms.records.importing.values.dates import as_dates, read_date_column, read_days, read_years
from aafms.records.importing.values.figures import read_columns
from aafms.records.importing.values.units import scale
from aafms.records.importing.values.years import Years, default_year, only_season
from aafms.records.layout import NAMES, SPLIT, WHOLE_FISH, Kind, names_of
from aafms.season.fishery import Fishery


def stack_rows(
    table: Table,
    kind: Kind,
    keys: Mapping[str, int],
    figures: Sequence[Heading],
    across: str,
    choices: Choices,
    fishery: Fishery,
) -> pd.DataFrame:
    """One row for each row of the file and each year or place across its columns.

    `year` is its season, and `row` its number in the file.
    """
    base = pd.DataFrame({"row": table.cells.index}, table.cells.index)
    for name in NAMES:
        if name in keys:
            base[name] = table.per_cell(keys[name], read_name)
    blocks = _blocks(table, kind, figures, choices)
    if kind == "seasons":
        base["year"] = read_years(table, keys["year"])
    else:
        base = base.join(read_days(table, keys, choices))
        years = Years(table, base, fishery)
        base["is_late"] = years.is_late
        if "year" in keys:
            column = keys["year"]
            base["year"] = years.with_column(read_years(table, column), table.headings[column])
        if (undated := base["year"].isna()).any() and not all(year for year, _ in blocks):
            season = default_year(table, choices.year, base.index[undated][0])
            base["year"] = base["year"].fillna(years.in_season(season))
    split = {role: 0.0 for role in SPLIT if any(role in block for block in blocks.values())}
    parts = []
    for (year, label), block in blocks.items():
        part = base.assign(**(split | block), **({across: label} if label else {}))
        if year:
            part["year"] = years.in_season(year)
            has_figure = part[[one for one in block if one not in (KNOWN, EXPECTED)]].notna()
            # A leap day's row is blank in the other years.
            part = part[has_figure.any(axis=1) | (part["day"] < 29) | (part["month"] != 2)]
        parts.append(part)
    rows = pd.concat(parts)
    if choices.year:
        rows = only_season(table, rows, rows["year"] - rows.get("is_late", 0), choices.year)
    if "figure" in keys:
        rows = _by_figure(table, rows, keys["figure"])
    if kind != "seasons":
        rows["date"] = as_dates(table, rows, choices.leap_days).to_numpy()
        if "reported" in keys:
            rows["reported"] = _reported(table, rows, keys["reported"], choices)
        rows["year"] = (rows["year"] - rows["is_late"]).astype(int)
        rows = rows.drop(columns=["month", "day", "is_late"])
    return rows.reset_index(drop=True)


def _blocks(
    table: Table, kind: Kind, figures: Sequence[Heading], choices: Choices
) -> dict[tuple[int | None, str], dict[str, pd.Series]]:
    """The figures of each year and place that has columns of its own."""
    sources = [replace(part, role=one.role) for one in figures for part in one.sources]
    _closed_as_zero(table, sources, choices.blank_catch_is_zero)
    whole = [
        one.column for one in sources if one.role in WHOLE_FISH and not (one.unit or choices.units)
    ]
    values = read_columns(table, [one.column for one in sources], whole, choices.decimal)
    for heading in sources:
        if (factor := scale(table, heading, choices)) != 1:
            values[heading.column] = (values[heading.column] * factor).round(6)
    blocks: dict[tuple[int | None, str], dict[str, pd.Series]] = defaultdict(dict)
    for heading in figures:
        block = blocks[heading.year if kind != "seasons" else None, heading.label]
        added = pd.concat([values[part.column] for part in heading.sources], axis=1)
        block[str(heading.role)] = added.sum(axis=1, min_count=1)
        if heading.role in SUMMED:
            block[KNOWN] = added.count(axis=1)
            block[EXPECTED] = pd.Series(len(heading.sources), added.index)
        elif (added.count(axis=1) % len(heading.sources)).any():
            table.notes.append(f"A blank adds nothing to '{heading.text}'.")
    return blocks


def _closed_as_zero(table: Table, figures: Sequence[Heading], blank_too: bool) -> None:
    """A closed district caught nothing. Of any other figure, `closed` only says it is unknown."""
    for heading in figures:
        if heading.role in ("catch", "hours_open"):
            closed = table.per_cell(heading.column, lambda text: text.casefold() == "closed")
            if blank_too and heading.role == "catch" and not heading.running:
                closed |= table.per_cell(
                    heading.column, lambda text: not text.strip("-\u2013\u2014")
                )
                table.notes.append(f"Read the blanks under '{heading.text}' as 0.")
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
    return rows.drop(columns=["count", "figure", KNOWN, EXPECTED]).set_axis(rows["row"].to_numpy())


def _reported(table: Table, rows: pd.DataFrame, column: int, choices: Choices) -> pd.Series:
    days = read_date_column(table, column, choices, set(rows["year"])).loc[rows.index]
    own = rows[["year", "month", "day"]]
    parts = pd.DataFrame(np.where(days.isna(), own, days), rows.index, own.columns)
    return as_dates(table, parts, choices.leap_days)
