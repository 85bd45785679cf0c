"""aafms timing"""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports
from aafms.errors import InputError


@reports
def command(
    record: options.Record,
    years: Annotated[
        list[str] | None, option("YEARS", "As 1976 or 2005-2018. Default: all.", "--years")
    ] = None,
    show: Annotated[
        str, option("TABLE", "years, summary, periods, fits, overlap or daily.")
    ] = "years",
    series: Annotated[
        str | None, option("NAME", "counts or index. Default: counts, if there are any.")
    ] = None,
    district: Annotated[str | None, option("NAME", "One district, not the whole fishery.")] = None,
    at_district: Annotated[
        bool, typer.Option("--at-district", help="Move tower counts back by their travel time.")
    ] = False,
    fill_gaps: Annotated[
        bool, typer.Option("--fill-gaps", help="Interpolate the days without a report.")
    ] = False,
    coverage: Annotated[
        list[float] | None, option("SHARE", "What a period encloses, as 0.8. Repeatable.")
    ] = None,
    covariate: Annotated[
        Path | None,
        option(
            "FILE", "A table of year and, say, spring temperature. Gives a prior for 'forecast'."
        ),
    ] = None,
    column: Annotated[
        str | None, option("NAME", "The covariate, if the table has several.")
    ] = None,
    predict: Annotated[
        int | None, option("YEAR", "The year for the prior. Default: the table's last.")
    ] = None,
) -> Output:
    """Describe when the fish run: mean dates, spreads, management periods.

    With --covariate, regress the mean date on it and give a prior for the coming season.

    \b
    Examples:
      aafms timing bristol-bay --years 2005-2018
      aafms timing bristol-bay --show periods --coverage 0.8 --report timing.html
      aafms timing bristol-bay --covariate spring.csv --predict 2018
    """
    from aafms.pages.timing import prior_page, timing_page
    from aafms.season.calendar import parse_years
    from aafms.studies.recorded.season_start import open_record
    from aafms.studies.timing.prior import fit_prior
    from aafms.studies.timing.seasons import read_seasons
    from aafms.studies.timing.tables import timing_table

    if covariate is not None:
        if show != "years" or series or district or coverage:
            raise InputError(
                "--covariate gives the prior for the whole fishery's forecast. "
                "Leave out --show, --series, --district and --coverage."
            )
        fitted = fit_prior(record, covariate, column, predict, years, fill_gaps)
        return Output(fitted.rows, lambda: prior_page(fitted))
    if column is not None or predict is not None:
        raise InputError("--column and --predict need a table given as --covariate.")
    seasons = read_seasons(
        open_record(record),
        parse_years(years or ()),
        series=series,
        district=district,
        at_district=at_district,
        fill_gaps=fill_gaps,
    )
    rows = timing_table(seasons, show, coverage or ())
    return Output(rows, lambda: timing_page(seasons, show, rows))
