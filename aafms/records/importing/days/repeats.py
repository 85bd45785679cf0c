"""Several rows for one day and place: copies, parts to be combined, or a conflict."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from aafms.errors import InputError
from aafms.records.importing.table.finding import Table, describe_rows
from aafms.records.layout import describe_place, figures_of, keys_of

_MOST_CONFLICTS = 20


class Repeats(NamedTuple):
    """Those that agree are kept once; the others need the user."""

    agreeing: str | None = None
    conflicts: tuple[InputError, ...] = ()


def combine_repeats(table: Table, rows: pd.DataFrame, how: str) -> pd.DataFrame:
    """The "sum" or "mean" of each day's rows, such as its hours or drifts. A blank adds nothing."""
    groups = rows.groupby(keys_of(rows), sort=False)
    combined = groups.sum(min_count=1) if how == "sum" else groups.mean()
    combined["row"] = groups["row"].first()
    if "mean_weight_kg" in rows:
        weighed = rows["mean_weight_kg"].mask(rows["mean_weight_kg"] == 0)
        combined["mean_weight_kg"] = weighed.groupby(groups.ngroup()).mean().to_numpy()
    table.notes.append(f"Took the {how} of the rows that share a date and place.")
    return combined.reset_index()[rows.columns]


def merge_repeats(
    table: Table, rows: pd.DataFrame, read: Collection[int]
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
    occasions = _occasions(table, repeated, read)
    if "date" in keys:  # two hours with the same count are not one hour given twice
        has_fish = repeated[figures].fillna(0) != 0
        twice = (has_fish.groupby(groups.ngroup()).transform("sum") > 1).any(axis=1)
        apart = (occasions.groupby(groups.ngroup()).transform("nunique") > 1).any(axis=1)
        differs |= twice & apart
    conflicts = []
    for _, group in repeated[differs].groupby(keys, sort=False):
        conflicts.append(_conflict(table, group, figures, occasions.loc[group.index]))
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


def _occasions(table: Table, repeated: pd.DataFrame, read: Collection[int]) -> pd.DataFrame:
    """What else might tell the rows apart: the columns not read, and times of day."""
    cells = table.cells.loc[repeated["row"]].set_axis(repeated.index)
    telling = [
        column
        for column, heading in enumerate(table.headings)
        if heading and (column not in read or cells[column].str.contains(r"\d:\d\d").all())
    ]
    return cells[telling].mask(cells[telling] == "")


def _conflict(
    table: Table, group: pd.DataFrame, figures: list[str], occasions: pd.DataFrame
) -> InputError:
    figure = max(figures, key=lambda name: (group[name].nunique(), group[name].count()))
    given = group.dropna(subset=figure)
    differing = given.drop_duplicates(figure)
    first, second = (row for _, row in (differing if len(differing) > 1 else given)[:2].iterrows())
    revision = ", date the revision under 'reported'" if "reported" in group else ""
    remedy = f"Keep one{revision}, or import the file with --combine sum or --combine mean."
    for column, texts in occasions.items():
        if texts.nunique() > 1:
            remedy += f" They differ under '{table.headings[int(str(column))]}'"
            if "date" in group and texts.dropna().str[0].str.isalpha().all():
                place = "station" if "station" in group else "district"
                remedy += f": head it '{place}' if it names places"
            remedy += "."
            break
    return table.fault(
        f"duplicate: {describe_place(first)} has the {figure} {second[figure]:,.10g} here, and "
        f"{first[figure]:,.10g} in row {int(first['row'])}. {remedy}",
        int(second["row"]),
    )
