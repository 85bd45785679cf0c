"""`aafms forecast`."""

from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports


@reports
def command(
    record: options.Record,
    as_of: options.AsOf = None,
    preseason: options.Preseason = None,
    rules: options.Rules = None,
    calibration: options.Calibration = None,
    by_district: options.ByDistrict = False,
    mean_date: Annotated[
        str | None, option("DATE", "The run's expected mean date. Default: the usual one.")
    ] = None,
    mean_date_sd: Annotated[float | None, option("DAYS", "That date's standard deviation.")] = None,
    arrivals: Annotated[
        bool,
        typer.Option("--arrivals", help="Give the next week's arrivals, not the daily rows."),
    ] = False,
) -> Output:
    """Forecast the season under way: the total run, what is still to come, and when.

    \b
    Examples:
      aafms forecast bristol-bay --as-of 2018-07-01 --by-district
      aafms forecast my-season --calibration bristol-bay --preseason 45000000
    """
    from aafms.estimators.registry import DEFAULT_RULE
    from aafms.pages.forecast import forecast_page
    from aafms.studies.forecast.study import forecast_results, next_week, run_to_date

    run = run_to_date(
        record,
        as_of,
        preseason=options.fish(preseason),
        rules=rules or DEFAULT_RULE,
        calibration=calibration,
        mean_date=mean_date,
        mean_date_sd=mean_date_sd,
    )
    results = forecast_results(run, by_district)
    rows = next_week(results) if arrivals else results.rows
    return Output(rows, lambda: forecast_page(results), print_rows=arrivals)
