"""A fishery's record, in memory."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from aafms.records.layout import COLUMNS, Kind, empty_table, holds_only_hours, years_of
from aafms.season.fishery import Fishery


@dataclass(frozen=True)
class Record:
    """One fishery's seasons. Every table has all of its columns, and may have no rows.

    Dates are `datetime64`, figures are floats with NaN for unknown, and names are strings with ""
    for none. `reported` is never missing.

    Attributes:
        fishery: The settings in `fishery.toml`.
        index: `date`, `station`, `index`, `mean_weight_kg`, `reported`.
        counts: `date`, `district`, `river`, `catch`, `escapement`, `count`, `cumulative`,
            `hours_open`, `reported`. A row fills `catch` and `escapement`, or `count`, or
            `cumulative`, or else only `hours_open`.
        seasons: `year`, `preseason`, `total`, `mean_weight_kg`.
        districts: `year`, `district`, `preseason`.
        covariates: `date`, `name`, `value`.
        tides: `time`, `district`, `height`.
        origins: For each table that was read from a file: its rows' keys, `file` and `row`.
    """

    fishery: Fishery
    index: pd.DataFrame = field(default_factory=partial(empty_table, "index"))
    counts: pd.DataFrame = field(default_factory=partial(empty_table, "counts"))
    seasons: pd.DataFrame = field(default_factory=partial(empty_table, "seasons"))
    districts: pd.DataFrame = field(default_factory=partial(empty_table, "districts"))
    covariates: pd.DataFrame = field(default_factory=partial(empty_table, "covariates"))
    tides: pd.DataFrame = field(default_factory=partial(empty_table, "tides"))
    origins: Mapping[Kind, pd.DataFrame] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        if "reported" not in self.index:
            object.__setattr__(self, "index", self.index.assign(reported=self.index["date"]))

    @property
    def years(self) -> list[int]:
        """Every season that has an index, counts or a row in `seasons`, in order."""
        return self.years_with("index", "counts", "seasons")

    @property
    def fish_counts(self) -> pd.DataFrame:
        """The rows of `counts`, without those that hold only hours."""
        return self.counts[~holds_only_hours(self.counts)]

    def table(self, kind: Kind) -> pd.DataFrame:
        """One of the tables, by name."""
        table: pd.DataFrame = getattr(self, kind)
        return table

    def years_of(self, rows: pd.DataFrame) -> pd.Series:
        """The season to which each row of one of the tables belongs."""
        return years_of(rows, self.fishery)

    def years_with(self, *kinds: Kind) -> list[int]:
        """The seasons that any of those tables mentions, in order. Hours alone are no counts."""
        tables = map(self.table, kinds)
        found = [self.years_of(rows).to_numpy()[~holds_only_hours(rows)] for rows in tables]
        return sorted(pd.unique(np.concat(found)).tolist())

    def only(self, years: Iterable[int]) -> "Record":
        """The record of those seasons alone."""
        wanted = list(years)
        return self._keeping(
            {kind: self.years_of(self.table(kind)).isin(wanted) for kind in COLUMNS}
        )

    def known_by(self, date: dt.date) -> "Record":
        """The record without the index, counts and covariates that became known after that day."""
        when: dict[Kind, str] = {"index": "reported", "counts": "reported", "covariates": "date"}
        return self._keeping(
            {kind: self.table(kind)[column] <= pd.Timestamp(date) for kind, column in when.items()}
        )

    def _keeping(self, rows: Mapping[Kind, pd.Series]) -> "Record":
        tables: dict[str, Any] = {kind: self.table(kind)[kept] for kind, kept in rows.items()}
        return replace(self, **tables)
