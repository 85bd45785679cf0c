"""A stress test at the terminal: its progress, and a summary of its result."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import pandas as pd
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from aafms.cli.output import print_table, say, tell
from aafms.studies.stress.study import StressResult
from aafms.studies.stress.tally import TIE_ERRORS, WHOLE_SEASON

_LINES_IN_A_LOG = 5
_PAIR = ["scenario", "rule", "policy"]

Columns = Mapping[str, tuple[str, float, str]]
"""By heading: the metric, what to multiply it by, and its format."""

_RULE_COLUMNS: Columns = {
    "error %": ("mape", 1, ".1f"),
    "bias %": ("bias", 1, "+.1f"),
    "WIS": ("wis", 1, ".1f"),
    "WIS less first": ("wis_diff", 1, "+.1f"),
    "80% covers": ("cover80", 100, ".0f"),
}
_POLICY_COLUMNS: Columns = {
    "catch (million)": ("catch", 1e-6, ".2f"),
    "less first": ("catch_diff", 1e-6, "+.2f"),
    "below goal %": ("below_goal", 100, ".1f"),
    "when in reach": ("below_goal_in_reach", 100, ".1f"),
    "above goal %": ("above_goal", 100, ".1f"),
}


@contextmanager
def progress_shown() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; in a log, a few lines. Both go to standard error."""
    if sys.stderr.isatty():
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("Seasons", total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    told: set[int] = set()

    def log(done: int, total: int) -> None:
        if (step := _LINES_IN_A_LOG * done // total) not in told:
            told.add(step)
            tell(f"{done:,} of {total:,} seasons done")

    yield log


def show_stress(result: StressResult, with_policies: bool) -> None:
    """Whole-season scores, and where each rule did worst."""
    whole = result.rows[result.rows["date"] == WHOLE_SEASON]
    rules = _summary(whole, _RULE_COLUMNS)
    if whole["rule"].nunique() > 1:
        best = result.ranking.set_index(_PAIR)["best_or_tied"]
        rules["best"] = best.map({True: "*", False: ""})
    _print(rules, "Rules: the total run over the scored dates (Monte Carlo errors in brackets)")
    say("WIS, the weighted interval score, is in percent of the run; lower is better.")
    if "best" in rules:
        say(f"* marks the best WIS, and any within {TIE_ERRORS} paired errors of it.")
    if with_policies:
        say()
        _print(_summary(whole, _POLICY_COLUMNS), "Policies: goals are by district-season")
    worst = result.worst.sort_values("mape", ascending=False, kind="stable").drop_duplicates("rule")
    for one in worst.sort_index().to_dict("records"):
        say(
            f"\nWorst for {one['rule']}: season {one['season']} of {one['scenario']}, "
            f"error {one['mape']:.0f}%. To replay it:\n  {one['command']}"
        )


def _summary(whole: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """A row for each scenario, rule and policy, with those of `columns` that have a score."""
    by_metric = {name: own.set_index(_PAIR) for name, own in whole.groupby("metric")}
    first = by_metric[next(iter(columns.values()))[0]]
    table = pd.DataFrame(index=first.index)
    for heading, (metric, factor, spec) in columns.items():
        if metric in by_metric:
            own = by_metric[metric].reindex(first.index)
            figures = zip(factor * own["value"], factor * own["mc_error"], strict=True)
            table[heading] = [_with_error(value, error, spec) for value, error in figures]
    if first["failed"].any():
        table["failed"] = first["failed"]
    return table


def _with_error(value: float, error: float, spec: str) -> str:
    if math.isnan(value):
        return ""
    return f"{value:{spec}}" + ("" if math.isnan(error) else f" ({error:{spec.lstrip('+')}})")


def _print(summary: pd.DataFrame, title: str) -> None:
    table = summary.reset_index()
    if table["policy"].nunique() == 1 and "WIS" in table:
        table = table.drop(columns="policy")
    print_table(list(table.columns), table.itertuples(index=False), title)
