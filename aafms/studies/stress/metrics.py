"""The scores of each season of a batch. NaN is no score, never a good one."""

import math
from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.fishery import Fishery
from aafms.studies import scoring
from aafms.studies.stress.trial import Outcomes

RULE_METRICS = ("mape", "bias", "wis", "cover80")
POLICY_METRICS = ("catch", "below_goal", "above_goal")
POLICY_AXIS, RULE_AXIS = 1, 2


class Scores(NamedTuple):
    """Each season's score, and how many cases it is the mean of."""

    value: Floats
    cases: Floats | float = 1.0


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


def mean_known(values: Floats) -> Scores:
    """The mean along the last axis of what is not NaN."""
    known = np.isfinite(values).sum(axis=-1).astype(float)
    return Scores(np.nansum(values, axis=-1) / np.where(known, known, np.nan), known)


def rule_scores(outcomes: Outcomes, calibration: Calibration | None) -> dict[str, Floats]:
    """(season, policy, rule, scored date). A `_diff` is this rule's score less the first rule's;
    a `_gain` is the prior's error less the rule's."""
    run, catchability, lag, mean_day = np.moveaxis(outcomes.truth, -1, 0)[..., None]
    total, fish_per_index, lag_days, day = np.moveaxis(outcomes.estimates, (-2, -1), (0, 1))
    failed = np.isnan(total[0]).all(axis=-1, keepdims=True)
    missing = np.isnan(total[0]) & ~failed
    median = np.where(missing, 0, total[0])  # an error of 100%, so that silence never pays
    covered = scoring.covered(total[1], total[2], run)
    gives_intervals = np.isfinite(covered).any(axis=-1, keepdims=True)
    prior = prior_lag_days = math.nan
    if calibration and calibration.fish_per_index:
        prior, prior_lag_days = calibration.fish_per_index.median, calibration.lag_days.mean
    catchability_error = scoring.absolute_percentage_error(fish_per_index[0], catchability)
    prior_error = scoring.absolute_percentage_error(prior, catchability)
    lag_error = np.abs(lag_days[0] - lag)
    scores = {
        "mape": scoring.absolute_percentage_error(median, run),
        "bias": scoring.percentage_error(total[0], run),
        "wis": 100 * scoring.weighted_interval_score(median, total[1], total[2], run) / run,
        "cover80": np.where(missing & gives_intervals, 0, covered),
        "missing": np.where(failed, np.nan, missing),
        "fish_per_index_mape": catchability_error,
        "fish_per_index_gain": prior_error - catchability_error,
        "fish_per_index_cover80": scoring.covered(
            fish_per_index[1], fish_per_index[2], catchability
        ),
        "lag_mae": lag_error,
        "lag_gain": np.abs(prior_lag_days - lag) - lag_error,
        "lag_cover80": scoring.covered(lag_days[1], lag_days[2], lag),
        "mean_date_mae": np.abs(day[0] - mean_day),
    }
    return scores | {
        f"{name}_diff": _less_first(scores[name], RULE_AXIS) for name in ("mape", "wis")
    }


def policy_scores(outcomes: Outcomes, fishery: Fishery) -> dict[str, Scores]:
    """(season, policy, rule). A `_diff` is this policy's score less the first policy's."""
    catch, escapement, least, hours_open, early, middle = np.moveaxis(outcomes.districts, -1, 0)
    goals = [district.escapement_goal or () for district in fishery.districts.values()]
    lower, upper = np.transpose([(*goal, math.inf)[:2] for goal in goals])
    played = np.isfinite(catch)
    below, above, swamped = escapement < lower, escapement > upper, least > upper

    def among(cases: np.ndarray, values: np.ndarray) -> Scores:
        return mean_known(np.where(played & cases, values, np.nan))

    with np.errstate(divide="ignore", invalid="ignore"):  # only in the cases that are left out
        scores = {
            "catch": Scores(catch.sum(axis=-1)),
            "below_goal": among(played, below),
            "above_goal": among(played, above),
            "below_goal_in_reach": among(catch + escapement >= lower, below),
            "miss_depth": among(below, 1 - escapement / lower),
            "fleet_swamped": among(played, swamped),
            "above_goal_in_reach": among(~swamped, above),
            "escapement": Scores(escapement.sum(axis=-1)),
            "escapement_early": among(escapement > 0, early / escapement),
            "escapement_middle": among(escapement > 0, middle / escapement),
            "escapement_late": among(escapement > 0, 1 - (early + middle) / escapement),
            "hours_open": among(played, hours_open),
        }
    return scores | {
        f"{name}_diff": Scores(_less_first(scores[name].value, POLICY_AXIS), scores[name].cases)
        for name in (*POLICY_METRICS, "below_goal_in_reach")
    }


def _less_first(scores: Floats, axis: int) -> Floats:
    """Differences paired season by season. The first has none from itself."""
    differences = scores - scores.take([0], axis)
    np.moveaxis(differences, axis, 0)[0] = np.nan
    return differences
