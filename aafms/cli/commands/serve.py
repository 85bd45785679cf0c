"""`aafms serve`."""

import signal
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.output import tell
from aafms.errors import InputError


def command(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FOLDER]",
            help="A record, or a folder of records, which may be empty. Default: two examples.",
        ),
    ] = None,
    port: Annotated[
        int,
        typer.Option(
            metavar="N",
            min=0,
            max=65535,
            show_default=False,
            help="The port to listen on. Default: any free one.",
        ),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address without opening it.")
    ] = False,
) -> None:
    """Do the morning's work in a browser: add data, forecast, plan and announce.

    The app answers only on this computer, at the address that it prints. Ctrl-C stops it.

    \b
    Examples:
      aafms serve
      aafms serve my-rivers
    """
    if find_spec("shiny") is None:
        raise InputError('the app needs Shiny. Install it with: pip install "aafms[app]"')

    from aafms.app.server import serve

    # Being told to end is treated as Ctrl-C, so that jobs stop and the examples are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        serve(folder, port, open_browser=not no_browser, announce=_announce)


def _announce(address: str) -> None:
    print(address, flush=True)
    tell("The app is running at that address. Leave this window open, and press Ctrl-C to stop.")
