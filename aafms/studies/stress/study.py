"""The stress test from start to finish."""

import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.registry import DEFAULT_RULE, find_rule
from aafms.studies.simulate import CALIBRATION_FILE
from aafms.studies.stress.entrants import Wanted, find_entrants, find_scenarios
from aafms.studies.stress.saved import SavedRun, settings_of
from aafms.studies.stress.tally import WHOLE_SEASON, Tally
from aafms.studies.stress.trial import Batch, Outcomes, Trial
from aafms.studies.stress.workers import Finished, on_cluster, on_this_machine, workers_starting
from aafms.studies.synthetic import DEFAULT_POLICY, calibration_for, check_seasons, find_managers
from aafms.world.catalogue import BASELINE, NamedScenario, WantedScenario
from aafms.world.synthetic import FIRST_YEAR

BATCH_SEASONS = 10
MOST_SEASONS = 1_000_000


@dataclass(frozen=True)
class StressResult:
    """What a stress test found. Every table starts with a `scenario` column."""

    rows: pd.DataFrame
    """`rule, policy, date, metric, value, mc_error, seasons, failed`."""
    seasons: pd.DataFrame
    """`season, policy, rule`, the true `total`, and that season's main scores; NaN if it failed."""
    ranking: pd.DataFrame
    """`rule, policy, wis`; how far it is `behind` its strongest `rival`, with the paired
    `mc_error`; and `best_or_tied`."""
    worst: pd.DataFrame
    """`rule, policy, season, total, mape, bias`, and the `command` that replays that season."""
    failures: pd.DataFrame
    """`rule, policy`, which `kind` of the two failed, `seed, season, date, cause, command`."""
    descriptions: dict[str, str]
    """Each scenario in a line."""


def stress(
    scenarios: WantedScenario | Iterable[WantedScenario] = BASELINE,
    *,
    rules: Wanted = DEFAULT_RULE,
    policies: Wanted = DEFAULT_POLICY,
    seasons: int = 200,
    seed: int = 1,
    risk: float | None = None,
    changes: Mapping[str, Any] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    folder: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> StressResult:
    """Score every rule under every policy, on the same synthetic seasons of each scenario.

    `changes` are laid over every scenario, as in `{"fishery": {"management": {"aim": 0.2}}}`.
    `jobs` is how many processes to use (-1: one for each core), unless a dask `scheduler` is
    given. Work saved in `folder` is not done again. `progress` hears of the seasons done so far.
    """
    check_seasons(seasons, seed, most=MOST_SEASONS)
    if jobs < 1 and jobs != -1:
        raise InputError(f"cannot work with {jobs} jobs. Give 1 or more, or -1 for every core.")
    found = find_scenarios(scenarios, changes)
    tried_rules = find_entrants("rule", rules, partial(map, find_rule))
    tried_policies = find_entrants("policy", policies, partial(find_managers, risk=risk))
    every_batch = _batches(len(found), seasons)
    with workers_starting(jobs if scheduler is None else 1, len(every_batch)):
        named = {
            one.name: Trial(
                one.settings,
                calibration_for(one),
                tried_rules.plugins,
                tried_policies.plugins,
                seed,
            )
            for one in found
        }
    trials = list(named.values())
    saved = None if folder is None else SavedRun(Path(folder), settings_of(named))

    def run(batches: Sequence[Batch]) -> Finished:
        if scheduler is None:
            return on_this_machine(trials, batches, jobs)
        return on_cluster(trials, batches, scheduler)

    tallies = [Tally(trial, seasons) for trial in trials]
    with closing(_in_order(every_batch, run, saved, progress)) as finished:
        for batch, outcomes in finished:
            tallies[batch.trial].add(batch.seasons, outcomes)

    replays = _Replays(tried_rules.typed, tried_policies.typed, seed, risk, possible=not changes)
    tables = [_tables(one, tally, replays) for one, tally in zip(found, tallies, strict=True)]
    rows, by_season, ranking, worst, failures = (
        pd.concat(dict(zip(named, parts, strict=True)), names=["scenario"])
        .reset_index("scenario")
        .reset_index(drop=True)
        for parts in zip(*tables, strict=True)
    )
    _warn_of_failures(failures)
    _warn_of_silence(rows)
    if saved:
        saved.save_tables([rows, by_season, failures])
    descriptions = {one.name: one.settings.description for one in found}
    return StressResult(rows, by_season, ranking, worst, failures, descriptions)


def _batches(trials: int, seasons: int) -> list[Batch]:
    return [
        Batch(trial, range(first, min(first + BATCH_SEASONS, seasons + 1)))
        for trial in range(trials)
        for first in range(1, seasons + 1, BATCH_SEASONS)
    ]


def _in_order(
    batches: Sequence[Batch],
    run: Callable[[Sequence[Batch]], Finished],
    saved: SavedRun | None,
    progress: Callable[[int, int], None],
) -> Finished:
    """Every batch's outcomes in turn, each saved as soon as it is finished."""
    to_run = saved.missing(batches) if saved else batches
    unsaved = set(to_run)
    total = sum(len(batch.seasons) for batch in batches)
    done = total - sum(len(batch.seasons) for batch in to_run)
    progress(done, total)
    early: dict[Batch, Outcomes] = {}
    with closing(run(to_run)) as finished:
        for batch in batches:
            if saved and batch not in unsaved:
                early[batch] = saved.load(batch)
            while batch not in early:
                arrived, outcomes = next(finished)
                early[arrived] = outcomes
                if saved:
                    saved.save(arrived, outcomes)
                done += len(arrived.seasons)
                progress(done, total)
            yield batch, early.pop(batch)
        if to_run:
            next(finished, None)  # lets the workers end in good order


@dataclass(frozen=True)
class _Replays:
    """Writes the shell command that replays a season; none if the shell cannot name its parts."""

    typed_rules: Mapping[str, str]
    typed_policies: Mapping[str, str]
    seed: int
    risk: float | None
    possible: bool

    def command(self, scenario: NamedScenario, season: int, rule: str, policy: str) -> str:
        typed_rule, typed_policy = self.typed_rules.get(rule), self.typed_policies.get(policy)
        if not (self.possible and typed_rule and typed_policy):
            return ""
        label = f"{scenario.name}-{rule}-{policy}-{self.seed}-{season}"
        folder = re.sub(r"[^\w-]+|^-", "_", label.replace(f"-{DEFAULT_POLICY}-", "-"))
        simulate = ["aafms", "simulate", scenario.wanted, "--seed", str(self.seed)]
        simulate += ["--start", str(season), "--seasons", "1", "-o", folder]
        if typed_policy != DEFAULT_POLICY:
            simulate += ["--policy", typed_policy, "--rule", typed_rule]
        if typed_policy == "risk" and self.risk is not None:
            simulate += ["--risk", str(self.risk)]
        replay = ["aafms", "replay", str(FIRST_YEAR), "--record", folder, "--rule", typed_rule]
        replay += ["--calibration", f"{folder}/{CALIBRATION_FILE}"]
        return f"{shlex.join(simulate)} && {shlex.join(replay)}"


def _tables(scenario: NamedScenario, tally: Tally, replays: _Replays) -> list[pd.DataFrame]:
    """One scenario's part of each of the result's tables."""
    by_season = tally.seasons()
    scored = by_season.dropna(subset="mape")
    worst = scored.loc[
        scored.groupby(["rule", "policy"], sort=False)["mape"].idxmax(),
        ["rule", "policy", "season", "total", "mape", "bias"],
    ]
    failures = tally.failures()
    for table in (worst, failures):
        seasons = zip(table["season"], table["rule"], table["policy"], strict=True)
        table["command"] = pd.array([replays.command(scenario, *one) for one in seasons], dtype=str)
    return [tally.rows(), by_season, tally.ranking(), worst, failures]


def _warn_of_failures(failures: pd.DataFrame) -> None:
    names = failures["rule"].where(failures["kind"] == "rule", failures["policy"])
    for (kind, name), own in failures.groupby(["kind", names], sort=False):
        first, seasons = own.iloc[0], len(own.drop_duplicates(["scenario", "season"]))
        warn(
            f"The {kind} '{name}' failed in {seasons:,} of the seasons, which are left out of its "
            f"scores. The first is season {first['season']} of {first['scenario']} with seed "
            f"{first['seed']}, on {first['date']}: {first['cause'].rstrip('.')}."
        )


def _warn_of_silence(rows: pd.DataFrame) -> None:
    silent = rows[(rows["metric"] == "missing") & (rows["value"] > 0)]
    for rule, own in silent.groupby("rule", sort=False):
        dates = ", ".join(sorted(set(own["date"]) - {WHOLE_SEASON}))
        warn(
            f"The rule '{rule}' did not always have an estimate on {dates}. "
            "Each missing one is scored as an error of 100%."
        )
