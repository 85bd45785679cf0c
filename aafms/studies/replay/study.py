"""Replaying past seasons day by day."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.registry import DEFAULT_RULE, WantedRule, find_rules
from aafms.records.record import Record
from aafms.season.calendar import describe_years, parse_years
from aafms.season.fishery import Fishery
from aafms.season.plugins import Plugin
from aafms.season.settings import checked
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
    History,
    RecordSource,
    open_record,
)
from aafms.studies.replay.mundy_seasons import PRINTED, MundySeasons, printed, printed_totals

Years = int | str | Iterable[int | str]

BUNDLED_RULES = (DEFAULT_RULE, "mundy", PRINTED)


def replay(
    years: Years | None = None,
    *,
    record: RecordSource | None = None,
    rules: WantedRule | Iterable[WantedRule] | None = None,
    calibration: CalibrationSource | None = None,
    by_district: bool = False,
    scored_dates: Sequence[str] | None = None,
    arrivals: bool = False,
) -> pd.DataFrame:
    """Replay past seasons. Each row uses only what had been reported by its date.

    Args:
        years: Such as `1976`, `"2005-2018"` or a list. By default, all that have an index, or else
            all that have counts.
        record: A record, or its folder. By default, Mundy's 1975-77.
        rules: One or several names, `"file.py:name"`, or functions.
        calibration: A calibration, its file, or a shipped one's name. By default the priors are
            fitted to the record's earlier seasons.
        by_district: Whether to add rows for each district.
        scored_dates: Dates as `MM-DD`, in place of the fishery's own.
        arrivals: Whether to give each evening's prediction of the next week, beside what came,
            instead.

    Returns:
        A row for each year, day, rule and district.

    Examples:
        >>> aafms.replay(1976)["rule"].unique().tolist()
        ['kalman', 'mundy', 'printed']
    """
    results = run_replay(years, record, rules, calibration, by_district, scored_dates)
    return results.arrivals if arrivals else results.rows


def run_replay(
    years: Years | None = None,
    record: RecordSource | None = None,
    rules: WantedRule | Iterable[WantedRule] | None = None,
    calibration: CalibrationSource | None = None,
    by_district: bool = False,
    scored_dates: Sequence[str] | None = None,
    progress: Callable[[int, int], None] = lambda done, seasons: None,
) -> Results:
    """`replay`, with all that a report needs. `progress` may raise an error to stop it."""
    if rules is None:
        rules = BUNDLED_RULES if record is None else DEFAULT_RULE
    plugins = find_rules(rules, also={PRINTED: printed})
    if scored_dates is not None:
        given = checked(Fishery, {"scored_dates": scored_dates}, "--scored-dates")
        scored_dates = given.scored_dates
    history: History | MundySeasons
    if record is not None:
        history = History(open_record(record), calibration)
    elif calibration is not None:
        history = History(MundySeasons().record, calibration)
    else:
        history = MundySeasons()
    chosen = choose_years(history.record, years, bundled=record is None)
    runs: list[SeasonRun] = []
    for year in chosen:
        progress(len(runs), len(chosen))
        runs.append(_replay_year(history, year, plugins))
    if by_district:
        require_districts(runs)
    rows = tabulate(runs, by_district)
    _warn_of_gaps(runs, rows)
    rows.insert(list(rows).index("preseason") + 1, "scored", _scored(runs, rows, scored_dates))
    return Results(runs, rows)


def choose_years(record: Record, years: Years | None, bundled: bool = False) -> list[int]:
    """The years asked for, which must all have data. Default: those with an index, if any have."""
    indexed, counted = set(record.years_with("index")), set(record.years_with("counts"))
    if not indexed | counted:
        raise InputError("the record has no daily data to replay. Add some with 'aafms import'.")
    chosen = [] if years is None else parse_years(years)
    if absent := set(chosen) - indexed - counted:
        held = describe_years(indexed | counted)
        raise InputError(
            f"there is no index or count for {describe_years(absent)}. "
            + (
                f"The bundled seasons are {held}; for others give --record."
                if bundled
                else f"The record holds {held}."
            )
        )
    return chosen or sorted(indexed or counted)


def _replay_year(history: History | MundySeasons, year: int, rules: Sequence[Plugin]) -> SeasonRun:
    record = history.record
    season, calibration = history.settle(year)
    calendar = season.calendar
    last_day = calendar.day(max(calendar.last, last_reported(record, year) or calendar.last))
    run = run_recorded(record, season, calibration, rules, range(last_day + 1))
    total = record.seasons["total"][record.seasons["year"] == year].dropna()
    return replace(run, actual=float(total.iloc[0]) if len(total) else None)


def _scored(
    runs: Sequence[SeasonRun], rows: pd.DataFrame, dates: Sequence[str] | None
) -> pd.Series:
    """Whether each row is scored. Beside `printed`, rules are scored on the days that it has."""
    beside_printed = PRINTED in runs[0].today.estimates
    scored = []
    for run in runs:
        calendar = run.season.calendar
        printed_dates = [date for date in printed_totals() if date.year == calendar.year]
        if beside_printed and printed_dates and not dates:
            scored += printed_dates
            continue
        days = [calendar.day_of(date) for date in dates or run.season.fishery.scored_dates]
        if outside := [day for day in days if not 0 <= day < calendar.n_days]:
            raise InputError(
                f"the scored date {calendar.date(outside[0])} is outside the season, "
                f"{calendar.first} to {calendar.last}."
            )
        scored += [calendar.date(day) for day in days or _days_with_data(run)]
    return rows["date"].isin(pd.to_datetime(scored))


def _days_with_data(run: SeasonRun) -> range:
    """From a season's first day with an index or a count to its last."""
    seen = run.today.seen
    days = np.flatnonzero(np.isfinite(seen.index) | np.isfinite(seen.cumulative_count))
    return range(days[0], days[-1] + 1) if days.size else range(0)


def _knows_catchability(run: SeasonRun) -> bool:
    return (run.calibration.fish_per_index or run.calibration.weight_line) is not None


def _warn_of_gaps(runs: Sequence[SeasonRun], rows: pd.DataFrame) -> None:
    gaps = {
        "There are no inshore counts for {}: the replay runs on the index alone.": [
            run for run in runs if not run.today.seen.has_counts
        ],
        "There is no index for {}: the replay runs on the counts alone.": [
            run for run in runs if not run.today.seen.has_index
        ],
        "No earlier season gives a catchability for {}: the index alone cannot size the run.": [
            run for run in runs if run.today.seen.has_index and not _knows_catchability(run)
        ],
        "The mean weight for {} is the whole season's, which is hindsight.": [
            run for run in runs if run.season.mean_weight_kg is not None
        ],
        "seasons.csv gives no total for {}, so there is nothing to score against.": [
            run for run in runs if run.actual is None
        ],
        "The run of {} was 0 fish, so it has no error in percent and is left out of the scores.": [
            run for run in runs if run.actual == 0
        ],
    }
    for message, affected in gaps.items():
        if affected:
            warn(message.format(describe_years(run.season.year for run in affected)))
    answered = set(rows.loc[rows["total"].notna(), ["rule", "year"]].itertuples(index=False))
    for rule in runs[0].today.estimates:
        idle = [
            run.season.year
            for run in runs
            if (rule, run.season.year) not in answered and rule not in run.log.rule_failures
        ]
        if idle:
            warn_of_idle_rule(rule, f"for {describe_years(idle)}")
