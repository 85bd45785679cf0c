"""Options that `simulate` and `stress` share."""

from typing import Annotated

import typer

SeasonsOption = Annotated[int, typer.Option("--seasons", metavar="N", help="How many seasons.")]
SeedOption = Annotated[
    int, typer.Option("--seed", metavar="S", help="The same seed gives the same seasons.")
]
RiskOption = Annotated[
    float | None,
    typer.Option(
        "--risk",
        metavar="SHARE",
        help="For the policy risk: the largest chance of ending below the lower goal.",
    ),
]
