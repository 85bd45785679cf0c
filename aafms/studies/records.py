"""Making and minding a record: importing a file, checking it, and fetching a public one."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

import pandas as pd

from aafms.errors import InputError, unknown_name
from aafms.records.checks.days import doubtful_figures
from aafms.records.checks.findings import Finding
from aafms.records.checks.seasons import season_faults
from aafms.records.contents import describe_contents
from aafms.records.folder import read_contents, refuse_to_replace, write_record
from aafms.records.importing.adding import Imported, Sources, import_rows
from aafms.records.importing.choices import Choices
from aafms.records.layout import COLUMNS, Kind
from aafms.records.record import Record
from aafms.season.settings import checked

PUBLIC_RECORDS = ("bristol-bay",)


def import_file(
    source: Sources,
    kind: Kind,
    record: str | PathLike[str],
    *,
    dry_run: bool = False,
    **choices: object,
) -> Imported:
    """Add a file or DataFrame to a record's "index", "counts" or "seasons", making it if need be.

    `choices` are the options of `aafms import`, such as `year=2017` or `running=True`. The result's
    `changes` has a row for each figure added or changed, and its `account` tells the rest.
    """
    if kind not in COLUMNS:
        raise InputError(unknown_name("table", kind, COLUMNS))
    return import_rows(source, kind, Path(record), checked(Choices, choices, "import"), dry_run)


def check(record: str | PathLike[str]) -> pd.DataFrame:
    """What a record `holds`, then what looks wrong: rows of `finding,table,year,detail`."""
    contents = read_contents(record)
    findings = [
        *describe_contents(contents),
        *doubtful_figures(contents.record),
        *season_faults(contents.record),
    ]
    findings.sort(key=lambda one: one.finding != "holds")
    return pd.DataFrame(findings, columns=Finding._fields).astype({"year": "Int64"})


def fetch(
    name: str,
    output: str | PathLike[str],
    *,
    from_folder: str | PathLike[str] | None = None,
    force: bool = False,
    show_progress: Callable[[str, int, int], None] | None = None,
) -> Record:
    """Build a public record in `output`, from downloads or from copies in `from_folder`.

    `show_progress` is told a file's name, the bytes received and the bytes expected.
    """
    # Only this call needs an HTTP client, which is slow to load.
    from aafms.records.sources.bristol_bay import SOURCES, build_record, saved_copies
    from aafms.records.sources.download import download

    if name not in PUBLIC_RECORDS:
        raise InputError(unknown_name("public record", name, PUBLIC_RECORDS))
    refuse_to_replace(Path(output), force)
    if from_folder is None:
        files = {part: download(file, show_progress) for part, file in SOURCES.items()}
    else:
        files = saved_copies(Path(from_folder))
    record = build_record(files)
    write_record(record, output, force)
    return record
