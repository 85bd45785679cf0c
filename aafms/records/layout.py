"""The three tables of a record: their columns, and what tells one row from another."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

Kind = Literal["index", "counts", "seasons"]

COLUMNS: Mapping[Kind, tuple[str, ...]] = {
    "index": ("date", "station", "index", "mean_weight_kg"),
    "counts": (
        *("date", "district", "river"),
        *("catch", "escapement", "count", "cumulative", "hours_open", "reported"),
    ),
    "seasons": ("year", "preseason", "total", "mean_weight_kg"),
}
NAMES = ("station", "district", "river")
KEYS = ("year", "date", *NAMES, "reported")
SPLIT = ("catch", "escapement")
FISH = (*SPLIT, "count", "cumulative")
WHOLE_FISH = (*FISH, "preseason", "total")
SIDE_FIGURES = ("mean_weight_kg", "hours_open")


def keys_of(rows: pd.DataFrame) -> list[str]:
    return [key for key in KEYS if key in rows]


def names_of(rows: pd.DataFrame) -> list[str]:
    return [name for name in NAMES if name in rows]


def figures_of(rows: pd.DataFrame) -> list[str]:
    return [column for column in rows.columns if column not in KEYS]


def years_of(rows: pd.DataFrame) -> pd.Series:
    return rows["year"] if "year" in rows else rows["date"].dt.year


def with_keys(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with every key, in the record's order of columns. No figure is added."""
    rows = rows.copy()
    for column in COLUMNS[kind]:
        if column in NAMES:
            rows[column] = pd.Series(rows.get(column, ""), rows.index).fillna("").astype(str)
        elif column == "year":
            rows[column] = pd.Series(rows.get(column), rows.index).astype(np.int64)
        elif column in KEYS:
            rows[column] = pd.Series(rows.get(column), rows.index).astype("datetime64[s]")
    if kind == "counts":
        rows["reported"] = rows["reported"].fillna(rows["date"])
    return rows[[column for column in COLUMNS[kind] if column in rows]]


def completed(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as a `Record` holds them. Counts with only catch have no escapement, and so on."""
    full = with_keys(kind, rows).reindex(columns=COLUMNS[kind]).reset_index(drop=True)
    full = full.astype(dict.fromkeys(figures_of(full), float))
    absent = [column for column in SPLIT if column not in rows]
    if kind == "counts" and len(absent) == 1:
        full.loc[full[["count", "cumulative"]].isna().all(axis=1), absent] = 0.0
    return full


def trimmed(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as they are saved: without the columns that say nothing."""
    rows = with_keys(kind, rows)
    kept = {column for column in figures_of(rows) if rows[column].notna().any()}
    kept |= {name for name in names_of(rows) if (rows[name] != "").any()}
    if kind == "seasons":
        kept |= {"year", "preseason", "total"}
    elif kind == "index":
        kept |= {"date", "index"}
    else:
        # An empty column of catch or escapement means unknown, which an absent one does not.
        kept |= {"date", *(SPLIT if kept & set(SPLIT) or not kept & set(FISH) else ())}
        if (rows["reported"] != rows["date"]).any():
            kept.add("reported")
    columns = [column for column in COLUMNS[kind] if column in kept]
    return rows.reindex(columns=[name for name in columns if name in rows or kind != "counts"])


def describe_place(row: pd.Series) -> str:
    """A row's day and place for a message, such as `2017-06-24, station 4`."""
    when = str(int(row["year"])) if "year" in row else f"{row['date']:%Y-%m-%d}"
    return ", ".join([when, *(f"{name} {row[name]}" for name in NAMES if row.get(name))])
