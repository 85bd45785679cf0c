"""`aafms simulate`."""

from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, prints


@prints
def command(
    scenario: Annotated[
        str,
        typer.Argument(metavar="SCENARIO", help="A name from 'aafms scenarios', or a TOML file."),
    ],
    output: options.NewRecord,
    seasons: options.Seasons = 10,
    seed: options.Seed = 1,
    start: Annotated[int, option("N", "The first season's number, as 'aafms stress' counts.")] = 1,
    policy: options.Policy = "tracking",
    rule: options.Rule = "kalman",
    risk: options.RiskIfAny = None,
    force: options.Force = False,
) -> Output:
    """Write synthetic seasons as a record, with the truth beside it.

    The seasons become the years 2001, 2002 and so on. The folder also gets truth.csv, and in
    calibration.toml the priors that 'aafms stress' gives to rules.

    \b
    Example:
      aafms simulate late-run --seasons 5 --seed 1 -o late
    """
    from aafms.studies.simulate import check_free, simulate

    check_free(output, force)
    simulation = simulate(
        scenario, seasons=seasons, seed=seed, start=start, policy=policy, rule=rule, risk=risk
    )
    simulation.write(output, force)
    remark = f"Wrote the record, truth.csv and calibration.toml to {output}"
    return Output(simulation.truth, remark=remark)
