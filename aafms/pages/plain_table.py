"""Any DataFrame as a table on a page."""

import pandas as pd

from aafms.pages import words
from aafms.pages.render.page import Table

_MOST_ROWS = 200
_FOLDED_AFTER_ROWS = 40


def plain_table(title: str, rows: pd.DataFrame) -> Table:
    """The first rows, under their own column names."""
    cells = [[_said(cell) for cell in row] for row in rows[:_MOST_ROWS].itertuples(index=False)]
    cut = f"The first {_MOST_ROWS} of {len(rows):,} rows. --format csv gives them all."
    return Table(
        title,
        [str(name) for name in rows.columns],
        cells,
        cut if len(rows) > _MOST_ROWS else "",
        folded=len(rows) > _FOLDED_AFTER_ROWS,
    )


def _said(cell: object) -> str:
    if cell is None or cell is pd.NA or cell is pd.NaT or cell != cell:
        return words.UNKNOWN
    if isinstance(cell, pd.Timestamp):
        return words.day_month(cell)
    if isinstance(cell, float):
        return words.figure(cell) if abs(cell) >= 1000 else f"{cell:.4g}"
    return str(cell)
