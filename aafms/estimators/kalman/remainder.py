"""From the bank's posterior back to fish: those not counted yet."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from aafms.estimators.kalman.bank import Posterior
from aafms.estimators.kalman.counts import MOSTLY_UNCOUNTED
from aafms.estimators.kalman.measurements import STAND_IN_VARIANCE
from aafms.season.arrays import Flags, Floats
from aafms.season.estimate import Z90, Interval

_LEAST_WEIGHT = 2e-4  # curves less likely than this cannot move a quantile
_NEVER_QUITE_NONE = 1e-9
_GRID_SDS = np.linspace(-3, 3, 25)  # by Cantelli's inequality this spans any 80% interval
_LEVELS = np.array([0, -Z90, Z90])


@dataclass(frozen=True)
class Remainder:
    """The days with fish still to be counted: for each curve, their rows are jointly normal."""

    days: NDArray[np.intp]
    uncounted_share: Floats
    """(day of the season,)."""
    weight: Floats
    """(curve,)."""
    mean: Floats
    """(day, curve)."""
    covariance: Floats
    """(day, day)."""
    floor: float
    prior_total: float

    def summed(self, counted: Floats) -> tuple[Interval, Interval]:
        """The fish not counted yet, and the mean day of the run. `counted` is by day of season."""
        share = self.uncounted_share[self.days, None]
        level = share * np.exp(self.mean + np.diagonal(self.covariance)[:, None] / 2)
        fish = np.maximum(level - share * self.floor, _NEVER_QUITE_NONE)
        linked = np.expm1(self.covariance)
        # A lognormal is matched to each curve's sum, with the covariances between its days.
        rest = fish.sum(axis=0) + _NEVER_QUITE_NONE
        log_variance = np.log1p(np.einsum("dc,dc->c", level, linked @ level) / rest**2) + 1e-12
        logs = mixture_quantiles(self.weight, np.log(rest) - log_variance / 2, log_variance)

        so_far = counted / self.prior_total
        run = so_far.sum() + rest
        mean_days = (so_far @ np.arange(len(so_far)) + self.days @ fish) / run
        mean_day = float(self.weight @ mean_days)
        pull = (self.days - mean_day) * ((level / run) @ self.weight)
        sd_days = math.sqrt(self.weight @ (mean_days - mean_day) ** 2 + abs(pull @ linked @ pull))
        return (
            Interval(*(self.prior_total * np.exp(logs)).tolist()),
            Interval(*(mean_day + sd_days * _LEVELS).tolist()),
        )

    def quantiles(self, days: range) -> Floats:
        """(day, 3): the median, 10% and 90% points of each day's fish; NaN once all are counted."""
        logs = np.full((len(days), 3), np.nan)
        for row, day in enumerate(self.days.tolist()):
            if day in days:
                variance = np.full_like(self.weight, self.covariance[row, row])
                logs[days.index(day)] = mixture_quantiles(self.weight, self.mean[row], variance)
        return self._as_fish(logs)

    def draw(self, draws: int, rng: np.random.Generator) -> Floats:
        """(draw, day): the fish not counted yet, by day of arrival."""
        curves = rng.choice(len(self.weight), draws, p=self.weight)
        noise = rng.standard_normal((draws, len(self.days))) @ np.linalg.cholesky(self.covariance).T
        fish = np.zeros((draws, len(self.uncounted_share)))
        fish[:, self.days] = self._as_fish(self.mean.T[curves] + noise)
        return fish * self.uncounted_share

    def _as_fish(self, logs: Floats) -> Floats:
        fish: Floats = self.prior_total * np.maximum(np.exp(logs) - self.floor, 0)
        return fish


def remainder(posterior: Posterior, uncounted_share: Floats, prior_total: float) -> Remainder:
    """Given the curve, the lag hardly matters, so each curve's lags merge into one normal."""
    model = posterior.model
    rows, curves = _span(uncounted_share > 0), _span(posterior.weight.sum(axis=0) > _LEAST_WEIGHT)
    weight = posterior.weight[:, curves] + 1e-300
    weight /= weight.sum()
    by_curve, days = weight.sum(axis=0), np.arange(model.n_days)[rows]
    means = posterior.mean(rows, curves)
    mean = np.einsum("ldc,lc->dc", means, weight / by_curve)
    apart = (means - mean) * np.sqrt(weight)[:, None]
    within = weight.sum(axis=1)[:, None, None] * posterior.covariance(rows)
    covariance = (within + apart @ apart.mT).sum(axis=0)
    # A stand-in that is wrong on one day is wrong on the next as well.
    stood_in = (uncounted_share[rows] < MOSTLY_UNCOUNTED) * model.loading[rows]
    covariance += STAND_IN_VARIANCE * stood_in[:, None] * stood_in
    return Remainder(days, uncounted_share, by_curve, mean, covariance, model.floor[0], prior_total)


def _span(wanted: Flags) -> slice:
    """From the first to the last that is wanted: slices are far quicker than lists of places."""
    places = wanted.nonzero()[0]
    return slice(places[0], places[-1] + 1) if len(places) else slice(0)


def mixture_quantiles(weight: Floats, mean: Floats, variance: Floats) -> Floats:
    """The median, 10% and 90% points of a mixture of normals."""
    centre = weight @ mean
    grid = centre + math.sqrt(weight @ ((mean - centre) ** 2 + variance)) * _GRID_SDS
    below = ndtr((grid[:, None] - mean) / np.sqrt(variance)) @ weight
    # On the normal scale the distribution is nearly straight, so a coarse grid will do.
    points: Floats = np.interp(_LEVELS, ndtri(np.minimum(below + 1e-15, 1 - 1e-15)), grid)
    return points
