"""What `aafms cohort` says."""

from collections.abc import Sequence

import pandas as pd

from aafms.cohort import Cohort, Months, SurvivalCurve
from aafms.cohort.solution import meaning
from aafms.pages import figures, words
from aafms.pages.description import Block, Fact, Page, Plot, Section, Table
from aafms.studies.cohort.models import FittedStocks
from aafms.studies.cohort.solving import main_columns, maturity_profiles

_MOST_ROWS = 500
_MOST_ASSUMPTIONS = 5
_AT_A_GLANCE = ("m", "M1", "M2", "F", "Z_life", "m_min", "m_max", "M3", "M4")
_RATES = (
    "M is natural mortality, F fishing, Z their total; ZT is the total over the whole sea life."
)


def cohort_page(rows: pd.DataFrame, cohort: Cohort, months: Months) -> Page:
    """One cohort's solution, and how it would change with the maturity assumed."""
    found = rows.dropna(subset="value").set_index("quantity")["value"].to_dict()
    values = {str(name): float(value) for name, value in found.items()}

    def plot(name: str, rates: pd.DataFrame) -> Plot:
        return Plot(
            f"Mortality against {name}",
            lambda: figures.cohort.mortality_figure(rates, name, found=values.get(name)),
            f"Every {name} shown fits the counts exactly. {_RATES}",
        )

    plots = [plot(*profile) for profile in maturity_profiles(cohort, months, values).items()]
    facts = [Fact(n, f"{values[n]:.3g}", meaning(n)) for n in _AT_A_GLANCE if n in values]
    answer = (
        f"Of {words.figure(cohort.smolts)} smolts, {words.figure(sum(cohort.recoveries))} were "
        "recovered."
    )
    if "s1" in values and (maturity := values.get("m", values.get("m1"))):
        answer += (
            f" By this method {words.percent(values['s1'], 1)} lived to the first return, and "
            f"{words.percent(maturity, 1)} of those matured then."
        )
    answer += " The counts alone do not fix the rates: another assumption gives others."
    return _page("Marine mortality of a cohort", answer, rows, plots, facts[:4])


def many_cohorts_page(rows: pd.DataFrame, title: str) -> Page:
    """A table of cohorts, or the points of a grid."""
    solved = rows.dropna(subset="assumption")
    numbers = solved.select_dtypes("number")

    def plot(name: str) -> Plot:
        return Plot(
            f"Mortality against {name}",
            lambda: figures.cohort.mortality_figure(numbers, name, joined=False),
            f"Each row gives one point of each kind. {_RATES}",
        )

    plots = [
        plot(name)
        for name in numbers.filter(regex=r"^m\d*$").columns
        if numbers[name].nunique() > 1
    ]
    answer = f"{words.count(len(solved), 'row')} solved"
    answer += f", {len(rows) - len(solved):,} refused." if len(solved) < len(rows) else "."
    if "refused" in rows:
        rows = main_columns(rows).dropna(axis="columns", how="all")
    return _page(title, answer, rows, plots)


def forward_page(rows: pd.DataFrame) -> Page:
    answer = "Where a cohort's fish end up, if every rate and maturity is as given."
    return _page("A cohort run forwards", answer, rows)


def bias_page(rows: pd.DataFrame) -> Page:
    answer = (
        "Each estimator was given exact counts from a known schedule, so its error comes from its "
        "assumption alone. A relative bias of 0.5 is an estimate 50% too high."
    )
    return _page("Bias of the cohort estimators", answer, rows)


def survival_page(rows: pd.DataFrame, curve: SurvivalCurve, smolt_g: float, adult_g: float) -> Page:
    survival, log_survival = rows["value"][:2]
    stock = {"smolt_weight_g": smolt_g, "adult_weight_g": adult_g, "mean_ln_survival": log_survival}
    drawn = curve, pd.DataFrame([stock]), "These smolts"
    plot = Plot("Survival against weight", lambda: figures.cohort.survival_figure(*drawn))
    answer = (
        f"Of smolts of {smolt_g:g} g, {words.percent(survival, 1)} live to reach {adult_g:,g} g."
    )
    return _page("Survival and weight", answer, rows, [plot])


def fit_page(fitted: FittedStocks) -> Page:
    curve = fitted.fit.curve
    answer = (
        f"With alpha = {curve.alpha:.3g} and beta = {curve.beta:.3g}, weight explains "
        f"{words.percent(fitted.fit.r2)} of the variance in log survival among these "
        f"{len(fitted.stocks)} stocks (in-sample). Keep the two together."
    )
    plot = Plot(
        "Survival against weight",
        lambda: figures.cohort.survival_figure(curve, fitted.stocks, "Stocks"),
        "Each stock is fitted at its own adult weight.",
    )
    return _page("Survival and weight", answer, fitted.rows, [plot])


def runs_page(rows: pd.DataFrame) -> Page:
    answer = (
        f"The run averages {words.fish(rows['total'].mean())} fish of "
        f"{rows['mean_weight_kg'].mean():.2f} kg, over {words.count(len(rows), 'year')}."
    )
    plot = Plot("Returns by age", lambda: figures.cohort.runs_figure(rows))
    return _page("Synthetic runs", answer, rows, [plot])


def _page(
    title: str,
    answer: str,
    rows: pd.DataFrame,
    plots: Sequence[Plot] = (),
    facts: Sequence[Fact] = (),
) -> Page:
    """The assumptions are said above the table, rather than on every row of it."""
    assumed = rows["assumption"].dropna().unique() if "assumption" in rows else []
    blocks: list[Block] = [
        *(f"Assumed: {one}." for one in assumed if len(assumed) <= _MOST_ASSUMPTIONS),
        *plots,
        Table.plain("", rows.drop(columns="assumption", errors="ignore"), _MOST_ROWS),
    ]
    return Page(title, answer, [Section("", blocks)], facts=facts)
