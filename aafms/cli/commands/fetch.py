"""`aafms fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from aafms.cli import options
from aafms.cli.options import option
from aafms.cli.output import Output, prints
from aafms.cli.progress import progress_shown


@prints
def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The public record: bristol-bay.")],
    output: options.NewRecord,
    from_folder: Annotated[
        Path | None, option("FOLDER", "Take the source files from here, not the network.", "--from")
    ] = None,
    force: options.Force = False,
) -> Output:
    """Download a public record.

    The source files are checked against their checksums and cached, so they are downloaded once.

    \b
    Example:
      aafms fetch bristol-bay -o bristol-bay
    """
    from aafms.pages.records import fetched_page
    from aafms.studies.records import fetch

    with progress_shown() as show:
        record = fetch(
            name,
            output,
            from_folder=from_folder,
            force=force,
            show_progress=lambda file, *sizes: show(f"bytes of {file}", *sizes),
        )
    rows = record.seasons.dropna(axis="columns", how="all")
    return Output(rows, lambda: fetched_page(record, output))
