"""`aafms forecast`."""

from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports

_ABOVE = (
    "Give the chance that the run passes this figure, or a district's with DISTRICT=FISH. "
    "Repeatable. CSV and JSON then hold the chances."
)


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
    above: Annotated[list[str] | None, option("FISH", _ABOVE)] = None,
) -> Output:
    """Forecast the season under way: the total run, what is still to come, and when.

    \b
    Examples:
      aafms forecast bristol-bay --as-of 2018-07-01 --by-district
      aafms forecast my-season --calibration bristol-bay --preseason 45000000
      aafms forecast bristol-bay --as-of 2018-07-01 --above 60e6 --above Egegik=8e6
    """
    from aafms.estimators.registry import DEFAULT_RULE
    from aafms.pages.forecast import forecast_page
    from aafms.studies.forecast.explanation import Explanation
    from aafms.studies.forecast.forecaster import Forecaster
    from aafms.studies.forecast.study import forecast_results

    figures = [figure_to_pass(text) for text in above or ()]
    forecaster = Forecaster(
        record,
        preseason=options.fish(preseason),
        rules=rules or DEFAULT_RULE,
        calibration=calibration,
        mean_date=mean_date,
        mean_date_sd=mean_date_sd,
    )
    run = forecaster.to_date(as_of)
    results, why = forecast_results(run, by_district), Explanation(run, forecaster)
    rows = why.chances(figures) if figures else results.rows
    rows = results.next_week if arrivals else rows
    return Output(rows, lambda: forecast_page(results, why, figures), print_rows=arrivals)


def figure_to_pass(text: str) -> tuple[str, float]:
    """The district and the fish of one `--above`."""
    from aafms.season.fishery import WHOLE_FISHERY

    district, _, fish = text.rpartition("=")
    return district or WHOLE_FISHERY, options.fish(fish, "--above") or 0
