"""A bank of Kalman filters whose state is the whole season.

The state holds every day's deviation from a hypothesis's curve, so nothing moves between updates,
and a measurement may concern any day: a late report is no special case. The filters are kept in
innovations form. Each measurement leaves one row of gains, which depend on what was measured but
not on the figure. So a revised figure costs nothing, and a provisional measurement is withdrawn by
dropping its row.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aafms.estimators.kalman.model import Model
from aafms.season.arrays import Floats


class Measurements(NamedTuple):
    """Each is the log of the sum of the rows `first` to `last`, floors included."""

    first: NDArray[np.intp]
    last: NDArray[np.intp]
    value: Floats
    variance: Floats
    """Of the measurement itself, beyond the model's noise."""


class Posterior(NamedTuple):
    """The bank after some measurements. Its arrays are never changed by later updates."""

    model: Model
    weight: Floats
    """(lag, curve): the probability of each hypothesis."""
    gain: Floats
    """(lag, measurement, row): how far a row moves for one standardised innovation."""
    innovation: Floats
    """(lag, measurement, curve): each measurement's surprise, in standard deviations."""
    log_evidence: float

    def mean(self, rows: NDArray[np.intp]) -> Floats:
        """(lag, row, curve)."""
        return self.model.log_level[:, rows] + self.gain[:, :, rows].mT @ self.innovation

    def covariance(self, rows: NDArray[np.intp]) -> Floats:
        """(lag, row, row)."""
        gain = self.gain[:, :, rows]
        return self.model.covariance[:, rows[:, None], rows] - gain.mT @ gain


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
        log_weight = (
            self.model.log_prior
            - 0.5 * np.einsum("lmc,lmc->lc", innovation, innovation)
            - self._log_sd[:, :count].sum(axis=1, keepdims=True)
        )
        weight = np.exp(log_weight - log_weight.max())
        total = weight.sum()
        log_evidence = float(log_weight.max() + np.log(total))
        gain = self._gain[:, :count].copy()
        return Posterior(self.model, weight / total, gain, innovation, log_evidence)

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

        self._gain[:, new] = design @ model.covariance
        self._expected[:, new] = model.log_level[:, first]
        spans = np.flatnonzero(last > first)
        if spans.size:
            self._expected[:, kept + spans] = np.log(summed[spans] @ model.level)
        self._whitening[:, new] = np.eye(len(first), len(rows), k=kept)

        explained = (self._gain[:, :kept] @ design.T).mT @ self._parts[:, :kept]
        self._parts[:, new] -= explained
        root = np.linalg.cholesky(self._gain[:, new] @ design.T + np.diag(variance))
        self._parts[:, new] = np.linalg.inv(root) @ self._parts[:, new]
        self._log_sd[:, new] = np.log(np.diagonal(root, axis1=1, axis2=2))
