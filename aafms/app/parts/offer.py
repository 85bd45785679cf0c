"""A file on its way into a record: what has been said of it, its preview and its import."""

import base64
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, Self

import pandas as pd

from aafms.app.parts.results import command_line
from aafms.decoding import check_size
from aafms.errors import InputError, collected_warnings, file_fault
from aafms.records.layout import Kind
from aafms.records.limits import MAX_MEGABYTES
from aafms.studies.records import import_file

_LONGEST_NAME = 60  # letters, of up to four bytes each
_OPPOSITES = {"day_first": "month_first", "leap_days": "no_leap_days", "running": "daily"}


@dataclass(frozen=True)
class Account:
    """What the importer made of a file."""

    lines: list[str]
    changes: pd.DataFrame
    warnings: list[str]


@dataclass(frozen=True)
class Offer:
    """A file in memory, with the options of `aafms import` that have been chosen for it."""

    name: str
    content: bytes
    kind: Kind | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def uploaded(cls, upload: Mapping[str, Any]) -> Self:
        """What the browser sent. Of its name, only a plain file name is kept."""
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", PureWindowsPath(upload["name"]).name)
        name = name[-_LONGEST_NAME:].strip(". ") or "upload"
        check_size(upload["size"], MAX_MEGABYTES, name)
        if "base64" not in upload:
            raise InputError("could not be read by the browser. Choose it again.", file=name)
        return cls(name, base64.b64decode(upload["base64"]))

    def command(self, record: Path) -> str:
        """The command that imports it alike."""
        options = {
            _OPPOSITES[name] if value is False else name: True if value is False else value
            for name, value in self.choices.items()
        }
        if isinstance(where := options.get("where"), Mapping):
            options["where"] = [f"{name}={one}" for name, values in where.items() for one in values]
        return command_line("import", self.name, **{"as": self.kind}, **options, output=record)

    def imported(self, record: Path, *, dry_run: bool) -> Account:
        """Import it from a hidden folder in the record's, which lasts no longer than that."""
        assert self.kind
        try:
            with tempfile.TemporaryDirectory(prefix=".upload-", dir=record) as folder:
                file = Path(folder, self.name)
                file.write_bytes(self.content)
                return self._import(file, self.kind, record, dry_run)
        except OSError as error:
            raise file_fault(error, record, "written") from error

    def _import(self, file: Path, kind: Kind, record: Path, dry_run: bool) -> Account:
        def named(text: str) -> str:
            return text.replace(str(file), self.name)

        try:
            with collected_warnings() as warnings:
                done = import_file(file, kind, record, dry_run=dry_run, **self.choices)
        except InputError as error:
            error.args = (named(str(error)),)
            raise
        return Account(list(map(named, done.account)), done.changes, list(map(named, warnings)))
