"""What one evening's posterior says of the days, the districts and the rivers.

Most evenings are never asked these questions, and a replay keeps thousands of evenings. So an
outlook holds only what the posterior was made from, and makes it again when it is asked.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from aafms.estimators.kalman import rivers
from aafms.estimators.kalman.covariates import take_covariates
from aafms.estimators.kalman.members import LogFish, Members
from aafms.estimators.kalman.posterior import Posterior
from aafms.estimators.kalman.sums import Reported
from aafms.estimators.kalman.update import quantiles, ranked
from aafms.season.arrays import Floats, Places
from aafms.season.calibration import Calibration
from aafms.season.estimate import Interval
from aafms.season.observations import Observations

_TINY = 1e-30


@dataclass(frozen=True, eq=False)
class Outlook:
    """The filter's `Arrivals` and its `Ensemble`."""

    members: Members
    reported: Reported
    seen: Observations
    calibration: Calibration

    @property
    def posterior(self) -> Posterior:
        return _posterior(self)

    @cached_property
    def total(self) -> Interval:
        return self.posterior.intervals(self.posterior.total)[0]

    def quantiles(self, days: range) -> Floats:
        """(day, 3): each day's fish, or NaN once all are counted."""
        return self._daily(days, slice(-1))

    def district_quantiles(self, days: range) -> Floats:
        """(district, day, 3): the same for each district, whose medians add up to the whole's."""
        rows = range(len(self.seen.season.districts))
        points = np.array([self._daily(days, slice(row, row + 1)) for row in rows])
        medians = points[..., 0]
        medians *= self.quantiles(days)[:, 0] / (np.nansum(medians, axis=0) + _TINY)
        return _in_order(points)

    def index_quantiles(self, day: int) -> Floats:
        """(3,): that day's index, as a sum across the usual transect."""
        points = self.members.curves.daily[-1, day] * self.members.amount[-1]
        return np.asarray(self.posterior.intervals(*self.posterior.moved_fish(points[None]))[0])

    def draw(self, draws: int, rng: np.random.Generator) -> Floats:
        """(draw, day): the fish not counted yet."""
        chosen = rng.permutation(self._chosen(draws))
        return np.asarray(self._to_come(chosen).sum(axis=0).T)

    def totals(self, draws: int) -> Floats:
        """(draw,)."""
        return np.asarray(self.posterior.total[self._chosen(draws)])

    def arrivals(self, draws: int) -> Floats:
        """(day, district, draw)."""
        fish = self._to_come(self._chosen(draws)) + self.reported.figures[:-1, :, None]
        return fish.swapaxes(0, 1)

    def river_shares(self, draws: int) -> dict[tuple[str, str], Floats]:
        """(day, draw) for each (district, river)."""
        chosen = np.random.default_rng(0).permutation(rivers.MEMBERS)
        chosen = np.resize(chosen, draws)
        return {
            (district, river): shares[:, chosen]
            for district, run in self.district_totals().items()
            for river, shares in rivers.river_shares(
                district, run.median, self.seen, self.calibration, self.members.settings
            ).items()
        }

    def district_totals(self) -> dict[str, Interval]:
        """Each district's run."""
        posterior, counted = self.posterior, self.seen.district_counted.sum(axis=1)
        runs = counted[:, None] + posterior.district_rest
        # Where the counts are only part of the total, every district has its part of the rest.
        runs *= np.maximum(posterior.total / (runs.sum(axis=0) + _TINY), 1)
        points = quantiles(np.vstack([runs, posterior.total]), posterior.weight)
        return shared_out(points[-1, 0], points[:-1] - counted[:, None], self.seen)

    def in_gaps(self) -> Interval | None:
        """The fish that passed while a counter was out, if one was."""
        if not self.reported.in_gaps.any():
            return None
        posterior = self.posterior
        fish = self.members.fish(self.reported.in_gaps)
        return posterior.intervals(*posterior.moved_fish(fish[None]))[0]

    def _daily(self, days: range, districts: slice) -> Floats:
        """(day, 3): the fish of those districts together.

        Medians of skewed days add up to less than the median of their sum, which is the figure that
        a manager plans on. So they are raised alike until they add up to it.
        """
        members, posterior, wanted = self.members, self.posterior, list(days)
        daily = members.curves.daily[districts, wanted]
        fish = (daily * members.amount[districts, None]).sum(axis=0)
        moved = posterior.moved_fish(np.vstack([fish, fish.sum(axis=0)]))
        # The lenders' curves are summaries, which smooth the chance in a single day away. It is
        # measured on the whole fishery, in which the districts' chances partly cancel.
        share = sum(members.curves.prior.district_shares[districts])
        n_alike = 1 + (len(daily) == 1) * (len(members.amount) - 2) * (1 - share)
        extra_sd = math.sqrt(self.calibration.extra_count_variance * n_alike)
        moved[:-1] *= np.exp(extra_sd * members.curves.noise[-1])
        points = quantiles(moved, posterior.weight)
        points, whole = points[:-1], points[-1, 0]
        points[:, 0] *= whole / (points[:, 0].sum() + _TINY)
        points[self.reported.share[districts, wanted].min(axis=0) == 1] = np.nan
        return _in_order(points)

    def _chosen(self, draws: int) -> Places:
        """Members at even steps through the posterior of the total."""
        posterior = self.posterior
        return ranked(posterior.total, posterior.weight, (np.arange(draws) + 0.5) / draws)

    def _to_come(self, chosen: Places) -> Floats:
        """(district, day, member): those members' fish that are not counted yet."""
        members, posterior, share = self.members, self.posterior, self.reported.to_come[:-1]
        district, day = share.nonzero()
        wanted = LogFish(*(part[share.ravel() != 0] for part in _days_in_logs(members)))
        moved = posterior.fish_from_logs(wanted, chosen)
        fish = np.zeros((*share.shape, len(chosen)))
        fish[district, day] = (moved + _TINY) * share[district, day, None]
        fish *= (posterior.district_rest[:, chosen] / (fish.sum(axis=1) + _TINY))[:, None]
        return fish


def _in_order(points: Floats) -> Floats:
    """(..., 3): with the interval widened, if need be, to hold a median that has been scaled."""
    points[..., 1], points[..., 2] = points[..., :2].min(axis=-1), points[..., ::2].max(axis=-1)
    return points


def shared_out(total: float, to_come: Floats, seen: Observations) -> dict[str, Interval]:
    """Districts' runs whose medians add up to `total`. `to_come` is (district, 3)."""
    median = np.maximum(to_come[:, 0], 0) + _TINY
    median *= (total - seen.counted) / median.sum()
    points = [median, np.minimum(to_come[:, 1], median), np.maximum(to_come[:, 2], median)]
    runs = (seen.district_counted.sum(axis=1) + points).T.tolist()
    return {name: Interval(*run) for name, run in zip(seen.season.districts, runs, strict=True)}


@lru_cache(maxsize=2)
def _posterior(outlook: Outlook) -> Posterior:
    covariates = take_covariates(outlook.seen, outlook.calibration, outlook.members)
    return Posterior(outlook.members, outlook.reported, covariates)


@lru_cache(maxsize=1)
def _days_in_logs(members: Members) -> LogFish:
    """Every day of each district in turn. A planner asks for the same ones each evening."""
    fish = members.curves.daily[:-1] * members.amount[:-1, None].astype(np.float32)
    return members.in_logs(fish.reshape(-1, fish.shape[-1]))
