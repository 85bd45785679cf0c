"""Finding the table in a sheet: its headings, and the rows beneath them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from aafms.errors import InputError, unknown_name
from aafms.records.importing.cells.date_spellings import parts_of_date, year_within
from aafms.records.importing.cells.numbers import UNCALCULATED, is_missing
from aafms.records.importing.choices import AmbiguousFileError, Answers, one_of
from aafms.records.importing.files.addresses import address, only_cells
from aafms.records.importing.files.opening import read_sheets
from aafms.records.importing.files.sheets import Sheet, frame_sheet
from aafms.records.importing.table.header import IsHeading, find_header, join_header_rows
from aafms.records.importing.table.transposing import transpose_if_needed

TableSource = str | PathLike[str] | pd.DataFrame


@dataclass
class Table:
    """The rows under a header, as text, and what has been understood of them so far."""

    sheet: Sheet
    header_row: int
    headings: list[str]
    cells: pd.DataFrame
    """Indexed by the row number that a spreadsheet shows. Its columns are numbered from 0."""
    margins: list[str]
    """The text of the titles above the table and of the remarks within it."""
    subheadings: list[str] = field(default_factory=list)
    """A row of words directly under the headings, which may give units."""
    notes: list[str] = field(default_factory=list)
    repeated_headers: list[int] = field(default_factory=list)
    """The rows in which the headings come again."""
    year: int | None = None
    """The year in its name, if it is one of several sheets or files."""

    @property
    def listed_headings(self) -> str:
        return quoted([heading for heading in self.headings if heading])

    def fault(self, cause: str, row: int | None = None) -> InputError:
        return InputError(cause, file=self.sheet.file, row=row)

    def question(self, cause: str, answers: Answers, row: int | None = None) -> InputError:
        """A fault that any of the answers would settle."""
        return AmbiguousFileError(cause, answers, file=self.sheet.file, row=row)

    def per_cell(self, column: int, read: Callable[[str], object]) -> pd.Series:
        """`read` of each cell in a column, worked out once for each distinct text."""
        codes, distinct = pd.factorize(self.cells[column].to_numpy())
        readings = pd.Series([read(text) for text in distinct], dtype=None if len(codes) else bool)
        return readings.iloc[codes].set_axis(self.cells.index)

    def distinct(self, column: int) -> Mapping[str, int]:
        """Each text in a column, with the first row that holds it."""
        firsts = self.cells[column].drop_duplicates()
        return dict(zip(firsts.tolist(), firsts.index.tolist(), strict=True))

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether most of what is written at the top of a column passes the test."""
        written = (text for text in self.cells[column] if not is_missing(text))
        sample = [bool(test(text)) for text in islice(written, 200)]
        return sum(sample) > len(sample) / 2

    def rewrite(self, column: int, cells: pd.Series) -> None:
        """Replace a column's cells, or add a column."""
        self.cells = self.cells.copy()
        self.cells[column] = cells

    def leave_out(self, rows: pd.Series, what: str) -> None:
        """Drop the rows marked true, and note it."""
        if rows.any():
            self.notes.append(f"Left out {what}: {describe_rows(self.cells.index[rows])}.")
            self.cells = self.cells[~rows]

    def refuse_uncalculated(self, columns: Iterable[int]) -> None:
        """Refuse a formula without a result in any of those columns or their headings."""
        for column in columns:
            rows = [self.header_row] * (UNCALCULATED in self.headings[column])
            if rows := rows + self.cells.index[self.cells[column] == UNCALCULATED].tolist():
                raise self.fault(
                    f"the formula in {address(rows[0] - 1, column)} has never been calculated. "
                    "Open the workbook in Excel or LibreOffice, recalculate it, and save it.",
                    rows[0],
                )

    def refuse_misaligned(self) -> None:
        """Refuse a row put out of line by a separator inside a cell, or by a blank among spaces."""
        width = self.sheet.widths[self.header_row - 1]
        widths = self.sheet.widths[self.cells.index - 1]
        if self.sheet.separator == " " and (widths < width).any():
            cause = "there are fewer cells than headings, and spaces do not tell which is empty."
            raise self.fault(f"{cause} Write NA in it.", self.cells.index[widths < width][0])
        filled_beyond = (self.sheet.cells[self.cells.index - 1, width:] != "").any(axis=1)
        for row in self.cells.index[widths > max(width, widths.min(initial=10**6))]:
            if re.search(
                r"(^|,)\d{1,3},\d{3}(,|$)", self.sheet.separator.join(self.cells.loc[row])
            ):
                filled_beyond[self.cells.index == row] = True
        if filled_beyond.any():
            raise self.fault(
                f"there are more cells than headings. If a number or name holds "
                f"'{self.sheet.separator}', put it in quotes. Otherwise give the column a heading.",
                self.cells.index[filled_beyond][0],
            )


def open_tables(
    source: TableSource,
    is_heading: IsHeading,
    sheet_name: str | None = None,
    cell_range: str | None = None,
) -> list[Table]:
    """The table in a file or DataFrame: under the row with the most headings that are known.

    There are several only where a workbook has a sheet for each year.
    """
    sheets = (
        [frame_sheet(source)] if isinstance(source, pd.DataFrame) else read_sheets(Path(source))
    )
    file = sheets[0].file if isinstance(source, pd.DataFrame) else source
    if sheet_name is not None:
        names = [sheet.name for sheet in sheets if sheet.name]
        sheets = [sheet for sheet in sheets if sheet.name.casefold() == sheet_name.casefold()]
        if not sheets:
            cause = unknown_name("sheet", sheet_name, names)
            raise AmbiguousFileError(cause, one_of("sheet", names), file=file)
    if cell_range is not None:
        sheets = [only_cells(sheet, cell_range) for sheet in sheets]
    sheets = [
        transpose_if_needed(sheet, is_heading) for sheet in sheets if (sheet.cells != "").any()
    ]
    if not sheets:
        raise InputError("is empty. It needs a row of headings, and rows beneath.", file=file)
    found = [(sheet, *find_header(sheet.cells, is_heading)) for sheet in sheets]
    tables = [(sheet, row) for sheet, row, heads_data in found if heads_data] or [found[0][:2]]
    years = {year_within(sheet.name) for sheet, _ in tables} - {None}
    if len(tables) > max(len(years), 1):
        names = [sheet.name for sheet, _ in tables]
        raise AmbiguousFileError(
            f"has a table on each of the sheets {quoted(names)}. "
            "Keep one, or choose one with 'aafms import --sheet NAME'.",
            one_of("sheet", names),
            file=file,
        )
    return [_table_under(sheet, row, is_heading) for sheet, row in tables]


def open_table(source: TableSource, is_heading: IsHeading) -> Table:
    """As `open_tables`, where there must be just one."""
    table, *others = open_tables(source, is_heading)
    if others:
        raise others[0].fault("is one of several sheets with a table. Keep one.")
    return table


def describe_rows(rows: pd.Index) -> str:
    """Row numbers for a message, such as `rows 4, 9, 14 and 3 more`."""
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(str(row) for row in rows[:5])}{more}"


def quoted(names: Sequence[str]) -> str:
    """Names for a message, such as `'Chum', 'Coho'`."""
    more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
    return ", ".join(f"'{name[:40]}'" for name in names[:10]) + more


def _table_under(sheet: Sheet, header: int, is_heading: IsHeading) -> Table:
    cells = sheet.cells
    if any(map(parts_of_date, cells[header])):
        cause = "there is no row of headings above the figures. Add one, such as 'date, index'."
        raise InputError(cause, file=sheet.file, row=header + 1)
    first, last, headings = join_header_rows(cells, header, is_heading)
    body = cells[last + 1 :]
    is_header = ((body == cells[header]) | (body == "")).all(axis=1) & (
        (body != "").sum(axis=1) >= min(2, (cells[header] != "").sum())
    )
    wanted = (body != "").any(axis=1) & ~is_header
    rows = pd.DataFrame(body[wanted], index=np.flatnonzero(wanted) + last + 2, dtype=object)
    titles = [" ".join(row).strip() for row in cells[:first] if any(row)]
    table = Table(sheet, last + 1, headings, rows, [*sheet.titles, *titles])
    table.repeated_headers = (np.flatnonzero(is_header) + last + 2).tolist()
    table.refuse_uncalculated(at for at, text in enumerate(headings) if UNCALCULATED in text)
    if titles:
        table.notes.append(f"Took the headings from row {first + 1}, below the titles.")
    return table
