"""`aafms simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.options import ForceOption, Format, FormatOption
from aafms.cli.output import emit, tell
from aafms.cli.synthetic_options import RiskOption, SeasonsOption, SeedOption
from aafms.errors import collected_warnings


def command(
    scenario: Annotated[
        str,
        typer.Argument(metavar="SCENARIO", help="A name from 'aafms scenarios', or a TOML file."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the record.")
    ],
    seasons: SeasonsOption = 10,
    seed: SeedOption = 1,
    start: Annotated[
        int, typer.Option(metavar="N", help="The first season's number, as 'aafms stress' counts.")
    ] = 1,
    policy: Annotated[
        str,
        typer.Option(
            "--policy",
            metavar="POLICY",
            help="tracking, risk, schedule, closed, foresight, or file.py:name.",
        ),
    ] = "tracking",
    rule: Annotated[
        str,
        typer.Option("--rule", metavar="RULE", help="Advises a policy that asks for estimates."),
    ] = "kalman",
    risk: RiskOption = None,
    force: ForceOption = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Write synthetic seasons as a record, with the truth beside it.

    The seasons become the years 2001, 2002 and so on. The folder also gets truth.csv, and in
    calibration.toml the priors that 'aafms stress' gives to rules.

    \b
    Example:
      aafms simulate late-run --seasons 5 --seed 1 -o late
    """
    from aafms.studies.simulate import check_free, simulate

    check_free(output, force)
    with collected_warnings() as warnings:
        simulation = simulate(
            scenario, seasons=seasons, seed=seed, start=start, policy=policy, rule=rule, risk=risk
        )
        simulation.write(output, force)
    emit(simulation.truth, output_format, warnings)
    tell(f"Wrote the record, truth.csv and calibration.toml to {output}")
