"""Running a record's season up to one evening, with the warnings that the evening calls for."""

import datetime as dt
import math
from collections.abc import Iterable

from aafms.errors import InputError, warn
from aafms.estimators.kalman.priors import whole_preseason
from aafms.estimators.registry import DEFAULT_RULE, WantedRule, find_rules
from aafms.records.checks.days import warn_of_doubtful_figures
from aafms.records.record import Record
from aafms.season.calendar import Calendar, describe_years, parse_date
from aafms.season.calibration import Calibration, Normal, Timing
from aafms.studies.recorded.season_run import (
    SeasonRun,
    last_reported,
    run_recorded,
    warn_of_idle_rule,
)
from aafms.studies.recorded.season_start import (
    CalibrationSource,
    History,
    RecordSource,
    open_record,
)

STALE_AFTER_DAYS = 3


class Forecaster:
    """Forecasts a record on any date. It calibrates once for each season that it is asked about."""

    def __init__(
        self,
        record: RecordSource,
        *,
        preseason: float | None = None,
        rules: WantedRule | Iterable[WantedRule] = DEFAULT_RULE,
        calibration: CalibrationSource | None = None,
        mean_date: str | dt.date | None = None,
        mean_date_sd: float | None = None,
    ) -> None:
        self.rules = find_rules(rules)
        self.history = History(open_record(record), calibration)
        self._preseason, self._timing = preseason, (mean_date, mean_date_sd)

    def to_date(self, as_of: str | dt.date | None = None, every_day: bool = True) -> SeasonRun:
        """Run the season to the evening of `as_of`, and issue that day's warnings."""
        record = self.history.record
        date = _last_day_with_data(record) if as_of is None else parse_date(as_of)
        year = record.fishery.season_year(date)
        if year not in record.years and self._preseason is None:
            raise InputError(
                f"the record has nothing for {year}; it holds {describe_years(record.years)}. "
                "Check the date, or give --preseason to forecast before the first report."
            )
        history = self.history.known_by(date)
        season, priors = history.settle(year, self._preseason)
        today = season.calendar.day(date)
        if today < 0:
            raise InputError(
                f"{date} is before the season, which starts on {season.calendar.first}. "
                "Give that date or a later one as --as-of."
            )
        if self._timing != (None, None):
            priors = _with_timing(priors, season.calendar, *self._timing)
        days = range(today + 1) if every_day else [today]
        run = run_recorded(history.record, season, priors, self.rules, days)
        warn_of_doubtful_figures(history.record, [year])
        _warn_of_today(run, history.record)
        return run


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
    if (preseason := whole_preseason(season)) is None:
        warn(f"There is no preseason forecast for {season.year}. Give one with --preseason.")
    elif preseason < max(seen.counted, usual.median if usual else 0) / 100:
        warn(f"The preseason forecast is only {preseason:g} fish. Give it in single fish.")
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
