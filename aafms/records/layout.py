"""The tables of a record: their columns, and what tells one row from another."""

from collections.abc import Mapping
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from aafms.season.fishery import Fishery
from aafms.text import csv_text

Kind = Literal["index", "counts", "seasons", "districts", "covariates", "tides"]

COLUMNS: Mapping[Kind, tuple[str, ...]] = {
    "index": ("date", "station", "index", "mean_weight_kg", "reported"),
    "counts": (
        *("date", "district", "river"),
        *("catch", "escapement", "count", "cumulative", "hours_open", "reported"),
    ),
    "seasons": ("year", "preseason", "total", "mean_weight_kg"),
    "districts": ("year", "district", "preseason"),
    "covariates": ("date", "name", "value"),
    "tides": ("time", "district", "height"),
}
NAMES = ("station", "district", "river")
_LABELS = (*NAMES, "name")
KEYS = ("year", "date", "time", *_LABELS, "reported")
SPLIT = ("catch", "escapement")
FISH = (*SPLIT, "count", "cumulative")
_COUNTED = (*FISH, "hours_open")
WHOLE_FISH = (*FISH, "preseason", "total")
SIDE_FIGURES = ("mean_weight_kg", "hours_open")

_LAST_SAMPLE_DAYS = 30  # a covariate dated longer than this after a season tells of the next


def keys_of(rows: pd.DataFrame) -> list[str]:
    return [key for key in KEYS if key in rows]


def names_of(rows: pd.DataFrame) -> list[str]:
    return [name for name in _LABELS if name in rows]


def figures_of(rows: pd.DataFrame) -> list[str]:
    return [column for column in rows.columns if column not in KEYS]


def years_of(rows: pd.DataFrame, fishery: Fishery | None = None) -> pd.Series:
    """The season of each row. That is its calendar year, unless the season crosses New Year."""
    if "year" in rows:
        return rows["year"]
    dates = rows["time" if "time" in rows else "date"].dt
    start = (fishery or Fishery()).year_start(_LAST_SAMPLE_DAYS if "value" in rows else 365)
    years: pd.Series = dates.year
    if start != "01-01":
        years = years - (100 * dates.month + dates.day < int(start.replace("-", "")))
    return years


def holds_only_hours(counts: pd.DataFrame) -> pd.Series:
    """Which rows give the hours open and no fish. Such a row is not a count."""
    given = {name: ~np.isnan(counts[name].to_numpy(float)) for name in _COUNTED if name in counts}
    has_hours = given.pop("hours_open", np.zeros(len(counts), bool))
    return pd.Series(has_hours & ~np.any(list(given.values()), axis=0), counts.index)


def with_keys(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with every key, in the record's order of columns. No figure is added."""
    rows = rows.copy()
    for column in COLUMNS[kind]:
        if column in _LABELS:
            rows[column] = pd.Series(rows.get(column, ""), rows.index).fillna("").astype(str)
        elif column == "year":
            rows[column] = pd.Series(rows.get(column), rows.index).astype(np.int64)
        elif column in KEYS:
            rows[column] = pd.Series(rows.get(column), rows.index).astype("datetime64[s]")
    if "reported" in COLUMNS[kind]:
        rows["reported"] = rows["reported"].fillna(rows["date"])
    return rows[[column for column in COLUMNS[kind] if column in rows]]


def completed(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as a `Record` holds them. Counts with only catch have no escapement, and so on."""
    full = with_keys(kind, rows).reindex(columns=COLUMNS[kind]).reset_index(drop=True)
    full = full.astype(dict.fromkeys(figures_of(full), float))
    absent = [column for column in SPLIT if column not in rows]
    if kind == "counts" and len(absent) == 1:
        is_split = full[["count", "cumulative"]].isna().all(axis=1) & ~holds_only_hours(full)
        full.loc[is_split, absent] = 0.0
    return full


@cache
def _empty_table(kind: Kind) -> pd.DataFrame:
    return completed(kind, pd.DataFrame())


def empty_table(kind: Kind) -> pd.DataFrame:
    """A table with all of its columns and no rows."""
    return _empty_table(kind).copy()


def table_text(kind: Kind, rows: pd.DataFrame) -> str:
    """The rows as they are saved: CSV, without the columns that say nothing."""
    rows = with_keys(kind, rows)
    kept = {column for column in figures_of(rows) if rows[column].notna().any()}
    kept |= {name for name in names_of(rows) if (rows[name] != "").any()}
    kept |= {COLUMNS[kind][0], "index", "preseason", "total"}
    if kept & set(SPLIT) or not kept & set(FISH):
        # An empty column of catch or escapement means unknown, which an absent one does not.
        kept |= {column for column in SPLIT if column in rows}
    if "reported" in rows and (rows["reported"] != rows["date"]).any():
        kept.add("reported")
    if "time" in rows:
        rows["time"] = rows["time"].dt.strftime("%Y-%m-%d %H:%M")
    return csv_text(rows.reindex(columns=[column for column in COLUMNS[kind] if column in kept]))


def describe_place(row: pd.Series) -> str:
    """A row's day and place for a message, such as `2017-06-24, station 4`."""
    if "time" in row:
        when = f"{row['time']:%Y-%m-%d %H:%M}"
    else:
        when = f"{row['date']:%Y-%m-%d}" if "date" in row else str(int(row["year"]))
    return ", ".join([when, *(f"{name} {row[name]}" for name in _LABELS if row.get(name))])
