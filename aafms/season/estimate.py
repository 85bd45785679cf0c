"""A rule's answer on one day."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple, Protocol

import numpy as np

from aafms.season.arrays import Floats

Z90 = 1.2815515655446004  # an 80% interval reaches this many standard deviations each way


class Interval(NamedTuple):
    """A median and, where the rule gives one, its 80% interval."""

    median: float
    p10: float | None = None
    p90: float | None = None

    @classmethod
    def lognormal(cls, median: float, log_sd: float) -> Interval:
        factor = math.exp(Z90 * log_sd)
        return cls(median, median / factor, median * factor)

    def at_least(self, floor: float) -> Interval:
        p10, p90 = (None if end is None else max(end, floor) for end in (self.p10, self.p90))
        return Interval(max(self.median, floor), p10, p90)


class Arrivals(Protocol):
    """A rule's view of the run day by day, at the districts."""

    def quantiles(self, days: range) -> Floats:
        """(day, 3): the median, 10% and 90% points of each day's fish; NaN where unknown."""

    def draw(self, draws: int, rng: np.random.Generator) -> Floats | None:
        """(draw, day): the fish not counted yet, by day of arrival. None if it cannot draw."""


class Ensemble(Protocol):
    """Whole seasons that agree with what has been reported, each as likely as the others.

    The same number of draws gives the same seasons from every method, smallest run first.
    """

    def totals(self, draws: int) -> Floats:
        """(draw,): the whole run."""

    def arrivals(self, draws: int) -> Floats:
        """(day, district, draw): the fish that reach each district, counted or not."""

    def river_shares(self, draws: int) -> dict[tuple[str, str], Floats]:
        """(day, draw) for each (district, river): its share of the fish leaving the district."""

    def district_totals(self) -> dict[str, Interval]:
        """Each district's run. The medians add up to the whole fishery's."""

    def in_gaps(self) -> Interval | None:
        """The fish that passed while a counter was out. None if none was, or if it cannot tell."""


@dataclass(frozen=True)
class Estimate:
    """What a rule makes of the season. Only `total`, in fish, is required."""

    total: Interval
    fish_per_index: Interval | None = None
    lag_days: Interval | None = None
    mean_day: Interval | None = None
    """The run's mean date at the districts, in days from the season's first."""
    arrivals: Arrivals | None = None
    warnings: tuple[str, ...] = ()
    ensemble: Ensemble | None = None
    """A rule leaves this out. It is given the filter's, scaled to its own total."""


Answer = Estimate | Interval | float | None
"""What a rule may return. `None` is no estimate yet."""


def as_estimate(answer: object, counted: float) -> Estimate | None:
    """Check a rule's answer, and hold its total at or above the fish already counted."""
    if answer is None:
        return None
    if not isinstance(answer, Estimate):
        answer = Estimate(_as_interval("total", answer))
    total = _as_interval("total", answer.total)
    if total.median < 0:
        raise ValueError(f"its total is negative ({total.median:,.0f})")
    fish_per_index, lag_days, mean_day = (
        None if (value := getattr(answer, name)) is None else _as_interval(name, value)
        for name in ("fish_per_index", "lag_days", "mean_day")
    )
    return Estimate(
        total.at_least(counted),
        fish_per_index,
        lag_days,
        mean_day,
        answer.arrivals,
        answer.warnings,
        answer.ensemble,
    )


def _as_interval(name: str, value: object) -> Interval:
    if isinstance(value, Real) and not isinstance(value, bool):
        value = Interval(float(value))
    if not isinstance(value, Interval):
        raise ValueError(f"its {name} is {value!r:.40}, which is not a number or an Interval")
    points = [point for point in (value.p10, value.median, value.p90) if point is not None]
    if not all(math.isfinite(point) for point in points):
        raise ValueError(f"its {name} is not a finite number")
    if len(points) == 2 or points != sorted(points):
        raise ValueError(f"its {name} needs p10 <= median <= p90, but is {value}")
    return value
