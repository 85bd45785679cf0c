"""`aafms simulate`."""

from functools import partial
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports


@reports
def command(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO", help="A name from 'aafms scenarios', a TOML file, or FILE+NAME."
        ),
    ],
    output: options.NewRecord,
    seasons: options.Seasons = 10,
    seed: options.Seed = 1,
    start: Annotated[int, option("N", "The first season's number, as 'aafms stress' counts.")] = 1,
    policy: options.Policy = "tracking",
    rule: options.Rule = "kalman",
    risk: options.RiskIfAny = None,
    events: Annotated[
        bool, option(None, "Also write events.csv: all that happened, hour by hour.", "--events")
    ] = False,
    force: options.Force = False,
) -> Output:
    """Write synthetic seasons as a record, with the truth beside it.

    The seasons become the years 2001, 2002 and so on. The folder also gets truth.csv, and in
    calibration.toml the priors that 'aafms stress' gives to rules. The page of --report draws a few
    days of the first season as a timeline.

    \b
    Example:
      aafms simulate late-run --seasons 5 --seed 1 -o late
    """
    from aafms.pages.description import Page
    from aafms.pages.simulation import simulation_page
    from aafms.studies.simulate import check_free, simulate

    check_free(output, force)
    play = partial(simulate, scenario, seed=seed, start=start, policy=policy, rule=rule, risk=risk)
    simulation = play(seasons=seasons, events=events)
    simulation.write(output, force)

    def describe() -> Page:
        logged = simulation if events else play(seasons=1, events=True)
        assert logged.events is not None
        return simulation_page(scenario, simulation.truth, logged.events)

    files = f"truth.csv{', events.csv' * events} and calibration.toml"
    remark = f"Wrote the record, {files} to {output}"
    return Output(simulation.truth, describe, print_rows=True, remark=remark)
