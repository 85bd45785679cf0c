"""Changing several files of a folder so that either all change or none does.

The earlier files are first copied to a hidden folder, which is removed as the last step. While it
exists it is the record, so even a power cut in between leaves the earlier record whole.
"""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from aafms.errors import InputError, warn
from aafms.files import write_atomically

_EARLIER, _SCRATCH = ".aafms-earlier", ".aafms-scratch"
_ABSENT = ".absent"  # lists the files that the change adds


def current_folder(folder: Path) -> Path:
    """Where to read the folder's files: in it, unless a change to it was cut short."""
    if not (folder / _EARLIER).is_dir():
        return folder
    warn(
        f"{folder}: a change to this record was cut short, so it is read as it was before. "
        "Run that command again before editing its files."
    )
    return folder / _EARLIER


def save_files(folder: Path, contents: Mapping[str, str | bytes | None], whole: list[str]) -> None:
    """Write files, and remove those whose content is None. `whole` names all of a record's."""
    is_new = not folder.exists()
    try:
        _undo_unfinished(folder)
        _keep_earlier(folder, {*contents, *whole})
        for name, content in contents.items():
            if content is None:
                (folder / name).unlink(missing_ok=True)
            else:
                write_atomically(folder / name, content)
        _discard_earlier(folder)
    except BaseException as error:
        with suppress(OSError, InputError):  # if this fails too, readers use the earlier copy
            _undo_unfinished(folder)
            if is_new:
                folder.rmdir()
        if isinstance(error, OSError):
            cause = f"cannot be written ({error.strerror or error}). Nothing was changed."
            raise InputError(cause, file=folder) from error
        raise


def _undo_unfinished(folder: Path) -> None:
    """Put back the earlier files, if a change was cut short."""
    earlier = folder / _EARLIER
    if earlier.is_dir():
        for name in (earlier / _ABSENT).read_text(encoding="utf-8").splitlines():
            (folder / Path(name).name).unlink(missing_ok=True)
        for copy in earlier.iterdir():
            file, content = folder / copy.name, copy.read_bytes()
            if copy.name != _ABSENT and not (file.is_file() and file.read_bytes() == content):
                write_atomically(file, content)
        _discard_earlier(folder)
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)


def _keep_earlier(folder: Path, names: set[str]) -> None:
    present = {name for name in names if (folder / name).is_file()}
    for name in present:
        write_atomically(folder / _SCRATCH / name, (folder / name).read_bytes())
    write_atomically(folder / _SCRATCH / _ABSENT, "\n".join(names - present))
    (folder / _SCRATCH).rename(folder / _EARLIER)


def _discard_earlier(folder: Path) -> None:
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)
    (folder / _EARLIER).rename(folder / _SCRATCH)
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)
