"""A worker's part of a stress test: play a few seasons and note what happened."""

import math
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.loop import Failure, SeasonLog
from aafms.season.plugins import Plugin
from aafms.studies.stress.player import Heard, Player, hearing_warnings
from aafms.studies.stress.watch import noting_files
from aafms.studies.synthetic import play_season, show_the_run
from aafms.world.scenario import Scenario
from aafms.world.synthetic import Truth, World, draw_season

DISTRICT_FIGURES = ("catch", "escapement", "least_escapement", "hours_open", "early", "middle")
"""`early` and `middle` are the escapement from the first two thirds of the district's run."""
_BEYOND_BELIEF = 1e15
# Redirecting output and warnings changes the whole process, and a dask worker runs threads.
_ONE_BATCH_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Trial:
    """One scenario and all who are tried on it."""

    name: str
    scenario: Scenario
    calibration: Calibration
    rules: tuple[Plugin, ...]
    policies: tuple[Plugin, ...]
    seed: int
    notes_files: bool
    """Whether to find out which files the rules and policies open."""


class Batch(NamedTuple):
    """A few seasons of one trial: the unit of work, and of saving."""

    trial: int
    seasons: range


class Fault(NamedTuple):
    """A rule or a policy failed. `policy` and `rule` are places on the outcomes' axes."""

    season: int
    policy: int
    rule: int
    by_policy: bool
    day: int
    cause: str


class Warned(NamedTuple):
    """A rule or a policy gave a warning, first on `day`. It is placed as a `Fault` is."""

    season: int
    policy: int
    rule: int
    by_policy: bool
    day: int
    warning: str
    evenings: int


@dataclass(frozen=True)
class Outcomes:
    """A batch's figures. Axes start with (season, policy, rule), and NaN is unknown or failed."""

    truth: Floats
    """(..., field of `Truth`)."""
    estimates: Floats
    """(..., scored date, field of `Truth`, median or p10 or p90)."""
    districts: Floats
    """(..., district, one of `DISTRICT_FIGURES`)."""
    faults: list[Fault]
    warnings: list[Warned]
    files_opened: dict[str, bool] = field(default_factory=dict)
    """The user's files that rules and policies opened, and whether they wrote to each."""


def run_batch(
    trial: Trial, batch: Batch, before_season: Callable[[], None] = lambda: None
) -> tuple[Batch, Outcomes]:
    """Play each of the batch's seasons under every policy, with every rule."""
    fishery = trial.scenario.fishery
    axes = (len(batch.seasons), len(trial.policies), len(trial.rules))
    with (
        _ONE_BATCH_AT_A_TIME,
        redirect_stdout(sys.stderr),  # a rule's print() must not land in the table of results
        hearing_warnings() as heard,
        noting_files(trial.notes_files) as files_opened,
    ):
        outcomes = Outcomes(
            np.full((*axes, len(Truth._fields)), np.nan),
            np.full((*axes, len(fishery.scored_dates), len(Truth._fields), 3), np.nan),
            np.full((*axes, len(fishery.districts), len(DISTRICT_FIGURES)), np.nan),
            [],
            [],
            files_opened,
        )
        for row, number in enumerate(batch.seasons):
            before_season()
            _run_season(trial, number, row, outcomes, heard)
    return batch, outcomes


def _run_season(trial: Trial, number: int, row: int, outcomes: Outcomes, heard: Heard) -> None:
    drawn = draw_season(trial.scenario, trial.seed, number)
    days = [drawn.season.calendar.day_of(date) for date in drawn.season.fishery.scored_dates]
    least_escapement = World(drawn).inshore.least_escapement()
    season = f"season {number} of {trial.name}"
    for policy_at, plugin in enumerate(trial.policies):
        # Under a policy that takes no advice, the rules can all watch one season.
        waiting = list(enumerate(trial.rules))
        while waiting:
            policy = Player("policy", plugin, season, heard)
            advised = policy.needs_estimate
            playing, waiting = (waiting[:1], waiting[1:]) if advised else (waiting, [])
            rules = {rule.name: Player("rule", rule, season, heard) for _, rule in playing}
            show_the_run(policy.code, drawn)
            world, log = play_season(drawn, trial.calibration, rules, policy, days)
            truth, districts = world.truth(), _district_figures(world, least_escapement)
            for rule_at, rule in playing:
                at = (row, policy_at, rule_at)
                estimates, failure = _estimates(log, rule.name, days)
                outcomes.truth[at] = truth
                if failure is None:
                    outcomes.estimates[at] = estimates
                if log.policy_failure is None and not (advised and failure):
                    outcomes.districts[at] = districts
                for player, fault in ((rules[rule.name], failure), (policy, log.policy_failure)):
                    place = number, policy_at, rule_at, player is policy
                    if fault is not None:
                        outcomes.faults.append(Fault(*place, *fault))
                    for warning, given in player.warnings.items():
                        outcomes.warnings.append(Warned(*place, min(given), warning, len(given)))


def _estimates(log: SeasonLog, rule: str, days: Sequence[int]) -> tuple[Floats, Failure | None]:
    """(scored date, field of `Truth`, 3), and the rule's failure if it had one."""
    unknown = (math.nan,) * 3
    answers = [log.evenings[day].estimates[rule] for day in days]
    estimates = np.array(
        [[getattr(answer, name, None) or unknown for name in Truth._fields] for answer in answers],
        dtype=float,
    )
    failure = log.rule_failures.get(rule)
    absurd = (np.abs(estimates) > _BEYOND_BELIEF).any(axis=(1, 2))
    if failure is None and absurd.any():
        failure = Failure(days[absurd.argmax()], f"it gave a figure beyond {_BEYOND_BELIEF:g}")
    if failure is None and not any(answers):
        failure = Failure(max(days), "it returned None on every scored date")
    return estimates, failure


def _district_figures(world: World, least_escapement: Floats) -> Floats:
    harvest = world.inshore.harvest
    start = np.zeros((len(harvest.catch), 1))
    escaped = np.hstack([start, harvest.past_fleet]).cumsum(axis=1)
    run = np.hstack([start, harvest.catch]).cumsum(axis=1) + escaped
    by_third = np.array(
        [
            np.interp([fish[-1] / 3, 2 * fish[-1] / 3], fish, upriver)
            for fish, upriver in zip(run, escaped, strict=True)
        ]
    )
    return np.column_stack(
        [
            harvest.catch.sum(axis=1),
            escaped[:, -1],
            least_escapement,
            harvest.hours_open.sum(axis=1),
            np.diff(by_third, prepend=0),
        ]
    )
