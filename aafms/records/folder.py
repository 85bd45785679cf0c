"""A record as a folder of files."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import tomlkit

from aafms.errors import InputError, warn
from aafms.records.district_names import with_present_names
from aafms.records.importing.cells.names import as_in_settings
from aafms.records.importing.reading import Reading
from aafms.records.layout import COLUMNS, Kind, completed, table_text, with_keys
from aafms.records.own_tables import read_own_table
from aafms.records.record import Record
from aafms.records.saving import current_folder, save_files, writing
from aafms.records.validity import check_whole
from aafms.season.fishery import Fishery
from aafms.season.settings import checked, read_toml

SETTINGS_FILE = "fishery.toml"
_SUFFIXES = (".csv", ".xlsx", ".xls", ".ods", ".tsv")


@dataclass(frozen=True)
class Contents:
    """A record, and how each of its tables was read."""

    record: Record
    readings: Mapping[Kind, Reading]


def read_record(path: str | PathLike[str]) -> Record:
    """Read a record.

    Args:
        path: Its folder.

    Returns:
        Its settings and tables.

    Examples:
        >>> aafms.read_record("bay").seasons["year"].tolist()
        [2001, 2002, 2003, 2004, 2005, 2006]
    """
    contents = read_contents(path)
    if not contents.readings.keys() & {"index", "counts"}:
        raise _not_a_record(Path(path))
    for kind, reading in contents.readings.items():
        reading.refuse_conflicts()
        if reading.repeats.agreeing and kind != "seasons":
            warn(f"{reading.file}: {reading.repeats.agreeing}")
    return contents.record


def read_contents(path: str | PathLike[str]) -> Contents:
    """Whatever a record's folder holds, duplicates and all."""
    if not Path(path).is_dir():
        cause = "is a file, not a record's folder" if Path(path).exists() else "no such folder"
        raise InputError(f"{cause}. Make a record with 'aafms import' or 'aafms fetch'.", file=path)
    folder = current_folder(Path(path))
    files = {kind: file for kind in COLUMNS if (file := table_file(folder, kind))}
    if not files:
        raise _not_a_record(Path(path))
    fishery = read_fishery(folder)
    readings = {kind: read_own_table(file, kind, fishery) for kind, file in files.items()}
    tables = {str(kind): completed(kind, reading.rows) for kind, reading in readings.items()}
    for kind, reading in readings.items():
        if "district" in COLUMNS[kind]:
            tables[kind] = as_in_settings(tables[kind], fishery, reading.file)
            tables[kind] = with_present_names(tables[kind], fishery, reading.file)
    origins = {kind: reading.origins for kind, reading in readings.items()}
    return Contents(Record(fishery, origins=origins, **tables), readings)


def write_record(
    record: Record,
    path: str | PathLike[str],
    force: bool = False,
    extra: Mapping[str, str] | None = None,
) -> None:
    """Save a record, and any `extra` files (name: text), whole or not at all.

    Its tables may lack optional columns.
    """
    folder = Path(path)
    settings = tomlkit.dumps(record.fishery.model_dump(mode="json", exclude_defaults=True))
    contents = {SETTINGS_FILE: settings, **(extra or {})}
    for kind in COLUMNS:
        rows = with_keys(kind, record.table(kind))
        check_whole(rows, str(folder / f"{kind}.csv"), record.fishery)
        if len(rows) or (kind == "index" and record.counts.empty):
            contents[f"{kind}.csv"] = table_text(kind, rows)
    with writing(folder):
        refuse_to_replace(folder, force)
        present = record_files(current_folder(folder))
        save_files(folder, dict.fromkeys(present) | contents, present)


def refuse_to_replace(folder: Path, force: bool) -> None:
    """Stop before any work if a record is in the way."""
    if not force and record_files(current_folder(folder)):
        raise InputError("already holds a record. Use --force to replace it.", file=folder)


def record_files(folder: Path) -> list[str]:
    """The names of a record's files in a folder, which need not exist."""
    known = {SETTINGS_FILE, *(kind + suffix for kind in COLUMNS for suffix in _SUFFIXES)}
    try:
        return sorted(file.name for file in folder.iterdir() if file.name.lower() in known)
    except FileNotFoundError:
        return []
    except OSError as error:
        raise InputError(f"cannot be used as a folder ({error.strerror}).", file=folder) from error


def table_file(folder: Path, kind: Kind) -> Path | None:
    """The file that holds one of the tables, if there is one."""
    names = [name for name in record_files(folder) if name.lower().startswith(kind)]
    if len(names) > 1:
        cause = (
            f"holds both {names[0]} and {names[1]}. Remove or rename the one that is not in use."
        )
        raise InputError(cause, file=folder)
    return folder / names[0] if names else None


def read_fishery(folder: Path) -> Fishery:
    """The settings in a record's folder, or the defaults."""
    for name in record_files(folder):
        if name.lower() == SETTINGS_FILE:
            return checked(Fishery, read_toml(folder / name), folder / name)
    return Fishery()


def _not_a_record(folder: Path) -> InputError:
    cause = "holds neither index.csv nor counts.csv. Add one with 'aafms import'."
    return InputError(cause, file=folder)
