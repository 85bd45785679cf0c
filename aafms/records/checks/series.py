"""A record's daily figures, laid out by season and day so that each can be compared with others."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from aafms.records.layout import FISH, SPLIT, Kind, names_of
from aafms.records.record import Record
from aafms.season.arrays import Floats
from aafms.season.calendar import date_in


@dataclass(frozen=True)
class Daily:
    """One figure at one place, such as a river's escapement, in every season that has it."""

    figure: str
    years: list[int]
    day_0: list[dt.date]
    """The same day of the year in each season."""
    values: Floats
    """(season, day): NaN where unknown."""
    names: dict[str, str] = field(default_factory=dict)
    """Its district and river."""
    largest_yet: Floats | None = None
    """(season, day): the most fish on any earlier day of the season, at any place."""

    @property
    def table(self) -> Kind:
        return "index" if self.figure == "index" else "counts"

    @property
    def label(self) -> str:
        """Such as `escapement of Egegik`."""
        place = self.names.get("river") or self.names.get("district")
        figure = "running sum's daily rise" if self.figure == "cumulative" else self.figure
        return f"{figure} of {place}" if place else figure

    def dates(self, season: int, days: Iterable[int]) -> list[dt.date]:
        return [self.day_0[season] + dt.timedelta(days=int(day)) for day in days]

    def with_fish(self) -> "Daily":
        """Without the seasons before the first fish, when 0 may mean that nobody counted."""
        return self.only(slice(np.argmax((self.values > 0).any(axis=1)), None))

    def only(self, seasons: slice) -> "Daily":
        largest_yet = None if self.largest_yet is None else self.largest_yet[seasons]
        cut = self.years[seasons], self.day_0[seasons], self.values[seasons].copy()
        return Daily(self.figure, *cut, self.names, largest_yet)


def daily_index(record: Record) -> Daily:
    """The mean of the stations."""
    means = latest_reports(record.index).groupby("date", as_index=False)[["index"]].mean()
    return as_daily(record, means, "index")


def daily_counts(record: Record) -> Iterator[Daily]:
    """Each figure of each district and river. A running sum gives its rise for each day."""
    counts = latest_reports(record.fish_counts)
    largest = counts[[*SPLIT, "count"]].max(axis=1).fillna(0).groupby(counts["date"]).max()
    years = record.years_of(largest.index.to_frame())
    largest_yet = largest.groupby(years).cummax().groupby(years).shift(fill_value=0)
    counts = counts.assign(largest_yet=largest_yet.reindex(counts["date"]).to_numpy())
    for (district, river), rows in counts.groupby(["district", "river"]):
        names = {"district": str(district), "river": str(river)}
        elsewhere = as_daily(record, rows, "largest_yet").values
        for figure in FISH:
            if np.nan_to_num(rows[figure].to_numpy()).any():
                daily = as_daily(record, rows, figure)
                values = _rises(daily.values) if figure == "cumulative" else daily.values
                yield replace(daily, values=values, names=names, largest_yet=elsewhere)


def latest_reports(rows: pd.DataFrame) -> pd.DataFrame:
    """The index or counts, with only the last report of each day and place."""
    if (rows["reported"] == rows["date"]).all():
        return rows
    in_order = rows.sort_values("reported", kind="stable")
    return in_order.drop_duplicates(["date", *names_of(rows)], keep="last").sort_index()


def as_daily(record: Record, rows: pd.DataFrame, figure: str) -> Daily:
    """A figure of rows that each have a date of their own."""
    years, season = np.unique(record.years_of(rows), return_inverse=True)
    start = record.fishery.year_start()
    starts = np.array([date_in(year, start) for year in years.tolist()], "datetime64[D]")
    day = (rows["date"].to_numpy().astype("datetime64[D]") - starts[season]).astype(int)
    first, last = (day.min(), day.max()) if len(day) else (0, 0)
    values = np.full((len(years), last - first + 1), np.nan)
    values[season, day - first] = rows[figure].to_numpy()
    return Daily(figure, years.tolist(), (starts + first).tolist(), values)


def _rises(running: Floats) -> Floats:
    rises = np.full_like(running, np.nan)
    for season, sums in enumerate(running):
        days = np.flatnonzero(np.isfinite(sums))
        rises[season, days[1:]] = np.diff(sums[days]) / np.diff(days)
    return rises
