"""Putting one recorded season through the loop."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.kalman.lending import with_ensemble
from aafms.estimators.registry import CATALOGUE
from aafms.records.district_names import districts_in_use
from aafms.records.record import Record
from aafms.records.season_reports import RecordedSeason
from aafms.season.calendar import date_in, describe_years
from aafms.season.calibration import Calibration
from aafms.season.loop import Evening, SeasonLog, run_season
from aafms.season.observations import Season
from aafms.season.plugins import Plugin


@dataclass(frozen=True)
class SeasonRun:
    """One recorded season as the rules saw it. `actual` is its final total, in a replay."""

    season: Season
    calibration: Calibration
    log: SeasonLog
    actual: float | None = None

    @property
    def today(self) -> Evening:
        """The last evening."""
        return self.log.evenings[max(self.log.evenings)]


def run_recorded(
    record: Record,
    season: Season,
    calibration: Calibration,
    rules: Sequence[Plugin],
    days: Collection[int],
) -> SeasonRun:
    """Put one of a record's seasons through the loop, estimating on `days`."""
    log = SeasonLog()
    for known, last_day in districts_in_use(record, season, max(days), calibration.districts):
        stretch = run_season(
            RecordedSeason(record, known),
            known,
            calibration.model_copy(update={"fishery": known.fishery}),
            {rule.name: with_ensemble(rule.for_season()) for rule in rules},
            days=days,
            last_day=last_day,
        )
        log.evenings |= {
            day: one for day, one in stretch.evenings.items() if day not in log.evenings
        }
        log.rule_failures = stretch.rule_failures | log.rule_failures
    for name, failure in log.rule_failures.items():
        date = season.calendar.date(failure.day)
        warn(f"Rule '{name}' failed on {date} and was not asked again that season: {failure.cause}")
    return SeasonRun(known, calibration.model_copy(update={"fishery": known.fishery}), log)


def last_reported(record: Record, year: int) -> dt.date | None:
    """The date of the last report on a season, but no later than the end of its year."""
    own = record.only([year])
    known = pd.concat([own.index["reported"], own.fish_counts["reported"]])
    year_end = date_in(year + 1, record.fishery.year_start()) - dt.timedelta(days=1)
    return min(known.max().date(), year_end) if len(known) else None


def warn_of_idle_rule(name: str, when: str) -> None:
    """Say that a rule has no estimate, and what it needs for one."""
    needs = f" It needs {CATALOGUE[name].needs}." if name in CATALOGUE else ""
    warn(f"Rule '{name}' has no estimate {when}.{needs}")


def require_districts(runs: Sequence[SeasonRun]) -> None:
    """Refuse a study by district of seasons that have none."""
    if not any(run.season.fishery.districts for run in runs):
        raise InputError(
            f"the counts of {describe_years(run.season.year for run in runs)} are not split by "
            "district. Add a district column to counts.csv, or leave out --by-district."
        )
