"""Telling the rows of data from the totals, remarks and other species among them."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.errors import unknown_name
from aafms.records.date_parts import parts_of_date, year_in
from aafms.records.figures import is_figure
from aafms.records.layout import NAMES
from aafms.records.names import is_subtotal, name_key
from aafms.records.tables import Table, describe_rows, quoted

_REMARK = re.compile(r"(?i)[*#\u2020\u2021]|(notes?|sources?)\b|\D+ \D+ \D+$")


def keep_data_rows(table: Table, keys: Mapping[str, int], figures: Sequence[int]) -> None:
    """Leave out totals and remarks. A row with a figure that is neither stays, to be read."""
    when = next(iter(keys.values()))
    undated = table.cells[~table.per_cell(when, _is_date)]
    totals, remarks = [], []
    for row, cells in zip(undated.index, undated.to_numpy(), strict=True):
        first = next(text for text in cells if text)
        if not any(is_figure(cells[column]) for column in figures):
            remarks.append(row)
        elif any(is_subtotal(text) for text in (first, *cells[list(keys.values())])):
            totals.append(row)
        elif _REMARK.match(cells[when]) and sum(map(is_figure, cells)) == 1 and year_in(cells[1]):
            remarks.append(row)  # a comma has split `Source: the agency, 2017`
    table.margins += [" ".join(table.cells.loc[row]).strip() for row in remarks]
    if remarks and remarks[0] == table.cells.index[0]:
        table.subheadings = list(table.cells.iloc[0])
    table.leave_out(pd.Series(table.cells.index.isin(remarks), table.cells.index), "remarks")
    table.leave_out(pd.Series(table.cells.index.isin(totals), table.cells.index), "totals")
    table.refuse_overflow()
    for key in ("date", "day", "day_of_year", "month", "year"):
        if key in keys and (keys[key] != when or any(name in keys for name in NAMES)):
            _fill_down(table, keys[key])
    _leave_out_subtotals(table, keys)


def keep_species(table: Table, column: int, wanted: str | None) -> None:
    """Keep one species of those stacked in a table. They must never be added up."""
    found = {name_key(text): text for text in table.distinct(column) if not is_subtotal(text)}
    if wanted is None:
        if len(found) > 1:
            raise table.fault(
                f"holds several species under '{table.headings[column]}': "
                f"{quoted(list(found.values()))}. Choose one with 'aafms import --species NAME'."
            )
        return
    key = name_key(wanted)
    matches = [key] if key in found else [name for name in found if key in name.split()]
    if len(matches) != 1:
        raise table.fault(unknown_name("species", wanted, found.values()))
    table.cells = table.cells[table.per_cell(column, lambda text: name_key(text) == matches[0])]
    table.notes.append(f"Kept the rows of {found[matches[0]]}.")


def _is_date(text: str) -> bool:
    return bool(parts_of_date(text) or year_in(text)) or is_figure(text)


def _fill_down(table: Table, column: int) -> None:
    """Merged cells name a date once for several rows. A lone blank is a slip, and is refused."""
    cells = table.cells[column]
    blank = cells == ""
    written = cells[~blank]
    if blank.sum() > 1 and not (written == written.shift()).any():
        table.cells = table.cells.copy()
        table.cells[column] = cells.mask(blank).ffill().fillna("")
        heading, rows = table.headings[column], describe_rows(cells.index[blank])
        table.notes.append(f"Took '{heading}' from the row above in {rows}.")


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
            table.cells = table.cells.copy()
            table.cells.loc[labelled, keys[name]] = ""
            table.leave_out(labelled & has_parts, "totals")
