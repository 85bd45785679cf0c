"""The methods that start from rates or weights rather than from counts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aafms.cli.commands.cohort.shared import MonthsOption, SeedOption, deliver, numbers, read_months
from aafms.cli.options import Format, FormatOption, ReportOption
from aafms.errors import InputError, collected_warnings

if TYPE_CHECKING:
    from aafms.cohort import Schedule

Mortality = Annotated[
    str, typer.Option(metavar="M1,M2,...", help="Natural mortality a month, before each return.")
]
Maturity = Annotated[
    str, typer.Option(metavar="SHARE,...", help="The share maturing at each return but the last.")
]
Fishing = Annotated[
    str | None,
    typer.Option(metavar="F1,...", help="Fishing mortality a month in each year. Default: none."),
]
Curve = Annotated[str, typer.Option(metavar="NAME", help="McGurk's sockeye or five-species fit.")]
Alpha = Annotated[float | None, typer.Option(help="With --beta, a curve of your own.")]
Beta = Annotated[float | None, typer.Option(help="With --alpha, a curve of your own.")]


def forward(
    context: typer.Context,
    smolts: Annotated[float, typer.Option(metavar="N", help="Smolts released.")],
    months: MonthsOption,
    mortality: Mortality,
    maturity: Maturity,
    fishing: Fishing = None,
    draws: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draw so many cohorts of whole fish, as a --table."),
    ] = None,
    seed: SeedOption = 1,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Run a cohort forwards, exactly or at random.

    \b
    Example:
      aafms cohort forward --smolts 1000000 --months 7,7,5 \\
        --mortality 0.4,0.06 --fishing 0.3 --maturity 0.1
    """
    from aafms import cohort
    from aafms.studies.cohort.models import drawn_cohorts

    model = smolts, _schedule(mortality, fishing, maturity), read_months(months)
    rows = (
        cohort.forward(*model).to_frame() if draws is None else drawn_cohorts(*model, draws, seed)
    )
    deliver(context, rows, [], lambda pages: pages.forward_page(rows))


def bias(
    context: typer.Context,
    months: MonthsOption,
    mortality: Mortality,
    maturity: Maturity,
    fishing: Fishing = None,
    max_s2: Annotated[
        float, typer.Option(metavar="SHARE", help="The ceiling for limit-mean without the catch.")
    ] = 0.5,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Measure each estimator's bias on known rates.

    \b
    Example:
      aafms cohort bias --months 7,7,5 --mortality 0.4,0.06 --fishing 0.3 --maturity 0.1
    """
    from aafms.cohort import bias_study

    with collected_warnings() as warnings:
        rows = bias_study(_schedule(mortality, fishing, maturity), read_months(months), max_s2)
    deliver(context, rows, warnings, lambda pages: pages.bias_page(rows))


def survival(
    context: typer.Context,
    smolt_weight: Annotated[float, typer.Option(metavar="GRAMS", help="On going to sea.")],
    adult_weight: Annotated[float, typer.Option(metavar="GRAMS", help="On return.")],
    days: Annotated[float | None, typer.Option(help="At sea, for the mean mortality.")] = None,
    curve: Curve = "sockeye",
    alpha: Alpha = None,
    beta: Beta = None,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Predict smolt-to-adult survival from the two weights.

    \b
    Example:
      aafms cohort survival --smolt-weight 6 --adult-weight 2500
    """
    from aafms.studies.cohort.models import find_curve, survival_table

    model = find_curve(curve, alpha, beta), smolt_weight, adult_weight
    with collected_warnings() as warnings:
        rows = survival_table(*model, days)
    deliver(context, rows, warnings, lambda pages: pages.survival_page(rows, *model))


def fit_survival(
    context: typer.Context,
    table: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="A stock a row: smolt_weight_g, adult_weight_g, mean_ln_survival, "
            "and optionally n_brood_years.",
        ),
    ],
    beta: Annotated[float | None, typer.Option(help="Hold beta at this value.")] = None,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Fit the survival-weight curve to your own stocks.

    \b
    Example:
      aafms cohort fit-survival --table stocks.csv --report survival.html
    """
    from aafms.studies.cohort.models import fit_stocks

    with collected_warnings() as warnings:
        fitted = fit_stocks(table, beta)
    deliver(context, fitted.rows, warnings, lambda pages: pages.fit_page(fitted))


def generate(
    context: typer.Context,
    smolts: Annotated[
        str, typer.Option(metavar="N,...", help="Smolts a year, of freshwater age 1, 2...")
    ],
    smolt_weight: Annotated[
        str, typer.Option(metavar="GRAMS,...", help="Their weights, likewise.")
    ],
    ocean_weight: Annotated[
        str, typer.Option(metavar="GRAMS,...", help="Weights at ocean age 1, 2...")
    ],
    maturity: Maturity,
    years: Annotated[int, typer.Option(metavar="N", help="How many runs.")] = 1,
    log_sd: Annotated[
        float, typer.Option(help="Scatter of log survival between broods; about 0.6 in sockeye.")
    ] = 0.0,
    whole_fish: Annotated[
        bool, typer.Option("--whole-fish", help="Draw survival and maturing as binomials.")
    ] = False,
    curve: Curve = "sockeye",
    alpha: Alpha = None,
    beta: Beta = None,
    seed: SeedOption = 1,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Make synthetic runs by age from smolts.

    \b
    Example:
      aafms cohort generate --smolts 1000000 --smolt-weight 6 \\
        --ocean-weight 600,2300,3100 --maturity 0.02,0.55 --years 10 --log-sd 0.6
    """
    from aafms.cohort import LifeHistory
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
    with collected_warnings() as warnings:
        rows = generated_runs(
            counts,
            histories,
            find_curve(curve, alpha, beta),
            years,
            log_sd=log_sd,
            whole_fish=whole_fish,
            seed=seed,
        )
    deliver(context, rows, warnings, lambda pages: pages.runs_page(rows))


def _schedule(mortality: str, fishing: str | None, maturity: str) -> "Schedule":
    from aafms.cohort import Schedule

    natural = numbers(mortality, "--mortality")
    rates = [0.0] * (len(natural) - 1) if fishing is None else numbers(fishing, "--fishing")
    return Schedule(natural, rates, numbers(maturity, "--maturity"))
