"""`aafms scenarios`."""

import sys
from typing import Annotated

import typer

from aafms.cli.options import Format, FormatOption
from aafms.cli.output import emit


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this scenario's file instead.")
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """List the scenarios that ship, or print one to start your own from.

    \b
    Examples:
      aafms scenarios
      aafms scenarios late-run > mine.toml
    """
    from aafms.studies.simulate import list_scenarios
    from aafms.world.catalogue import shipped_text

    if name is None:
        emit(list_scenarios(), output_format)
    else:
        sys.stdout.write(shipped_text(name))
