"""A fishery's record, in memory."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from aafms.records.layout import COLUMNS, Kind, empty_table, holds_only_hours, years_of
from aafms.season.fishery import Fishery


@dataclass(frozen=True)
class Record:
    """One fishery's seasons. Every table has all of its columns, and may have no rows.

    Dates are `datetime64`, figures are floats with NaN for unknown, and names are strings with ""
    for none. `reported` is never missing.

    Attributes
    ----------
    fishery
        The settings in `fishery.toml`.
    index
        `date`, `station`, `index`, `mean_weight_kg`, `reported`.
    counts
        `date`, `district`, `river`, `catch`, `escapement`, `count`, `cumulative`, `hours_open`,
        `reported`. A row fills `catch` and `escapement`, or `count`, or `cumulative`, or else only
        `hours_open`.
    seasons
        `year`, `preseason`, `total`, `mean_weight_kg`.
    districts
        `year`, `district`, `preseason`.
    covariates
        `date`, `name`, `value`.
    tides
        `time`, `district`, `height`.
    """

    fishery: Fishery
    index: pd.DataFrame = field(default_factory=partial(empty_table, "index"))
    counts: pd.DataFrame = field(default_factory=partial(empty_table, "counts"))
    seasons: pd.DataFrame = field(default_factory=partial(empty_table, "seasons"))
    districts: pd.DataFrame = field(default_factory=partial(empty_table, "districts"))
    covariates: pd.DataFrame = field(default_factory=partial(empty_table, "covariates"))
    tides: pd.DataFrame = field(default_factory=partial(empty_table, "tides"))

    def __post_init__(self) -> None:
        if "reported" not in self.index:
            object.__setattr__(self, "index", self.index.assign(reported=self.index["date"]))

    @property
    def years(self) -> list[int]:
        """Every season that has an index, counts or a row in `seasons`, in order."""
        return self.years_with("index", "counts", "seasons")

    @cached_property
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
        tables = (self.fish_counts if kind == "counts" else self.table(kind) for kind in kinds)
        years: list[int] = np.unique(np.concat([self.years_of(one) for one in tables])).tolist()
        return years

    def only(self, years: Iterable[int]) -> "Record":
        """The record of those seasons alone."""
        wanted = list(years)
        tables = {str(kind): self.table(kind) for kind in COLUMNS}
        kept = {kind: rows[self.years_of(rows).isin(wanted)] for kind, rows in tables.items()}
        return replace(self, fishery=self.fishery, **kept)
