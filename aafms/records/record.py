"""A fishery's record, in memory."""

from dataclasses import dataclass

import pandas as pd

from aafms.season.fishery import Fishery


@dataclass(frozen=True)
class Record:
    """One fishery's seasons. Every table has all of its columns, and may have no rows.

    Dates are `datetime64`, figures are floats with NaN for unknown, and names are strings with ""
    for none.

    - `index`: `date`, `station`, `index`, `mean_weight_kg`.
    - `counts`: `date`, `district`, `river`, `catch`, `escapement`, `count`, `cumulative`,
      `hours_open`, `reported` (never missing). A row fills `catch` and `escapement`, or `count`, or
      `cumulative`.
    - `seasons`: `year` (integer), `preseason`, `total`, `mean_weight_kg`.
    """

    fishery: Fishery
    index: pd.DataFrame
    counts: pd.DataFrame
    seasons: pd.DataFrame

    @property
    def years(self) -> list[int]:
        """Every year that any of the tables mentions, in order."""
        dated = (table["date"].dt.year.unique() for table in (self.index, self.counts))
        return sorted({int(year) for years in (*dated, self.seasons["year"]) for year in years})
