"""What the methods of `aafms cohort` share: options, lists of numbers, and output."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aafms.cli.options import Format
from aafms.cli.output import emit, print_table, say
from aafms.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from aafms.cohort import Months
    from aafms.pages.render.page import Page

_SCREEN_ROWS = 500

MonthsOption = Annotated[
    str,
    typer.Option(
        metavar="T1,T2,T3",
        help="Months to the first return, then unfished and fished months in each later year.",
    ),
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Fixes the random draws.")]


def numbers(text: str, option: str) -> list[float]:
    """The numbers in an option such as `6,7.5,4.5`."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"cannot read {option} '{text}'. Write numbers between commas, as 6,7.5,4.5."
        ) from None


def read_months(text: str) -> Months:
    from aafms.cohort import Months

    months = numbers(text, "--months")
    if len(months) != 3:
        raise InputError(
            f"--months needs 3 numbers, not {len(months)}: to the first return, then unfished, "
            "then fished, as 6,7.5,4.5."
        )
    return Months(*months)


def deliver(
    context: typer.Context,
    rows: pd.DataFrame,
    warnings: Sequence[str],
    page: Callable[[Any], Page],
) -> None:
    """Write the report, if one was asked for, and print the rows.

    `page` is handed the module of pages, which is too slow to import when none is wanted.
    """
    given = dict(context.params)
    output_format, report = Format(given.pop("output_format")), given.pop("report")
    if report is not None:
        from aafms.pages import cohort as cohort_page
        from aafms.pages.render.page import write_page

        inputs = {"Method": context.info_name} | {
            f"--{name.replace('_', '-')}": f"{value:.15g}" if isinstance(value, float) else value
            for name, value in given.items()
            if value not in (None, 0) or isinstance(value, float)
        }
        write_page(replace(page(cohort_page), warnings=warnings, inputs=inputs), Path(report))
    emit(rows, output_format, warnings, lambda: _show(rows))


def _show(rows: pd.DataFrame) -> None:
    """Say the assumptions above the table, rather than on every row of it."""
    if "assumption" in rows:
        assumptions = rows["assumption"].dropna().unique()
        if len(assumptions) <= 5:
            for assumption in assumptions:
                say(f"Assumed: {assumption}.")
            say()
        rows = rows.drop(columns="assumption")
    if "refused" in rows:
        from aafms.studies.cohort.solving import main_columns

        rows = main_columns(rows).dropna(axis="columns", how="all")
    print_table([str(name) for name in rows.columns], rows[:_SCREEN_ROWS].itertuples(index=False))
    if len(rows) > _SCREEN_ROWS:
        say(f"The first {_SCREEN_ROWS} of {len(rows):,} rows. --format csv gives them all.")
