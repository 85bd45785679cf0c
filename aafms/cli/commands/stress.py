"""`aafms stress`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, reports
from aafms.cli.progress import progress_shown
from aafms.errors import InputError
from aafms.studies.stress.interrupts import interrupts_deferred


@reports
def command(
    scenarios: Annotated[
        list[str],
        typer.Argument(
            metavar="SCENARIO...",
            help="Names from 'aafms scenarios', TOML files, or all. FILE+NAME lays a shipped "
            "stress over your file, and FILE+all lays each in turn.",
        ),
    ],
    rules: options.Rules = None,
    policies: options.Policies = None,
    seasons: options.Seasons = 200,
    seed: options.Seed = 1,
    risk: options.RiskIfAny = None,
    jobs: Annotated[
        int | None, option("J", "Processes to use. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, option("ADDRESS", "Use a dask cluster instead of this machine's cores.")
    ] = None,
    output: Annotated[
        Path | None, option("DIR", "Save work as it is done, and resume from it.", "--output", "-o")
    ] = None,
) -> Output:
    """Score rules and policies on the same synthetic seasons.

    Each score comes with its Monte Carlo error. The other rules are compared, season by season,
    with the first one named, and likewise the policies. The table is a summary: csv and json
    have every score by date. The default policy is tracking.

    \b
    Example:
      aafms stress baseline late-run --rule kalman --rule proportion --seasons 100
    """
    if jobs is not None and scheduler is not None:
        raise InputError("a cluster sets its own number of workers. Drop --jobs or --scheduler.")
    try:
        with interrupts_deferred():  # a library that is loading may swallow Ctrl-C
            from aafms.pages.stress import stress_page
            from aafms.studies.stress.study import stress
        with progress_shown() as progress:
            result = stress(
                scenarios,
                rules=rules or "kalman",
                policies=policies or "tracking",
                seasons=seasons,
                seed=seed,
                risk=risk,
                jobs=-1 if jobs is None else jobs,
                scheduler=scheduler,
                folder=output,
                progress=partial(progress, "seasons"),
            )
    except KeyboardInterrupt as interrupt:
        hint = "The same command resumes." if output else "With -o DIR, a run can be resumed."
        interrupt.add_note(hint)
        raise
    return Output(result.rows, lambda: stress_page(result, with_policies=bool(policies)))
