"""Forecasting the season under way."""

import datetime as dt
import math
from collections.abc import Iterable

import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.registry import DEFAULT_RULE, WantedRule, find_rules
from aafms.records.checks.days import warn_of_doubtful_figures
from aafms.records.record import Record
from aafms.season.calendar import Calendar, describe_years, parse_date
from aafms.season.calibration import Calibration, Normal, Timing
from aafms.studies.recorded.estimate_tables import Results, tabulate
from aafms.studies.recorded.season_run import (
    SeasonRun,
    last_reported,
    require_districts,
    run_recorded,
    warn_of_idle_rule,
)
from aafms.studies.recorded.season_start import (
    CalibrationSource,
    RecordSource,
    open_record,
    settle_season,
)

STALE_AFTER_DAYS = 3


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
    """Forecast a season: a row for each day up to `as_of`, rule and district.

    `as_of` defaults to the last day with data. `preseason`, in fish, replaces the record's
    forecast. `mean_date` and `mean_date_sd`, in days, replace the usual timing as the prior. With
    `arrivals`, the rows are instead the fish expected on each day of the next week.
    """
    run = run_to_date(
        record,
        as_of,
        preseason=preseason,
        rules=rules,
        calibration=calibration,
        mean_date=mean_date,
        mean_date_sd=mean_date_sd,
    )
    results = forecast_results(run, by_district)
    return next_week(results) if arrivals else results.rows


def run_to_date(
    record: RecordSource,
    as_of: str | dt.date | None = None,
    *,
    preseason: float | None = None,
    rules: WantedRule | Iterable[WantedRule] = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    mean_date: str | dt.date | None = None,
    mean_date_sd: float | None = None,
    every_day: bool = True,
) -> SeasonRun:
    """Run a record's season to the evening of `as_of`, and issue that day's warnings."""
    plugins = find_rules(rules)
    record = open_record(record)
    date = _last_day_with_data(record) if as_of is None else parse_date(as_of)
    year = record.fishery.season_year(date)
    if year not in record.years and preseason is None:
        raise InputError(
            f"the record has nothing for {year}; it holds {describe_years(record.years)}. "
            "Check the date, or give --preseason to forecast before the first report."
        )
    record = record.known_by(date)
    season, priors = settle_season(record, year, calibration, preseason)
    today = season.calendar.day(date)
    if today < 0:
        raise InputError(
            f"{date} is before the season, which starts on {season.calendar.first}. "
            "Give that date or a later one as --as-of."
        )
    if mean_date is not None or mean_date_sd is not None:
        priors = _with_timing(priors, season.calendar, mean_date, mean_date_sd)
    days = range(today + 1) if every_day else [today]
    run = run_recorded(record, season, priors, plugins, days)
    warn_of_doubtful_figures(record, [year])
    _warn_of_today(run, record)
    return run


def forecast_results(run: SeasonRun, by_district: bool = False) -> Results:
    """A forecast's tables."""
    if by_district:
        require_districts([run])
    return Results([run], tabulate([run], by_district).drop(columns="actual"))


def next_week(results: Results) -> pd.DataFrame:
    """The arrivals that a forecast expects on the seven days after its last."""
    arrivals = results.arrivals.drop(columns="observed")
    today = pd.Timestamp(results.runs[-1].today.seen.date)
    return arrivals[arrivals["as_of"] == today].reset_index(drop=True)


def _last_day_with_data(record: Record) -> dt.date:
    for year in reversed(record.years):
        if (date := last_reported(record, year)) is not None:
            return date
    raise InputError("the record has no daily data yet. Give --as-of, or add some with 'import'.")


def _with_timing(
    calibration: Calibration, calendar: Calendar, date: str | dt.date | None, sd_days: float | None
) -> Calibration:
    """Move every timing prior alike, keeping the part of its variance that is its own."""
    usual = calibration.timing.mean_day
    day = usual.mean if date is None else calendar.day(parse_date(date))
    if not 0 <= day < calendar.n_days:
        raise InputError(
            f"the mean date {calendar.date(day)} is outside the season, "
            f"{calendar.first} to {calendar.last}."
        )
    sd = usual.sd if sd_days is None else sd_days
    if not 0 < sd <= calendar.n_days:
        raise InputError(
            f"the mean date's standard deviation must be above 0 and at most the season's "
            f"{calendar.n_days} days, not {sd:g}."
        )

    def moved(timing: Timing) -> Timing:
        own_variance = max(timing.mean_day.sd**2 - usual.sd**2, 0)
        mean_day = Normal(
            mean=timing.mean_day.mean + day - usual.mean, sd=math.sqrt(sd**2 + own_variance)
        )
        return timing.model_copy(update={"mean_day": mean_day})

    return calibration.retimed(moved)


def _warn_of_today(run: SeasonRun, record: Record) -> None:
    seen, estimates = run.today
    season, usual = run.season, run.calibration.total
    if not (seen.has_index or seen.has_counts):
        warn(f"Nothing had been reported by {seen.date}, so this is the prior alone.")
    elif (last := last_reported(record, season.year)) is not None:
        silent_days = (min(seen.date, season.calendar.last) - last).days
        if silent_days >= STALE_AFTER_DAYS:
            warn(f"Nothing has been reported since {last}.")
    if season.preseason is None:
        warn(f"There is no preseason forecast for {season.year}. Give one with --preseason.")
    elif season.preseason < max(seen.counted, usual.median if usual else 0) / 100:
        warn(f"The preseason forecast is only {season.preseason:g} fish. Give it in single fish.")
    if not run.calibration.years:
        warn("If there is a calibration for this fishery, give it with --calibration.")
    finished = record.seasons["total"][record.seasons["year"] == season.year].notna().any()
    if finished and season.mean_weight_kg is not None:
        warn(f"The mean weight for {season.year} is the whole season's, which is hindsight.")
    for name, estimate in estimates.items():
        if estimate is not None:
            for warning in estimate.warnings:
                warn(f"{name}: {warning}")
        elif name not in run.log.rule_failures:
            warn_of_idle_rule(name, f"on {seen.date}")
