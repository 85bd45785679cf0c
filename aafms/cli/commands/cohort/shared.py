"""What the methods of `aafms cohort` share: the months, and lists of numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from aafms.errors import InputError

if TYPE_CHECKING:
    from aafms.cohort import Months

MonthsOption = Annotated[
    str,
    typer.Option(
        metavar="T1,T2,T3",
        help="Months to the first return, then unfished and fished months in each later year.",
    ),
]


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
