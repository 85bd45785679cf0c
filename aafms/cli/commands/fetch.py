"""`aafms fetch`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from aafms.cli.options import ForceOption, Format, FormatOption
from aafms.cli.output import emit, say
from aafms.errors import collected_warnings


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The public record: bristol-bay.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the record.")
    ],
    from_folder: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="FOLDER", help="Take the source files from here, not the network."
        ),
    ] = None,
    force: ForceOption = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Download a public record.

    The source files are checked against their checksums and cached, so they are downloaded once.

    \b
    Example:
      aafms fetch bristol-bay -o bristol-bay
    """
    from aafms.season.calendar import describe_years
    from aafms.studies.records import fetch

    with collected_warnings() as warnings, _progress_bars() as show_progress:
        record = fetch(
            name, output, from_folder=from_folder, force=force, show_progress=show_progress
        )

    def show() -> None:
        say(f"Wrote {record.fishery.name} to {output}:")
        say(f"  index for {describe_years(record.index['date'].dt.year)}")
        say(f"  counts for {describe_years(record.counts['date'].dt.year)}")

    emit(record.seasons.dropna(axis="columns", how="all"), output_format, warnings, show)


@contextmanager
def _progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TaskID

    bars = Progress(
        "{task.description}", BarColumn(), DownloadColumn(), console=Console(stderr=True)
    )
    tasks: dict[str, TaskID] = {}

    def show(name: str, received: int, expected: int) -> None:
        if name not in tasks:
            bars.start()
            tasks[name] = bars.add_task(name, total=expected or None)
        bars.update(tasks[name], completed=min(received, expected or received))

    try:
        yield show
    finally:
        if tasks:
            bars.stop()
