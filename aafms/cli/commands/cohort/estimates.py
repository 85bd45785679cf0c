"""The methods that estimate rates from a cohort's counts."""

import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from aafms.cli import options
from aafms.cli.commands.cohort.shared import MonthsOption, numbers, read_months
from aafms.cli.options import option
from aafms.cli.output import Output, reports
from aafms.errors import InputError

if TYPE_CHECKING:
    from aafms.cohort import Cohort


class _Method(NamedTuple):
    summary: str
    options: tuple[str, ...] = ()
    example: str = "--catch 84645"


METHODS = {
    "limit-mean": _Method(
        "Estimate between limits, if survival rises with age.",
        ("max_s2", "variant"),
    ),
    "given-maturity": _Method(
        "Solve for the rates, given the share that matures.",
        ("maturity",),
        "--catch 84645 --maturity 0.04",
    ),
    "given-mortality": _Method(
        "Solve for the rest, given late natural mortality.",
        ("mortality", "mid_season"),
        "--catch 84645 --mortality 0.06",
    ),
    "equal-mortality": _Method("Solve with one natural mortality for the whole sea life."),
    "range": _Method("Give the maturities and rates that the counts allow."),
    "ricker": _Method("One total mortality, as if all fish returned last.", example=""),
    "fredin": _Method("One total mortality, with each return at its true date.", example=""),
    "cleaver": _Method("Give limits, from no late natural mortality."),
}
_OWN_OPTIONS = {name for method in METHODS.values() for name in method.options}
_MOST_STEPS = 10_000

Smolts = Annotated[float | None, option("N", "Smolts released.")]
Jacks = Annotated[float | None, option("N", "The first return: inshore catch plus spawners.")]
Adults = Annotated[float | None, option("N", "The second return.")]
Returns = Annotated[
    str | None, option("E1,E2,...", "Every return, instead of --jacks and --adults.")
]
Catch = Annotated[
    str | None,
    option(
        "C1,...", "Offshore catch in each year between returns. Leave it out if unknown; 0 is none."
    ),
]


def command_for(name: str) -> Callable[..., None]:
    """`_estimate` as one method's command, without the options of the others."""
    method = METHODS[name]

    def run(**given: Any) -> Output:
        return _estimate(name, **given)

    signature = inspect.signature(_estimate)
    others = _OWN_OPTIONS - set(method.options) | {"method"}
    kept = [one for one in signature.parameters.values() if one.name not in others]
    run.__signature__ = signature.replace(parameters=kept)  # type: ignore[attr-defined]
    run.__doc__ = (
        f"{method.summary}\n\nRates are per month. Give one cohort as options, or many as --table."
        f"\n\n\b\nExample:\n  aafms cohort {name} --smolts 2293531 --jacks 7630 --adults 20405 \\"
        f"\n    --months 6,7.5,4.5 {method.example}"
    )
    return reports(run)


def _estimate(
    method: str,
    months: MonthsOption,
    smolts: Smolts = None,
    jacks: Jacks = None,
    catch: Catch = None,
    adults: Adults = None,
    returns: Returns = None,
    table: Annotated[
        Path | None,
        option(
            "FILE", "A cohort a row: smolts, jacks, catch, adults; or N0, E1, C1, E2, C2, E3..."
        ),
    ] = None,
    maturity: Annotated[
        str | None, option("SHARE,...", "The share maturing at each return but the last.")
    ] = None,
    mortality: Annotated[
        str | None, option("RATE,...", "A month, after the first return: one, or one a year.")
    ] = None,
    mid_season: Annotated[
        bool,
        typer.Option("--mid-season", help="Catch is F x mid-season abundance (Henry's Table 3)."),
    ] = False,
    max_s2: Annotated[
        float | None, option("SHARE", "A ceiling on late survival, in place of the catch.")
    ] = None,
    variant: Annotated[
        str, option("NAME", "published, or consistent (the corrected upper limit).")
    ] = "published",
    bootstrap: Annotated[int, option("DRAWS", "Add intervals from so many multinomial draws.")] = 0,
    level: Annotated[float, option("SHARE", "The intervals' level.")] = 0.95,
    seed: options.Seed = 1,
) -> Output:
    from aafms.pages import cohort as pages
    from aafms.studies.cohort.solving import solve_cohort

    durations = read_months(months)
    own = {
        "maturity": None if maturity is None else numbers(maturity, "--maturity"),
        "mortality": None if mortality is None else numbers(mortality, "--mortality"),
        "mid_season": mid_season,
        "max_s2": max_s2,
        "variant": variant,
    }
    settings: dict[str, Any] = {name: own[name] for name in METHODS[method].options}
    settings |= {"draws": bootstrap, "level": level, "seed": seed}
    if table is None:
        cohort = _cohort(smolts, jacks, catch, adults, returns)
        rows = solve_cohort(cohort, method, durations, **settings)
        return Output(rows, lambda: pages.cohort_page(rows, cohort, durations))
    if any(count is not None for count in (smolts, jacks, catch, adults, returns)):
        raise InputError("give the counts either as options or in --table, not both.")

    from aafms.studies.cohort.tables import solve_cohorts

    rows = solve_cohorts(table, method, durations, **settings)
    title = "Marine mortality of cohorts"
    return Output(rows, lambda: pages.many_cohorts_page(rows, title))


@reports
def grid(
    months: MonthsOption,
    maturity: Annotated[
        list[str],
        option("VALUES", "FIRST:LAST:STEP or a list. Give it once for each return but the last."),
    ],
    smolts: Smolts = None,
    jacks: Jacks = None,
    catch: Catch = None,
    adults: Adults = None,
    returns: Returns = None,
) -> Output:
    """Solve the admissible points of a grid of maturities.

    \b
    Example:
      aafms cohort grid --smolts 5249079 --returns 94,1597,936,45 \\
        --catch 3565,1416,126 --months 18,6,6 \\
        --maturity 0.001,0.006 --maturity 0.1:0.4:0.1 --maturity 0.5:0.9:0.1
    """
    from aafms.pages import cohort as pages
    from aafms.studies.cohort.solving import grid_table

    cohort = _cohort(smolts, jacks, catch, adults, returns)
    rows = grid_table(cohort, read_months(months), [_grid_values(text) for text in maturity])
    title = "Admissible maturity schedules"
    return Output(rows, lambda: pages.many_cohorts_page(rows, title))


def _cohort(
    smolts: float | None,
    jacks: float | None,
    catch: str | None,
    adults: float | None,
    returns: str | None,
) -> "Cohort":
    from aafms.cohort import Cohort

    catches = None if catch is None else numbers(catch, "--catch")
    if returns is not None and (jacks, adults) != (None, None):
        raise InputError("give either --returns, or --jacks and --adults, not both.")
    if smolts is not None and returns is not None:
        return Cohort(smolts, numbers(returns, "--returns"), catches)
    if smolts is None or jacks is None or adults is None:
        missing = "--smolts" if smolts is None else "--jacks" if jacks is None else "--adults"
        raise InputError(
            f"{missing} is missing. A cohort needs --smolts, and --jacks and --adults or --returns."
        )
    if catches and len(catches) > 1:
        raise InputError(f"--catch must be one number, without commas, not '{catch}'.")
    return Cohort(smolts, (jacks, adults), catches)


def _grid_values(text: str) -> list[float]:
    if ":" not in text:
        return numbers(text, "--maturity")
    try:
        first, last, step = map(float, text.split(":"))
        steps = math.floor((last - first) / step + 1e-9)
    except (ValueError, ArithmeticError):
        steps = -1
    if not 0 <= steps <= _MOST_STEPS:
        raise InputError(
            f"cannot read --maturity '{text}'. Write FIRST:LAST:STEP, as 0.1:0.4:0.05, "
            f"with at most {_MOST_STEPS:,} steps."
        )
    return [round(first + number * step, 12) for number in range(steps + 1)]
