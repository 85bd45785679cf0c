"""`aafms scenarios`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, prints
from aafms.errors import InputError


@prints
def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this scenario's file instead.")
    ] = None,
    like: Annotated[Path | None, option("RECORD", "Fit a scenario to this record.")] = None,
    output: Annotated[
        Path | None, option("FILE.toml", "Where --like writes its scenario.", "--output", "-o")
    ] = None,
    force: options.Force = False,
) -> Output | None:
    """List the scenarios that ship, print one, or fit one to your own fishery.

    \b
    Examples:
      aafms scenarios
      aafms scenarios late-run > mine.toml
      aafms scenarios --like my-river -o my-river.toml
    """
    if like is not None:
        return _fitted(like, name, output, force)
    if output is not None:
        raise InputError("-o saves a fitted scenario, so it needs --like RECORD.")
    from aafms.studies.simulate import list_scenarios
    from aafms.world.catalogue import shipped_text

    if name is None:
        return Output(list_scenarios())
    sys.stdout.write(shipped_text(name))
    return None


def _fitted(record: Path, name: str | None, output: Path | None, force: bool) -> Output:
    from aafms.pages.fitted_scenario import fitted_scenario_page
    from aafms.studies.like.study import scenario_like

    if name is not None:
        raise InputError(
            f"--like fits ordinary seasons, so leave out '{name}'. "
            f"Lay it over them afterwards: aafms stress FILE.toml+{name}"
        )
    fitted = scenario_like(record, output=output, force=force)
    remark = f"Wrote {output}. To test a rule on it and on every stress: aafms stress {output}+all"
    return Output(
        fitted.figures,
        lambda: fitted_scenario_page(fitted),
        remark=remark if output else "Nothing was saved. Add -o FILE.toml to keep the scenario.",
    )
