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
    """Add your own figures to a record, making the record if need be.

    Args:
        source: A file, a folder of files, a DataFrame, or a list of those.
        kind: `"index"`, `"counts"`, `"seasons"`, `"districts"`, `"covariates"` or `"tides"`.
        record: The record's folder.
        dry_run: Whether only to say what would change.
        **choices: The options of `aafms import`, such as `year=2017` or `where={"gear": "sonar"}`.

    Returns:
        The `changes`, with a row for each figure added or changed, and an `account` of the rest.

    Examples:
        >>> counted = pd.DataFrame({"Date": ["6/26", "6/27"], "Fish": [2900, 4100]})
        >>> aafms.import_file(counted, "counts", "creek", year=2024).changes["new"].tolist()
        [2900.0, 4100.0]
    """
    if kind not in COLUMNS:
        raise InputError(unknown_name("table", kind, COLUMNS))
    return import_rows(source, kind, Path(record), checked(Choices, choices, "import"), dry_run)


def check(record: str | PathLike[str]) -> pd.DataFrame:
    """Say what a record holds, and then what looks wrong in it.

    Args:
        record: A record, or its folder.

    Returns:
        A row for each `finding`, with its `table`, `year` and `detail`.

    Examples:
        >>> aafms.check("bay")["finding"].iloc[0]
        'holds'
    """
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
    """Build a public record from its published files.

    Args:
        name: `"bristol-bay"`.
        output: The folder for the record.
        from_folder: A folder with copies of the files, to use instead of downloads.
        force: Whether to replace a record that is already there.
        show_progress: Is told a file's name, the bytes received and the bytes expected.

    Returns:
        The record that was written.

    Examples:
        >>> aafms.fetch("bristol-bay", "bristol-bay")  # doctest: +SKIP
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
