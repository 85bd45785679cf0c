"""The members' random numbers, drawn so that as little as possible depends on the seed.

With plain draws, chance correlations among 2,000 members move a total by about 2%. Here the second
half of the members mirrors the first, so every mean is exactly 0. The figures that matter most,
such as size and timing, are also made exactly uncorrelated with each other and with the rest.
"""

import math

import numpy as np
from numpy.typing import NDArray

from aafms.season.arrays import Floats


class Chance:
    """A stream of standard normals, whose last axis is the member."""

    def __init__(self, seed: int, n_members: int) -> None:
        self._rng = np.random.default_rng(seed)
        self._basis = np.zeros((0, n_members // 2), np.float32)

    def major(self, *shape: int) -> Floats:
        """Draws that every later one will be uncorrelated with."""
        draws: NDArray[np.floating] = self._halves(math.prod(shape))
        if len(self._basis) + len(draws) < draws.shape[1] / 2:  # beyond that there is no room
            root = np.linalg.cholesky(draws @ draws.T / draws.shape[1])
            draws = np.linalg.solve(root, draws)
            self._basis = np.vstack([self._basis, draws])
        return np.hstack([draws, -draws]).reshape(*shape, -1).astype(float)

    def minor(self, *shape: int) -> Floats:
        """Draws in single precision, for the many figures that matter little each."""
        draws = self._halves(math.prod(shape))
        return np.hstack([draws, -draws]).reshape(*shape, -1)

    def _halves(self, n_rows: int) -> Floats:
        n_taken, n_pairs = self._basis.shape
        draws = self._rng.standard_normal((n_rows, n_pairs), dtype=np.float32)
        draws -= (draws @ self._basis.T / n_pairs) @ self._basis
        return np.asarray(draws * math.sqrt(n_pairs / (n_pairs - n_taken)))


def spells(
    rng: Chance, shape: tuple[int, ...], log_sd: float, correlation: float, day_variance: float = 0
) -> Floats:
    """(..., day, member): autoregressive noise, with chance in each day added to it."""
    day = np.arange(shape[-1])
    covariance = log_sd**2 * correlation ** np.abs(day - day[:, None])
    root = np.linalg.cholesky(covariance + (day_variance + 1e-6) * np.eye(len(day)))
    return root.astype(np.float32) @ rng.minor(*shape)
