"""The folder that the app was started on, and the records in it.

The browser only ever names a record, and a name is looked up among those in the folder. So no path
is built from what it sends.
"""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from aafms.errors import InputError, unknown_name
from aafms.records.folder import read_fishery, record_files

_LONGEST_NAME = 60
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


@dataclass(frozen=True)
class Workspace:
    """A folder of records. It may be a record itself, and need not exist until one is made."""

    folder: Path
    is_temporary: bool = False

    def __post_init__(self) -> None:
        record_files(self.folder)  # refuses a file, and a folder that cannot be read

    def names(self) -> list[str]:
        """The records' names: those of their folders, or `.` for this one."""
        names = []
        for folder in [self.folder, *sorted(self.folder.glob("[!.]*"))]:
            with suppress(InputError):
                if self._holds(folder) and record_files(folder):
                    names.append(str(folder.relative_to(self.folder)))
        return names

    def record(self, name: str) -> Path:
        """A record's folder, once it is certain that nothing in it leads out of this one."""
        if name not in (names := self.names()):
            raise InputError(unknown_name("record", name, names), file=self.folder)
        folder = self.folder / name
        for path in folder.rglob("*"):
            if path.is_symlink() and not self._holds(path):
                raise InputError(
                    f"is a link to a place outside {self.folder}, which the app does not follow. "
                    "Replace it with a copy.",
                    file=path,
                )
        return folder

    def title(self, name: str) -> str:
        """What to call a record: its fishery's name, or else its folder's."""
        with suppress(InputError):
            if title := read_fishery(self.record(name)).name:
                return title
        return (self.folder / name).resolve().name

    def unused_folder(self, title: str) -> Path:
        """Where a new record can go: `Río Grande` gives `río-grande`, then `río-grande-2`."""
        words = re.findall(r"\w+", unicodedata.normalize("NFC", title).lower())
        stem = "-".join(words)[:_LONGEST_NAME] or "river"
        if _WINDOWS_DEVICES.fullmatch(stem):
            stem += "-river"
        folders = (self.folder / (f"{stem}-{n}" if n > 1 else stem) for n in count(1))
        return next(one for one in folders if not (one.exists() or one.is_symlink()))

    def _holds(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.folder.resolve())
