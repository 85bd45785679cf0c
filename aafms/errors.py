"""How aafms tells a user that something is wrong."""

import difflib
import os
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Literal


class InputError(ValueError):
    """Bad input. The message names the file and row where there are any, the cause and a remedy."""

    def __init__(
        self, cause: str, *, file: str | PathLike[str] | None = None, row: int | None = None
    ) -> None:
        self.cause, self.file, self.row = cause, file, row
        place = [str(file)] if file is not None else []
        if row is not None:
            place.append(f"row {row}")
        super().__init__(f"{', '.join(place)}: {cause}" if place else cause)


def file_fault(error: OSError, file: Path, action: Literal["read", "written"]) -> InputError:
    """The error for a file that the system refused, with the likely reason."""
    cause = f"cannot be {action} ({error.strerror or error})."
    # Windows denies a file that another program holds open, although its permissions allow it.
    is_allowed = os.access(file, os.R_OK if action == "read" else os.W_OK)
    if isinstance(error, PermissionError) and file.is_file() and is_allowed:
        cause += " It seems to be open in Excel or another program. Close it there, and try again."
    return InputError(cause + " Nothing was changed." * (action == "written"), file=file)


class AafmsWarning(UserWarning):
    """Something a reader of the result should know. The result is still given."""


def warn(message: str) -> None:
    """Issue an `AafmsWarning`."""
    warnings.warn(message, AafmsWarning, stacklevel=3)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather each distinct `AafmsWarning`, as it is issued, instead of showing it."""
    messages: list[str] = []
    show_others = warnings.showwarning

    def collect(message: Warning | str, category: type[Warning], *where: object) -> None:
        if not issubclass(category, AafmsWarning):
            show_others(message, category, *where)  # type: ignore[arg-type]
        elif str(message) not in messages:
            messages.append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", AafmsWarning)
        warnings.showwarning = collect  # type: ignore[assignment]
        yield messages


def require_known(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(unknown_name(kind, name, known))


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """The cause for a name that is not known, with the nearest one that is."""
    choices = list(known)
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(name.lower(), by_lower, n=1)
    hint = f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""
    listed = f" Choose from: {', '.join(choices)}." if choices else ""
    return f"unknown {kind} '{name}'.{hint}{listed}"
