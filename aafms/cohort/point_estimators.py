"""Point estimators of a cohort's rates, and limits on them (Lander 1973).

The counts leave the rates open, so each method adds an assumption. Ricker's (eq. 10) and Fredin's
(eq. 15) take one mortality for the whole sea life. Cleaver's (eqs 16-18) takes no late natural
deaths, which gives limits. Lander's limit-mean (eqs 19-37) takes late survival to be no lower than
early survival, and returns the geometric mean of the two limits that follow.
"""

import math
from collections.abc import Sequence

from aafms.bounds import ROUND_OFF, figure
from aafms.cohort.model import Cohort, Months
from aafms.cohort.sea_year import SeaYear, rising_root, solve_forward
from aafms.cohort.solution import Solution, complete, first_mortality
from aafms.errors import InputError, require_known, warn

VARIANTS = ("published", "consistent")
_LIMIT_MEAN = "the limit-mean estimator"


def ricker(cohort: Cohort, months: Months) -> Solution:
    """One mortality rate, `Z_life`, with every return counted as if it came last (eq 10).

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.

    Returns:
        That rate and what follows from it, by symbol.

    Examples:
        >>> round(float(cohort.ricker(coho, months)["Z_life"]), 3)
        0.245
    """
    ages = len(cohort.returns)
    cohort.require_fish(ages, "Ricker's estimator")
    rate = math.log(cohort.smolts / sum(cohort.returns)) / months.to_return(ages)
    return _one_rate(
        cohort, months, rate, "Ricker: one mortality rate, as if all fish came in the last return"
    )


def fredin(cohort: Cohort, months: Months) -> Solution:
    """One mortality rate, `Z_life`, with each return at its true date (eq 15).

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.

    Returns:
        That rate and what follows from it, by symbol.

    Examples:
        >>> round(float(cohort.fredin(coho, months)["Z_life"]), 3)
        0.261
    """
    ages = len(cohort.returns)
    cohort.require_fish(ages, "Fredin's estimator")

    def excess_smolts(rate: float) -> float:
        numbered = enumerate(cohort.returns, start=1)
        implied = sum(fish * math.exp(rate * months.to_return(number)) for number, fish in numbered)
        return math.log(implied / cohort.smolts)

    highest = math.log(cohort.smolts / cohort.returns[-1]) / months.to_return(ages)
    rate = rising_root(excess_smolts, 0, highest)
    return _one_rate(cohort, months, rate, "Fredin: one mortality rate for the whole sea life")


def cleaver(cohort: Cohort, months: Months) -> Solution:
    """The limits that hold if no fish died naturally after the jacks returned (eqs 16-18).

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.

    Returns:
        The limits, by symbol.

    Examples:
        >>> limits = cohort.cleaver(coho, months).to_frame()
    """
    jacks, adults = cohort.jacks_and_adults("Cleaver's method")
    (catch,) = cohort.known_catches("Cleaver's method")
    if not (at_sea := catch + adults):
        raise InputError("the catch plus adults must be above 0 for Cleaver's method.")
    limits = {
        "m_max": jacks / (jacks + at_sea),
        "M1_max": first_mortality(cohort.smolts, jacks + at_sea, months),
        "s2_max": adults / at_sea,
        "N1_min": at_sea,
    }
    if adults:
        limits["F_max"] = math.log1p(catch / adults) / months.fished
    return Solution(
        "Cleaver: M2 = 0, which gives limits and no estimate", limits, () if adults else ("F_max",)
    )


def limit_mean(
    cohort: Cohort, months: Months, *, max_s2: float | None = None, variant: str = "published"
) -> Solution:
    """The geometric mean of two limits, given that late survival is no lower than early.

    With the catch known, the limits are on the recruits (eqs 28-37). The `published` upper limit
    adds the jacks, as both papers did; the `consistent` one subtracts them, as the model requires.
    With the catch unknown or no fishery, `max_s2` is a ceiling on late survival (eqs 19-27).

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.
        max_s2: A ceiling on survival after the first return.
        variant: `published` or `consistent`.

    Returns:
        The rates, by symbol, with the assumption behind them.

    Examples:
        >>> round(float(cohort.limit_mean(coho, months)["M1"]), 3)
        0.403
    """
    require_known("variant", variant, VARIANTS)
    jacks, adults = cohort.jacks_and_adults(_LIMIT_MEAN)
    cohort.require_fish(1, _LIMIT_MEAN)
    cohort.require_fish(2, _LIMIT_MEAN)
    e1, e2 = jacks / cohort.smolts, adults / cohort.smolts
    equal_survival = (e1 + math.sqrt(e1**2 + 4 * e2)) / 2  # where s1 = s2
    if max_s2 is None and cohort.catches is not None:
        return _limit_mean_of_recruits(cohort, months, equal_survival, cohort.catches[0], variant)
    if max_s2 is None:
        raise InputError(
            f"{_LIMIT_MEAN} needs either the offshore catch (--catch) or a ceiling on late "
            "survival (--max-s2; Lander's example has 0.5)."
        )
    if cohort.catches and cohort.catches[0]:
        raise InputError(
            "a ceiling on late survival is for an unknown catch or no fishery. "
            "Leave out --max-s2 or the catch."
        )
    if not equal_survival * (1 - ROUND_OFF) <= max_s2 <= 1:
        raise InputError(
            f"the ceiling on late survival must be from {figure(equal_survival)}, at which "
            f"s1 = s2, to 1, not {figure(max_s2)}."
        )
    lowest, highest = equal_survival**2, e2 + e1 * max_s2
    # (P - e2) / e1, rearranged so that few jacks do not make it a difference of near equals.
    late_survival = (e2 * (equal_survival + max_s2) + e1 * equal_survival * max_s2) / (
        math.sqrt(lowest * highest) + e2
    )
    years = _years_surviving(cohort, months, max(-math.log(late_survival), 0.0) / months.year)
    return Solution(
        f"limit-mean: s1 <= s2 <= {figure(max_s2)}; s1 s2 is the geometric mean of its limits",
        complete(cohort.smolts, cohort.returns, months, years)
        | {"s1s2_min": lowest, "s1s2_max": highest},
    )


def _limit_mean_of_recruits(
    cohort: Cohort, months: Months, equal_survival: float, catch: float, variant: str
) -> Solution:
    jacks, adults = cohort.returns
    most_at_sea = adults / equal_survival + (2 * jacks if variant == "published" else 0)
    fewest = catch + adults
    if most_at_sea < fewest * (1 - ROUND_OFF):
        raise InputError(
            f"the catch plus adults must be at most {figure(most_at_sea)}, the most fish that "
            f"s1 <= s2 leaves at sea, not {figure(fewest)}: M2 would be negative. "
            "Assume the maturity or the natural mortality instead."
        )
    most = most_at_sea * (fewest / most_at_sea) ** (months.unfished / months.year)
    recruits = math.sqrt(fewest * most)
    fishery = solve_forward(recruits, catch, adults, Months(months.first, 0, months.fished))
    natural, fishing = fishery.natural or 0.0, fishery.fishing or 0.0
    if natural * months.unfished > math.log(cohort.smolts / recruits):
        raise InputError(
            f"the estimate of M2, {figure(natural)}, needs more fish at sea than the "
            f"{figure(cohort.smolts)} smolts (s1 <= 1). Check the months."
        )
    year = SeaYear.of(recruits * math.exp(natural * months.unfished), natural, fishing, months)
    return Solution(
        f"limit-mean ({variant}): s1 <= s2; the recruits are the geometric mean of their limits",
        complete(cohort.smolts, cohort.returns, months, [year])
        | {"Nr_min": fewest, "Nr_max": most},
    )


def _one_rate(cohort: Cohort, months: Months, rate: float, assumption: str) -> Solution:
    if any(cohort.catches or ()):
        warn("This method does not use the offshore catch: its rates include fishing.")
    years = _years_surviving(cohort, months, rate)
    rest = complete(cohort.smolts, cohort.returns, months, years)
    return Solution(assumption, {"Z_life": rate} | rest)


def _years_surviving(cohort: Cohort, months: Months, rate: float) -> Sequence[SeaYear]:
    """Each year at that total mortality, which is all natural only if nothing was caught."""
    unfished = cohort.catches is not None and not any(cohort.catches)
    years: list[SeaYear] = []
    at_sea = 0.0
    for fish in reversed(cohort.returns[1:]):
        at_sea = (at_sea + fish) * math.exp(rate * months.year)
        years.append(SeaYear.of(at_sea, rate, 0.0, months) if unfished else SeaYear(at_sea, rate))
    return years[::-1]
