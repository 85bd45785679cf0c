"""The moved members: one posterior for every question.

What has been counted is known, so the update moves only what is still to come. Catchability, lag
and mean date then follow for each member, as they would from a finished season's own figures.
Last, the members are weighted, which turns the normal prior on log size into a Student t.
"""

import math
from functools import cached_property

import numpy as np

from aafms.estimators.kalman.covariates import Covariates
from aafms.estimators.kalman.members import LogFish, Members
from aafms.estimators.kalman.settings import FilterSettings
from aafms.estimators.kalman.sums import Reported, take_sums, whole_and_index
from aafms.estimators.kalman.update import kalman_update, quantiles
from aafms.season.arrays import Floats, Places
from aafms.season.estimate import Interval

_TINY = 1e-30
_FARTHEST_WEIGHTED_SDS = 3  # beyond this, one member would outweigh the rest


class Posterior:
    """One evening's members. Each attribute that is an array is (member,)."""

    def __init__(self, members: Members, reported: Reported, covariates: Covariates) -> None:
        self.members, self.reported, settings = members, reported, members.settings
        self.sums = sums = take_sums(reported, members)
        self.covariates = covariates
        predicted = np.vstack([np.log(sums.predicted + sums.floor[:, None]), covariates.predicted])
        observed = np.append(np.log(sums.observed + sums.floor), covariates.observed)
        n_rows, worth = len(observed), settings.model_worth_sums
        error_sd = np.where(np.arange(n_rows) < len(sums.observed), settings.report_log_sd, 1)
        self.update = kalman_update(predicted, observed, error_sd, members.curves.noise[:n_rows])
        self.widening = math.sqrt(max((self.update.misfit + worth) / (n_rows + worth), 1))

        self.rest, index_rest = self.moved_fish(whole_and_index(sums.rest))
        rest_day, index_rest_day, log_counted_share, size_sds = self._moved(
            np.vstack([sums.rest_day, np.log(members.counted_share), members.size_sds])
        )
        self.weight = _student_weights(size_sds, settings)
        fish, points = whole_and_index(reported.figures)
        self.total = (fish.sum() + self.rest) / np.exp(np.minimum(log_counted_share, 0))
        self.mean_day = _mean_day(fish, self.rest, rest_day)
        self.lag_days = self.mean_day - _mean_day(points, index_rest, index_rest_day)
        least_points = 1e-4 * members.usual_amount[-1]
        self.fish_per_index = self.total / np.maximum(points.sum() + index_rest, least_points)

    @cached_property
    def district_rest(self) -> Floats:
        """(district, member): the fish to come, which add up to `rest`."""
        fish = self.moved_fish(self.sums.rest[:-1]) + _TINY
        rest: Floats = fish * (self.rest / fish.sum(axis=0))
        return rest

    def intervals(self, *figures: Floats) -> list[Interval]:
        """The median and 80% interval of each."""
        return [Interval(*one) for one in quantiles(np.array(figures), self.weight).tolist()]

    def moved_fish(self, fish: Floats) -> Floats:
        """(figure, member): the posterior of any numbers of fish that the members hold."""
        return self.fish_from_logs(self.members.in_logs(fish))

    def fish_from_logs(self, fish: LogFish, members: Places | slice = slice(None)) -> Floats:
        """The same for those members, from fish whose logs have been taken already."""
        moved = np.exp(self._moved(fish.logs, members))
        return np.asarray(np.maximum(moved - fish.floor, 0) * fish.has_fish)

    def _moved(self, wanted: Floats, members: Places | slice = slice(None)) -> Floats:
        moved = self.update.moved(wanted, members)
        if self.widening > 1:
            centre = moved.mean(axis=1, keepdims=True)
            moved = centre + self.widening * (moved - centre)
        return moved


def _student_weights(size_sds: Floats, settings: FilterSettings) -> Floats:
    """(member,): the density of the t that is meant, over that of the normal that was drawn."""
    reach, degrees = (
        _FARTHEST_WEIGHTED_SDS * settings.size_overdraw,
        settings.size_degrees_of_freedom,
    )
    squared = np.minimum(size_sds**2, reach**2)
    log_meant = -(degrees + 1) / 2 * np.log1p(squared / (settings.size_scale**2 * degrees))
    weight: Floats = np.exp(log_meant + squared / (2 * settings.size_overdraw**2))
    return weight / float(weight.sum())


def _mean_day(so_far: Floats, rest: Floats, rest_day: Floats) -> Floats:
    so_far, rest = np.maximum(so_far, 0), rest + _TINY
    mean: Floats = (so_far @ np.arange(len(so_far)) + rest * rest_day) / (so_far.sum() + rest)
    return mean
