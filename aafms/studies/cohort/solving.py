"""Solving one cohort by a named method, and tracing its rates over assumed maturities."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from aafms import cohort as models
from aafms.cohort import Cohort, Months, Solution
from aafms.cohort.model import symbol
from aafms.errors import InputError, require_known

METHODS: dict[str, Callable[..., Solution]] = {
    "ricker": models.ricker,
    "fredin": models.fredin,
    "cleaver": models.cleaver,
    "limit-mean": models.limit_mean,
    "given-maturity": models.given_maturity,
    "given-mortality": models.given_mortality,
    "equal-mortality": models.equal_mortality,
    "range": models.admissible_range,
}
NEEDED = {"given-maturity": "maturity", "given-mortality": "mortality"}
"""The assumption without which a method cannot start."""

_PROFILE_POINTS = 120
_NEVER_ALL = 1 - 1e-9


def find_estimator(
    method: str, months: Months, assumptions: Mapping[str, Any]
) -> Callable[[Cohort], Solution]:
    """The method of that name, with all but the cohort filled in."""
    require_known("method", method, METHODS)
    needed = NEEDED.get(method)
    if needed and assumptions.get(needed) is None:
        raise InputError(f"{method} needs --{needed}, or in a table a column '{needed}'.")
    return partial(METHODS[method], months=months, **assumptions)


def random_stream(seed: int, *stream: int) -> np.random.Generator:
    if seed < 0:
        raise InputError(f"the seed must be at least 0, not {seed}.")
    return np.random.default_rng([seed, *stream])


def solve_cohort(
    cohort: Cohort,
    method: str,
    months: Months,
    *,
    draws: int = 0,
    level: float = 0.95,
    seed: int = 1,
    **assumptions: Any,
) -> pd.DataFrame:
    """Rows of `quantity` and `value`, with `low` and `high` from so many bootstrap `draws`."""
    estimator = find_estimator(method, months, assumptions)
    rows = estimator(cohort).to_frame()
    if draws:
        intervals = models.bootstrap(cohort, estimator, random_stream(seed), draws, level)
        rows.insert(2, "low", rows["quantity"].map(intervals.low).astype("Float64"))
        rows.insert(3, "high", rows["quantity"].map(intervals.high).astype("Float64"))
    return rows


def grid_table(
    cohort: Cohort, months: Months, maturities: Sequence[Sequence[float]]
) -> pd.DataFrame:
    """A row of maturities and rates for each admissible point of a grid."""
    solutions = models.maturity_grid(cohort, months, maturities)
    if not solutions:
        limits = models.admissible_range(cohort, months)
        spans = (
            f"{name} from {limits[f'{name}_min']:.4g} to {limits[f'{name}_max']:.4g}"
            for name in _maturity_names(cohort)
        )
        raise InputError(f"no point of the grid is admissible. Try {', '.join(spans)}.")
    return _rates(solutions).assign(assumption=[found.assumption for found in solutions])


def maturity_profiles(
    cohort: Cohort, months: Months, found: Mapping[str, float]
) -> dict[str, pd.DataFrame]:
    """For each maturity, the rates across its range, with the others held as they were `found`."""
    if not cohort.has_successive_returns:
        return {}
    limits = models.admissible_range(cohort, months)
    names = _maturity_names(cohort)
    profiles = {}
    for varied in names:
        low, high = (min(limits[f"{varied}_{end}"], _NEVER_ALL) for end in ("min", "max"))
        if low and all(0 < found.get(name, 0) < 1 for name in names if name != varied):
            values = np.geomspace(low, high, _PROFILE_POINTS).tolist()
            grid = [values if name == varied else [found[name]] for name in names]
            if solutions := models.maturity_grid(cohort, months, grid):
                profiles[varied] = _rates(solutions)
    return profiles


def _maturity_names(cohort: Cohort) -> list[str]:
    ages = len(cohort.returns)
    return [symbol("m", number, ages) for number in range(1, ages)]


def main_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """Solutions side by side, less the quantities that merely follow from maturities and rates."""
    numbers = rows.select_dtypes("number")
    if "ZT" not in numbers and "m1" not in numbers:  # limits, of which there are few
        return rows
    totals_alone = numbers.filter(regex=r"^Z\d+$").count().sum() > (
        numbers.filter(regex=r"^F\d*$").count().sum()
    )
    derived = "[Nsu]|M[Tr]" if totals_alone else r"[Nsu]|M[Tr]|Z\d"
    return rows.drop(columns=numbers.filter(regex=f"^({derived})").columns)


def _rates(solutions: Sequence[Solution]) -> pd.DataFrame:
    return main_columns(pd.DataFrame([found.quantities for found in solutions]))
