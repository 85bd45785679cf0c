"""`aafms stress`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.options import Format, FormatOption, ReportOption, RulesOption
from aafms.cli.output import emit, tell
from aafms.cli.synthetic_options import RiskOption, SeasonsOption, SeedOption
from aafms.errors import InputError, collected_warnings

INTERRUPTED = 130  # the shell's exit code for Ctrl-C


def command(
    scenarios: Annotated[
        list[str],
        typer.Argument(
            metavar="SCENARIO...", help="Names from 'aafms scenarios', TOML files, or all."
        ),
    ],
    rules: RulesOption = None,
    policies: Annotated[
        list[str] | None,
        typer.Option(
            "--policy",
            metavar="POLICY",
            help="tracking (default), risk, schedule, closed, foresight, or file.py:name. "
            "Repeatable.",
        ),
    ] = None,
    seasons: SeasonsOption = 200,
    seed: SeedOption = 1,
    risk: RiskOption = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="J", help="Processes to use. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Use a dask cluster instead of this machine's cores."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Save work as it is done, and resume from it."
        ),
    ] = None,
    output_format: FormatOption = Format.TABLE,
    report: ReportOption = None,
) -> None:
    """Score rules and policies on the same synthetic seasons.

    Each score comes with its Monte Carlo error. The other rules are compared, season by season,
    with the first one named, and likewise the policies. The table is a summary: csv and json
    have every score by date.

    \b
    Example:
      aafms stress baseline late-run --rule kalman --rule proportion --seasons 100
    """
    from aafms.cli.stress_view import progress_shown, show_stress
    from aafms.studies.stress.study import stress

    if jobs is not None and scheduler is not None:
        raise InputError("a cluster sets its own number of workers. Drop --jobs or --scheduler.")
    try:
        with collected_warnings() as warnings, progress_shown() as progress:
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
                progress=progress,
            )
    except KeyboardInterrupt:
        hint = "The same command resumes." if output else "With -o DIR, a run can be resumed."
        tell(f"Interrupted. {hint}")
        raise typer.Exit(INTERRUPTED) from None
    if report:
        from aafms.pages.render.page import write_page
        from aafms.pages.stress import stress_page

        inputs = {"Scenarios": ", ".join(scenarios), "Seasons": f"{seasons:,}", "Seed": str(seed)}
        write_page(stress_page(result, warnings, inputs=inputs), report)
    emit(result.rows, output_format, warnings, lambda: show_stress(result, bool(policies)))
