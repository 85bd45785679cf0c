"""Giving each date its year and its season, which differ once a season crosses New Year."""

import datetime as dt
from pathlib import PurePath

import numpy as np
import pandas as pd

from aafms.errors import warn
from aafms.records.importing.cells.date_spellings import year_within
from aafms.records.importing.choices import one_of
from aafms.records.importing.rows.chosen_rows import NotInFileError
from aafms.records.importing.table.finding import Table
from aafms.season.calendar import COMMON_YEAR, date_in, describe_years
from aafms.season.fishery import Fishery

# By month. Month 0 is that of a day of the year.
_DAYS_BEFORE = np.cumsum([0, 0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_WITHIN_A_RUN_DAYS, _OFF_SEASON_DAYS = 31, 60


class Years:
    """The years of one table's `days`, as `read_days` gives them."""

    def __init__(self, table: Table, days: pd.DataFrame, fishery: Fishery) -> None:
        self._table, self._days = table, days
        self._is_set = fishery.year_start() != "01-01"
        self._position = days["day"] + _DAYS_BEFORE[days["month"].to_numpy(int).clip(0, 12)]
        start = date_in(COMMON_YEAR, fishery.year_start()).timetuple().tm_yday
        self.is_late = self._position < (start if fishery.season else self._off_season())
        """Which days fall after their season's New Year."""

    def with_column(self, years: pd.Series, heading: str) -> pd.Series:
        """Each day's year, where a column gives either that or its season."""
        own = self._days["year"]
        clash = own.notna() & (own != years)
        ahead = (years - own + self.is_late).dropna()
        if not clash.any() or (self.is_late.any() and set(ahead) in ({0}, {1})):
            return own.fillna(years + self._rolled(years, is_season=False))
        # A spreadsheet gives a date typed without a year the year of the typing.
        if own.nunique() > 1 or clash.mean() < 0.5:
            cause = f"the date is not in the year under '{heading}'. Correct one of them."
            raise self._table.fault(cause, own.index[clash][0])
        warn(
            f"{self._table.sheet.file}: the years in the dates were replaced by the year column's."
        )
        return years + self._rolled(years, is_season=False)

    def in_season(self, season: int) -> pd.Series:
        """Each day's year, if all are of that season."""
        return season + self._rolled(pd.Series(season, self._days.index), self._is_set)

    def _off_season(self) -> float:
        """The middle of the longest gap in the dates, if they run on through New Year."""
        days = np.unique(self._position)
        gaps = np.diff(days)
        if not len(gaps) or days[0] + 365 - days[-1] > _WITHIN_A_RUN_DAYS:
            return 1
        return float(days[gaps.argmax()] + gaps.max() / 2) if gaps.max() > _OFF_SEASON_DAYS else 1

    def _rolled(self, labels: pd.Series, is_season: bool) -> pd.Series:
        """1 for the days after New Year, if the rows' order shows the labels to be seasons."""
        if not self.is_late.any():
            return pd.Series(0, labels.index)
        is_ascending = np.sign(self._position.groupby([labels, self.is_late]).diff()).sum() >= 0
        sides = self.is_late.groupby(labels).agg(["first", "nunique"])
        if len(both := sides["first"][sides["nunique"] == 2]):
            is_season = bool((both != is_ascending).all())
        note = "Put the dates after New Year in the year after the one in which the season starts."
        if is_season and note not in self._table.notes:
            self._table.notes.append(note)
        rolled: pd.Series = self.is_late & is_season
        return rolled.astype(int)


def default_year(table: Table, asked: int | None, row: int) -> int:
    """The season of dates that have no year: the sheet's name, or else the one asked for."""
    named, titled = year_within(table.sheet.name), year_within(" ".join(table.margins))
    if year := table.year or asked or named:
        if titled and titled != year:
            file = table.sheet.file
            warn(f"{file}: its dates were put in {year}, though its text mentions {titled}.")
        return year
    now = dt.date.today().year
    likely = [titled, year_within(PurePath(table.sheet.file).name), now, now - 1]
    raise table.question(
        "the date has no year. Import the file with --year YEAR, or write 2017-06-24.",
        one_of("year", filter(None, likely)),
        row,
    )


def only_season(table: Table, rows: pd.DataFrame, seasons: pd.Series, year: int) -> pd.DataFrame:
    """The rows of the one season that was asked for."""
    if others := sorted(set(seasons.astype(int)) - {year}):
        if not (seasons == year).any():
            raise NotInFileError(
                f"holds {describe_years(others)}, not {year}. Leave out --year, or if a "
                "spreadsheet gave the dates a wrong year, add a column 'year' with the right one.",
                {"Take every year": {"year": None}},
                file=table.sheet.file,
            )
        table.notes.append(f"Kept {year} and left out {describe_years(others)}.")
    return rows[seasons == year]
