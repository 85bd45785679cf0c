"""Solving a cohort for an assumed maturity or natural mortality.

Each return before the last leaves one quantity open. Assuming the maturities fixes the fish alive
at every return, so each year can be solved alone (Lander & Henry 1973, eqs 12-15; Henry 1978, eqs
17-26). Assuming the natural mortality lets us count back from the last return instead (Lander &
Henry 1973, eqs 9-11). An assumption is admissible if it makes no rate negative.
"""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from aafms.bounds import ROUND_OFF, figure, require_above, require_at_least, require_strict_share
from aafms.cohort.model import Cohort, Months, require_one_a_year, symbol
from aafms.cohort.sea_year import SeaYear, rising_root, solve_backward, solve_forward
from aafms.cohort.solution import Solution, complete, describe, first_mortality
from aafms.errors import InputError

MOST_GRID_POINTS = 200_000


def given_maturity(cohort: Cohort, months: Months, maturity: float | Sequence[float]) -> Solution:
    """The rates, if these shares of the living fish mature at each return but the last.

    A year needs fish in both of its returns; its rates are otherwise `not_estimable`.

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.
        maturity: The share of the living fish that matures.

    Returns:
        The rates, by symbol, with the assumption behind them.

    Examples:
        >>> round(float(cohort.given_maturity(coho, months, 0.03)["F"]), 3)
        0.321
    """
    ages = len(cohort.returns)
    maturities = [float(share) for share in np.atleast_1d(maturity)]
    require_one_a_year("maturity", maturities, ages)
    for number, share in enumerate(maturities, start=1):
        _require_some_mature(symbol("m", number, ages), share)
    _require_a_whole_year(cohort)
    alive = [fish / share for fish, share in zip(cohort.returns, [*maturities, 1], strict=True)]
    _require_admissible(cohort, maturities, alive)

    catches: Sequence[float | None] = cohort.catches or [None] * (ages - 1)
    years = [
        solve_forward(before * (1 - share), catch, after, months) if before and after else None
        for before, share, catch, after in zip(alive, maturities, catches, alive[1:], strict=False)
    ]
    first_rate = first_mortality(cohort.smolts, alive[0], months) if alive[0] else None
    unknown = [] if alive[0] else ["M1"]
    for number, year in enumerate(years, start=1):
        if year is None:
            unknown += [f"M{number + 1}", f"F{number}"] if cohort.catches else [f"Z{number + 1}"]
    assumed = (f"{symbol('m', n, ages)} = {figure(m)}" for n, m in enumerate(maturities, start=1))
    return Solution(
        f"maturity {', '.join(assumed)}",
        describe(cohort.smolts, months, first_rate, maturities, years),
        tuple(unknown),
    )


def given_mortality(
    cohort: Cohort, months: Months, mortality: float | Sequence[float], *, mid_season: bool = False
) -> Solution:
    """The rest, given the natural mortality a month after the first return: one, or one a year.

    `mid_season` takes the catch as F times mid-season abundance, as Henry's Table 3 does.

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.
        mortality: The rate a month.
        mid_season: Whether to use Henry's approximation.

    Returns:
        The rates, by symbol, with the assumption behind them.

    Examples:
        >>> round(float(cohort.given_mortality(coho, months, 0.06)["m"]), 3)
        0.039
    """
    ages = len(cohort.returns)
    catches = cohort.known_catches("a solution given natural mortality")
    cohort.require_fish(ages, "a solution given natural mortality")
    given = [float(rate) for rate in np.atleast_1d(mortality)]
    rates = given * (ages - 1) if len(given) == 1 else given
    require_one_a_year("natural mortality", rates, ages)
    for rate in given:
        require_at_least("the natural mortality", rate)
    stated = f"natural mortality of {', '.join(map(figure, given))} a month"

    years = _count_back(cohort, catches, months, rates, mid_season)
    if years is None:
        raise InputError(
            f"a {stated} needs more fish at the first return than the {figure(cohort.smolts)} "
            f"smolts. {_mortality_ceiling(cohort, catches, months, mid_season)}"
        )
    equation = "; catch from mid-season abundance" if mid_season else ""
    return Solution(
        f"{stated} after the first return{equation}",
        complete(cohort.smolts, cohort.returns, months, years),
    )


def equal_mortality(cohort: Cohort, months: Months) -> Solution:
    """The solution in which natural mortality is the same from release to the last return.

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.

    Returns:
        The rates, by symbol, with the assumption behind them.

    Examples:
        >>> round(float(cohort.equal_mortality(coho, months)["m"]), 3)
        0.011
    """
    ages = len(cohort.returns)
    catches = cohort.known_catches("a solution with equal mortality")
    cohort.require_fish(ages, "a solution with equal mortality")

    def late_over_early(rate: float) -> float:
        years = _count_back(cohort, catches, months, [rate] * (ages - 1), mid_season=False)
        if years is None:
            return rate
        return rate - first_mortality(cohort.smolts, cohort.returns[0] + years[0].opening, months)

    highest = math.log(cohort.smolts / cohort.returns[-1]) / months.to_return(ages)
    found = given_mortality(cohort, months, rising_root(late_over_early, 0, highest))
    return Solution("one natural mortality for the whole sea life", found.quantities)


def admissible_range(cohort: Cohort, months: Months) -> Solution:
    """The least and greatest maturity at each return for which no rate is negative.

    With two returns, every value between them is admissible, and the rates at the ends are given
    too. With more, the maturities also constrain each other: see `maturity_grid`.

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.

    Returns:
        The limits, by symbol.

    Examples:
        >>> round(float(cohort.admissible_range(coho, months)["M2_max"]), 3)
        0.31
    """
    _require_a_whole_year(cohort)
    ages = len(cohort.returns)
    catches = cohort.catches or [0.0] * (ages - 1)
    limits: dict[str, float] = {}
    for earlier, fish in enumerate(cohort.returns[:-1]):
        gone = sum(cohort.returns[:earlier]) + sum(catches[:earlier])
        to_come = sum(cohort.returns[earlier:]) + sum(catches[earlier:])
        name = symbol("m", earlier + 1, ages)
        limits[f"{name}_min"] = fish / max(cohort.smolts - gone, to_come)
        limits[f"{name}_max"] = fish / to_come if fish else 0.0
    if ages == 2:
        ends = [_with_alive(cohort, months, n) for n in (cohort.smolts, sum(cohort.recoveries))]
        for name in ("M1", "M2", "F", "Z2", "ZT"):
            if name in ends[0]:
                limits[f"{name}_min"], limits[f"{name}_max"] = sorted(end[name] for end in ends)
    return Solution("only that no mortality rate is negative", limits)


def maturity_grid(
    cohort: Cohort, months: Months, maturities: Sequence[Sequence[float]]
) -> list[Solution]:
    """Henry's search: the admissible ones among all combinations of m1, m2, ... values.

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.
        maturities: The values to try, for each return but the last.

    Returns:
        A solution for each admissible combination.

    Examples:
        >>> len(cohort.maturity_grid(coho, months, [[0.001, 0.03, 0.05, 0.5]]))
        2
    """
    ages = len(cohort.returns)
    require_one_a_year("list of maturities", maturities, ages)
    if (points := math.prod(map(len, maturities))) > MOST_GRID_POINTS:
        raise InputError(f"a grid may have {MOST_GRID_POINTS:,} points, not {points:,}.")
    for number, shares in enumerate(maturities, start=1):
        for share in shares:
            _require_some_mature(symbol("m", number, ages), share)
    _require_a_whole_year(cohort)
    solutions = []
    for point in product(*maturities):
        try:
            solutions.append(given_maturity(cohort, months, point))
        except InputError:
            continue
    return solutions


def late_survival(jacks: float, adults: float, maturity: float) -> float:
    """s2 from an independently measured maturity. It needs no count of smolts.

    Args:
        jacks: The first return.
        adults: The second.
        maturity: The share of the living fish that matures.

    Returns:
        The share that survives from the first return to the second.

    Examples:
        >>> round(float(cohort.late_survival(7630, 20405, 0.04)), 3)
        0.111
    """
    require_above("jacks", jacks)
    require_above("adults", adults)
    _require_some_mature("m", maturity)
    _require_below_ceiling("m", maturity, jacks, adults, "late survival would exceed 1")
    return min(adults * maturity / (jacks * (1 - maturity)), 1.0)


def _with_alive(cohort: Cohort, months: Months, alive: float) -> dict[str, float]:
    """A two-return cohort's quantities, if so many fish lived to the first return."""
    jacks, adults = cohort.returns
    catch = cohort.catches[0] if cohort.catches else None
    year = solve_forward(max(alive - jacks, adults + (catch or 0)), catch, adults, months)
    return complete(cohort.smolts, cohort.returns, months, [year])


def _count_back(
    cohort: Cohort,
    catches: Sequence[float],
    months: Months,
    rates: Sequence[float],
    mid_season: bool,
) -> list[SeaYear] | None:
    """The years, worked back from the last return; None if they need more fish than smolts."""
    years: list[SeaYear] = []
    alive = cohort.returns[-1]
    for year in reversed(range(len(rates))):
        # Tested in logs first, since an absurd rate would overflow.
        if rates[year] * months.year > math.log(cohort.smolts / alive) + 1:
            return None
        years.insert(0, solve_backward(rates[year], catches[year], alive, months, mid_season))
        alive = years[0].opening + cohort.returns[year]
        if alive > cohort.smolts * (1 + ROUND_OFF):
            return None
    return years


def _mortality_ceiling(
    cohort: Cohort, catches: Sequence[float], months: Months, mid_season: bool
) -> str:
    if len(catches) > 1 or mid_season:
        return "Assume a lower one: an annual rate is divided by 12."
    ceiling = _with_alive(cohort, months, cohort.smolts)["M2"]
    return f"It must be at most {figure(ceiling)}, at which M1 = 0."


def _require_some_mature(name: str, share: float) -> None:
    require_strict_share(name, share)
    require_above(name, share)


def _require_a_whole_year(cohort: Cohort) -> None:
    if len(cohort.returns) == 2:
        cohort.require_fish(1, "a maturity to tell anything")
        cohort.require_fish(2, "a maturity to tell anything")
    elif not cohort.has_successive_returns:
        raise InputError("at least two successive returns must be above 0.")


def _require_admissible(
    cohort: Cohort, maturities: Sequence[float], alive: Sequence[float]
) -> None:
    """Refuse the first maturity that needs a negative rate. An empty return is bridged."""
    ages = len(alive)
    catches = cohort.catches or [0.0] * (ages - 1)
    seen = [age for age, fish in enumerate(alive) if fish]
    first = seen[0]
    floor = cohort.returns[first] / (cohort.smolts - sum(catches[:first]))
    if maturities[first] < floor * (1 - ROUND_OFF):
        raise InputError(
            f"{symbol('m', first + 1, ages)} must be at least {figure(floor)}, not "
            f"{figure(maturities[first])}: more fish would be alive than were released "
            "(M1 would be negative)."
        )
    for age, following in zip(seen, [*seen[1:], None], strict=True):
        if age < ages - 1:
            needed = sum(catches[age:following]) + (0 if following is None else alive[following])
            name = symbol("m", age + 1, ages)
            cause = f"too few fish would stay at sea (M{age + 2} would be negative)"
            _require_below_ceiling(name, maturities[age], cohort.returns[age], needed, cause)


def _require_below_ceiling(
    name: str, maturity: float, returned: float, needed_at_sea: float, cause: str
) -> None:
    ceiling = returned / (returned + needed_at_sea)
    if maturity > ceiling * (1 + ROUND_OFF):
        raise InputError(
            f"{name} must be at most its ceiling of {figure(ceiling)}, "
            f"not {figure(maturity)}: {cause}."
        )
