"""Adding up one scenario's batches, in memory that does not hold every estimate."""

from collections import defaultdict
from itertools import product

import numpy as np
import pandas as pd

from aafms.season.arrays import Floats
from aafms.season.calendar import COMMON_YEAR
from aafms.studies.stress.metrics import (
    POLICY_METRICS,
    RULE_METRICS,
    Scores,
    mean_known,
    policy_scores,
    rule_scores,
)
from aafms.studies.stress.trial import Fault, Outcomes, Trial

WHOLE_SEASON = "season"
TIE_ERRORS = 2  # a rule ties with a better one unless it trails by this many Monte Carlo errors
_KEPT = (*RULE_METRICS, *POLICY_METRICS, "below_goal_in_reach", "escapement")


class RunningMean:
    """The mean over all cases, and its Monte Carlo error, from running sums over seasons.

    The season is the unit of chance: the cases within one, such as its districts, are not
    independent. So the error is that of a ratio of two sums, which for one case a season is the
    usual standard error.
    """

    def __init__(self) -> None:
        self._sums: Floats = np.zeros(())

    def add(self, scores: Scores) -> None:
        """Take in scores whose first axis is the season."""
        known = np.isfinite(scores.value)
        cases = known * scores.cases
        summed = np.where(known, scores.value, 0) * cases
        terms = [known, cases, summed, cases**2, cases * summed, summed**2]
        self._sums = self._sums + np.sum(terms, axis=1)

    def result(self) -> tuple[Floats, Floats, Floats]:
        """The mean, its Monte Carlo error and the seasons behind them."""
        seasons, cases, summed, cases_squared, crossed, summed_squared = self._sums
        mean = summed / np.where(cases, cases, np.nan)
        scatter = (summed_squared - 2 * mean * crossed + mean**2 * cases_squared).clip(0)
        error = np.sqrt(scatter * seasons / np.where(seasons > 1, seasons - 1, np.nan)) / cases
        return mean, error, seasons


class Tally:
    """One scenario's scores. Batches must come in order, so that rounding is always the same."""

    def __init__(self, trial: Trial, seasons: int) -> None:
        self._trial = trial
        self._by_rule: dict[str, RunningMean] = defaultdict(RunningMean)
        self._by_policy: dict[str, RunningMean] = defaultdict(RunningMean)
        self._wis_between_rules = RunningMean()
        self._kept = np.empty((seasons, len(trial.policies), len(trial.rules), 2 + len(_KEPT)))
        self._faults: list[Fault] = []

    def add(self, seasons: range, outcomes: Outcomes) -> None:
        by_date = rule_scores(outcomes, self._trial.calibration)
        by_season = {name: Scores(mean_known(scores).value) for name, scores in by_date.items()}
        for name, scores in by_date.items():
            dated = np.concatenate([scores, by_season[name].value[..., None]], axis=-1)
            self._by_rule[name].add(Scores(dated))
        wis = by_season["wis"].value
        self._wis_between_rules.add(Scores(wis[..., None] - wis[..., None, :]))
        for name, whole in policy_scores(outcomes, self._trial.scenario.fishery).items():
            self._by_policy[name].add(whole)
            by_season[name] = whole
        kept = [by_season[name].value for name in _KEPT]
        in_reach = np.asarray(by_season["below_goal_in_reach"].cases)
        rows = slice(seasons[0] - 1, seasons[-1])
        self._kept[rows] = np.stack([outcomes.truth[..., 0], *kept, in_reach], axis=-1)
        self._faults += outcomes.faults

    def rows(self) -> pd.DataFrame:
        """A row for each rule, policy, date and metric. Extra metrics with no score have none."""
        dates = [*self._trial.scenario.fishery.scored_dates, WHOLE_SEASON]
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
            [
                range(1, len(self._kept) + 1),
                [policy.name for policy in self._trial.policies],
                [rule.name for rule in self._trial.rules],
            ],
            names=["season", "policy", "rule"],
        )
        columns = ["total", *_KEPT, "districts_in_reach"]
        return pd.DataFrame(self._kept.reshape(len(labels), -1), labels, columns).reset_index()

    def ranking(self) -> pd.DataFrame:
        """How far each rule's WIS trails the best of the others, in seasons that both finished."""
        wis = self._by_rule["wis"].result()[0][..., -1]
        gaps, errors, _ = self._wis_between_rules.result()
        rows = []
        for at, rule, policy in self._pairs():
            gap, error = gaps[at].copy(), errors[at]
            gap[at[1]] = np.nan
            tied = bool(
                np.isfinite(wis[at]) and not (gap > TIE_ERRORS * np.nan_to_num(error)).any()
            )
            rival = int(np.nanargmax(gap)) if np.isfinite(gap).any() else None
            behind: tuple[object, ...] = (None, np.nan, np.nan)
            if rival is not None:
                behind = (self._trial.rules[rival].name, gap[rival], error[rival])
            rows.append((rule, policy, wis[at], *behind, tied))
        columns = ["rule", "policy", "wis", "rival", "behind", "mc_error", "best_or_tied"]
        return pd.DataFrame(rows, columns=columns)

    def failures(self) -> pd.DataFrame:
        """A row for each failure of a rule or a policy."""
        trial = self._trial
        calendar = trial.scenario.fishery.calendar(COMMON_YEAR)
        rows = [
            (
                trial.rules[fault.rule].name,
                trial.policies[fault.policy].name,
                "policy" if fault.by_policy else "rule",
                trial.seed,
                fault.season,
                f"{calendar.date(fault.day):%m-%d}",
                fault.cause,
            )
            for fault in self._faults
        ]
        columns = ["rule", "policy", "kind", "seed", "season", "date", "cause"]
        return pd.DataFrame(rows, columns=columns).astype({"seed": object, "season": int})

    def _pairs(self) -> list[tuple[tuple[int, int], str, str]]:
        return [
            ((policy_at, rule_at), rule.name, policy.name)
            for (rule_at, rule), (policy_at, policy) in product(
                enumerate(self._trial.rules), enumerate(self._trial.policies)
            )
        ]

    def _failed(self, at: tuple[int, int], metric: str) -> int:
        return int(np.isnan(self._kept[:, *at, 1 + _KEPT.index(metric)]).sum())
