"""Synthetic runs, made from smolts.

Each brood's smolts survive from one ocean age to the next according to their weights (McGurk 1996,
eq. 6), and a share of the survivors returns at each age (Henry 1978, eqs 1-7, without a fishery).
A year's run adds up the broods that return in it. Joining the two models is our own construction.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aafms.bounds import (
    Floats,
    figure,
    positive_array,
    require_at_least,
    require_share,
    require_whole_fish,
)
from aafms.cohort.allometry import SOCKEYE, SurvivalCurve
from aafms.errors import InputError

_LARGEST_LOG_SD = 5


@dataclass(frozen=True)
class LifeHistory:
    """Fish that go to sea at one age. The sequences run over ocean ages 1, 2, ...

    `maturities` are the shares of those alive at each ocean age that return then; the last is 1.
    `smolt_weight_g` is one weight, or one for each brood.
    """

    freshwater_age: int
    smolt_weight_g: float | Sequence[float]
    ocean_weights_g: Sequence[float]
    maturities: Sequence[float]

    def __post_init__(self) -> None:
        require_at_least("the freshwater age", self.freshwater_age)
        if not 0 < len(self.maturities) == len(self.ocean_weights_g):
            raise InputError(
                f"each ocean age needs a weight and a maturity, but there are "
                f"{len(self.ocean_weights_g)} weights and {len(self.maturities)} maturities."
            )
        for maturity in self.maturities:
            require_share("a maturity", maturity)
        if self.maturities[-1] != 1:
            raise InputError(
                f"the last maturity must be 1, as the oldest fish all return, "
                f"not {figure(self.maturities[-1])}."
            )


@dataclass(frozen=True)
class Runs:
    """Returns by year and age, for the years to which every age could contribute."""

    years: NDArray[np.int64]
    ages: tuple[str, ...]
    """As `1.2`: freshwater age, then ocean age."""
    fish: Floats
    """(year, age)."""
    weights_kg: Floats
    """(age,)."""

    @property
    def total(self) -> Floats:
        """(year,)."""
        total: Floats = self.fish.sum(axis=1)
        return total

    @property
    def biomass_kg(self) -> Floats:
        """(year,)."""
        return self.fish @ self.weights_kg

    @property
    def mean_weight_kg(self) -> Floats:
        """(year,). A year without fish has no mean weight, and is refused."""
        if (empty := self.total == 0).any():
            raise InputError(f"no fish return in year {self.years[empty][0]}: add smolts.")
        return self.biomass_kg / self.total


def brood_returns(
    smolts: ArrayLike,
    history: LifeHistory,
    curve: SurvivalCurve = SOCKEYE,
    *,
    log_sd: float = 0.0,
    whole_fish: bool = False,
    rng: np.random.Generator | None = None,
) -> Floats:
    """(..., ocean age): the fish that return from each number of smolts.

    `log_sd` scatters each brood's first-year survival about the curve, which is then close to its
    median. `whole_fish` draws survival and maturation as binomials. Both need `rng`.

    Args:
        smolts: The number of smolts.
        history: The ages, weights and maturities.
        curve: How survival follows weight.
        log_sd: The scatter of first-year survival between broods.
        whole_fish: Whether to draw whole fish.
        rng: The source of chance.

    Returns:
        The fish of each ocean age.

    Examples:
        >>> cohort.brood_returns(100_000, cohort.LifeHistory(1, 6, (600, 2300), (0.02, 1))).shape
        (2,)
    """
    require_at_least("log_sd", log_sd)
    if log_sd > _LARGEST_LOG_SD:
        raise InputError(f"log_sd must be at most {_LARGEST_LOG_SD}, not {figure(log_sd)}.")
    if rng is None and (log_sd or whole_fish):
        raise InputError("random returns need rng, such as numpy.random.default_rng(1).")
    at_sea = positive_array("smolts", smolts, or_zero=True)
    if np.ndim(history.smolt_weight_g) and np.shape(history.smolt_weight_g) != at_sea.shape[-1:]:
        raise InputError("give one smolt weight, or one for each brood.")
    if whole_fish:
        require_whole_fish(at_sea)
    weights_g = np.asarray(history.ocean_weights_g, dtype=float)
    first = np.broadcast_to(curve.survival(history.smolt_weight_g, weights_g[0]), at_sea.shape)
    if rng is not None and log_sd:
        first = _scattered(first, log_sd, rng)

    def part(fish: Floats, share: Floats | float) -> Floats:
        if rng is not None and whole_fish:
            return np.asarray(rng.binomial(fish.astype(np.int64), share), dtype=float)
        return np.asarray(fish * share)

    returns = []
    survivals = [first, *curve.survival(weights_g[:-1], weights_g[1:])]
    for survival, maturity in zip(survivals, history.maturities, strict=True):
        alive = part(at_sea, survival)
        returns.append(part(alive, maturity))
        at_sea = np.asarray(alive - returns[-1])
    return np.stack(returns, axis=-1)


def generate_runs(
    smolts: ArrayLike,
    histories: Sequence[LifeHistory],
    curve: SurvivalCurve = SOCKEYE,
    *,
    first_brood_year: int = 0,
    log_sd: float = 0.0,
    whole_fish: bool = False,
    rng: np.random.Generator | None = None,
) -> Runs:
    """Add up broods into yearly runs. `smolts` is (history, brood year).

    Fish of age `f.k` return `f + k + 1` years after their brood year.

    Args:
        smolts: The number of smolts.
        histories: One for each freshwater age.
        curve: How survival follows weight.
        first_brood_year: The year of the first brood.
        log_sd: The scatter of first-year survival between broods.
        whole_fish: Whether to draw whole fish.
        rng: The source of chance.

    Returns:
        Each year's run by age, with its weight.

    Examples:
        >>> history = cohort.LifeHistory(1, 6, (600, 2300), (0.02, 1))
        >>> runs = cohort.generate_runs([[1e6, 2e6, 1e6]], [history])
    """
    broods = np.atleast_2d(np.asarray(smolts, dtype=float))
    if broods.ndim != 2 or len(broods) != len(histories):
        raise InputError(f"smolts needs a row for each of the {len(histories)} life histories.")
    ages, delays, weights_g, by_brood = [], [], [], []
    for row, history in zip(broods, histories, strict=True):
        returns = brood_returns(row, history, curve, log_sd=log_sd, whole_fish=whole_fish, rng=rng)
        for ocean_age, weight_g in enumerate(history.ocean_weights_g, start=1):
            ages.append(f"{history.freshwater_age}.{ocean_age}")
            delays.append(history.freshwater_age + ocean_age + 1)
            weights_g.append(weight_g)
            by_brood.append(returns[:, ocean_age - 1])
    years = np.arange(max(delays), min(delays) + broods.shape[1])
    if not years.size:
        raise InputError(
            f"a complete run needs at least {max(delays) - min(delays) + 1} brood years, "
            f"not {broods.shape[1]}."
        )
    fish = [returns[years - delay] for returns, delay in zip(by_brood, delays, strict=True)]
    return Runs(
        first_brood_year + years, tuple(ages), np.stack(fish, axis=1), np.array(weights_g) / 1000
    )


def _scattered(survival: Floats, log_sd: float, rng: np.random.Generator) -> Floats:
    """Survival times a lognormal factor, drawn again wherever the product exceeds 1."""
    drawn = np.full(survival.shape, np.inf)
    while (impossible := drawn > 1).any():
        drawn[impossible] = survival[impossible] * rng.lognormal(0, log_sd, impossible.sum())
    return drawn
