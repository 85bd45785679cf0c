"""Tables from the cohort models that run forwards: draws, survival by weight, synthetic runs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from aafms import cohort as models
from aafms.cohort import LifeHistory, Months, Schedule, SurvivalCurve
from aafms.cohort.survival_fit import SurvivalFit, checked_stocks
from aafms.errors import InputError, require_known
from aafms.records.importing.plain_tables import read_figures
from aafms.records.importing.table.finding import TableSource
from aafms.studies.cohort.solving import random_stream

CURVES = {"sockeye": models.SOCKEYE, "five-species": models.FIVE_SPECIES}
MOST_ROWS = 1_000_000
_STOCK_COLUMNS = ["smolt_weight_g", "adult_weight_g", "mean_ln_survival", "n_brood_years"]


def drawn_cohorts(
    smolts: float, schedule: Schedule, months: Months, draws: int, seed: int
) -> pd.DataFrame:
    """Random cohorts of whole fish, as a table that `solve_cohorts` reads."""
    _require_rows("draws", draws)
    returns, catches = models.draw_recoveries(smolts, schedule, months, draws, random_stream(seed))
    columns = {"N0": np.full(draws, int(smolts)), "E1": returns[:, 0]}
    for year in range(1, returns.shape[1]):
        columns |= {f"C{year}": catches[:, year - 1], f"E{year + 1}": returns[:, year]}
    table = pd.DataFrame(columns)
    if returns.shape[1] == 2:
        table.columns = pd.Index(["smolts", "jacks", "catch", "adults"])
    return table


def find_curve(name: str, alpha: float | None = None, beta: float | None = None) -> SurvivalCurve:
    """One of McGurk's curves, or a pair of the user's own."""
    if alpha is not None and beta is not None:
        return SurvivalCurve(alpha, beta)
    if alpha is not None or beta is not None:
        raise InputError("alpha and beta are fitted as a pair. Give both, or neither.")
    require_known("curve", name, CURVES)
    return CURVES[name]


def survival_table(
    curve: SurvivalCurve, smolt_g: float, adult_g: float, days: float | None = None
) -> pd.DataFrame:
    """Survival from smolt to adult, and with `days` at sea the mean mortality."""
    values = {"survival": float(curve.survival(smolt_g, adult_g))}
    values["ln_survival"] = -curve.mean_mortality_per_day(smolt_g, adult_g, 1)
    if days is not None:
        values["mortality_per_day"] = curve.mean_mortality_per_day(smolt_g, adult_g, days)
    curve.warn_outside_fit(smolt_g, adult_g)
    assumption = f"McGurk: mortality follows growth, alpha = {curve.alpha:g}, beta = {curve.beta:g}"
    return pd.DataFrame(
        {"quantity": list(values), "value": list(values.values()), "assumption": assumption}
    )


class FittedStocks(NamedTuple):
    stocks: pd.DataFrame
    fit: SurvivalFit

    @property
    def rows(self) -> pd.DataFrame:
        fit = self.fit
        pair = (fit.curve.alpha, fit.curve.beta)
        columns = {
            "quantity": ["alpha", "beta", "r2", "adjusted_r2", "stocks"],
            "value": [*pair, fit.r2, fit.adjusted_r2, len(self.stocks)],
        }
        errors = {"standard_error": fit.standard_errors, "low": fit.low, "high": fit.high}
        return (
            pd.DataFrame(columns)
            .join(pd.DataFrame(errors, dtype="Float64"))
            .assign(
                assumption="McGurk: mortality follows growth; stocks weigh by their brood years"
            )
        )


def fit_stocks(table: TableSource, beta: float | None = None) -> FittedStocks:
    """Fit the survival curve to a table with a row for each stock."""
    stocks = read_figures(table, _STOCK_COLUMNS[:-1], _STOCK_COLUMNS[-1:])
    stocks = stocks.reindex(columns=_STOCK_COLUMNS, fill_value=1.0)
    file = None if isinstance(table, pd.DataFrame) else table
    for row, *figures in stocks.itertuples():
        try:
            for name, figure in zip(_STOCK_COLUMNS, figures, strict=True):
                if np.isnan(figure):
                    raise InputError(f"{name} is empty. Fill it, or remove the row.")
            checked_stocks(*figures)
        except InputError as refusal:
            raise InputError(str(refusal), file=file, row=row) from None
    try:
        return FittedStocks(stocks, models.fit_survival(*stocks.to_numpy().T, beta=beta))
    except InputError as refusal:
        raise InputError(str(refusal), file=file) from None


def generated_runs(
    smolts: Sequence[float],
    histories: Sequence[LifeHistory],
    curve: SurvivalCurve,
    years: int,
    *,
    log_sd: float = 0.0,
    whole_fish: bool = False,
    seed: int = 1,
) -> pd.DataFrame:
    """So many complete runs by age, from the same numbers of smolts every year."""
    _require_rows("years", years)
    ages = [history.freshwater_age for history in histories]
    oldest = max(history.freshwater_age + len(history.maturities) for history in histories)
    broods = np.outer(smolts, np.ones(years + oldest - min(ages) - 1))
    runs = models.generate_runs(
        broods, histories, curve, log_sd=log_sd, whole_fish=whole_fish, rng=random_stream(seed)
    )
    for history in histories:
        curve.warn_outside_fit(float(np.mean(history.smolt_weight_g)), history.ocean_weights_g[-1])
    totals = {
        "year": np.arange(1, years + 1),
        "total": runs.total,
        "mean_weight_kg": runs.mean_weight_kg,
        "biomass_kg": runs.biomass_kg,
    }
    by_age = {f"age_{age}": fish for age, fish in zip(runs.ages, runs.fish.T, strict=True)}
    return pd.DataFrame(totals | by_age)


def _require_rows(name: str, rows: int) -> None:
    if not 1 <= rows <= MOST_ROWS:
        raise InputError(f"the number of {name} must be from 1 to {MOST_ROWS:,}, not {rows:,}.")
