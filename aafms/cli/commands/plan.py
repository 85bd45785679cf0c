"""`aafms plan`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports


@reports
def command(
    record: options.Record,
    as_of: options.AsOf = None,
    risk: options.Risk = 0.05,
    days: Annotated[int, typer.Option(help="How many days to plan.")] = 3,
    what_if: Annotated[
        Path | None,
        option(
            "FILE",
            "Your own schedule, to set beside the recommended one: "
            "a table of district, date, hours and optionally opens.",
        ),
    ] = None,
    announced: Annotated[
        Path | None, option("FILE", "Periods that are already fixed, in the same layout.")
    ] = None,
    by_river: Annotated[
        bool, typer.Option("--by-river", help="In csv or json, give the rivers, not the periods.")
    ] = False,
    rule: options.Rule = "kalman",
    calibration: options.Calibration = None,
    preseason: options.Preseason = None,
) -> Output:
    """Recommend fishing periods for each district, with the risk to its escapement goal.

    Goals and constraints come from the record's fishery.toml.

    \b
    Examples:
      aafms plan bristol-bay --as-of 2018-07-01 --report plan.html
      aafms plan bristol-bay --as-of 2018-07-01 --risk 0.1 --what-if mine.csv
    """
    from aafms.pages.plan import plan_page
    from aafms.studies.plan.study import plan_in_full

    fish = options.fish(preseason)
    plan = plan_in_full(record, as_of, risk, days, what_if, announced, rule, calibration, fish)
    return Output(plan.rivers if by_river else plan.periods, lambda: plan_page(plan))
