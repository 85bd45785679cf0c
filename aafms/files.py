"""Atomic writes, and the data that ships with the package."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from aafms.errors import file_fault

DRAFT_NAMES = ".{}.{}.tmp"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all. Text is saved as UTF-8."""
    target = Path(os.path.realpath(path))  # write through a link rather than replace it
    draft = target.with_name(DRAFT_NAMES.format(target.name, secrets.token_hex(4)))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise file_fault(error, path, "written") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def shipped_folder(name: str) -> Path:
    """`scenarios` or `replay_data`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
