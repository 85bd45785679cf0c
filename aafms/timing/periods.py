"""Management periods, and how far two stocks overlap.

A management period is the span of dates that holds a central share of a run, such as 80%. Mundy
(1979, Table 7) finds it from the normal curve, from Chebyshev's inequality and from the counts
themselves. He compares two stocks only by a graph, so the measures of overlap here are our own.
"""

import math
from typing import NamedTuple

import numpy as np

from aafms.errors import InputError, require_known
from aafms.timing.densities import Empirical, Normal, TimeDensity

PERIOD_METHODS = ("normal", "chebyshev", "empirical")
_ROUND_OFF = 1e-12
_TAIL = 1e-9  # the share of a curve that may be left beyond the days compared


class Period(NamedTuple):
    """The days from `first_day` to `last_day`, both included."""

    first_day: int
    last_day: int

    def share_of(self, run: TimeDensity) -> float:
        """The share of a run that passes within the period."""
        return float(run.cdf(self.last_day + 0.5) - run.cdf(self.first_day - 0.5))


class Overlap(NamedTuple):
    """How much two stocks are in each other's way."""

    gap_days: float
    """The second stock's mean less the first's."""
    shared: float
    """The sum over days of the smaller daily share: 0 for stocks apart, 1 for the same timing."""
    first_in_second: float
    """The share of the first stock that passes in the second's management period."""
    second_in_first: float


def management_period(run: TimeDensity, coverage: float = 0.8, method: str = "empirical") -> Period:
    """The days that enclose a central share of the run.

    `normal` and `chebyshev` use only the mean and variance; Chebyshev's holds for any shape, and is
    wide. `empirical` reads the run's own curve: as in Mundy's Table 7, each end is the last day
    whose cumulative share does not exceed its target.

    Args:
        run: The run's time density.
        coverage: The share of the run that a period encloses.
        method: One of the methods above.

    Returns:
        The period's first and last days.

    Examples:
        >>> timing.management_period(run, coverage=0.8)
        Period(first_day=11, last_day=14)
    """
    require_known("method", method, PERIOD_METHODS)
    if not 0 < coverage <= 1 - _TAIL:
        raise InputError(f"the coverage must be above 0 and below 1, as 0.8, not {coverage:g}.")
    if method == "empirical":
        first, last = (_last_day_within(run, (1 + side * coverage) / 2) for side in (-1, 1))
        period = Period(first, last)
        # A run of a day or two can pass both targets at once, leaving Mundy's days before it.
        return period if period.share_of(run) else Period(last + 1, last + 1)
    if method == "normal":
        reach = run.spread_days * Normal(0, 1).quantile((1 + coverage) / 2)
    else:
        reach = run.spread_days / math.sqrt(1 - coverage)
    return Period(_nearest_day(run.mean_day - reach), _nearest_day(run.mean_day + reach))


def overlap(
    first: TimeDensity, second: TimeDensity, coverage: float = 0.8, method: str = "empirical"
) -> Overlap:
    """Compare two stocks at one place. Move one there first, with `shifted`, if need be.

    Args:
        first: One stock's time density.
        second: The other's.
        coverage: The share of the run that a period encloses.
        method: One of the methods above.

    Returns:
        The gap between them, and the shares that coincide.

    Examples:
        >>> round(float(timing.overlap(run, run.shifted(2)).first_in_second), 3)
        0.672
    """
    ends = [run.quantile(share) for run in (first, second) for share in (_TAIL, 1 - _TAIL)]
    start, stop = math.floor(min(ends)), math.ceil(max(ends))
    shares = [run.daily_shares(stop - start + 1, start) for run in (first, second)]
    return Overlap(
        second.mean_day - first.mean_day,
        float(np.min(shares, axis=0).sum()),
        management_period(second, coverage, method).share_of(first),
        management_period(first, coverage, method).share_of(second),
    )


def pool(runs: list[Empirical], *, equal_weight: bool = False) -> Empirical:
    """Add runs day by day, as in Mundy's Table 6, so that big runs dominate.

    Use `equal_weight` for an index, whose scale differs between years. The pooled variance includes
    the movement of the mean from year to year.

    Args:
        runs: The runs, on the same scale of days.
        equal_weight: Whether each run counts alike.

    Returns:
        One run.

    Examples:
        >>> round(float(timing.pool([run, run.shifted(2)]).mean_day - run.mean_day), 3)
        1.0
    """
    if not runs:
        raise InputError("there are no runs to pool.")
    start = min(_nearest_day(run.days[0]) for run in runs)
    n_days = max(_nearest_day(run.days[-1]) for run in runs) - start + 1
    fish = [run.daily_shares(n_days, start) * (1 if equal_weight else run.total) for run in runs]
    return Empirical(np.sum(fish, axis=0), start)


def _nearest_day(day: float) -> int:
    return math.ceil(day - 0.5)  # a half goes to the day that `daily_shares` gives it to


def _last_day_within(run: TimeDensity, share: float) -> int:
    return _nearest_day(run.quantile(share + _ROUND_OFF)) - 1
