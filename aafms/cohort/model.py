"""What is observed of a cohort, and the schedule of rates behind it.

Smolts die at the rate M1 until the first return, when a share m of the survivors matures. The rest
die at M2 through the unfished months, and at F + M2 through the fished ones (Lander 1973, eqs 1-9).
Older ages repeat that year (Henry 1978, eqs 1-7). Rates are instantaneous and per month.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from aafms.bounds import figure, require_above, require_at_least, require_share
from aafms.errors import InputError

_FEWEST_FISHED_MONTHS = 0.001  # in far less, the natural deaths are lost in round-off


@dataclass(frozen=True)
class Months:
    """The papers' t1, t2, t3: to the first return, then each later year's two parts."""

    first: float
    unfished: float
    fished: float

    def __post_init__(self) -> None:
        require_above("the months to the first return (t1)", self.first)
        require_at_least("the unfished months (t2)", self.unfished)
        require_at_least("the fished months (t3)", self.fished, _FEWEST_FISHED_MONTHS)

    @property
    def year(self) -> float:
        """From one return to the next: the papers' tau."""
        return self.unfished + self.fished

    def to_return(self, number: int) -> float:
        """From release to return number 1, 2, ..."""
        return self.first + (number - 1) * self.year


@dataclass(frozen=True)
class Cohort:
    """Smolts, their returns at each age, and the offshore catch in each year between returns.

    A return is all that reaches the coast: inshore catch plus spawners. `catches` is `None` where
    the offshore catch is unknown, which is not the same as zero.
    """

    smolts: float
    returns: Sequence[float]
    catches: Sequence[float] | None = None

    def __post_init__(self) -> None:
        # Any sequence is taken, and kept as plain floats that cannot change after this check.
        object.__setattr__(self, "returns", tuple(map(float, self.returns)))
        if self.catches is not None:
            object.__setattr__(self, "catches", tuple(map(float, self.catches)))
        require_above("smolts", self.smolts)
        ages = len(self.returns)
        if ages < 2:
            raise InputError(f"a cohort needs at least 2 returns, not {ages}.")
        if self.catches is not None:
            require_one_a_year("catch", self.catches, ages)
        for number, fish in enumerate(self.returns, start=1):
            require_at_least(self.name_of_return(number), fish)
        for year, fish in enumerate(self.catches or (), start=1):
            require_at_least("the catch" if ages == 2 else f"catch C{year}", fish)
        if (recoveries := sum(self.recoveries)) >= self.smolts:
            raise InputError(
                f"recoveries (returns plus catch) must be fewer than the {figure(self.smolts)} "
                f"smolts, not {figure(recoveries)}. Check that all are in the same unit."
            )

    @property
    def recoveries(self) -> list[float]:
        """The returns, then the known catches."""
        return [*self.returns, *(self.catches or ())]

    @property
    def has_successive_returns(self) -> bool:
        """Whether any year at sea has fish in the returns on both sides of it."""
        return any(map(min, self.returns, self.returns[1:]))

    def name_of_return(self, number: int) -> str:
        return ("jacks", "adults")[number - 1] if len(self.returns) == 2 else f"return E{number}"

    def require_fish(self, number: int, method: str) -> None:
        """Refuse a method that divides by a return which is empty."""
        if not self.returns[number - 1]:
            raise InputError(f"{self.name_of_return(number)} must be above 0 for {method}.")

    def known_catches(self, method: str) -> Sequence[float]:
        if self.catches is None:
            raise InputError(f"{method} needs the offshore catch. Give 0 if there is no fishery.")
        return self.catches

    def jacks_and_adults(self, method: str) -> tuple[float, float]:
        if len(self.returns) != 2:
            raise InputError(
                f"{method} is for 2 returns, not {len(self.returns)}. "
                "For more, assume the maturities or the natural mortality."
            )
        return self.returns[0], self.returns[1]


@dataclass(frozen=True)
class Schedule:
    """For K returns: natural mortality M1..MK, and K - 1 fishing rates and maturities."""

    natural: Sequence[float]
    fishing: Sequence[float]
    maturities: Sequence[float]

    def __post_init__(self) -> None:
        ages = len(self.natural)
        if ages < 2:
            raise InputError(
                f"a schedule needs a natural mortality for each of at least 2 returns, not {ages}."
            )
        require_one_a_year("fishing rate", self.fishing, ages)
        require_one_a_year("maturity", self.maturities, ages)
        for number, rate in enumerate(self.natural, start=1):
            require_at_least(f"M{number}", rate)
        for year in range(1, ages):
            require_at_least(symbol("F", year, ages), self.fishing[year - 1])
            require_share(symbol("m", year, ages), self.maturities[year - 1])


def symbol(letter: str, year: int, ages: int) -> str:
    """`m2`, `F2`; plain `m` and `F` where there is only one, as in the papers."""
    return letter if ages == 2 else f"{letter}{year}"


def require_one_a_year(name: str, given: Sequence[object], ages: int) -> None:
    if len(given) != ages - 1:
        raise InputError(
            f"{ages} returns need one {name} for each return but the last: "
            f"{ages - 1}, not {len(given)}."
        )
