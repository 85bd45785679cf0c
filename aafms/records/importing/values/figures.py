"""Whole columns read as numbers, once their decimal mark is settled."""

import re
from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from aafms.records.importing.cells.numbers import Readings, both_readings, value_with
from aafms.records.importing.table.finding import Table

_LARGEST = 1e12


def read_columns(
    table: Table, columns: Sequence[int], whole: Collection[int] = (), decimal: str | None = None
) -> dict[int, pd.Series]:
    """Those columns as floats, NaN where missing. Those in `whole` hold whole numbers as a rule.

    `1,234` and `1.234` can be read in two ways. `decimal` ("point" or "comma") settles it, else
    the other figures in the column, else those in the table, else the kind of file.
    """
    table.refuse_uncalculated(columns)
    cells = {column: _column_readings(table, column) for column in columns}
    shown = {column: _marks_shown(cells[column]) for column in columns}
    in_table = {mark for marks in shown.values() for mark in marks}
    if "comma" in in_table or decimal == "comma":
        table.notes.append("Read commas as decimal marks.")
    figures = {}
    for column in columns:
        mark = decimal or _decimal_mark(
            table, column, cells[column], shown[column], in_table, column in whole
        )
        values = {text: value_with(readings, mark) for text, readings in cells[column].items()}
        figures[column] = table.per_cell(column, values.__getitem__).astype(float)
    return figures


def _column_readings(table: Table, column: int) -> dict[str, Readings]:
    cells = {}
    for text, row in table.distinct(column).items():
        cells[text] = both_readings(text)
        value = value_with(cells[text], "point")
        if value is None or abs(value) > _LARGEST:
            remedy = "Write the figure alone, or leave the cell empty if it is unknown."
            if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):  # brackets also mark an estimate
                remedy = "If it is negative, put a minus sign first. If not, write it alone."
            cause = f"cannot read '{text[:40]}' under '{table.headings[column]}' as a number."
            raise table.fault(f"{cause} {remedy}", row)
    return cells


def _marks_shown(cells: Mapping[str, Readings]) -> dict[str, str]:
    """Each decimal mark that some cell proves, with such a cell."""
    return {
        "comma" if point is None else "point": text
        for text, (point, comma) in cells.items()
        if point is None or comma is None
    }


def _decimal_mark(
    table: Table,
    column: int,
    cells: Mapping[str, Readings],
    shown: Mapping[str, str],
    in_table: set[str],
    whole: bool,
) -> str:
    doubtful = [
        text
        for text, (point, comma) in cells.items()
        if point is not None and comma is not None and abs(point - comma) > 0
    ]
    if not doubtful:
        return "point"
    with_comma = any("," in text for text in doubtful)
    with_point = any("." in text for text in doubtful)
    proven = set(shown) or in_table
    if proven == {"point"} or (proven == {"comma"} and not (whole and with_comma)):
        return next(iter(proven))
    # A comma is the separator only where it is not the decimal mark.
    if not proven and (table.sheet.separator == "," or not (with_point if whole else with_comma)):
        return "point"
    text = doubtful[0]
    point, comma = cells[text]
    beside = f", beside '{shown['comma']}'," if "comma" in shown else ""
    raise table.question(
        f"'{text}' under '{table.headings[column]}'{beside} may be {point:.10g} or {comma:.10g}. "
        "Import the file with --decimal point or --decimal comma.",
        {
            f"'{text}' is {value:.10g}": {"decimal": mark}
            for mark, value in (("point", point), ("comma", comma))
        },
        table.distinct(column)[text],
    )
