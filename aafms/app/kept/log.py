"""The log: each forecast and plan as it was issued, whatever becomes of the counts later.

An entry is a folder in the record's `log/`. It holds `entry.toml` and the files that were issued,
and is never changed afterwards.
"""

import datetime as dt
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Literal

import tomlkit
from pydantic import AwareDatetime, Field

from aafms import __version__
from aafms.errors import InputError, warn
from aafms.files import write_atomically
from aafms.season.settings import Settings, checked, read_toml

LOG_FOLDER = "log"
ENTRY_FILE = "entry.toml"
NOTICE_FILE = "notice.txt"
FORMAT_VERSION = 1

Kind = Literal["forecast", "plan", "withdrawal"]


def _now() -> dt.datetime:
    """The time by this computer's clock, with its offset from UTC."""
    return dt.datetime.now().astimezone().replace(microsecond=0)


class Entry(Settings):
    """What `entry.toml` says."""

    format_version: int = FORMAT_VERSION
    kind: Kind
    issued: AwareDatetime = Field(default_factory=_now)
    as_of: dt.date
    """The last day whose reports it used."""
    answer: str
    command: str = ""
    aafms_version: str = __version__


def add_entry(record: Path, entry: Entry, files: Mapping[str, str]) -> Path:
    """Keep an entry with its `files` (name: text), and return its folder."""
    stem = f"{entry.issued:%Y-%m-%d-%H%M%S}-{entry.kind}"
    folders = (record / LOG_FOLDER / (f"{stem}-{n}" if n > 1 else stem) for n in count(1))
    folder = next(one for one in folders if not one.exists())
    # A folder is an entry only once it has its entry file, so that is written last.
    for name, text in {**files, ENTRY_FILE: tomlkit.dumps(entry.model_dump())}.items():
        write_atomically(folder / name, text)
    return folder


@contextmanager
def keeping(record: Path, entry: Entry, files: Mapping[str, str]) -> Iterator[Path]:
    """Add an entry, and take it back if the change that it tells of then fails."""
    folder = add_entry(record, entry, files)
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def read_log(record: Path) -> dict[Path, Entry]:
    """The entries by their folders, newest first. One that cannot be read hides no other."""
    entries = {}
    for file in sorted((record / LOG_FOLDER).glob(f"*/{ENTRY_FILE}"), reverse=True):
        try:
            entries[file.parent] = _read_entry(file)
        except InputError as error:
            warn(str(error))
    return dict(sorted(entries.items(), key=lambda item: item[1].issued, reverse=True))


def issued_files(folder: Path) -> list[Path]:
    """The files that were issued with the entry in that folder."""
    return sorted(
        file for file in folder.glob("[!.]*") if file.is_file() and file.name != ENTRY_FILE
    )


def _read_entry(file: Path) -> Entry:
    settings = read_toml(file)
    if (version := settings.get("format_version")) != FORMAT_VERSION:
        cause = f"has format_version {version}, but this aafms reads {FORMAT_VERSION}."
        raise InputError(cause, file=file)
    return checked(Entry, settings, file)
