"""Cells and ranges as a spreadsheet names them, such as `B3` and `A3:D40`."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np

from aafms.errors import InputError
from aafms.records.importing.cells.date_spellings import parts_of_date
from aafms.records.importing.files.sheets import Sheet

_LETTERS = 26


def address(row: int, column: int) -> str:
    """The address of a cell whose row and column count from 0."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, _LETTERS)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def place_of(text: str) -> tuple[int, int] | None:
    """The row and column of an address, counted from 0. The row of a column alone is -1."""
    if not (match := re.fullmatch(r"([A-Z]{1,3})([0-9]{0,7})", text.strip().upper())):
        return None
    column = 0
    for letter in match[1]:
        column = _LETTERS * column + ord(letter) - ord("A") + 1
    return int(match[2] or 0) - 1, column - 1


def only_cells(sheet: Sheet, cell_range: str) -> Sheet:
    """The sheet with every other cell empty. Its titles are kept, since they may give a unit."""
    start, _, end = cell_range.partition(":")
    first, last = place_of(start), place_of(end)
    if not first or not last:
        raise InputError(f"cannot read the cells '{cell_range}'. Write them as A3:D40, or A3:D.")
    top = max(first[0], 0)
    chosen = np.s_[top : last[0] + 1 or None, first[1] : last[1] + 1]
    cells = np.full_like(sheet.cells, "")
    cells[chosen] = sheet.cells[chosen]
    above = takewhile(lambda row: not any(map(parts_of_date, row)), sheet.cells[:top])
    titles = tuple("".join(row) for row in above if (row != "").sum() == 1)
    return replace(sheet, cells=cells, titles=titles)
