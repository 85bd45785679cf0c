"""A bank of Kalman filters whose state is the whole season.

The state holds every day's deviation from a hypothesis's curve, so nothing moves between updates,
and a measurement may concern any day: a late report is no special case. The filters are kept in
innovations form. Each measurement leaves one row of gains, which depend on what was measured but
not on the figure. So a revised figure costs nothing, and a provisional measurement is withdrawn by
dropping its row.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aafms.estimators.kalman.model import CATCHABILITY_ROW, Model
from aafms.season.arrays import Floats


class Measurements(NamedTuple):
    """Each is the log of the sum of the rows `first` to `last`, floors included."""

    first: NDArray[np.intp]
    last: NDArray[np.intp]
    value: Floats
    variance: Floats
    """Of the measurement itself, beyond the model's noise."""


class Posterior(NamedTuple):
    """The bank after some measurements. It holds until the next update."""

    model: Model
    weight: Floats
    """(lag, curve): the probability of each hypothesis."""
    gain: Floats
    """(lag, measurement, row): how far a row moves for one standardised innovation."""
    innovation: Floats
    """(lag, measurement, curve): each measurement's surprise, in standard deviations."""
    misfit: float
    """The expected sum of squared innovations: one for each measurement, if the model is right."""

    def mean(self, rows: slice, curves: slice) -> Floats:
        """(lag, row, curve)."""
        correction = self.gain[:, :, rows].mT @ self.innovation[:, :, curves]
        mean: Floats = self.model.log_level[:, rows, curves] + correction
        return mean

    def covariance(self, rows: slice) -> Floats:
        """(lag, row, row)."""
        gain = self.gain[:, :, rows]
        return self.model.covariance[:, rows, rows] - gain.mT @ gain

    def catchability(self) -> tuple[float, float]:
        """The mean and standard deviation, over the bank, of its log over the prior."""
        gain, row = self.gain[:, :, CATCHABILITY_ROW], CATCHABILITY_ROW
        means = self.model.log_level[:, row] + np.vecmat(gain, self.innovation)
        within = self.model.covariance[:, row, row] - np.vecdot(gain, gain)
        mean = float(np.vdot(self.weight, means))
        return mean, math.sqrt(np.vdot(self.weight, (means - mean) ** 2 + within[:, None]))


class Bank:
    """The filters of one season, updated with whatever is new since they were last asked."""

    def __init__(self, model: Model) -> None:
        self.model = model
        lags, rows, curves = model.level.shape
        self._taken = np.empty((0, 3))
        self._log_sd = np.zeros((lags, rows))
        # One recursion serves all three parts, so they share an array.
        self._parts = np.zeros((lags, rows, rows + curves + rows))
        self._gain, self._expected, self._whitening = np.split(self._parts, [rows, -rows], axis=2)

    def update(self, measurements: Measurements) -> Posterior:
        """Filter these measurements, reusing the work for those that lead the list as before."""
        first, last, value, variance = measurements
        wanted = np.column_stack([first, last, variance])
        common = min(len(wanted), len(self._taken))
        differs = (wanted[:common] != self._taken[:common]).any(axis=1)
        kept, count = int(differs.argmax()) if differs.any() else common, len(wanted)
        if kept < count:
            self._take(kept, first[kept:], last[kept:], variance[kept:])
        self._taken = wanted

        whitened = self._whitening[:, :count, :count] @ value
        innovation = whitened[:, :, None] - self._expected[:, :count]
        misfit = np.einsum("lmc,lmc->lc", innovation, innovation)
        log_sd = self._log_sd[:, :count].sum(axis=1, keepdims=True)
        log_weight = self.model.log_prior - misfit / 2 - log_sd
        weight = np.exp(log_weight - log_weight.max())
        weight /= weight.sum()
        gain = self._gain[:, :count]
        return Posterior(self.model, weight, gain, innovation, float(np.vdot(weight, misfit)))

    def _take(
        self, kept: int, first: NDArray[np.intp], last: NDArray[np.intp], variance: Floats
    ) -> None:
        """The Kalman update for a block of measurements, after the first `kept`."""
        model, new = self.model, slice(kept, kept + len(first))
        rows = np.arange(len(model.floor))
        # A sum of rows is not linear in their logs, so it is linearised on the prior curve.
        summed = (first[:, None] <= rows) & (rows <= last[:, None])
        design = summed * model.usual_level
        design /= design.sum(axis=1, keepdims=True)

        self._gain[:, new] = model.covariance[:, first]
        self._expected[:, new] = model.log_level[:, first]
        spans = np.flatnonzero(last > first)
        if spans.size:
            self._gain[:, kept + spans] = design[spans] @ model.covariance
            self._expected[:, kept + spans] = np.log(summed[spans] @ model.level)
        self._whitening[:, new] = np.eye(len(first), len(rows), k=kept)

        explained = (self._gain[:, :kept] @ design.T).mT @ self._parts[:, :kept]
        self._parts[:, new] -= explained
        root = np.linalg.cholesky(self._gain[:, new] @ design.T + np.diag(variance))
        self._parts[:, new] = np.linalg.inv(root) @ self._parts[:, new]
        self._log_sd[:, new] = np.log(np.diagonal(root, axis1=1, axis2=2))
