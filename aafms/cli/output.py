"""Printing a result as a table, CSV or JSON."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from aafms.cli.options import Format
from aafms.text import csv_text, for_terminal

if TYPE_CHECKING:
    import pandas as pd

_UNLIMITED_WIDTH = 10_000


def emit(
    rows: pd.DataFrame,
    output_format: Format,
    warnings: Sequence[str] = (),
    show: Callable[[], None] | None = None,
) -> None:
    """Print `rows`, then warnings on standard error. `show` replaces the plain table."""
    if output_format is Format.CSV:
        sys.stdout.write(csv_text(rows))
    elif output_format is Format.JSON:
        print(json.dumps({"rows": _json_rows(rows), "warnings": list(warnings)}, allow_nan=False))
    elif show is not None:
        show()
    else:
        print_table([str(name) for name in rows.columns], rows.itertuples(index=False))
    for warning in warnings:
        tell(f"Warning: {warning}")


def say(text: str = "") -> None:
    """Print a line of the result."""
    print(for_terminal(text))


def tell(text: str) -> None:
    """Print a remark on standard error, apart from the data."""
    sys.stdout.flush()
    print(for_terminal(text), file=sys.stderr)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    """Print a table whose cells are never read as markup, cut short or wrapped mid-figure."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[_cell_text(cell) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column, heading in enumerate(headings):
        figures = all(_is_figure(row[column]) for row in cells)
        table.add_column(
            Text(for_terminal(heading)), justify="right" if figures else "left", max_width=70
        )
    for row in cells:
        table.add_row(*(Text(for_terminal(cell)) for cell in row))
    if title:
        say(title)
    Console(width=_UNLIMITED_WIDTH, highlight=False).print(table)


def _is_figure(text: str) -> bool:
    return len(text) <= 24 and (not text or text[0] in "+-<>(0123456789")


def _cell_text(cell: object) -> str:
    import pandas as pd

    if pd.isna(cell):
        return ""
    if isinstance(cell, pd.Timestamp):
        return cell.date().isoformat()
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 1000 else f"{cell:.4g}"
    return str(cell)


def _json_rows(rows: pd.DataFrame) -> object:
    dated = {
        str(name): column.dt.strftime("%Y-%m-%d")
        for name, column in rows.items()
        if column.dtype.kind == "M"
    }
    return json.loads(rows.assign(**dated).to_json(orient="records", double_precision=12))
