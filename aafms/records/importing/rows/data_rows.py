"""Telling the rows of data from the totals and remarks among them."""

import math
import re
from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.records.importing.cells.date_spellings import parts_of_date, year_in
from aafms.records.importing.cells.headings import Heading, read_heading
from aafms.records.importing.cells.names import is_subtotal
from aafms.records.importing.cells.numbers import is_figure, likely_value
from aafms.records.importing.rows.merged_cells import fill_down
from aafms.records.importing.table.finding import Table
from aafms.records.layout import NAMES, Kind

_REMARK = re.compile(r"(?i)[*#\u2020\u2021]|(notes?|sources?)\b|\D+ \D+ \D+$")


def keep_data_rows(
    table: Table, kind: Kind, keys: Mapping[str, int], figures: Sequence[Heading]
) -> None:
    """Leave out totals and remarks. A row with a figure that is neither stays, to be read."""
    when = next(iter(keys.values()))
    dated = table.per_cell(when, _is_date)
    undated, last_dated = table.cells[~dated], max(table.cells.index[dated], default=0)
    totals, remarks = [], []
    for row, cells in zip(undated.index, undated.to_numpy(), strict=True):
        first = next(text for text in cells if text)
        if not any(is_figure(cells[one.column]) for one in figures):
            heads_other = any(_heads_other(kind, one, cells[one.column]) for one in figures)
            if heads_other and table.cells.index[0] < row < last_dated:
                cause = "a second table starts here, with other headings."
                raise table.fault(f"{cause} Save each table in a file or sheet of its own.", row)
            remarks.append(row)
        elif any(is_subtotal(text) for text in (first, *cells[list(keys.values())])):
            totals.append(row)
        elif _REMARK.match(cells[when]) and sum(map(is_figure, cells)) == 1 and year_in(cells[1]):
            remarks.append(row)  # a comma has split `Source: the agency, 2017`
        elif row > last_dated and not any(cells[list(keys.values())]):
            totals += [row] * _adds_up(table.cells[dated], list(cells), figures)
    table.margins += [" ".join(table.cells.loc[row]).strip() for row in remarks]
    if remarks and remarks[0] == table.cells.index[0]:
        table.subheadings = list(table.cells.iloc[0])
    table.leave_out(pd.Series(table.cells.index.isin(remarks), table.cells.index), "remarks")
    table.leave_out(pd.Series(table.cells.index.isin(totals), table.cells.index), "totals")
    table.refuse_misaligned()
    fill_down(table, keys)
    _leave_out_subtotals(table, keys)


def _is_date(text: str) -> bool:
    return bool(parts_of_date(text) or year_in(text)) or is_figure(text)


def _heads_other(kind: Kind, heading: Heading, text: str) -> bool:
    """Whether a cell in a column of figures is the heading of something else."""
    other = read_heading(kind, heading.column, text)
    if other.role is None or other.label or other.text.casefold() in heading.text.casefold():
        return False
    is_unit = text.startswith("(") or other.role == "count"
    return bool(other.running) != bool(heading.running) if is_unit else other.role != heading.role


def _adds_up(data: pd.DataFrame, cells: Sequence[str], figures: Sequence[Heading]) -> bool:
    """Whether a last row, which has no label, is the sum of those above."""
    return len(data) > 1 and all(
        math.isclose(
            likely_value(cells[one.column]), sum(map(likely_value, data[one.column])), rel_tol=1e-3
        )
        for one in figures
        if is_figure(cells[one.column])
    )


def _leave_out_subtotals(table: Table, keys: Mapping[str, int]) -> None:
    """A day's row for `Total` adds up the others of that day. Alone, it is the day's figure."""
    day = [column for key, column in keys.items() if key not in (*NAMES, "reported")]
    for name in NAMES:
        if name not in keys:
            continue
        # Catch is often filed under the river `All`, since it comes from all of them.
        labelled = table.per_cell(keys[name], is_subtotal)
        if name == "river":
            labelled &= table.per_cell(keys[name], lambda text: text.casefold() != "all")
        if labelled.any():
            within = [*day, keys["district"]] if name == "river" and "district" in keys else day
            has_parts = (~labelled).groupby([table.cells[key] for key in within]).transform("any")
            table.rewrite(keys[name], table.cells[keys[name]].mask(labelled, ""))
            table.leave_out(labelled & has_parts, "totals")
