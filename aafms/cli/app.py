"""The `aafms` program."""

import importlib
import pkgutil
import sys
from typing import Annotated

import typer

from aafms import __version__
from aafms.cli import commands
from aafms.errors import InputError
from aafms.text import for_terminal

app = typer.Typer(
    help="In-season salmon run forecasts, stress tests and fishing-period plans.",
    epilog="Example: aafms replay --report replay.html",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for found in pkgutil.iter_modules(commands.__path__):
    try:
        command = importlib.import_module(f"{commands.__name__}.{found.name}").command
    except Exception as error:
        print(f"skipping command {found.name}: {error!r}", file=sys.stderr)
        continue
    if isinstance(command, typer.Typer):
        app.add_typer(command, name=found.name)
    else:
        app.command(found.name.rstrip("_"))(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"aafms {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run the program. Bad input exits 2 with one message and no traceback."""
    try:
        app(arguments, prog_name="aafms")
    except InputError as error:
        print(f"Error: {for_terminal(str(error))}", file=sys.stderr)
        sys.exit(2)
