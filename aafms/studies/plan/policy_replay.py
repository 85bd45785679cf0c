"""What a policy would have done with a recorded season's run, beside what really happened."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import simpy

from aafms.errors import InputError, warn
from aafms.estimators.registry import DEFAULT_RULE, WantedRule, find_rule
from aafms.policies.foresight import Foresight
from aafms.policies.managed_district import ManagedDistrict, managed_districts
from aafms.policies.registry import WantedPolicy, find_policy
from aafms.policies.risk import DEFAULT_RISK
from aafms.records.record import Record
from aafms.records.season_reports import RecordedSeason, season_reports
from aafms.season.arrays import Floats
from aafms.season.calendar import describe_years, parse_years
from aafms.season.calibration import Calibration
from aafms.season.inshore import inshore_run
from aafms.season.logbook import Logbook
from aafms.season.loop import Office, Process, run_season
from aafms.season.observations import Observations, Season
from aafms.season.plugins import Plugin
from aafms.studies.plan.requirements import (
    capacity_notes,
    open_managed_record,
    require_goals,
    with_fishing_power,
)
from aafms.studies.recorded.season_start import CalibrationSource, History, RecordSource
from aafms.world.fishing import Harvest, Inshore

ASSUMPTIONS = (
    "The run is rebuilt from each day's catch and the tower counts moved back by their lags. The "
    "fleet fishes every opening at a constant power, reports are prompt, and the test fishery is "
    "as recorded. The goals are those in fishery.toml, which may not be the goals of the time, and "
    "real managers also had other species, gear groups and single rivers to protect."
)


def replay_policies(
    record: RecordSource,
    years: int | str | Iterable[int | str] | None = None,
    *,
    policies: WantedPolicy | Iterable[WantedPolicy] = "risk",
    rule: WantedRule = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    risk: float = DEFAULT_RISK,
) -> pd.DataFrame:
    """Fish recorded runs again under each policy: a row for each year, district and policy.

    `years` defaults to the finished seasons that have counts and, if any has, an index.
    """
    wanted = [policies] if isinstance(policies, str) or callable(policies) else policies
    managers, adviser = [find_policy(one, risk) for one in wanted], find_rule(rule)
    record = open_managed_record(record)
    history, rows = History(record, calibration), []
    chosen = _finished_years(record, years)
    years_of_note: defaultdict[str, list[int]] = defaultdict(list)
    for year in chosen:
        season, priors = history.settle(year)
        real = _whole_season(record, season)
        require_goals(record, real)
        season, power_notes = with_fishing_power(record, season)
        for note in power_notes:
            years_of_note[note].append(year)
        districts = managed_districts(season)
        arrivals = _arrivals(real, districts)
        for manager in managers:
            harvest = _fish_again(record, season, priors, arrivals, adviser, manager)
            rows += [
                {"year": year, "district": district.name, "policy": manager.name, **figures}
                for district, figures in zip(districts, _figures(real, harvest), strict=True)
            ]
    warn(" ".join([ASSUMPTIONS, *capacity_notes(districts)]))
    for note in power_notes:  # the last year's alone, since an estimate changes every year
        noted = years_of_note[note]
        warn(note if noted == chosen else f"In {describe_years(noted)}: {note}")
    return pd.DataFrame(rows)


def _finished_years(record: Record, years: int | str | Iterable[int | str] | None) -> list[int]:
    counted = set(record.counts["date"].dt.year)
    under_way = {max(record.years)} - set(record.seasons.dropna(subset="total")["year"])
    if years is None:
        finished = counted - under_way
        chosen = sorted(finished & set(record.index["date"].dt.year) or finished)
    else:
        chosen = parse_years(years)
    if missing := set(chosen) - counted:
        raise InputError(
            f"the record has no counts for {describe_years(missing)}, so there is no run to fish "
            f"again. It has counts for {describe_years(counted) or 'no year'}."
        )
    if not chosen:
        raise InputError(
            "the record has no finished season with counts. Name a year, or give its total in "
            "seasons.csv."
        )
    for year in under_way.intersection(chosen):
        warn(f"{year} has no total in seasons.csv, so its run may be incomplete.")
    return chosen


def _whole_season(record: Record, season: Season) -> Observations:
    logbook = Logbook(season)
    logbook.file(report for _, report in season_reports(record, season))
    return logbook.observations(season.calendar.n_days - 1)


def _arrivals(real: Observations, districts: Sequence[ManagedDistrict]) -> Floats:
    """(district, day): the arrivals that, less the real catch, would give the real escapement."""
    gone = inshore_run(real).counted
    stay_share = np.array([[one.management.stay_share] for one in districts])
    lingering = (gone - np.nan_to_num(real.catch)) * stay_share / (1 - stay_share)
    running = np.maximum.accumulate(np.maximum(gone.cumsum(axis=1) + lingering, 0), axis=1)
    running = np.minimum(running, gone.sum(axis=1, keepdims=True))
    return np.asarray(np.diff(running.round(), prepend=0))


class _RealRun:
    """A source for the season loop: the recorded test fishery, and districts under a policy."""

    def __init__(self, record: Record, season: Season, arrivals: Floats) -> None:
        stay_share = np.array([one.management.stay_share for one in managed_districts(season)])
        self.inshore = Inshore(season, arrivals, stay_share)
        self._boat = RecordedSeason(replace(record, counts=record.counts[:0]), season)

    def processes(self, env: simpy.Environment, office: Office) -> list[Process]:
        return [*self._boat.processes(env, office), *self.inshore.processes(env, office)]


def _fish_again(
    record: Record,
    season: Season,
    calibration: Calibration,
    arrivals: Floats,
    rule: Plugin,
    manager: Plugin,
) -> Harvest | None:
    """None if the policy, or the rule that it leans on, failed."""
    policy, source = manager.for_season(), _RealRun(record, season, arrivals)
    if isinstance(policy, Foresight):
        policy.reveal(arrivals)
    rules = {rule.name: rule.for_season()}
    log = run_season(source, season, calibration, rules, policy=policy, days=())
    failed = {f"rule '{name}'": failure for name, failure in log.rule_failures.items()}
    if log.policy_failure:
        failed["it"] = log.policy_failure
    for who, failure in failed.items():
        date = season.calendar.date(failure.day)
        warn(f"Policy '{manager.name}' has no result: {who} failed on {date}. {failure.cause}")
    return None if failed else source.inshore.harvest


def _figures(real: Observations, harvest: Harvest | None) -> Iterator[dict[str, object]]:
    runs, real_catches = real.district_counted.sum(axis=1), np.nansum(real.catch, axis=1)
    for row, district in enumerate(managed_districts(real.season)):
        goal, real_escapement = district.goal, runs[row] - real_catches[row]
        catch = harvest.catch[row].sum() if harvest else np.nan
        escapement = harvest.escapement[row].sum() if harvest else np.nan
        yield {
            "run": runs[row],
            "catch": catch,
            "escapement": escapement,
            "actual_catch": real_catches[row],
            "actual_escapement": real_escapement,
            "goal_lower": goal[0],
            "goal_upper": goal[1] if len(goal) == 2 else np.nan,
            "outcome": _against(goal, escapement) if harvest else None,
            "actual_outcome": _against(goal, real_escapement),
        }


def _against(goal: tuple[float, ...], escapement: float) -> str:
    if escapement < goal[0]:
        return "below"
    return "above" if len(goal) == 2 and escapement > goal[1] else "within"
