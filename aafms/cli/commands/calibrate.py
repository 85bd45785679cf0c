"""`aafms calibrate`."""

from pathlib import Path
from typing import Annotated

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, prints


@prints
def command(
    record: options.Record,
    output: Annotated[Path, option("FILE", "The TOML file to write.", "--output", "-o")],
    through: Annotated[
        int | None, option("YEAR", "The last year to use. Default: the last with a total.")
    ] = None,
    force: options.Force = False,
) -> Output:
    """Fit priors to a fishery's past seasons, and save them for --calibration.

    \b
    Example:
      aafms calibrate bristol-bay --through 2017 -o bay.toml
    """
    from aafms.pages.calibration import calibration_page
    from aafms.season.calendar import describe_years
    from aafms.studies.calibrate import calibrate, list_covariates, list_priors

    calibration = calibrate(record, through, output=output, force=force)
    priors = list_priors(calibration)
    remark = f"Wrote {output}, fitted to {describe_years(calibration.years) or 'no seasons'}."
    return Output(
        priors, lambda: calibration_page(priors, list_covariates(calibration)), remark=remark
    )
