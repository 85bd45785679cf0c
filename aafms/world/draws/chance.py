"""The kinds of chance that the world is made of."""

from functools import lru_cache

import numpy as np
from numpy.random import SeedSequence

from aafms.season.arrays import Floats

Shape = tuple[int, ...]


class Chance:
    """One stream of random numbers. Every normal draw goes through `scores`."""

    def __init__(self, seed: SeedSequence) -> None:
        self.rng = np.random.default_rng(seed)

    def scores(self, shape: Shape = ()) -> Floats:
        """Independent standard normal draws."""
        return self.rng.standard_normal(shape)

    def normal(self, mean: float, sd: float) -> float:
        return mean + sd * float(self.scores())

    def factors(self, log_sd: Floats | float, shape: Shape = ()) -> Floats:
        """Independent lognormal factors whose median is 1."""
        return np.exp(log_sd * self.scores(shape))

    def luck(self, log_sd: float, shape: Shape) -> Floats:
        """Independent lognormal factors whose mean is 1."""
        return np.exp(log_sd * self.scores(shape) - log_sd**2 / 2)

    def spells(self, lasting_days: float, shape: Shape) -> Floats:
        """(..., day): standard normal weather, in spells of about `lasting_days`."""
        return self.scores(shape) @ _smoother(lasting_days, shape[-1])


class BalancedChance(Chance):
    """A stream for one of a set of seasons whose luck evens out (antithetic sampling).

    The seasons come in `pairs`, and the two of a pair have opposite `sign`. Over the whole set,
    each normal draw has a mean of exactly 0 and a variance of exactly 1.
    """

    def __init__(
        self, seed: SeedSequence, common_seed: SeedSequence, pair: int, pairs: int, sign: int
    ) -> None:
        super().__init__(seed)
        self._common = np.random.default_rng(common_seed)
        self._pair, self._pairs, self._sign = pair, pairs, sign

    def scores(self, shape: Shape = ()) -> Floats:
        every_pair = self._common.standard_normal((self._pairs, *shape))
        scale = np.sqrt(np.mean(every_pair**2, axis=0))
        return np.asarray(self._sign * every_pair[self._pair] / scale)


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
