"""A prior for a season's mean date, from a covariate such as spring temperature."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from aafms.errors import InputError, unknown_name, warn
from aafms.records.importing.plain_tables import read_figures
from aafms.records.importing.table.finding import TableSource, quoted
from aafms.records.record import Record
from aafms.season.calendar import date_in, describe_years, parse_years
from aafms.studies.recorded.season_start import RecordSource, open_record
from aafms.studies.timing.seasons import Seasons, read_seasons
from aafms.timing import Normal, regress_timing
from aafms.timing.years import FEWEST_TO_REGRESS, TimingRegression

_SMALLEST_SD_DAYS = 0.3  # what rounding the mean to a date adds, should a fit be perfect


@dataclass(frozen=True)
class TimingPrior:
    """A regression on earlier seasons, and what it says of one more."""

    seasons: Seasons
    name: str
    year: int
    value: float
    mean_days: dict[int, float]
    """Of the seasons fitted."""
    regression: TimingRegression
    prior: Normal

    @property
    def rows(self) -> pd.DataFrame:
        line = self.regression
        date = self.seasons.date(self.prior.mean_day, self.year)
        sd_days = round(max(self.prior.spread_days, _SMALLEST_SD_DAYS), 1)
        row = {
            "year": self.year,
            "covariate": self.name,
            "value": self.value,
            "mean_date": pd.Timestamp(date),
            "mean_date_sd": sd_days,
            "seasons": len(self.mean_days),
            "days_per_unit": line.slope,
            "days_per_unit_se": line.slope_se,
            "r2": line.r2,
            "left_out_error": line.left_out_error,
            "left_out_error_of_average": line.left_out_error_of_average,
            "forecast_flags": f"--mean-date {date} --mean-date-sd {sd_days}",
        }
        return pd.DataFrame([row])


def timing_prior(
    record: RecordSource,
    covariate: TableSource,
    *,
    column: str | None = None,
    predict: int | None = None,
    years: int | str | Iterable[int | str] | None = None,
    fill_gaps: bool = False,
) -> pd.DataFrame:
    """Predict a season's mean date from a covariate, such as spring temperature.

    Args:
        record: A record, or its folder.
        covariate: A file or DataFrame with `year` and a column of figures.
        column: That column, if there are several.
        predict: The year to predict. It defaults to the covariate's last, and only seasons before
            it are fitted.
        years: Such as `1976`, `"2005-2018"` or a list.
        fill_gaps: Whether to interpolate the days without a report.

    Returns:
        One row, whose `mean_date` and `mean_date_sd` are a prior that `forecast` accepts.

    Examples:
        >>> spring = pd.DataFrame({"year": range(2001, 2008), "sst": [4, 5, 3, 6, 4, 5, 3]})
        >>> len(aafms.timing_prior("bay", spring))
        1
    """
    return fit_prior(record, covariate, column, predict, years, fill_gaps).rows


def fit_prior(
    record: RecordSource,
    covariate: TableSource,
    column: str | None,
    predict: int | None,
    years: int | str | Iterable[int | str] | None,
    fill_gaps: bool,
) -> TimingPrior:
    file = None if isinstance(covariate, pd.DataFrame) else covariate
    name, values = _read_covariate(covariate, column)
    year = max(values) if predict is None else predict
    if year not in values:
        cause = f"there is no '{name}' for {year}. It has {describe_years(values)}."
        raise InputError(cause, file=file)
    asked = values if years is None else parse_years(years)
    opened = open_record(record)
    earlier = [one for one in asked if one < year and one in values and one in opened.years]
    _require_enough(earlier, name, year)

    # The forecast's mean date is that at the districts, or the index's own without counts.
    past = _known_before(opened, year)
    seasons = read_seasons(past, earlier, at_district=not past.counts.empty, fill_gaps=fill_gaps)
    mean_days = {one: run.mean_day for one, run in seasons.complete.items()}
    _require_enough(mean_days, name, year)
    line = regress_timing([values[one] for one in mean_days], list(mean_days.values()))
    prior = line.predict(values[year])
    calendar = seasons.fishery.calendar(year)
    if not 0 <= prior.mean_day <= calendar.n_days - 1 or prior.spread_days > calendar.n_days:
        raise InputError(
            f"a '{name}' of {values[year]:g} in {year} would put the run outside the season, "
            f"{calendar.first} to {calendar.last}. Check its unit.",
            file=file,
        )
    if line.left_out_error >= line.left_out_error_of_average:
        warn(
            f"'{name}' predicts a season left out no better than the average does "
            f"({line.left_out_error:.1f} days against {line.left_out_error_of_average:.1f}). "
            "Forecast without this prior."
        )
    return TimingPrior(seasons, name, year, values[year], mean_days, line, prior)


def _known_before(record: Record, year: int) -> Record:
    """Earlier seasons, without the revisions that came after that year's had begun."""
    past = record.only(range(year))
    start = date_in(year, record.fishery.season[0] if record.fishery.season else "01-01")
    return past.known_by(start - dt.timedelta(days=1))


def _require_enough(years: Iterable[int], name: str, predicted: int) -> None:
    if (found := len(list(years))) < FEWEST_TO_REGRESS:
        raise InputError(
            f"a regression needs at least {FEWEST_TO_REGRESS} finished seasons before {predicted} "
            f"that have both daily data and '{name}', not {found}."
        )


def _read_covariate(source: TableSource, column: str | None) -> tuple[str, dict[int, float]]:
    file = None if isinstance(source, pd.DataFrame) else source
    table = read_figures(source, ["year"], keep_others=True)
    names = [str(name) for name in table.columns if name != "year"]
    chosen = [name for name in names if column is None or name.casefold() == column.casefold()]
    if not names:
        raise InputError("has no column of figures beside 'year'. Add the covariate.", file=file)
    if not chosen:
        raise InputError(unknown_name("column", str(column), names), file=file)
    if len(chosen) > 1:
        raise InputError(f"has the columns {quoted(chosen)}. Choose one with --column.", file=file)
    values: dict[int, float] = {}
    for row, year, value in table[["year", chosen[0]]].dropna(subset=chosen).itertuples():
        if not (1000 <= year <= 9999 and year % 1 == 0):
            raise InputError("the year must have four digits, as 2018.", file=file, row=row)
        if year in values:
            raise InputError(f"{year:.0f} is given twice. Keep one row a year.", file=file, row=row)
        values[int(year)] = value
    return chosen[0], values
