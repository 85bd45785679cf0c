"""What a table's rows must satisfy, however they were laid out in the file."""

import pandas as pd

from aafms.errors import InputError
from aafms.records.layout import SPLIT, describe_place, holds_only_hours, names_of, years_of
from aafms.records.limits import check_limit
from aafms.season.fishery import Fishery

_NEVER_NEGATIVE = ("index", "catch", "hours_open", "mean_weight_kg", "total")
_POSITIVE = ("preseason",)


def check_figures(rows: pd.DataFrame, file: str) -> None:
    """Refuse impossible figures. A net count may be negative, but a catch may not."""
    for figure in (*_NEVER_NEGATIVE, *_POSITIVE):
        if figure in rows:
            wrong = rows[rows[figure] <= 0 if figure in _POSITIVE else rows[figure] < 0]
            if len(wrong):
                raise InputError(
                    f"the {figure} cannot be {wrong[figure].iloc[0]:g}. "
                    "Correct it, or leave the cell empty if it is unknown.",
                    file=file,
                    row=wrong["row"].iloc[0],
                )
    if "reported" in rows and len(early := rows[rows["reported"] < rows["date"]]):
        raise InputError(
            f"the figures for {describe_place(early.iloc[0])} are reported before that day. "
            "Correct 'reported', or leave it empty.",
            file=file,
            row=early["row"].iloc[0],
        )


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


def check_whole(rows: pd.DataFrame, file: str, fishery: Fishery | None = None) -> None:
    """Refuse a table that is too large, or in which fish could be counted twice."""
    years = years_of(rows, fishery)
    check_limit("rows", len(rows), file)
    check_limit("seasons", years.nunique(), file)
    for name in names_of(rows):
        check_limit(f"{name}s", rows[name].nunique(), file)

    def fault(cause: str, wrong: pd.Series) -> InputError:
        row = rows[wrong].iloc[0]
        return InputError(f"{describe_place(row)} {cause}", file=file, row=row.get("row"))

    if "river" in rows:
        named = (rows["district"] != "") & ~holds_only_hours(rows)
        if (mixed := ~named & years.isin(years[named]) & ~holds_only_hours(rows)).any():
            cause = "names no district, though other rows of its season do. Name it in every row."
            raise fault(cause, mixed)
    if "count" in rows:
        short = rows["count"].notna() & rows.reindex(columns=SPLIT).notna().any(axis=1)
        if short.any():
            cause = "has a count, which is catch plus escapement, below one of them."
            raise fault(f"{cause} Correct it, or head it 'escapement' if it is that.", short)
    if "station" in rows:
        named = rows["station"] != ""
        if (mixed := ~named & rows["date"].isin(rows["date"][named])).any():
            cause = "names no station, though other rows of its day do."
            raise fault(f"{cause} Name it, or write 'Total' if it is one.", mixed)
    if "cumulative" in rows:
        mixed = rows["cumulative"].notna() & years.isin(years[_has_daily(rows)])
        if mixed.any():
            raise fault(
                "has a running sum in a season of daily counts. Keep to one of them.", mixed
            )


def _has_daily(counts: pd.DataFrame) -> pd.Series:
    return counts.reindex(columns=[*SPLIT, "count"]).notna().any(axis=1)
