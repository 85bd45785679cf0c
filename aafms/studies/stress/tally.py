"""Adding up one scenario's batches, in memory that does not hold every estimate."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aafms.season.calendar import COMMON_YEAR
from aafms.season.calibration import Calibration
from aafms.season.fishery import Fishery
from aafms.studies.stress.metrics import (
    POLICY_METRICS,
    RULE_METRICS,
    RunningMean,
    Scores,
    mean_known,
    policy_scores,
    rule_scores,
)
from aafms.studies.stress.trial import Fault, Outcomes, Warned

WHOLE_SEASON = "season"
_KEPT = (*RULE_METRICS, *POLICY_METRICS, "below_goal_in_reach", "escapement")


class Lineup(NamedTuple):
    """The names of those on trial, and the seed of their seasons."""

    rules: Sequence[str]
    policies: Sequence[str]
    seed: int


class Tally:
    """One scenario's scores. Batches must come in order, so that rounding is always the same."""

    def __init__(
        self, fishery: Fishery, lineup: Lineup, calibration: Calibration | None, seasons: int
    ) -> None:
        self._fishery, self._lineup, self._calibration = fishery, lineup, calibration
        self._by_rule: dict[str, RunningMean] = defaultdict(RunningMean)
        self._by_policy: dict[str, RunningMean] = defaultdict(RunningMean)
        self._kept = np.empty((seasons, len(lineup.policies), len(lineup.rules), 2 + len(_KEPT)))
        self._faults: list[Fault] = []
        self._warnings: list[Warned] = []

    def add(self, seasons: range, outcomes: Outcomes) -> None:
        by_date = rule_scores(outcomes, self._calibration)
        by_season = {name: Scores(mean_known(scores).value) for name, scores in by_date.items()}
        for name, scores in by_date.items():
            dated = np.concatenate([scores, by_season[name].value[..., None]], axis=-1)
            self._by_rule[name].add(Scores(dated))
        for name, whole in policy_scores(outcomes, self._fishery).items():
            self._by_policy[name].add(whole)
            by_season[name] = whole
        kept = [by_season[name].value for name in _KEPT]
        in_reach = np.asarray(by_season["below_goal_in_reach"].cases)
        rows = slice(seasons[0] - 1, seasons[-1])
        self._kept[rows] = np.stack([outcomes.truth[..., 0], *kept, in_reach], axis=-1)
        self._faults += outcomes.faults
        self._warnings += outcomes.warnings

    def rows(self) -> pd.DataFrame:
        """A row for each rule, policy, date and metric. Extra metrics with no score have none."""
        dates = [*self._fishery.scored_dates, WHOLE_SEASON]
        by_rule = {name: np.stack(mean.result(), -1) for name, mean in self._by_rule.items()}
        by_policy = {name: np.stack(mean.result(), -1) for name, mean in self._by_policy.items()}
        rows = []
        for at, rule, policy in self._pairs():
            rule_failed, policy_failed = self._failed(at, "mape"), self._failed(at, "catch")
            figures = [
                (date, name, *results[at][nth], rule_failed)
                for nth, date in enumerate(dates)
                for name, results in by_rule.items()
            ] + [
                (WHOLE_SEASON, name, *results[at], policy_failed)
                for name, results in by_policy.items()
            ]
            rows += [
                (rule, policy, date, name, value, error, int(seasons), failed)
                for date, name, value, error, seasons, failed in figures
                if seasons or name in (*RULE_METRICS, *POLICY_METRICS)
            ]
        columns = ["rule", "policy", "date", "metric", "value", "mc_error", "seasons", "failed"]
        return pd.DataFrame(rows, columns=columns)

    def seasons(self) -> pd.DataFrame:
        """A row for each season, policy and rule."""
        labels = pd.MultiIndex.from_product(
            [range(1, len(self._kept) + 1), self._lineup.policies, self._lineup.rules],
            names=["season", "policy", "rule"],
        )
        columns = ["total", *_KEPT, "districts_in_reach"]
        return pd.DataFrame(self._kept.reshape(len(labels), -1), labels, columns).reset_index()

    def failures(self) -> pd.DataFrame:
        """A row for each failure of a rule or a policy."""
        return self._dated(self._faults, ["cause"])

    def warnings(self) -> pd.DataFrame:
        """A row for each thing that a rule or a policy warned of in a season."""
        return self._dated(self._warnings, ["warning", "evenings"]).astype({"evenings": int})

    def _dated(self, events: Sequence[Fault | Warned], last_columns: list[str]) -> pd.DataFrame:
        (rules, policies, seed), calendar = self._lineup, self._fishery.calendar(COMMON_YEAR)
        dates = [f"{calendar.date(day):%m-%d}" for day in range(calendar.n_days)]
        kinds = ["rule", "policy"]
        rows = [
            (rules[rule], policies[policy], kinds[by_policy], seed, season, dates[day], *rest)
            for season, policy, rule, by_policy, day, *rest in map(list[Any], events)
        ]
        columns = ["rule", "policy", "kind", "seed", "season", "date", *last_columns]
        return pd.DataFrame(rows, columns=columns).astype({"seed": object, "season": int})

    def _pairs(self) -> list[tuple[tuple[int, int], str, str]]:
        return [
            ((policy_at, rule_at), rule, policy)
            for (rule_at, rule), (policy_at, policy) in product(
                enumerate(self._lineup.rules), enumerate(self._lineup.policies)
            )
        ]

    def _failed(self, at: tuple[int, int], metric: str) -> int:
        return int(np.isnan(self._kept[:, *at, 1 + _KEPT.index(metric)]).sum())
