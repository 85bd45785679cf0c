"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[
    Format, typer.Option("--format", help="A table to read, or csv or json for programs.")
]
ReportOption = Annotated[
    Path | None,
    typer.Option("--report", metavar="FILE.html", help="Also write one self-contained page."),
]
RecordArgument = Annotated[
    Path, typer.Argument(metavar="RECORD", help="The folder holding the fishery's record.")
]
RulesOption = Annotated[
    list[str] | None,
    typer.Option(
        "--rule", metavar="RULE", help="A name from 'aafms rules', or file.py:name. Repeatable."
    ),
]
CalibrationOption = Annotated[
    str | None,
    typer.Option(
        "--calibration",
        metavar="FILE",
        help="A file from 'aafms calibrate', or bristol-bay. "
        "Default: calibrate on the record's earlier seasons.",
    ),
]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace what is already there.")]
