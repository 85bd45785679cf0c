"""A sheet with more than one table: one series continued across the page, or working beside it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from aafms.errors import InputError
from aafms.records.importing.cells.date_spellings import is_written_date, parts_of_date, year_within
from aafms.records.importing.cells.headings import read_heading
from aafms.records.importing.cells.numbers import is_figure
from aafms.records.importing.choices import one_of
from aafms.records.importing.files.addresses import address
from aafms.records.importing.table.finding import Table

_MOST_ANSWERS = 12


def split_side_by_side(table: Table) -> list[Table]:
    """The table, or if it is several with the same headings and different days, each of those."""
    blocks = _blocks(table)
    if len(blocks) < 2:
        return [table]
    headings = [[table.headings[at] for at in block if table.headings[at]] for block in blocks]
    dates = [table.cells[block[0]] for block in blocks]
    years = {year_within(" ".join(texts)) for texts in headings} - {None}
    days = [text for column in dates for text in set(column) if parts_of_date(text)]
    wordings = {re.sub(r"\b\d{4}\b|\W", "", " ".join(texts).casefold()) for texts in headings}
    if len(wordings) == 1 and (len(years) == len(blocks) or len(set(days)) == len(days)):
        return [_only(table, block, blocks[0][0]) for block in blocks]
    figures = [table.headings[at] for block in blocks for at in block[1:] if table.headings[at]]
    if all(dates[0].equals(column) for column in dates) and len(set(figures)) == len(figures):
        later_dates = {block[0] for block in blocks[1:]}
        return [_only(table, [at for at in range(len(table.headings)) if at not in later_dates])]
    raise which_table(table, "several tables lie side by side, each with its own dates.")


def which_table(table: Table, cause: str, row: int | None = None) -> InputError:
    """Ask for the cells of one of a sheet's tables."""
    columns = _blocks(table) or [range(len(table.headings))]
    starts = [1, *table.repeated_headers, *([row] if row and not table.repeated_headers else [])]
    ranges = [
        f"{address(top - 1, block[0])}:{address(below - 2, block[-1])}"
        for top, below in pairwise([*starts, len(table.sheet.cells) + 1])
        for block in columns
    ]
    return table.question(
        f"{cause} Choose one table with 'aafms import --cells {ranges[0]}', or save each in a "
        "file or sheet of its own.",
        one_of("cells", ranges[:_MOST_ANSWERS], "The table in {}"),
        row or table.header_row,
    )


def _blocks(table: Table) -> list[range]:
    """Each run of columns that starts with the dates of the figures in it."""
    starts = [
        at
        for at, text in enumerate(table.headings)
        if read_heading("counts", at, text).role in ("date", "day", None)
        and table.mostly(at, is_written_date)
    ]
    blocks = [range(*ends) for ends in pairwise([*starts, len(table.headings)])]
    blocks = [block for block in blocks if any(table.mostly(at, is_figure) for at in block[1:])]
    # A second date with a heading of its own, such as `Entered`, starts no table.
    names = [re.sub(r"[\d\W]", "", table.headings[block[0]].casefold()) for block in blocks]
    are_dates = all(re.search("date|day|^$", name) for name in names)
    is_apart = all(not table.headings[block[0] - 1] for block in blocks[1:])
    return blocks if len(set(names)) == 1 or (are_dates and is_apart) else []


def _only(table: Table, columns: Sequence[int], n_shared: int = 0) -> Table:
    """The table with those columns, and the first `n_shared`."""
    kept = [*range(n_shared), *columns]
    cells = table.cells.copy()
    cells[[at for at in range(len(table.headings)) if at not in kept]] = ""
    return replace(
        table,
        headings=[text if at in kept else "" for at, text in enumerate(table.headings)],
        cells=cells[(cells[list(columns)] != "").any(axis=1)],
        margins=list(table.margins),
        notes=list(table.notes),
    )
