"""The kinds of chance that the world is made of."""

from functools import lru_cache

import numpy as np
from numpy.random import Generator

from aafms.season.arrays import Floats

Shape = tuple[int, ...]


def luck(rng: Generator, log_sd: float, shape: Shape) -> Floats:
    """Independent lognormal factors that average 1."""
    return np.exp(log_sd * rng.standard_normal(shape) - log_sd**2 / 2)


def spells(rng: Generator, lasting_days: float, shape: Shape) -> Floats:
    """(..., day): standard normal weather, in spells of about `lasting_days`."""
    return rng.standard_normal(shape) @ _smoother(lasting_days, shape[-1])


@lru_cache(maxsize=64)
def _smoother(lasting_days: float, n_days: int) -> Floats:
    """(day, day): a moving average with a bell's weights, scaled to keep the variance at 1."""
    days = np.arange(n_days)
    weights = np.exp(-2 * ((days[:, None] - days) / lasting_days) ** 2)
    return np.asarray(weights / np.linalg.norm(weights, axis=0))


def whole_fish(shares: Floats, fish: Floats | float) -> Floats:
    """Divide whole `fish` along the last axis in proportion to `shares`, losing none."""
    running = shares.cumsum(axis=-1)
    running = np.rint(running / running[..., -1:] * np.asarray(fish)[..., None])
    running[..., 1:] -= running[..., :-1].copy()
    return np.asarray(running)
