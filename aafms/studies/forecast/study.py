"""Forecasting the season under way."""

import datetime as dt
from collections.abc import Iterable

import pandas as pd

from aafms.estimators.registry import DEFAULT_RULE, WantedRule
from aafms.studies.forecast.explanation import Explanation
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.recorded.estimate_tables import Results, tabulate
from aafms.studies.recorded.season_run import SeasonRun, require_districts
from aafms.studies.recorded.season_start import CalibrationSource, RecordSource


def forecast(
    record: RecordSource,
    as_of: str | dt.date | None = None,
    *,
    preseason: float | None = None,
    rules: WantedRule | Iterable[WantedRule] = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    by_district: bool = False,
    mean_date: str | dt.date | None = None,
    mean_date_sd: float | None = None,
    arrivals: bool = False,
) -> pd.DataFrame:
    """Forecast a season, from what had been reported by each evening.

    Args:
        record: A record, or its folder.
        as_of: The last evening whose reports are used. It defaults to the last day with data.
        preseason: A forecast in fish, which replaces the record's.
        rules: One or several names, `"file.py:name"`, or functions.
        calibration: A calibration, its file, or a shipped one's name. By default the priors are
            fitted to the record's earlier seasons.
        by_district: Whether to add rows for each district.
        mean_date: The run's expected mean date, in place of the usual one.
        mean_date_sd: That date's standard deviation, in days.
        arrivals: Whether to give the fish expected on each day of the next week instead.

    Returns:
        A row for each day up to `as_of`, rule and district.

    Examples:
        >>> today = aafms.forecast("bay", "2006-07-01").iloc[-1]
        >>> bool(today["counted"] < today["total_p10"] < today["total"] < today["total_p90"])
        True
    """
    forecaster = Forecaster(
        record,
        preseason=preseason,
        rules=rules,
        calibration=calibration,
        mean_date=mean_date,
        mean_date_sd=mean_date_sd,
    )
    results = forecast_results(forecaster.to_date(as_of), by_district)
    return results.next_week if arrivals else results.rows


def explain(
    record: RecordSource,
    as_of: str | dt.date | None = None,
    *,
    preseason: float | None = None,
    rule: WantedRule = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    mean_date: str | dt.date | None = None,
    mean_date_sd: float | None = None,
) -> Explanation:
    """Answer the questions that follow a forecast: what moves it, and how far to trust it.

    Args:
        record: A record, or its folder.
        as_of: The last evening whose reports are used. It defaults to the last day with data.
        preseason: A forecast in fish, which replaces the record's.
        rule: A rule's name, `"file.py:name"`, or a function.
        calibration: A calibration, its file, or a shipped one's name. By default the priors are
            fitted to the record's earlier seasons.
        mean_date: The run's expected mean date, in place of the usual one.
        mean_date_sd: That date's standard deviation, in days.

    Returns:
        The answers, each of which is worked out when it is first read.

    Examples:
        >>> why = aafms.explain("bay", "2006-07-01")
        >>> why.chance_above(10e6) > why.chance_above(60e6)
        True
    """
    forecaster = Forecaster(
        record,
        preseason=preseason,
        rules=[rule],
        calibration=calibration,
        mean_date=mean_date,
        mean_date_sd=mean_date_sd,
    )
    return Explanation(forecaster.to_date(as_of), forecaster)


def forecast_results(run: SeasonRun, by_district: bool = False) -> Results:
    """A forecast's tables."""
    if by_district:
        require_districts([run])
    return Results([run], tabulate([run], by_district).drop(columns="actual"))
