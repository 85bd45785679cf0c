"""Finding a rule or policy by name: one that ships, or `path/to/file.py:name`."""

import os
import sysconfig
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from aafms.errors import InputError, unknown_name
from aafms.season.user_code import UserFile, read_user_file

_INSTALLED = (f"{Path(__file__).parents[1]}{os.sep}", sysconfig.get_path("stdlib"), "<frozen ")


@dataclass(frozen=True)
class UserCode:
    """A function or class in a user's file."""

    file: UserFile
    attribute: str

    def load(self) -> Callable[..., Any]:
        path = self.file.sources[0].path
        try:
            module = self.file.load()
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot be loaded: {describe_fault(error)}.", file=path) from error
        found: object = getattr(module, self.attribute, None)
        if not callable(found):
            defined = [
                name
                for name, value in vars(module).items()
                if callable(value) and getattr(value, "__module__", None) == module.__name__
            ]
            raise InputError(unknown_name("function", self.attribute, defined), file=path)
        return found


@dataclass(frozen=True)
class Plugin:
    """A rule or policy with the name that it has in results."""

    name: str
    code: Callable[..., Any] | UserCode

    def for_season(self) -> Any:
        """The callable for one season: a new instance, if it is a class."""
        code = self.code.load() if isinstance(self.code, UserCode) else self.code
        return code() if isinstance(code, type) else code


def find_plugin(
    kind: str, wanted: str | Callable[..., Any], shipped: Mapping[str, Callable[..., Any]]
) -> Plugin:
    """The `kind` (rule or policy) that `wanted` names, or is. A user's file is tried at once."""
    if not isinstance(wanted, str):
        return Plugin(getattr(wanted, "__name__", type(wanted).__name__), wanted)
    if wanted in shipped:
        return Plugin(wanted, shipped[wanted])
    path, _, attribute = wanted.rpartition(":")
    if not path.endswith(".py"):
        raise InputError(
            f"{unknown_name(kind, wanted, shipped)} Give your own as path/to/file.py:name."
        )
    code = UserCode(read_user_file(path), attribute)
    code.load()
    return Plugin(wanted if attribute in shipped else attribute, code)


def describe_fault(error: BaseException) -> str:
    """An exception from a rule or policy in one line, with the place in the user's code."""
    return f"{type(error).__name__}: {error}{users_line(traceback.extract_tb(error.__traceback__))}"


def users_line(frames: Iterable[traceback.FrameSummary]) -> str:
    """The innermost of `frames` in a user's own code, as ` (mine.py, line 7)`, or nothing."""
    theirs = [frame for frame in frames if not is_installed(frame.filename)]
    return f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""


def is_installed(path: str) -> bool:
    """Whether a file belongs to Python, to aafms or to another library, and not to the user."""
    return path.startswith(_INSTALLED) or f"-packages{os.sep}" in path
