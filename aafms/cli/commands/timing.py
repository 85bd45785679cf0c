"""aafms timing"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aafms.cli.options import Format, FormatOption, RecordArgument, ReportOption
from aafms.cli.output import emit, print_table, say
from aafms.errors import InputError, collected_warnings

if TYPE_CHECKING:
    import pandas as pd


def command(
    record: RecordArgument,
    years: Annotated[
        list[str] | None,
        typer.Option("--years", metavar="YEARS", help="As 1976 or 2005-2018. Default: all."),
    ] = None,
    show: Annotated[
        str,
        typer.Option(metavar="TABLE", help="years, summary, periods, fits, overlap or daily."),
    ] = "years",
    series: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="counts or index. Default: counts, if there are any."),
    ] = None,
    district: Annotated[
        str | None, typer.Option(metavar="NAME", help="One district, not the whole fishery.")
    ] = None,
    at_district: Annotated[
        bool, typer.Option("--at-district", help="Move tower counts back by their travel time.")
    ] = False,
    fill_gaps: Annotated[
        bool, typer.Option("--fill-gaps", help="Interpolate the days without a report.")
    ] = False,
    coverage: Annotated[
        list[float] | None,
        typer.Option(metavar="SHARE", help="What a period encloses, as 0.8. Repeatable."),
    ] = None,
    covariate: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A table of year and, say, spring temperature. Gives a prior for 'forecast'.",
        ),
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The covariate, if the table has several.")
    ] = None,
    predict: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="The year for the prior. Default: the table's last."),
    ] = None,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Describe when the fish run: mean dates, spreads, management periods.

    With --covariate, regress the mean date on it and give a prior for the coming season.

    \b
    Examples:
      aafms timing bristol-bay --years 2005-2018
      aafms timing bristol-bay --show periods --coverage 0.8 --report timing.html
      aafms timing bristol-bay --covariate spring.csv --predict 2018
    """
    if covariate is not None:
        if show != "years" or series or district or coverage:
            raise InputError(
                "--covariate gives the prior for the whole fishery's forecast. "
                "Leave out --show, --series, --district and --coverage."
            )
        _prior(record, covariate, column, predict, years, fill_gaps, output_format, report)
        return
    if column is not None or predict is not None:
        raise InputError("--column and --predict need a table given as --covariate.")

    from aafms.season.calendar import parse_years
    from aafms.studies.recorded.season_start import open_record
    from aafms.studies.timing.seasons import read_seasons
    from aafms.studies.timing.tables import timing_table

    with collected_warnings() as warnings:
        seasons = read_seasons(
            open_record(record),
            parse_years(years or ()),
            series=series,
            district=district,
            at_district=at_district,
            fill_gaps=fill_gaps,
        )
        rows = timing_table(seasons, show, coverage or ())
        if report is not None:
            from aafms.pages.render.page import write_page
            from aafms.pages.timing import timing_page

            write_page(timing_page(seasons, show, rows, warnings, {"Record": record}), report)
    emit(rows, output_format, warnings)


def _prior(
    record: Path,
    covariate: Path,
    column: str | None,
    predict: int | None,
    years: list[str] | None,
    fill_gaps: bool,
    output_format: Format,
    report: Path | None,
) -> None:
    from aafms.studies.timing.prior import fit_prior

    with collected_warnings() as warnings:
        fitted = fit_prior(record, covariate, column, predict, years, fill_gaps)
    if report is not None:
        from aafms.pages.render.page import write_page
        from aafms.pages.timing import prior_page

        write_page(prior_page(fitted, warnings, {"Record": record, "Covariate": covariate}), report)
    emit(fitted.rows, output_format, warnings, lambda: _show_prior(fitted.rows))


def _show_prior(rows: pd.DataFrame) -> None:
    row = rows.iloc[0]
    print_table(["quantity", "value"], row.drop("forecast_flags").items())
    say()
    say(f"Give 'aafms forecast' this prior with: {row['forecast_flags']}")
