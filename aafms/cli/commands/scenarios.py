"""`aafms scenarios`."""

import sys
from typing import Annotated

import typer

from aafms.cli.output import Output, prints


@prints
def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this scenario's file instead.")
    ] = None,
) -> Output | None:
    """List the scenarios that ship, or print one to start your own from.

    \b
    Examples:
      aafms scenarios
      aafms scenarios late-run > mine.toml
    """
    from aafms.studies.simulate import list_scenarios
    from aafms.world.catalogue import shipped_text

    if name is None:
        return Output(list_scenarios())
    sys.stdout.write(shipped_text(name))
    return None
