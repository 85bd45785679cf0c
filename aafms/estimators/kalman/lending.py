"""Districts, rivers and draws for a rule that gives only a total.

The filter lends its own seasons, with their fish to come scaled until the totals are the rule's.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from aafms.estimators.kalman.outlook import Outlook, shared_out
from aafms.estimators.kalman.rule import Kalman
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Z90, Estimate, Interval, as_estimate
from aafms.season.observations import Observations
from aafms.season.protocols import Rule

_DRAWS = 400


def with_ensemble(rule: Rule) -> Rule:
    """The same rule, whose every estimate has an ensemble."""
    lender = Kalman()

    def answer(seen: Observations, calibration: Calibration) -> Estimate | None:
        estimate = as_estimate(rule(seen, calibration), seen.counted)
        if estimate is None:
            return None
        # A rule may call the filter and then change its total, which leaves its ensemble behind.
        if isinstance(estimate.ensemble, Outlook) and estimate.ensemble.total == estimate.total:
            return estimate
        return replace(estimate, ensemble=_Lent(estimate.total, lender, seen, calibration))

    return answer


@dataclass(frozen=True, eq=False)
class _Lent:
    total: Interval
    lender: Kalman
    seen: Observations
    calibration: Calibration

    def totals(self, draws: int) -> Floats:
        """Lognormal on each side of the median. A total with no interval gets the filter's."""
        median, p10, p90 = self.total
        if p10 is None or p90 is None or median <= 0:
            lent = self._outlook.totals(draws) - self.seen.counted + 1e-9
            scale = (median - self.seen.counted) / np.median(lent)
            return np.asarray(self.seen.counted + scale * lent)
        below, above = math.log(median / max(p10, median / 100)), math.log(p90 / median)
        z = np.array([NormalDist().inv_cdf((draw + 0.5) / draws) for draw in range(draws)]) / Z90
        totals: Floats = median * np.exp(z * np.where(z < 0, below, above))
        return totals.clip(min=self.seen.counted)

    def arrivals(self, draws: int) -> Floats:
        outlook = self._outlook
        counted = outlook.reported.figures[:-1].T[..., None]
        lent = outlook.arrivals(draws)
        countable = lent.sum(axis=(0, 1)) / np.maximum(outlook.totals(draws), 1e-9)
        to_come = np.maximum(self.totals(draws) * countable - counted.sum(), 0)
        lent -= counted
        return np.asarray(counted + lent * (to_come / np.maximum(lent.sum(axis=(0, 1)), 1e-9)))

    def river_shares(self, draws: int) -> dict[tuple[str, str], Floats]:
        return self._outlook.river_shares(draws)

    def district_totals(self) -> dict[str, Interval]:
        outlook = self._outlook
        share = (outlook.arrivals(_DRAWS) - outlook.reported.figures[:-1].T[..., None]).sum(axis=0)
        # Once the filter expects no more fish, a rule's extra ones are shared as the counts were.
        share += 1e-9 * (np.maximum(self.seen.district_counted.sum(axis=1), 0)[:, None] + 1)
        to_come = share / share.sum(axis=0) * (self.totals(_DRAWS) - self.seen.counted)
        points = np.quantile(to_come, [0.5, 0.1, 0.9], axis=1).T
        runs = shared_out(self.total.median, points, self.seen)
        if self.total.p10 is None:
            return {name: Interval(run.median) for name, run in runs.items()}
        return runs

    def in_gaps(self) -> Interval | None:
        return None

    @cached_property
    def _outlook(self) -> Outlook:
        seen = self.seen
        if not (seen.preseason or self.calibration.total):
            seen = replace(seen, season=replace(seen.season, preseason=max(self.total.median, 1)))
        outlook = self.lender.outlook(seen, self.calibration)
        assert outlook is not None
        return outlook
