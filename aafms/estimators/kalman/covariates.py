"""Covariates as evidence: each member's own value of each, beside the value that was observed.

A member with a large run expects the small fish that went with large runs in the past. Covariates
then enter the same update as the sums, each divided by the sd of its noise.
"""

import math
from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.curves import MOST_COVARIATES
from aafms.estimators.kalman.members import Members
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.observations import Observations

_FARTHEST_SDS = 4.0  # beyond any past season, a link is not to be followed
_LEAST_EIGENVALUE = 0.1


class Covariates(NamedTuple):
    """Whitened, so that each row's noise is an independent standard normal."""

    predicted: Floats
    """(covariate, member)."""
    observed: Floats
    """(covariate,)."""
    out_of_range: tuple[str, ...]
    """The names of those left out, because their values are unlike any in the past."""


def take_covariates(seen: Observations, calibration: Calibration, members: Members) -> Covariates:
    """The covariates that have both a value this season and a link from past ones."""
    rows, out_of_range = {}, []
    for name, link in calibration.covariates.items():
        values = seen.covariates.get(name, np.zeros(0))
        days = np.flatnonzero(np.isfinite(values))
        if not len(days):
            continue
        # Like is compared with like: past values on the day when this one was new.
        value, day = values[days[-1]], days[np.diff(values[days], prepend=math.nan) != 0][-1]
        row = link.row_of(day)
        if link.in_logs:
            value = math.log(value) if value > 0 else -math.inf
        value -= link.usual[row]
        if seen.preseason:
            value -= link.per_log_preseason[row] * math.log(seen.preseason / link.usual_total)
        totals = members.relative_size * members.prior.total.median
        predicted = link.per_log_total[row] * np.log(totals / link.usual_total)
        predicted += link.per_day_late[row] * (members.curves.mean_day - link.usual_mean_day)
        sd = link.noise_sd[row]
        if abs(value - predicted.mean()) > _FARTHEST_SDS * math.hypot(predicted.std(), sd):
            out_of_range.append(name)
        else:
            rows[name] = np.append(predicted, value) / sd

    names = sorted(rows, key=lambda name: -rows[name][:-1].std())[:MOST_COVARIATES]
    correlation = np.eye(len(names))
    for at, name in enumerate(names):
        for other, figure in calibration.covariates[name].noise_correlations.items():
            if other in names:
                correlation[at, names.index(other)] = correlation[names.index(other), at] = figure
    variances, axes = np.linalg.eigh(correlation)
    whitening = axes / np.sqrt(np.maximum(variances, _LEAST_EIGENVALUE)) @ axes.T
    figures = np.reshape([rows[name] for name in names], (-1, members.settings.members + 1))
    figures = whitening @ figures
    return Covariates(figures[:, :-1], figures[:, -1], tuple(out_of_range))
