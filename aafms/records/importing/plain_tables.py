"""Tables of figures other than a record's, such as cohorts, read with the same tolerance."""

import re
from collections.abc import Sequence

import pandas as pd

from aafms.records.importing.cells.names import is_subtotal
from aafms.records.importing.cells.numbers import is_figure, is_missing
from aafms.records.importing.table.finding import Table, TableSource, open_table
from aafms.records.importing.values.figures import read_columns
from aafms.text import from_spreadsheet


def read_figures(
    source: TableSource,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    text: Sequence[str] = (),
    keep_others: bool = False,
) -> pd.DataFrame:
    """The named columns, indexed by row number. Case, spaces and punctuation are ignored in names.

    Those also named in `text` are strings, and the rest floats with NaN where missing.
    `keep_others` adds every other column of figures, under its own heading.
    """
    wanted = {_bare(name): name for name in (*required, *optional, *text)}
    table = open_table(source, lambda heading: _bare(heading) in wanted)
    names = _columns_named(table, wanted, required)
    if keep_others:
        for column, heading in enumerate(table.headings):
            if heading and column not in names and table.mostly(column, is_figure):
                names[column] = heading
    numeric = [column for column, name in names.items() if name not in text]
    if numeric:
        has_figure = pd.concat([table.per_cell(c, is_figure) for c in numeric], axis=1).any(axis=1)
        remark = ~has_figure & (table.cells.iloc[:, 1:].map(is_missing).all(axis=1))
        table.leave_out(remark | table.per_cell(0, is_subtotal), "totals and remarks")
    table.refuse_misaligned()
    figures = read_columns(table, numeric)
    return pd.DataFrame(
        {
            name: figures[column] if column in figures else table.per_cell(column, from_spreadsheet)
            for column, name in names.items()
        }
    )


def _bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _columns_named(table: Table, wanted: dict[str, str], required: Sequence[str]) -> dict[int, str]:
    names: dict[int, str] = {}
    for column, heading in enumerate(table.headings):
        if name := wanted.get(_bare(heading)):
            if name in names.values():
                cause = f"two columns are headed '{heading}'. Rename or remove one."
                raise table.fault(cause, table.header_row)
            names[column] = name
    for name in required:
        if name not in names.values():
            raise table.fault(
                f"there is no column '{name}' among {table.listed_headings}. "
                "Add it, or correct its heading.",
                table.header_row,
            )
    return names
