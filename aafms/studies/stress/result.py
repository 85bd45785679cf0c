"""A stress test's tables, and what its reader must be told about them."""

import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from aafms.errors import warn
from aafms.studies.simulate import CALIBRATION_FILE
from aafms.studies.stress.ranking import rank_rules
from aafms.studies.stress.tally import WHOLE_SEASON, Tally
from aafms.studies.synthetic import DEFAULT_POLICY
from aafms.text import as_sentence
from aafms.world.synthetic import FIRST_YEAR


def no_warnings() -> pd.DataFrame:
    """The table of warnings, with no rows."""
    names = "scenario rule policy kind seed season date warning evenings"
    return pd.DataFrame(columns=names.split())


@dataclass(frozen=True)
class StressResult:
    """What a stress test found. Every table starts with a `scenario` column."""

    rows: pd.DataFrame
    """`rule, policy, date, metric, value, mc_error, seasons, failed`."""
    seasons: pd.DataFrame
    """`season, policy, rule`, the true `total`, and that season's main scores; NaN if it failed."""
    ranking: pd.DataFrame
    """`rule, policy, wis`; how far it is `behind` its strongest `rival`, with the paired
    `mc_error`; `best_or_tied`; the seasons that it `failed`; and the `shared_seasons` that it and
    that rival both finished, with its `shared_wis` in those."""
    worst: pd.DataFrame
    """`rule, policy, season, total, mape, bias`, and the `command` that replays that season."""
    failures: pd.DataFrame
    """`rule, policy`, which `kind` of the two failed, `seed, season, date, cause, command`."""
    descriptions: dict[str, str]
    """Each scenario in a line."""
    warnings: pd.DataFrame = field(default_factory=no_warnings)
    """`rule, policy`, which `kind` of the two warned, `seed, season`, the first `date`, the
    `warning`, and on how many `evenings` of that season it was given."""
    is_old: bool = False
    """Whether these are saved results of an earlier aafms, with its own world and rules."""


class Tables(NamedTuple):
    """What is saved of a result, in the order of `saved.TABLE_FILES`."""

    rows: pd.DataFrame
    seasons: pd.DataFrame
    failures: pd.DataFrame
    warnings: pd.DataFrame


@dataclass(frozen=True)
class Replays:
    """Writes the shell command that replays a season; none if the shell cannot name its parts."""

    typed_scenarios: Mapping[str, str]
    typed_rules: Mapping[str, str]
    typed_policies: Mapping[str, str]
    seed: int
    risk: float | None

    def __call__(self, scenario: str, season: int, rule: str, policy: str) -> str:
        typed_rule, typed_policy = self.typed_rules.get(rule), self.typed_policies.get(policy)
        if not (scenario in self.typed_scenarios and typed_rule and typed_policy):
            return ""
        label = f"{scenario}-{rule}-{policy}-{self.seed}-{season}"
        folder = re.sub(r"[^\w-]+|^-", "_", label.replace(f"-{DEFAULT_POLICY}-", "-"))
        simulate = ["aafms", "simulate", self.typed_scenarios[scenario], "--seed", str(self.seed)]
        simulate += ["--start", str(season), "--seasons", "1", "-o", folder]
        if typed_policy != DEFAULT_POLICY:
            simulate += ["--policy", typed_policy, "--rule", typed_rule]
        if typed_policy == "risk" and self.risk is not None:
            simulate += ["--risk", str(self.risk)]
        replay = ["aafms", "replay", str(FIRST_YEAR), "--record", folder, "--rule", typed_rule]
        replay += ["--calibration", f"{folder}/{CALIBRATION_FILE}"]
        return f"{shlex.join(simulate)} && {shlex.join(replay)}"


def tables_of(tallies: Mapping[str, Tally]) -> Tables:
    """Every scenario's tables, one below the other."""
    parts = (Tally.rows, Tally.seasons, Tally.failures, Tally.warnings)
    return Tables(*(_stacked({name: part(one) for name, one in tallies.items()}) for part in parts))


def result_of(
    tables: Tables,
    descriptions: dict[str, str],
    replay: Callable[[str, int, str, str], str] | None,
) -> StressResult:
    """Rank the rules, and warn of what went wrong. Old results have no `replay`."""
    scenarios = tables.seasons.groupby("scenario", sort=False)
    ranking = _stacked({str(name): rank_rules(own) for name, own in scenarios})
    scored = tables.seasons.dropna(subset="mape")
    worst = scored.loc[
        scored.groupby(["scenario", "rule", "policy"], sort=False)["mape"].idxmax(),
        ["scenario", "rule", "policy", "season", "total", "mape", "bias"],
    ].reset_index(drop=True)
    for table in (worst, tables.failures):
        seasons = table[["scenario", "season", "rule", "policy"]].itertuples(index=False)
        table["command"] = pd.array([replay(*one) if replay else "" for one in seasons], dtype=str)
    played = len(tables.seasons.drop_duplicates(["scenario", "season"]))
    _warn_of(
        tables.failures, "cause", "failed in {:,} of the seasons, which are left out of its scores"
    )
    _warn_of(tables.warnings, "warning", f"gave warnings in {{:,}} of the {played:,} seasons")
    _warn_of_silence(tables.rows)
    rows, by_season, failures, warnings = tables
    return StressResult(
        rows, by_season, ranking, worst, failures, descriptions, warnings, is_old=replay is None
    )


def _stacked(by_scenario: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    stacked = pd.concat(by_scenario, names=["scenario"])
    return stacked.reset_index("scenario").reset_index(drop=True)


def _warn_of(events: pd.DataFrame, words: str, happened: str) -> None:
    """One warning for each rule or policy. `happened` has a place for the count of seasons."""
    names = events["rule"].where(events["kind"] == "rule", events["policy"])
    for (kind, name), own in events.groupby(["kind", names], sort=False):
        first, seasons = own.iloc[0], len(own.drop_duplicates(["scenario", "season"]))
        warn(
            f"The {kind} '{name}' {happened.format(seasons)}. "
            f"The first is season {first['season']} of {first['scenario']} with seed "
            f"{first['seed']}, on {first['date']}: {as_sentence(first[words])}"
        )


def _warn_of_silence(rows: pd.DataFrame) -> None:
    silent = rows[(rows["metric"] == "missing") & (rows["value"] > 0)]
    for rule, own in silent.groupby("rule", sort=False):
        dates = ", ".join(sorted(set(own["date"]) - {WHOLE_SEASON}))
        warn(
            f"The rule '{rule}' did not always have an estimate on {dates}. "
            "Each missing one is scored as an error of 100%."
        )
