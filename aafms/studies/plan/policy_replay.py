"""What a policy would have done with a recorded season's run, beside what really happened."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.kalman.lending import with_ensemble
from aafms.estimators.registry import DEFAULT_RULE, WantedRule, find_rule
from aafms.policies.foresight import Foresight
from aafms.policies.managed_district import managed_districts
from aafms.policies.registry import WantedPolicy, find_policy
from aafms.policies.risk import DEFAULT_RISK
from aafms.records.district_names import districts_in_use
from aafms.records.record import Record
from aafms.records.season_reports import whole_season
from aafms.season.arrays import Floats
from aafms.season.calendar import describe_years, parse_years
from aafms.season.calibration import Calibration
from aafms.season.loop import run_season
from aafms.season.observations import Observations, Season
from aafms.season.plugins import Plugin
from aafms.studies.plan.replayed_run import ReplayedRun, rebuilt_arrivals
from aafms.studies.plan.requirements import (
    capacity_notes,
    open_managed_record,
    require_goals,
    with_fishing_power,
)
from aafms.studies.recorded.season_start import CalibrationSource, History, RecordSource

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
    """Fish recorded runs again under each policy.

    Args:
        record: A record, or its folder.
        years: Such as `1976`, `"2005-2018"` or a list. By default, the finished seasons that have
            counts and, if any has, an index.
        policies: One or several names, `"file.py:name"`, or functions.
        rule: A rule's name, `"file.py:name"`, or a function. It advises the policies.
        calibration: A calibration, its file, or a shipped one's name. By default the priors are
            fitted to the record's earlier seasons.
        risk: The chance of missing a goal that the policy `risk` accepts.

    Returns:
        A row for each year, district and policy, beside what really happened.

    Examples:
        >>> aafms.replay_policies("bay", 2006, policies="closed")["catch"].tolist()
        [0.0, 0.0, 0.0, 0.0, 0.0]
    """
    wanted = [policies] if isinstance(policies, str) or callable(policies) else policies
    managers, adviser = [find_policy(one, risk) for one in wanted], find_rule(rule)
    record = open_managed_record(record)
    history, rows = History(record, calibration), []
    chosen = _finished_years(record, years)
    years_of_note: defaultdict[str, list[int]] = defaultdict(list)
    for year in chosen:
        season, priors = history.settle(year)
        *_, (season, _) = districts_in_use(record, season, 365, priors.districts)
        real = whole_season(record, season)
        require_goals(record, real)
        season, power_notes = with_fishing_power(record, season)
        for note in power_notes:
            years_of_note[note].append(year)
        districts = managed_districts(season)
        arrivals = rebuilt_arrivals(real)
        for manager in managers:
            catches = _fish_again(record, season, priors, arrivals, adviser, manager)
            rows += [
                {"year": year, "district": district.name, "policy": manager.name, **figures}
                for district, figures in zip(districts, _figures(real, catches), strict=True)
            ]
    warn(" ".join([ASSUMPTIONS, *capacity_notes(districts)]))
    for note in power_notes:  # the last year's alone, since an estimate changes every year
        noted = years_of_note[note]
        warn(note if noted == chosen else f"In {describe_years(noted)}: {note}")
    return pd.DataFrame(rows)


def _finished_years(record: Record, years: int | str | Iterable[int | str] | None) -> list[int]:
    counted = set(record.years_with("counts"))
    under_way = {max(record.years)} - set(record.seasons.dropna(subset="total")["year"])
    if years is None:
        finished = counted - under_way
        chosen = sorted(finished & set(record.years_with("index")) or finished)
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


def _fish_again(
    record: Record,
    season: Season,
    calibration: Calibration,
    arrivals: Floats,
    rule: Plugin,
    manager: Plugin,
) -> Floats | None:
    """(district,): the season's catch. None if the policy, or the rule that it leans on, failed."""
    policy, source = manager.for_season(), ReplayedRun(record, season, arrivals)
    if isinstance(policy, Foresight):
        policy.reveal(arrivals)
    rules = {rule.name: with_ensemble(rule.for_season())}
    log = run_season(source, season, calibration, rules, policy=policy, days=())
    failed = {f"rule '{name}'": failure for name, failure in log.rule_failures.items()}
    if log.policy_failure:
        failed["it"] = log.policy_failure
    for who, failure in failed.items():
        date = season.calendar.date(failure.day)
        warn(f"Policy '{manager.name}' has no result: {who} failed on {date}. {failure.cause}")
    return None if failed else source.catch.round()


def _figures(real: Observations, catches: Floats | None) -> Iterator[dict[str, object]]:
    runs, real_catches = real.district_counted.sum(axis=1), np.nansum(real.catch, axis=1)
    for row, district in enumerate(managed_districts(real.season)):
        goal, real_escapement = district.goal, runs[row] - real_catches[row]
        catch = np.nan if catches is None else catches[row]
        escapement = runs[row] - catch
        yield {
            "run": runs[row],
            "catch": catch,
            "escapement": escapement,
            "actual_catch": real_catches[row],
            "actual_escapement": real_escapement,
            "goal_lower": goal[0],
            "goal_upper": goal[1] if len(goal) == 2 else np.nan,
            "outcome": None if catches is None else _against(goal, escapement),
            "actual_outcome": _against(goal, real_escapement),
        }


def _against(goal: tuple[float, ...], escapement: float) -> str:
    if escapement < goal[0]:
        return "below"
    return "above" if len(goal) == 2 and escapement > goal[1] else "within"
