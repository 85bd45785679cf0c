"""What a table's rows must satisfy, however they were laid out in the file."""

from typing import NamedTuple

import pandas as pd

from aafms.errors import InputError
from aafms.records.layout import (
    SPLIT,
    describe_place,
    figures_of,
    keys_of,
    names_of,
    years_of,
)
from aafms.records.limits import check_limit
from aafms.records.tables import Table, describe_rows

_NEVER_NEGATIVE = ("index", "catch", "hours_open", "mean_weight_kg")
_POSITIVE = ("preseason", "total")


class Repeats(NamedTuple):
    """Rows for one day and place. Those that agree are kept once; the others need the user."""

    agreeing: str | None = None
    conflicts: tuple[InputError, ...] = ()


def check_figures(table: Table, rows: pd.DataFrame) -> None:
    """Refuse impossible figures. A net count may be negative, but a catch may not."""
    for figure in (*_NEVER_NEGATIVE, *_POSITIVE):
        if figure in rows:
            wrong = rows[rows[figure] <= 0 if figure in _POSITIVE else rows[figure] < 0]
            if len(wrong):
                raise table.fault(
                    f"the {figure} cannot be {wrong[figure].iloc[0]:g}. "
                    "Correct it, or leave the cell empty if it is unknown.",
                    wrong["row"].iloc[0],
                )
    if "reported" in rows and len(early := rows[rows["reported"] < rows["date"]]):
        raise table.fault(
            f"the figures for {describe_place(early.iloc[0])} are reported before that day. "
            "Correct 'reported', or leave it empty.",
            early["row"].iloc[0],
        )


def merge_repeats(table: Table, rows: pd.DataFrame) -> tuple[pd.DataFrame, Repeats]:
    """One row for each day and place, with each figure from the first row that gives it."""
    keys, figures = keys_of(rows), [name for name in figures_of(rows) if name != "row"]
    repeated = rows[rows.duplicated(keys, keep=False)]
    if repeated.empty:
        return rows, Repeats()
    groups = repeated.groupby(keys, sort=False)
    differs = (groups[figures].transform("nunique") > 1).any(axis=1)
    conflicts = []
    for _, group in repeated[differs].groupby(keys, sort=False):
        conflicts.append(_conflict(table, group, figures))
        if len(conflicts) == 20:
            break
    again = repeated[repeated.duplicated([*keys, *figures])]
    agreeing = None
    if len(again):
        agreeing = (
            f"{describe_place(again.iloc[0])} is given twice or more with the same figures. "
            f"Such duplicates count once: {describe_rows(pd.Index(again['row'].unique()))}."
        )
    merged = rows.groupby(keys, sort=False, as_index=False).first()
    return merged[rows.columns], Repeats(agreeing, tuple(conflicts))


def one_form_a_row(counts: pd.DataFrame) -> pd.DataFrame:
    """Counts without the sums that merely restate their daily figures."""
    counts = counts.copy()
    if "count" in counts:
        for part, other in (SPLIT, SPLIT[::-1]):
            if other in counts:
                rest = (counts["count"] - counts[other]).where(lambda fish: fish >= 0)
                if part in counts or rest.notna().any():
                    counts[part] = counts[part].fillna(rest) if part in counts else rest
        split = counts.reindex(columns=SPLIT).notna().all(axis=1)
        counts.loc[split, "count"] = float("nan")
    if "cumulative" in counts:
        restated = counts["cumulative"].notna() & _has_daily(counts)
        counts.loc[years_of(counts).isin(years_of(counts)[restated]), "cumulative"] = float("nan")
    return counts


def check_whole(rows: pd.DataFrame, file: str) -> None:
    """Refuse a table that is too large, or in which fish could be counted twice."""
    years = years_of(rows)
    check_limit("rows", len(rows), file)
    check_limit("seasons", years.nunique(), file)
    for name in names_of(rows):
        check_limit(f"{name}s", rows[name].nunique(), file)

    def fault(cause: str, wrong: pd.Series) -> InputError:
        row = rows[wrong].iloc[0]
        return InputError(f"{describe_place(row)} {cause}", file=file, row=row.get("row"))

    if "district" in rows:
        named = rows["district"] != ""
        if (mixed := ~named & years.isin(years[named])).any():
            cause = "names no district, though other rows of its season do. Name it in every row."
            raise fault(cause, mixed)
    if "cumulative" in rows:
        mixed = rows["cumulative"].notna() & years.isin(years[_has_daily(rows)])
        if mixed.any():
            raise fault(
                "has a running sum in a season of daily counts. Keep to one of them.", mixed
            )


def _has_daily(counts: pd.DataFrame) -> pd.Series:
    return counts.reindex(columns=[*SPLIT, "count"]).notna().any(axis=1)


def _conflict(table: Table, group: pd.DataFrame, figures: list[str]) -> InputError:
    figure = next(name for name in figures if group[name].nunique() > 1)
    first, second = (
        row for _, row in group.dropna(subset=figure).drop_duplicates(figure)[:2].iterrows()
    )
    remedy = "Keep one of them."
    if "district" in group:
        remedy = "Keep one, add them up, or date the revision under 'reported'."
    for column, heading in enumerate(table.headings):
        texts = [str(table.cells.at[row["row"], column]) for row in (first, second)]
        if heading and texts[0] != texts[1] and all(text[:1].isalpha() for text in texts):
            place = "station" if "station" in group else "district"
            remedy += f" They differ under '{heading}': head it '{place}' if it names places."
            break
    return table.fault(
        f"duplicate: {describe_place(first)} has the {figure} {second[figure]:,.10g} here, and "
        f"{first[figure]:,.10g} in row {first['row']}. {remedy}",
        second["row"],
    )
