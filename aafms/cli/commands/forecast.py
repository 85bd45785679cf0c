"""`aafms forecast`."""

import re
from typing import Annotated

import typer

from aafms.cli.options import (
    CalibrationOption,
    Format,
    FormatOption,
    RecordArgument,
    ReportOption,
    RulesOption,
)
from aafms.cli.output import emit
from aafms.errors import InputError, collected_warnings


def command(
    record: RecordArgument,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Use reports up to this date. Default: all of them."),
    ] = None,
    preseason: Annotated[
        str | None,
        typer.Option(metavar="FISH", help="The preseason forecast. Default: the record's."),
    ] = None,
    rules: RulesOption = None,
    calibration: CalibrationOption = None,
    by_district: Annotated[
        bool, typer.Option("--by-district", help="Add each district's run.")
    ] = False,
    mean_date: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="The run's expected mean date. Default: the usual one."),
    ] = None,
    mean_date_sd: Annotated[
        float | None, typer.Option(metavar="DAYS", help="That date's standard deviation.")
    ] = None,
    arrivals: Annotated[
        bool,
        typer.Option("--arrivals", help="Give the next week's arrivals, not the daily rows."),
    ] = False,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Forecast the season under way: the total run, what is still to come, and when.

    \b
    Examples:
      aafms forecast bristol-bay --as-of 2018-07-01 --by-district
      aafms forecast my-season --calibration bristol-bay --preseason 45000000
    """
    from aafms.cli.forecast_tables import show_forecast
    from aafms.estimators.registry import DEFAULT_RULE
    from aafms.studies.forecast.study import forecast_results, next_week, run_to_date

    with collected_warnings() as warnings:
        run = run_to_date(
            record,
            as_of,
            preseason=None if preseason is None else parse_fish(preseason),
            rules=rules or DEFAULT_RULE,
            calibration=calibration,
            mean_date=mean_date,
            mean_date_sd=mean_date_sd,
        )
        results = forecast_results(run, by_district)
    if report:
        from aafms.pages.forecast import forecast_page
        from aafms.pages.render.page import write_page

        inputs = {"Record": record, "Priors from": results.calibration_years}
        write_page(forecast_page(results, warnings, inputs), report)
    if arrivals:
        emit(next_week(results), output_format, warnings)
    else:
        emit(results.rows, output_format, warnings, show=lambda: show_forecast(results))


def parse_fish(text: str) -> float:
    """A number of fish, with or without commas between its thousands."""
    try:
        return float(re.sub(r",(?=\d{3}(?!\d))", "", text))
    except ValueError:
        raise InputError(
            f"cannot read --preseason '{text}'. Write it in fish, as 45000000 or 45e6."
        ) from None
