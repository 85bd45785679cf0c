"""Dates and names written once for several rows, in merged cells or with ditto marks."""

from collections.abc import Collection, Mapping

import pandas as pd

from aafms.records.importing.table.finding import Table, describe_rows
from aafms.records.layout import NAMES

DITTO = ('"', "''", "\u201d", "\u3003", "ditto", "Ditto")


def fill_down(table: Table, keys: Mapping[str, int], labels: Collection[int] = ()) -> None:
    """Give each such cell the text above it. A lone blank is a slip, and stays to be refused.

    `labels` are other columns that tell a day's rows apart.
    """
    when = next(iter(keys))
    named = [key for key in ("species", *NAMES) if key in keys]
    for column in (*keys.values(), *labels):
        _take_from_above(table, column, table.cells[column].isin(DITTO))
    for key in ("date", "day", "day_of_year", "month", "year"):
        if key in keys and (key != when or named or labels or "figure" in keys):
            blank = table.cells[keys[key]] == ""
            if blank.sum() > 1 and _is_written_once(table.cells[keys[key]]):
                _take_from_above(table, keys[key], blank)
    for key in named:
        if _heads_blanks(table, keys, key):
            _take_from_above(table, keys[key], table.cells[keys[key]] == "")
    for column in set(labels) - set(keys.values()):
        days_recur = table.cells[list(keys.values())].duplicated().any()
        if days_recur and _heads_blanks(table, {**keys, "label": column}, "label"):
            _take_from_above(table, column, table.cells[column] == "")


def _is_written_once(cells: pd.Series) -> bool:
    written = cells[cells != ""]
    return not (written == written.shift()).any()


def _heads_blanks(table: Table, keys: Mapping[str, int], key: str) -> bool:
    """A blank name may also mean none, as catch has no river: so the pattern must be plain."""
    cells = table.cells[keys[key]]
    blank = cells == ""
    if blank.sum() < 2 or blank.iloc[0] or not _is_written_once(cells):
        return False
    if key == "river" and (~blank).sum() < 2:
        return False
    filled = table.cells[list(keys.values())].copy()
    filled[keys[key]] = cells.mask(blank).ffill()
    heads = blank.shift(-1, fill_value=False)[~blank]
    return bool(heads.mean() > 0.5 and not filled.duplicated().any())


def _take_from_above(table: Table, column: int, rows: pd.Series) -> None:
    if rows.any():
        table.rewrite(column, table.cells[column].mask(rows).ffill().fillna(""))
        where = describe_rows(table.cells.index[rows])
        table.notes.append(f"Took '{table.headings[column]}' from the row above in {where}.")
