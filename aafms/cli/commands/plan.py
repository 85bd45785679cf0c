"""`aafms plan`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.commands.forecast import parse_fish
from aafms.cli.options import CalibrationOption, Format, FormatOption, RecordArgument, ReportOption
from aafms.cli.output import emit
from aafms.errors import collected_warnings


def command(
    record: RecordArgument,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Plan on this evening. Default: the last with data."),
    ] = None,
    risk: Annotated[
        float, typer.Option(help="The highest accepted chance of ending below a lower goal.")
    ] = 0.05,
    days: Annotated[int, typer.Option(help="How many days to plan.")] = 3,
    what_if: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Your own schedule, to set beside the recommended one: "
            "a table of district, date, hours and optionally opens.",
        ),
    ] = None,
    announced: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Periods that are already fixed, in the same layout."),
    ] = None,
    by_river: Annotated[
        bool, typer.Option("--by-river", help="In csv or json, give the rivers, not the periods.")
    ] = False,
    rule: Annotated[
        str,
        typer.Option("--rule", metavar="RULE", help="A name from 'aafms rules', or file.py:name."),
    ] = "kalman",
    calibration: CalibrationOption = None,
    preseason: Annotated[
        str | None,
        typer.Option(metavar="FISH", help="The preseason forecast. Default: the record's."),
    ] = None,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Recommend fishing periods for each district, with the risk to its escapement goal.

    Goals and constraints come from the record's fishery.toml.

    \b
    Examples:
      aafms plan bristol-bay --as-of 2018-07-01 --report plan.html
      aafms plan bristol-bay --as-of 2018-07-01 --risk 0.1 --what-if mine.csv
    """
    from aafms.cli.plan_tables import show_plan
    from aafms.studies.plan.study import plan_in_full

    with collected_warnings() as warnings:
        fish = None if preseason is None else parse_fish(preseason)
        plan = plan_in_full(record, as_of, risk, days, what_if, announced, rule, calibration, fish)
    if report:
        from aafms.pages.plan import plan_page
        from aafms.pages.render.page import write_page

        inputs = {"Record": record, "Priors from": calibration or "earlier seasons"}
        write_page(plan_page(plan, warnings, inputs), report)
    rows = plan.rivers if by_river else plan.periods
    emit(rows, output_format, warnings, show=lambda: show_plan(plan, warnings))
