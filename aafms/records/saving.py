"""Changing several files of a folder so that either all change or none does.

All that needs room on the disk comes first: drafts of the new files, and copies of the earlier ones
in a hidden folder. That folder is removed as the last step, and while it exists it is the record,
so even a power cut in between leaves the earlier record whole.
"""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from aafms.errors import InputError, warn
from aafms.files import write_atomically

_EARLIER, _SCRATCH, _DRAFTS = ".aafms-earlier", ".aafms-scratch", ".aafms-drafts"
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
        match list(contents.items()):
            case [(name, str() as text)]:
                write_atomically(folder / name, text)
            case _:
                _swap(folder, contents, whole)
    except BaseException as error:
        with suppress(OSError, InputError):  # if this fails too, readers use the earlier copy
            _undo_unfinished(folder)
            if is_new:
                folder.rmdir()
        fault = error.__cause__ if isinstance(error, InputError) else error
        if isinstance(fault, OSError):
            cause = f"cannot be written ({fault.strerror or fault}). Nothing was changed."
            raise InputError(cause, file=folder) from error
        raise


def _swap(folder: Path, contents: Mapping[str, str | bytes | None], whole: list[str]) -> None:
    for name, content in contents.items():
        if content is not None:
            write_atomically(folder / _DRAFTS / name, content)
    _keep_earlier(folder, {*contents, *whole})
    # Removals go first: on some disks Index.CSV and index.csv are one file.
    for name in sorted(contents, key=lambda name: contents[name] is not None):
        if contents[name] is None:
            (folder / name).unlink(missing_ok=True)
        else:
            (folder / _DRAFTS / name).replace(folder / name)
    shutil.rmtree(folder / _DRAFTS, ignore_errors=True)
    _discard_earlier(folder)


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
    for leftover in (_SCRATCH, _DRAFTS):
        shutil.rmtree(folder / leftover, ignore_errors=True)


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
