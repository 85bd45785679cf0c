"""One year at sea, between two returns: unfished months, then fished ones.

While fishing and natural deaths compete, the catch takes the share `F / (F + M)` of all who die.
That catch equation has one root for F when M is known (Lander & Henry 1973, eqs 9-11), and one for
both rates when the numbers that open and close the year are known (their eqs 12-15).
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

from aafms.cohort.model import Months


class SeaYear(NamedTuple):
    """The fish that open a year, and its rates. With the catch unknown, only their sum is known."""

    opening: float
    total: float
    natural: float | None = None
    fishing: float | None = None
    exploitation: float | None = None

    @classmethod
    def of(cls, opening: float, natural: float, fishing: float, months: Months) -> Self:
        total = natural + fishing * months.fished / months.year
        return cls(opening, total, natural, fishing, exploitation(natural, fishing, months))

    def recruits(self, months: Months) -> float:
        """The fish alive when fishing starts. Too low if fishing is hidden in the total."""
        rate = self.total if self.natural is None else self.natural
        return self.opening * math.exp(-rate * months.unfished)

    def survival(self, months: Months) -> float:
        return math.exp(-self.total * months.year)


def exploitation(natural: float, fishing: float, months: Months) -> float:
    """The share of the recruits that is caught."""
    if not fishing:
        return 0.0
    return -fishing / (fishing + natural) * math.expm1(-(fishing + natural) * months.fished)


def solve_backward(
    natural: float, catch: float, closing: float, months: Months, mid_season: bool = False
) -> SeaYear:
    """The year in which that natural mortality and catch leave `closing` fish, above 0.

    `mid_season` takes the catch as F times the abundance halfway through the fishery.
    """

    def catch_per_survivor(fishing: float) -> float:
        decline = (fishing + natural) * months.fished
        if mid_season:
            return fishing * months.fished * math.exp(decline / 2)
        return exploitation(natural, fishing, months) * math.exp(decline)

    highest = (2 if mid_season else 1) * math.log1p(catch / closing) / months.fished
    fishing = rising_root(lambda rate: catch_per_survivor(rate) - catch / closing, 0, highest)
    opening = closing * math.exp(natural * months.year + fishing * months.fished)
    year = SeaYear.of(opening, natural, fishing, months)
    return year._replace(exploitation=catch / year.recruits(months))


def solve_forward(opening: float, catch: float | None, closing: float, months: Months) -> SeaYear:
    """The year in which `opening` fish yield that catch and leave `closing`, above 0.

    The caller has seen to it that they can: `opening >= catch + closing`, but for round-off.
    """
    decline = max(math.log(opening / closing), 0.0)
    if catch is None:
        return SeaYear(opening, decline / months.year)

    def year(fished_share: float) -> SeaYear:
        natural = (1 - fished_share) * decline / months.year
        return SeaYear.of(opening, natural, fished_share * decline / months.fished, months)

    def excess_catch(fished_share: float) -> float:
        tried = year(fished_share)
        return (tried.exploitation or 0) * tried.recruits(months) - catch

    return year(rising_root(excess_catch, 0, 1))


def rising_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function is zero. A root on an end may, by round-off, fail to be bracketed."""
    from scipy.optimize import brentq

    if function(low) >= 0:
        return float(low)
    if function(high) <= 0:
        return float(high)
    return float(brentq(function, low, high, xtol=1e-200, rtol=1e-14, maxiter=2000))
