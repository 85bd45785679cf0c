"""Sampling error in a cohort's counts.

The fates of smolts are multinomial, and the observed shares estimate their chances (Henry 1978,
eqs 9-16). Drawing the fates again and solving each draw shows how far chance alone moves a rate.
The chi-square test of Lander & Henry (1973, Table 8) asks whether two marks were caught alike.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aafms.bounds import positive_array, require_strict_share, require_whole_fish
from aafms.cohort.model import Cohort
from aafms.cohort.solution import Solution
from aafms.errors import InputError, warn

FEWEST_DRAWS, MOST_DRAWS = 50, 1_000_000


class Intervals(NamedTuple):
    """Percentile intervals by symbol, from the draws that could be solved."""

    low: dict[str, float]
    high: dict[str, float]
    refused_draws: int


def bootstrap(
    cohort: Cohort,
    estimator: Callable[[Cohort], Solution],
    rng: np.random.Generator,
    draws: int = 1000,
    level: float = 0.95,
) -> Intervals:
    """Draw the smolts' fates again from the multinomial, and solve each draw.

    The intervals hold chance in the counts alone. The assumption that closes the model, and the
    error of a catch expanded from samples, usually matter more.

    Args:
        cohort: The smolts, returns and catches.
        estimator: A function that solves a cohort.
        rng: The source of chance.
        draws: How many to draw.
        level: The share that an interval holds.

    Returns:
        The ends of each quantity's interval.

    Examples:
        >>> ends = cohort.bootstrap(coho, lambda one: cohort.limit_mean(one, months), rng, 50)
    """
    check_bootstrap(draws, level)
    require_whole_fish(cohort.smolts)
    values: dict[str, list[float]] = defaultdict(list)
    names = estimator(cohort).quantities
    shares = [fish / cohort.smolts for fish in cohort.recoveries]
    ages = len(cohort.returns)
    refused = 0
    for *fates, _ in rng.multinomial(int(cohort.smolts), [*shares, 0], size=draws).tolist():
        try:
            found = estimator(Cohort(cohort.smolts, fates[:ages], fates[ages:] or None))
        except InputError:
            refused += 1
            continue
        for name in filter(found.__contains__, names):
            values[name].append(found[name])
    fewest = min(len(values[name]) for name in names)
    if fewest < FEWEST_DRAWS / 2:
        raise InputError(
            f"only {fewest} of {draws:,} bootstrap draws could be solved, too few for an interval. "
            "Give the counts in fish, or make more draws."
        )
    if fewest < draws:
        warn(
            f"{draws - fewest:,} of {draws:,} bootstrap draws broke a bound or had an empty "
            "return. The intervals come from the rest, and are too narrow."
        )
    ends = (1 - level) / 2, (1 + level) / 2
    low, high = ({name: float(np.quantile(values[name], end)) for name in names} for end in ends)
    return Intervals(low, high, refused)


def check_bootstrap(draws: int, level: float) -> None:
    if not FEWEST_DRAWS <= draws <= MOST_DRAWS:
        raise InputError(
            f"a bootstrap needs from {FEWEST_DRAWS} to {MOST_DRAWS:,} draws, not {draws:,}."
        )
    require_strict_share("the level", level)


class ChiSquare(NamedTuple):
    statistic: float
    p_value: float


def compare_recoveries(counts: ArrayLike) -> ChiSquare:
    """Pearson's test that two marks fall alike on two fisheries, without continuity correction.

    `counts` is 2 x 2, as in Lander & Henry's Table 8.

    Args:
        counts: The recoveries of each mark in each fishery.

    Returns:
        The statistic and its p-value.

    Examples:
        >>> round(float(cohort.compare_recoveries([[30, 10], [20, 20]]).statistic), 3)
        5.333
    """
    observed = positive_array("a count of recoveries", counts, or_zero=True)
    if observed.shape != (2, 2):
        raise InputError(f"the recoveries must be a 2 x 2 table, not of shape {observed.shape}.")
    expected = np.outer(observed.sum(axis=1), observed.sum(axis=0))
    if not expected.all():
        raise InputError("every row and column of recoveries must add to more than 0.")
    expected /= observed.sum()
    statistic = float(((observed - expected) ** 2 / expected).sum())
    return ChiSquare(statistic, math.erfc(math.sqrt(statistic / 2)))
