"""Marine survival from body weight (McGurk 1996).

Small fish both grow faster and die faster than large ones. If growth is `G = a W^-b` (eqs 1-3) and
mortality is `M = c W^-x` (eq. 4), time cancels, and survival depends only on the first and last
weights (eq. 6, with `alpha = c/a` and `beta = b - x`). Weights are in grams, and rates are per day.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from aafms.bounds import Floats, figure, positive_array, require_above, require_at_least
from aafms.errors import InputError, warn


def log_survival(alpha: float, beta: float, from_g: Floats, to_g: Floats) -> Floats:
    """`-(alpha/beta) (W^beta - W0^beta)`, in a form that holds as beta passes through 0."""
    growth = np.log(to_g / from_g)
    span = np.expm1(beta * growth) / beta if abs(beta) > 1e-100 else growth
    result: Floats = -alpha * from_g**beta * span
    return result


def checked_weights(from_g: ArrayLike, to_g: ArrayLike) -> tuple[Floats, Floats]:
    """Two weights, or arrays of them, of which the second is never the lighter."""
    first, last = np.broadcast_arrays(
        positive_array("a weight", from_g), positive_array("a weight", to_g)
    )
    if (shrunk := last < first).any():
        raise InputError(
            f"a later weight must be at least the earlier one, {figure(first[shrunk][0])} g, "
            f"not {figure(last[shrunk][0])} g."
        )
    return first, last


@dataclass(frozen=True)
class SurvivalCurve:
    """Mortality in step with growth: `M = alpha G W^beta`. Keep a fitted pair together.

    `smolt_range_g` and `adult_range_g` are the weights that the pair was fitted to.
    """

    alpha: float
    beta: float
    smolt_range_g: tuple[float, float] | None = None
    adult_range_g: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        require_at_least("alpha", self.alpha)
        if not abs(self.beta) <= 10:
            raise InputError(f"beta must be from -10 to 10, not {figure(self.beta)}.")

    def survival(self, from_g: ArrayLike, to_g: ArrayLike) -> Floats:
        """The share that lives to grow from one weight to the other. It multiplies over stages."""
        return np.exp(log_survival(self.alpha, self.beta, *checked_weights(from_g, to_g)))

    def mean_mortality_per_day(self, from_g: float, to_g: float, days: float) -> float:
        """The mean rate, if that growth takes so many days."""
        require_above("days", days)
        return -float(log_survival(self.alpha, self.beta, *checked_weights(from_g, to_g))) / days

    def mortality_per_day(self, weight_g: ArrayLike, growth: "Growth") -> Floats:
        """The rate at one weight."""
        weight = positive_array("a weight", weight_g)
        return self.alpha * growth.rate_per_day(weight) * weight**self.beta

    def warn_outside_fit(self, smolt_g: float, adult_g: float) -> None:
        """Warn if a whole sea life between these weights is an extrapolation."""
        for stage, weight_g, fitted in [
            ("a smolt", smolt_g, self.smolt_range_g),
            ("an adult", adult_g, self.adult_range_g),
        ]:
            if fitted and not fitted[0] <= weight_g <= fitted[1]:
                warn(
                    f"{stage} weight of {figure(weight_g)} g is outside the {figure(fitted[0])} to "
                    f"{figure(fitted[1])} g that the survival curve was fitted to."
                )


SOCKEYE = SurvivalCurve(0.226, 0.120, (2.96, 44.48), (1679, 3376))
"""McGurk's fit to 32 groups of wild sockeye."""
FIVE_SPECIES = SurvivalCurve(0.528, -0.053, (0.23, 49), (1679, 5217))
"""McGurk's fit to 52 groups of five species of wild Pacific salmon."""


@dataclass(frozen=True)
class Growth:
    """Growth at the rate `G = a W^-b`. Published b: 0.37 for salmonids, 0.41 for sockeye."""

    a: float
    b: float

    def __post_init__(self) -> None:
        require_above("a", self.a)
        require_above("b", self.b)

    @classmethod
    def between(cls, from_g: float, to_g: float, days: float, b: float = 0.37) -> Self:
        """The curve that takes a fish from one weight to the other in so many days."""
        require_above("the first weight", from_g)
        require_above("the last weight", to_g, from_g)
        require_above("days", days)
        require_above("b", b)
        return cls((math.pow(to_g, b) - math.pow(from_g, b)) / (b * days), b)

    def rate_per_day(self, weight_g: ArrayLike) -> Floats:
        """The instantaneous growth rate at that weight."""
        return self.a * positive_array("a weight", weight_g) ** -self.b

    def weight_g(self, from_g: float, days: ArrayLike) -> Floats:
        """The weight reached after so many days."""
        require_above("the first weight", from_g)
        elapsed = positive_array("days", days, or_zero=True)
        weight: Floats = (from_g**self.b + self.a * self.b * elapsed) ** (1 / self.b)
        return weight
