"""Which rule is best, judged only on seasons that both of a pair finished."""

import numpy as np
import pandas as pd

from aafms.season.arrays import Floats
from aafms.studies.stress.metrics import RunningMean, Scores, mean_known

TIE_ERRORS = 2  # a rule ties with a better one unless it trails by this many Monte Carlo errors
_COLUMNS = [
    "wis",
    "rival",
    "behind",
    "mc_error",
    "best_or_tied",
    "failed",
    "shared_seasons",
    "shared_wis",
]


def rank_rules(by_season: pd.DataFrame) -> pd.DataFrame:
    """A row for each rule and policy, from one scenario's scores by season."""
    rules, policies = by_season["rule"].unique(), by_season["policy"].unique()
    wis = by_season["wis"].to_numpy(float).reshape(-1, len(policies), len(rules))
    rows = [
        (rule, policy, *_standing(wis[:, policy_at], rule_at, list(rules)))
        for rule_at, rule in enumerate(rules)
        for policy_at, policy in enumerate(policies)
    ]
    return pd.DataFrame(rows, columns=["rule", "policy", *_COLUMNS])


def _standing(wis: Floats, own: int, rules: list[str]) -> tuple[object, ...]:
    """`wis` is (season, rule), and NaN where the rule failed.

    A rule that gives up where another goes on is never best. It may have failed just where it would
    have done worst, which flatters it even in the seasons that are left.
    """
    finished = np.isfinite(wis)
    gaps = wis[:, [own]] - wis
    gaps[:, own] = np.nan
    paired = RunningMean()
    paired.add(Scores(gaps))
    gap, error, shared = paired.result()
    is_beaten = (gap > TIE_ERRORS * np.nan_to_num(error)).any()
    gave_up = (finished.any(axis=1) & ~finished[:, own]).any()
    is_best = bool(finished[:, own].any() and not (is_beaten or gave_up))
    mean, failed = float(mean_known(wis[:, own]).value), int((~finished[:, own]).sum())
    if not shared.any():
        return mean, None, np.nan, np.nan, is_best, failed, 0, np.nan
    rival = int(np.nanargmax(gap))
    shared_wis = np.nanmean(wis[finished[:, rival], own])
    behind = rules[rival], gap[rival], error[rival]
    return mean, *behind, is_best, failed, int(shared[rival]), shared_wis
