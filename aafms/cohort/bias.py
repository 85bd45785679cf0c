"""How wrong each estimator is when the truth is known.

No real cohort can show whether an estimator's assumption holds. Lander (1973, Table 2) therefore
ran the model forwards from chosen rates, gave the exact returns to each estimator, and compared
its answer with those rates. For Ricker's estimator the bias has a closed form (his eqs 12-14).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from aafms.bounds import require_share
from aafms.cohort.model import Cohort, Months, Schedule
from aafms.cohort.point_estimators import fredin, limit_mean, ricker
from aafms.cohort.projection import expected_cohort, forward
from aafms.cohort.schedules import given_maturity
from aafms.cohort.solution import Solution
from aafms.errors import InputError, warn

if TYPE_CHECKING:
    import pandas as pd

_COMPARED = ("m", "M1", "M2", "F", "u", "s1", "s2", "s1s2", "N1/N0", "Nr/N0")


def bias_study(schedule: Schedule, months: Months, max_s2: float = 0.5) -> pd.DataFrame:
    """Give each estimator the exact returns of a two-return schedule.

    Rows of `estimator`, `quantity`, `truth`, `estimate` and `relative_bias`, which is missing for a
    true zero. An estimator that refuses the cohort is left out, with a warning.

    Args:
        schedule: The rates and maturities.
        months: The lengths of the three stages at sea.
        max_s2: A ceiling on survival after the first return.

    Returns:
        A row for each estimator and quantity.

    Examples:
        >>> cohort.bias_study(rates, months).columns.tolist()
        ['estimator', 'quantity', 'truth', 'estimate', 'relative_bias', 'assumption']
    """
    import pandas as pd

    require_share("the ceiling on late survival", max_s2)
    truth = forward(1, schedule, months)
    cohort = expected_cohort(1, schedule, months)
    cohort.jacks_and_adults("the bias study")
    cohort.require_fish(2, "the bias study")
    if truth["s1"] > truth["s2"]:
        warn("This schedule has s1 > s2, against the limit-mean estimators' assumption.")
    # An estimator that cannot use the catch is still told when there is no fishery.
    blind = replace(cohort, catches=None) if truth["F"] else cohort
    estimators: dict[str, Callable[[], Solution]] = {
        "ricker": lambda: ricker(blind, months),
        "fredin": lambda: fredin(blind, months),
        "limit-mean without catch": lambda: limit_mean(blind, months, max_s2=max_s2),
        "limit-mean published": lambda: limit_mean(cohort, months),
        "limit-mean consistent": lambda: limit_mean(cohort, months, variant="consistent"),
    }
    rows = []
    for estimator, estimate in estimators.items():
        try:
            found = estimate()
        except InputError as refusal:
            warn(f"{estimator} refuses this cohort: {refusal}")
            continue
        for name in filter(found.__contains__, _COMPARED):
            bias = found[name] / truth[name] - 1 if truth[name] else None
            rows.append((estimator, name, truth[name], found[name], bias, found.assumption))
    columns = ["estimator", "quantity", "truth", "estimate", "relative_bias", "assumption"]
    return pd.DataFrame(rows, columns=columns).astype({"relative_bias": "Float64"})


def ricker_bias(cohort: Cohort, months: Months, maturity: float) -> dict[str, float]:
    """Ricker's rate less the true `ZT`, `M1` and `Z2`, for a true maturity (eqs 12-14).

    Args:
        cohort: The smolts, returns and catches.
        months: The lengths of the three stages at sea.
        maturity: The share of the living fish that matures.

    Returns:
        The three differences, by symbol.

    Examples:
        >>> round(float(cohort.ricker_bias(coho, months, 0.04)["ZT"]), 3)
        -0.015
    """
    cohort.jacks_and_adults("the bias of Ricker's estimator")
    truth = given_maturity(cohort, months, maturity)
    rate = ricker(replace(cohort, catches=None), months)["Z_life"]
    return {name: rate - truth[name] for name in ("ZT", "M1", "Z2")}
