"""Changing a record's files: one writer at a time, and either all of them change or none does.

All that needs room on the disk comes first: drafts of the new files, and copies of the earlier ones
in a hidden folder. That folder is removed as the last step, and while it exists it is the record,
so even a power cut in between leaves the earlier record whole.
"""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from aafms.errors import InputError, file_fault, warn
from aafms.files import DRAFT_NAMES, write_atomically

_EARLIER, _SCRATCH, _DRAFTS = ".aafms-earlier", ".aafms-scratch", ".aafms-drafts"
_ABSENT = ".absent"  # lists the files that the change adds
_LOCK = ".aafms-lock"
# The lock's file must be removed once only, since a second removal would take the next writer's.
# On Windows filelock does it. Elsewhere it is done here, and filelock is told not to.
_REMOVES_LOCK = os.name == "posix"
_PATIENCE_SECONDS = 300


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Keep every other writer out of a record, from reading it to saving it. It may be nested.

    The lock is the operating system's, so it ends with the process, however that ends.
    """
    from filelock import FileLock, Timeout  # slow to load, and readers seldom need it

    is_new = not folder.exists()
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock = FileLock(
                folder.resolve() / _LOCK,
                mode=0o666,  # so that colleagues who share the folder can take the lock too
                is_singleton=True,
                preserve_lock_file=_REMOVES_LOCK,
            )
            held.enter_context(lock.acquire(_PATIENCE_SECONDS))
        except Timeout:
            cause = "another aafms is still changing this record. Try again when it has finished."
            raise InputError(cause, file=folder) from None
        except OSError as error:
            raise file_fault(error, folder, "written") from error
        try:
            yield
        finally:
            with suppress(OSError):
                if _REMOVES_LOCK and lock.lock_counter == 1:
                    (folder / _LOCK).unlink()  # whoever waits on it notices, and makes another
            held.close()
            if is_new:
                with suppress(OSError):
                    folder.rmdir()  # unless something was saved


def current_folder(folder: Path) -> Path:
    """Where to read the folder's files: in it, unless a change to it was cut short."""
    if (folder / _EARLIER).is_dir():
        with suppress(InputError), writing(folder):
            pass  # a change that is still going on has now ended
    if not (folder / _EARLIER).is_dir():
        return folder
    warn(
        f"{folder}: a change to this record was cut short, so it is read as it was before. "
        "Run that command again before editing its files."
    )
    return folder / _EARLIER


def save_files(folder: Path, contents: Mapping[str, str | bytes | None], whole: list[str]) -> None:
    """Write files, and remove those whose content is None. `whole` names all of a record's."""
    with writing(folder):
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
            fault = error.__cause__ if isinstance(error, InputError) else error
            if isinstance(fault, OSError):
                named = [Path(file).name for file in (fault.filename2, fault.filename) if file]
                at_fault = next((name for name in (*named, *contents) if name in contents), "")
                raise file_fault(fault, folder / at_fault, "written") from error
            raise
    # Outside Windows a spreadsheet leaves a mark beside its file, but does not guard it.
    for name in contents:
        if (folder / f"~${name}").exists() or (folder / f".~lock.{name}#").exists():
            warn(
                f"{folder / name} seems to be open in Excel or LibreOffice. "
                "Close it there without saving, or this change will be lost."
            )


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
    for draft in folder.glob(DRAFT_NAMES.format("*.csv", "*")):  # of a writer that was killed
        draft.unlink()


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
