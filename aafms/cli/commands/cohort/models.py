"""The methods that start from rates or weights rather than from counts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aafms.cli import options
from aafms.cli.commands.cohort.shared import MonthsOption, numbers, read_months
from aafms.cli.options import option
from aafms.cli.output import Output, reports
from aafms.errors import InputError

if TYPE_CHECKING:
    from aafms.cohort import Schedule

Mortality = Annotated[str, option("M1,M2,...", "Natural mortality a month, before each return.")]
Maturity = Annotated[str, option("SHARE,...", "The share maturing at each return but the last.")]
Fishing = Annotated[
    str | None, option("F1,...", "Fishing mortality a month in each year. Default: none.")
]
Curve = Annotated[str, option("NAME", "McGurk's sockeye or five-species fit.")]
Alpha = Annotated[float | None, typer.Option(help="With --beta, a curve of your own.")]
Beta = Annotated[float | None, typer.Option(help="With --alpha, a curve of your own.")]


@reports
def forward(
    smolts: Annotated[float, option("N", "Smolts released.")],
    months: MonthsOption,
    mortality: Mortality,
    maturity: Maturity,
    fishing: Fishing = None,
    draws: Annotated[
        int | None, option("N", "Draw so many cohorts of whole fish, as a --table.")
    ] = None,
    seed: options.Seed = 1,
) -> Output:
    """Run a cohort forwards, exactly or at random.

    \b
    Example:
      aafms cohort forward --smolts 1000000 --months 7,7,5 \\
        --mortality 0.4,0.06 --fishing 0.3 --maturity 0.1
    """
    from aafms import cohort
    from aafms.pages import cohort as pages
    from aafms.studies.cohort.models import drawn_cohorts

    model = smolts, _schedule(mortality, fishing, maturity), read_months(months)
    rows = (
        cohort.forward(*model).to_frame() if draws is None else drawn_cohorts(*model, draws, seed)
    )
    return Output(rows, lambda: pages.forward_page(rows))


@reports
def bias(
    months: MonthsOption,
    mortality: Mortality,
    maturity: Maturity,
    fishing: Fishing = None,
    max_s2: Annotated[
        float, option("SHARE", "The ceiling for limit-mean without the catch.")
    ] = 0.5,
) -> Output:
    """Measure each estimator's bias on known rates.

    \b
    Example:
      aafms cohort bias --months 7,7,5 --mortality 0.4,0.06 --fishing 0.3 --maturity 0.1
    """
    from aafms.cohort import bias_study
    from aafms.pages import cohort as pages

    rows = bias_study(_schedule(mortality, fishing, maturity), read_months(months), max_s2)
    return Output(rows, lambda: pages.bias_page(rows))


@reports
def survival(
    smolt_weight: Annotated[float, option("GRAMS", "On going to sea.")],
    adult_weight: Annotated[float, option("GRAMS", "On return.")],
    days: Annotated[float | None, typer.Option(help="At sea, for the mean mortality.")] = None,
    curve: Curve = "sockeye",
    alpha: Alpha = None,
    beta: Beta = None,
) -> Output:
    """Predict smolt-to-adult survival from the two weights.

    \b
    Example:
      aafms cohort survival --smolt-weight 6 --adult-weight 2500
    """
    from aafms.pages import cohort as pages
    from aafms.studies.cohort.models import find_curve, survival_table

    model = find_curve(curve, alpha, beta), smolt_weight, adult_weight
    rows = survival_table(*model, days)
    return Output(rows, lambda: pages.survival_page(rows, *model))


@reports
def fit_survival(
    table: Annotated[
        Path,
        option(
            "FILE",
            "A stock a row: smolt_weight_g, adult_weight_g, mean_ln_survival, "
            "and optionally n_brood_years.",
        ),
    ],
    beta: Annotated[float | None, typer.Option(help="Hold beta at this value.")] = None,
) -> Output:
    """Fit the survival-weight curve to your own stocks.

    \b
    Example:
      aafms cohort fit-survival --table stocks.csv --report survival.html
    """
    from aafms.pages import cohort as pages
    from aafms.studies.cohort.models import fit_stocks

    fitted = fit_stocks(table, beta)
    return Output(fitted.rows, lambda: pages.fit_page(fitted))


@reports
def generate(
    smolts: Annotated[str, option("N,...", "Smolts a year, of freshwater age 1, 2...")],
    smolt_weight: Annotated[str, option("GRAMS,...", "Their weights, likewise.")],
    ocean_weight: Annotated[str, option("GRAMS,...", "Weights at ocean age 1, 2...")],
    maturity: Maturity,
    years: Annotated[int, option("N", "How many runs.")] = 1,
    log_sd: Annotated[
        float, typer.Option(help="Scatter of log survival between broods; about 0.6 in sockeye.")
    ] = 0.0,
    whole_fish: Annotated[
        bool, typer.Option("--whole-fish", help="Draw survival and maturing as binomials.")
    ] = False,
    curve: Curve = "sockeye",
    alpha: Alpha = None,
    beta: Beta = None,
    seed: options.Seed = 1,
) -> Output:
    """Make synthetic runs by age from smolts.

    \b
    Example:
      aafms cohort generate --smolts 1000000 --smolt-weight 6 \\
        --ocean-weight 600,2300,3100 --maturity 0.02,0.55 --years 10 --log-sd 0.6
    """
    from aafms.cohort import LifeHistory
    from aafms.pages import cohort as pages
    from aafms.studies.cohort.models import find_curve, generated_runs

    counts, smolt_g = numbers(smolts, "--smolts"), numbers(smolt_weight, "--smolt-weight")
    if len(counts) != len(smolt_g):
        raise InputError(
            f"--smolts and --smolt-weight each need a number for every freshwater age, but have "
            f"{len(counts)} and {len(smolt_g)}. Write a million as 1000000."
        )
    ocean_g, shares = numbers(ocean_weight, "--ocean-weight"), numbers(maturity, "--maturity")
    if len(shares) == len(ocean_g) - 1:
        shares.append(1)
    histories = [LifeHistory(age, g, ocean_g, shares) for age, g in enumerate(smolt_g, start=1)]
    rows = generated_runs(
        counts,
        histories,
        find_curve(curve, alpha, beta),
        years,
        log_sd=log_sd,
        whole_fish=whole_fish,
        seed=seed,
    )
    return Output(rows, lambda: pages.runs_page(rows))


def _schedule(mortality: str, fishing: str | None, maturity: str) -> "Schedule":
    from aafms.cohort import Schedule

    natural = numbers(mortality, "--mortality")
    rates = [0.0] * (len(natural) - 1) if fishing is None else numbers(fishing, "--fishing")
    return Schedule(natural, rates, numbers(maturity, "--maturity"))
