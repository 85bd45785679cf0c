"""The forward model: from a schedule of rates to returns and catches.

Every smolt ends in one of the returns, in one of the catches, or among the natural deaths. The
rates give the chance of each fate (Lander 1973, eqs 1-9; Henry 1978, eqs 1-8), so the counts of a
cohort are one draw from a multinomial distribution.
"""

import math

import numpy as np

from aafms.bounds import require_above, require_whole_fish
from aafms.cohort.model import Cohort, Months, Schedule, symbol
from aafms.cohort.sea_year import SeaYear, exploitation
from aafms.cohort.solution import Solution, describe


def forward(smolts: float, schedule: Schedule, months: Months) -> Solution:
    """The expected returns, catches and deaths, with all else that follows from a schedule.

    Args:
        smolts: The number of smolts.
        schedule: The rates and maturities.
        months: The lengths of the three stages at sea.

    Returns:
        Every quantity, by symbol.

    Examples:
        >>> round(float(cohort.forward(100_000, rates, months)["s1"]), 3)
        0.091
    """
    years, returns, catches, deaths = _follow(smolts, schedule, months)
    fates = {f"E{number}": fish for number, fish in enumerate(returns, start=1)}
    fates |= {symbol("C", year, len(returns)): fish for year, fish in enumerate(catches, start=1)}
    rates = describe(smolts, months, schedule.natural[0], schedule.maturities, years)
    return Solution("every rate and maturity is as given", fates | {"deaths": deaths} | rates)


def expected_cohort(smolts: float, schedule: Schedule, months: Months) -> Cohort:
    """What would be observed without chance, in fractions of fish.

    Args:
        smolts: The number of smolts.
        schedule: The rates and maturities.
        months: The lengths of the three stages at sea.

    Returns:
        The smolts, returns and catches.

    Examples:
        >>> round(float(cohort.expected_cohort(100_000, rates, months).returns[0]), 3)
        907.18
    """
    _, returns, catches, _ = _follow(smolts, schedule, months)
    return Cohort(smolts, returns, catches)


def draw_recoveries(
    smolts: float, schedule: Schedule, months: Months, draws: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Whole fish from the multinomial: returns (draw, age) and catches (draw, year).

    Args:
        smolts: The number of smolts.
        schedule: The rates and maturities.
        months: The lengths of the three stages at sea.
        draws: How many to draw.
        rng: The source of chance.

    Returns:
        The returns and the catches.

    Examples:
        >>> [one.shape for one in cohort.draw_recoveries(100_000, rates, months, 5, rng)]
        [(5, 2), (5, 1)]
    """
    require_above("smolts", smolts)
    require_above("the number of draws", draws)
    require_whole_fish(smolts)
    _, returns, catches, deaths = _follow(1, schedule, months)
    fates = rng.multinomial(int(smolts), [*returns, *catches, deaths], size=draws)
    return fates[:, : len(returns)], fates[:, len(returns) : -1]


def _follow(
    smolts: float, schedule: Schedule, months: Months
) -> tuple[list[SeaYear], list[float], list[float], float]:
    require_above("smolts", smolts)
    first_rate, *later_rates = schedule.natural
    alive = smolts * math.exp(-first_rate * months.first)
    deaths = smolts - alive
    years, returns, catches = [], [], []
    for natural, fishing, maturity in zip(
        later_rates, schedule.fishing, schedule.maturities, strict=True
    ):
        year = SeaYear.of(alive * (1 - maturity), natural, fishing, months)
        recruits = year.recruits(months)
        years.append(year)
        returns.append(alive * maturity)
        catches.append(recruits * exploitation(natural, fishing, months))
        # Deaths take their share of the recruits by the same equation as the catch.
        deaths += year.opening - recruits + recruits * exploitation(fishing, natural, months)
        alive = year.opening * year.survival(months)
    return years, [*returns, alive], catches, deaths
