"""`aafms calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.options import ForceOption, Format, FormatOption, RecordArgument
from aafms.cli.output import emit, tell
from aafms.errors import collected_warnings


def command(
    record: RecordArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The TOML file to write.")
    ],
    through: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="The last year to use. Default: the last with a total."),
    ] = None,
    force: ForceOption = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Fit priors to a fishery's past seasons, and save them for --calibration.

    \b
    Example:
      aafms calibrate bristol-bay --through 2017 -o bay.toml
    """
    from aafms.cli.forecast_tables import show_priors
    from aafms.season.calendar import describe_years
    from aafms.studies.calibrate import calibrate, list_priors

    with collected_warnings() as warnings:
        calibration = calibrate(record, through, output=output, force=force)
    priors = list_priors(calibration)
    emit(priors, output_format, warnings, show=lambda: show_priors(priors))
    tell(f"Wrote {output}, fitted to {describe_years(calibration.years) or 'no seasons'}.")
