"""The stress test from start to finish."""

import sys
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from aafms.errors import InputError
from aafms.estimators.registry import DEFAULT_RULE, find_rule
from aafms.season.user_code import reload_user_files
from aafms.studies.stress.entrants import Wanted, find_entrants, find_scenarios
from aafms.studies.stress.interrupts import interrupts_deferred
from aafms.studies.stress.old_results import old_tables
from aafms.studies.stress.result import Replays, StressResult, result_of, tables_of
from aafms.studies.stress.saved import SavedRun, holds_old_results
from aafms.studies.stress.tally import Lineup, Tally
from aafms.studies.stress.trial import Batch, Outcomes, Trial
from aafms.studies.stress.watch import naming_stalls, noting_files, stalled_calls
from aafms.studies.stress.workers import Caller, Finished, on_cluster, on_this_machine
from aafms.studies.synthetic import DEFAULT_POLICY, calibration_for, check_seasons, find_managers
from aafms.text import for_terminal
from aafms.world.catalogue import BASELINE, WantedScenario

BATCH_SEASONS = 10
MOST_SEASONS = 1_000_000


def _tell(sentence: str) -> None:
    print(for_terminal(sentence), file=sys.stderr, flush=True)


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
    notify: Callable[[str], None] = _tell,
    cancel: threading.Event | None = None,
) -> StressResult:
    """Score every rule under every policy, on the same synthetic seasons of each scenario.

    Args:
        scenarios: Shipped names, TOML files, or `"all"`. `"mine.toml+late-run"` lays a shipped
            stress over a scenario, and `"mine.toml+all"` lays each in turn.
        rules: Names, `"file.py:name"`, functions, classes or instances. A dict names them.
        policies: Likewise.
        seasons: How many of each scenario.
        seed: The same seed always gives the same fish and weather.
        risk: The chance of missing a goal that the policy `risk` accepts.
        changes: Settings to lay over every scenario, as in `{"timing": {"days_late": 3}}`.
        jobs: How many processes to use. -1 is one for each core.
        scheduler: The address of a dask scheduler, to use its workers instead.
        folder: Where to save work as it is done. Work that is there already is not done again.
        progress: Is told the seasons done so far, and the seasons in all.
        notify: Is told, from another thread, of a rule that hangs or a cluster without workers.
            By default that goes to standard error.
        cancel: Set it from another thread to stop the run, which then raises
            `concurrent.futures.CancelledError`. Work saved in `folder` is kept.

    Returns:
        The scores as `rows`, with the tables `seasons`, `ranking`, `worst`, `failures` and
        `warnings`.

    Examples:
        >>> result = aafms.stress("late-run", rules=["preseason", "ratio"], seasons=10)
        >>> result.ranking["rule"].tolist()
        ['preseason', 'ratio']
        >>> scores = result.rows.query("date == 'season' and metric == 'mape'")
        >>> scores["seasons"].tolist()
        [10, 10]
    """
    check_seasons(seasons, seed, most=MOST_SEASONS)
    seasons, seed = int(seasons), int(seed)  # JSON cannot hold numpy's
    if jobs < 1 and jobs != -1:
        raise InputError(f"cannot work with {jobs} jobs. Give 1 or more, or -1 for every core.")
    found = {one.name: one for one in find_scenarios(scenarios, changes)}
    descriptions = {name: one.settings.description for name, one in found.items()}
    fisheries = {name: one.settings.fishery for name, one in found.items()}
    batches, caller = _batches(len(found), seasons), Caller(notify, cancel or threading.Event())
    with ExitStack() as running:
        running.enter_context(naming_stalls(stalled_calls, notify))
        reload_user_files()
        with noting_files(folder is not None) as files_loaded:
            tried_rules = find_entrants("rule", rules, partial(map, find_rule))
            tried_policies = find_entrants("policy", policies, partial(find_managers, risk=risk))
        lineup = Lineup(tried_rules.names, tried_policies.names, seed)
        if folder is not None and holds_old_results(Path(folder), list(found), lineup):
            return result_of(old_tables(Path(folder), fisheries, lineup), descriptions, None)

        workers = running.enter_context(
            on_cluster(scheduler, caller)
            if scheduler is not None
            else on_this_machine(jobs, len(batches), caller)
        )
        entrants = tried_rules.plugins, tried_policies.plugins
        trials = {
            name: Trial(name, one.settings, calibration_for(one), *entrants, seed, bool(folder))
            for name, one in found.items()
        }
        saved = None if folder is None else SavedRun(Path(folder), trials)
        if saved:
            saved.note_files(files_loaded)
            running.callback(saved.note_memories)
        tallies = [
            Tally(fisheries[name], lineup, one.calibration, seasons) for name, one in trials.items()
        ]
        run = partial(workers, list(trials.values()))
        with closing(_in_order(batches, run, saved, progress)) as finished:
            for batch, outcomes in finished:
                tallies[batch.trial].add(batch.seasons, outcomes)

    tables = tables_of(dict(zip(found, tallies, strict=True)))
    typed_scenarios = {} if changes else {name: one.wanted for name, one in found.items()}
    replays = Replays(typed_scenarios, tried_rules.typed, tried_policies.typed, seed, risk)
    result = result_of(tables, descriptions, replays)
    if saved:
        with interrupts_deferred():
            saved.save_tables(tables)
    return result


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
                    with interrupts_deferred():
                        saved.save(arrived, outcomes)
                done += len(arrived.seasons)
                progress(done, total)
            yield batch, early.pop(batch)
