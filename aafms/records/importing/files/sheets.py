"""A sheet is a grid of text, before anything is known of what the cells mean."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from aafms.records.limits import check_limit

Cells = NDArray[np.object_]
FIGURE_OR_DATE = re.compile(r"[-+]?\.?\d[\d.,/:\- ]*")

_INVISIBLE = dict.fromkeys(map(ord, "\x1a\u200b\ufeff"))
SAVE_AS_TABLE = "Save the table as CSV or xlsx."


@dataclass(frozen=True)
class Sheet:
    """Trimmed cells, with "" for an empty one. Row 0 is the first row of the file."""

    file: str
    cells: Cells
    widths: NDArray[np.int_]
    """How many cells each row had before it was padded."""
    separator: str = ""
    name: str = ""
    titles: tuple[str, ...] = ()
    """Those that are no longer among the cells."""
    epoch: int = 1900
    """The year from which its spreadsheet counts days."""


def cell_text(cell: object) -> str:
    if isinstance(cell, dt.datetime) and cell.time() != dt.time():
        return cell.isoformat(" ")[:16]
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    if not isinstance(cell, float):
        return str(cell)
    text = f"{cell:.15g}"
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 is not 1,234


def check_size(n_rows: int, n_columns: int, file: str) -> None:
    check_limit("rows", n_rows, file)
    check_limit("columns", n_columns, file)
    check_limit("cells", n_rows * n_columns, file)


def make_sheet(file: str, rows: Iterable[list[str]], separator: str = "", name: str = "") -> Sheet:
    given: list[str] = []  # one flat list: a list a row would keep the garbage collector busy
    lengths = []
    for row in rows:
        given += row
        lengths.append(len(row))
    widths = np.array(lengths, dtype=int)
    width = int(widths.max(initial=0))
    check_size(len(widths) - 1, width, file)
    codes, distinct = pd.factorize(np.array(given, dtype=object))
    cells = np.full((len(widths), width), "", dtype=object)
    texts = np.array([trimmed(text) for text in distinct], dtype=object)
    cells[np.arange(width) < widths[:, None]] = texts[codes]
    return Sheet(file, cells, widths, separator, name)


def frame_sheet(frame: pd.DataFrame, file: str = "the DataFrame", name: str = "") -> Sheet:
    """A DataFrame as the sheet it would be saved as. A named or dated index becomes a column."""
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(names=[name or "date" for name in frame.index.names])
    rows = [list(frame.columns), *frame.astype(object).where(frame.notna(), "").to_numpy().tolist()]
    return make_sheet(file, [[cell_text(cell) for cell in row] for row in rows], name=name)


def trimmed(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())
