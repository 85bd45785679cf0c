"""Several rows for one day and place: copies, parts to be combined, or a conflict."""

from collections.abc import Collection

import pandas as pd

from aafms.errors import InputError
from aafms.records.importing.choices import Choices, one_of
from aafms.records.importing.days.row_labels import RowLabels
from aafms.records.importing.reading import Repeats
from aafms.records.importing.table.finding import Table, describe_rows
from aafms.records.importing.table.several_tables import which_table
from aafms.records.layout import describe_place, figures_of, keys_of

_MOST_CONFLICTS = 20


def combine_repeats(table: Table, rows: pd.DataFrame, how: str) -> pd.DataFrame:
    """The "sum" or "mean" of each day's rows, such as its hours or drifts."""
    groups = rows.groupby(keys_of(rows), sort=False)
    combined = groups.sum(min_count=1) if how == "sum" else groups.mean()
    combined["row"] = groups["row"].first()
    if "mean_weight_kg" in rows:
        weighed = rows["mean_weight_kg"].mask(rows["mean_weight_kg"] == 0)
        combined["mean_weight_kg"] = weighed.groupby(groups.ngroup()).mean().to_numpy()
    table.notes.append(f"Took the {how} of the rows that share a date and place.")
    return combined.reset_index()[rows.columns]


def merge_repeats(
    table: Table, rows: pd.DataFrame, read: Collection[int], choices: Choices
) -> tuple[pd.DataFrame, Repeats]:
    """One row for each day and place, with each figure from the first row that gives it.

    `read` are the table's columns that the rows were made from.
    """
    keys, figures = keys_of(rows), [name for name in figures_of(rows) if name != "row"]
    repeated = rows[rows.duplicated(keys, keep=False)]
    if repeated.empty:
        return rows, Repeats()
    groups = repeated.groupby(keys, sort=False)
    differs = (groups[figures].transform("nunique") > 1).any(axis=1)
    if "date" in keys:  # two hours with the same count are not one hour given twice
        has_fish = repeated[figures].fillna(0) != 0
        twice = (has_fish.groupby(groups.ngroup()).transform("sum") > 1).any(axis=1)
        occasions = RowLabels(table, repeated, read, choices).occasions()
        apart = (occasions.groupby(groups.ngroup()).transform("nunique") > 1).any(axis=1)
        differs |= twice & apart
    conflicts = []
    if differs.any():
        labels = RowLabels(table, repeated[differs], read, choices)
        kind, parts = labels.kind(), labels.parts()
        for _, group in repeated[differs].groupby(keys, sort=False):
            cause, (first, second) = _conflict(group, figures)
            if kind is not None:
                conflicts.append(labels.which_kind(kind, cause, second))
            else:
                conflicts.append(_which_row(table, group, parts, cause, (first, second)))
            if len(conflicts) == _MOST_CONFLICTS:
                break
    again = repeated[repeated.duplicated([*keys, *figures]) & ~differs]
    agreeing = None
    if len(again):
        agreeing = (
            f"{describe_place(again.iloc[0])} is given twice or more with the same figures. "
            f"Such duplicates count once: {describe_rows(pd.Index(again['row'].unique()))}."
        )
    merged = rows.groupby(keys, sort=False, as_index=False).first()
    return merged[rows.columns], Repeats(agreeing, tuple(conflicts))


def _conflict(group: pd.DataFrame, figures: list[str]) -> tuple[str, tuple[int, int]]:
    """What two of a day's rows say, and their numbers."""
    figure = max(figures, key=lambda name: (group[name].nunique(), group[name].count()))
    given = group.dropna(subset=figure)
    differing = given.drop_duplicates(figure)
    first, second = (row for _, row in (differing if len(differing) > 1 else given)[:2].iterrows())
    cause = (
        f"duplicate: {describe_place(first)} has the {figure} {second[figure]:,.10g} here, and "
        f"{first[figure]:,.10g} in row {int(first['row'])}."
    )
    return cause, (int(first["row"]), int(second["row"]))


def _which_row(
    table: Table, group: pd.DataFrame, parts: list[int], cause: str, rows: tuple[int, int]
) -> InputError:
    if restarts := [row for row in table.repeated_headers if rows[0] < row < rows[1]]:
        cause += f" The headings come again in row {restarts[0]}, so it may be a second table."
        return which_table(table, cause, rows[1])
    revision = ", date the revision under 'reported'" if "reported" in group else ""
    cause += f" Keep one{revision}, or import the file with --combine sum or --combine mean."
    if differing := [at for at in parts if table.cells[at][group["row"]].nunique() > 1]:
        cause += f" They differ under '{table.headings[differing[0]]}'."
    answers = one_of("combine", ("sum", "mean"), "Take the {} of each day's rows")
    return table.question(cause, answers, rows[1])
