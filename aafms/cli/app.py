"""The `aafms` program."""

import io
import sys
from typing import Annotated

import typer

from aafms import __version__
from aafms.cli.commands import (
    calibrate,
    check,
    cohort,
    fetch,
    forecast,
    import_,
    plan,
    replay,
    rules,
    scenarios,
    serve,
    simulate,
    stress,
    timing,
)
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

app.command("replay")(replay.command)
app.command("forecast")(forecast.command)
app.command("plan")(plan.command)
app.command("serve")(serve.command)
app.command("stress")(stress.command)
app.command("simulate")(simulate.command)
app.command("fetch")(fetch.command)
app.command("import")(import_.command)
app.command("check")(check.command)
app.command("calibrate")(calibrate.command)
app.command("timing")(timing.command)
app.command("rules")(rules.command)
app.command("scenarios")(scenarios.command)
app.add_typer(cohort.command, name="cohort")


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
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a pipe or a file its old code page, which lacks most of the world's letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(arguments, prog_name="aafms")
    except InputError as error:
        print(f"Error: {for_terminal(str(error))}", file=sys.stderr)
        sys.exit(2)
