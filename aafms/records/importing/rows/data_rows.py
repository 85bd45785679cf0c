"""Telling the rows of data from the totals and remarks among them."""

import math
import re
from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.errors import warn
from aafms.records.importing.cells.date_spellings import parts_of_date, year_in
from aafms.records.importing.cells.headings import Heading, read_heading
from aafms.records.importing.cells.names import is_subtotal
from aafms.records.importing.cells.numbers import is_figure, likely_value
from aafms.records.importing.choices import Choices
from aafms.records.importing.rows.chosen_rows import keep_wanted_rows, wanted_values
from aafms.records.importing.rows.merged_cells import DITTO, fill_down
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.importing.table.several_tables import which_table
from aafms.records.layout import NAMES, Kind

_REMARK = re.compile(r"(?i)[*#\u2020\u2021]|(notes?|sources?)\b|\D+ \D+ \D+$")
_SENTENCE_WORDS = 3
_CLOSING = re.compile(
    r"(?i)%|\b(goal|target|diff|percent|count|estimat|season|run|escapement|catch|harvest|cum"
    r"|to date|days|peak|gap|adjust|final)"
)


def keep_data_rows(
    table: Table, kind: Kind, keys: Mapping[str, int], figures: Sequence[Heading], choices: Choices
) -> None:
    """Leave out totals, remarks and rows not asked for. Any other with a figure stays."""
    figures = [part for one in figures for part in one.sources]
    when = next(iter(keys.values()))
    dated = table.per_cell(when, _is_date)
    if when > 0:  # a comma in a sentence may leave a number under the dates
        is_sentence = table.per_cell(0, lambda text: text.count(" ") >= _SENTENCE_WORDS)
        dated &= ~is_sentence | table.per_cell(when, lambda text: bool(parts_of_date(text)))
    undated, last_dated = table.cells[~dated], max(table.cells.index[dated], default=0)
    totals, remarks = [], []
    closing: dict[int, str] = {}
    for row, cells in zip(undated.index, undated.to_numpy(), strict=True):
        first = next(text for text in cells if text)
        if not any(is_figure(cells[one.column]) for one in figures):
            heads_other = any(_heads_other(kind, one, cells[one.column]) for one in figures)
            if heads_other and table.cells.index[0] < row < last_dated:
                raise which_table(table, "a second table starts here, with other headings.", row)
            remarks.append(row)
        elif any(is_subtotal(text) for text in (first, *cells[list(keys.values())])):
            totals.append(row)
        elif _REMARK.match(cells[when]) and sum(map(is_figure, cells)) == 1 and year_in(cells[1]):
            remarks.append(row)  # a comma has split `Source: the agency, 2017`
        elif row > last_dated > 0:
            has_closed = max([*totals, *closing], default=0) > last_dated
            is_placed = any(cells[list(keys.values())])
            if not is_placed and _adds_up(table.cells[dated], list(cells), figures):
                totals.append(row)
            elif _is_closing_label(table, row, list(cells), keys, figures, has_closed):
                closing[row] = first
    if closing:
        totals += closing
        labels = quoted(list(closing.values()))
        warn(f"{table.sheet.file}: {labels} below the last date were left out as closing sums.")
    table.margins += [" ".join(table.cells.loc[row]).strip() for row in remarks]
    if remarks and remarks[0] == table.cells.index[0]:
        table.subheadings = list(table.cells.iloc[0])
    table.leave_out(pd.Series(table.cells.index.isin(remarks), table.cells.index), "remarks")
    table.leave_out(pd.Series(table.cells.index.isin(totals), table.cells.index), "totals")
    table.refuse_misaligned()
    wanted = wanted_values(table, choices)
    fill_down(table, keys, [*wanted, *_day_parts(table, keys, figures, choices)])
    keep_wanted_rows(table, wanted, choices)
    table.refuse_uncalculated([*keys.values(), *(one.column for one in figures)])
    _leave_out_subtotals(table, keys)


def _is_date(text: str) -> bool:
    return bool(parts_of_date(text) or year_in(text)) or is_figure(text)


def _is_closing_label(
    table: Table,
    row: int,
    cells: Sequence[str],
    keys: Mapping[str, int],
    figures: Sequence[Heading],
    has_closed: bool,
) -> bool:
    """Whether a row below the last date is named as a sum, and not as one more day or place."""
    column = next(at for at, text in enumerate(cells) if text)
    label, when = cells[column], next(iter(keys.values()))
    if column >= min(one.column for one in figures) or is_figure(label) or label in DITTO:
        return False
    if column == when:
        return has_closed or (bool(_CLOSING.search(label)) and not re.search(r"\d", label))
    above = table.cells.loc[: row - 1]
    # Under a date that is written once for several rows, the label may be one more gear or place.
    could_be_name = label in above[column].to_numpy() or (
        not has_closed and ((above[when] == "") & (above[column] != "")).any()
    )
    is_key = column in keys.values() and not has_closed
    return not (cells[when] or could_be_name or is_key)


def _day_parts(
    table: Table, keys: Mapping[str, int], figures: Sequence[Heading], choices: Choices
) -> list[int]:
    """Where rows are to be combined, the columns that name every one, such as its hour."""
    read = {*keys.values(), *(one.column for one in figures)}
    unread = [at for at in range(len(table.headings)) if choices.combine and at not in read]
    return [at for at in unread if (table.cells[at] != "").all()]


def _heads_other(kind: Kind, heading: Heading, text: str) -> bool:
    """Whether a cell in a column of figures is the heading of something else."""
    other = read_heading(kind, heading.column, text)
    if other.role is None or other.label or other.text.casefold() in heading.text.casefold():
        return False
    is_unit = text.startswith("(") or other.role == "count"
    return bool(other.running) != bool(heading.running) if is_unit else other.role != heading.role


def _adds_up(data: pd.DataFrame, cells: Sequence[str], figures: Sequence[Heading]) -> bool:
    """Whether a last row, which has no label, is the sum of those above."""
    for column, text in enumerate(cells):
        names_a_row = text and not is_figure(text) and text in data[column].to_numpy()
        if names_a_row and data[column].nunique() > 1:  # such as one of several gears
            return False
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
