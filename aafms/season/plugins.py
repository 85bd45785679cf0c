"""Finding a rule or policy by name: one that ships, or `path/to/file.py:name`."""

import sys
import traceback
import types
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from aafms.errors import InputError, unknown_name


@dataclass(frozen=True)
class _UserCode:
    """Carries its source text, so that a worker on another machine needs no copy of the file."""

    path: str
    source: bytes
    attribute: str

    def load(self) -> Callable[..., Any]:
        module = _run_module(self.path, self.source)
        found: object = getattr(module, self.attribute, None)
        if not callable(found):
            defined = [
                name
                for name, value in vars(module).items()
                if callable(value) and getattr(value, "__module__", None) == module.__name__
            ]
            raise InputError(unknown_name("function", self.attribute, defined), file=self.path)
        return found


@dataclass(frozen=True)
class Plugin:
    """A rule or policy with the name that it has in results."""

    name: str
    code: Callable[..., Any] | _UserCode

    def for_season(self) -> Any:
        """The callable for one season: a new instance, if it is a class."""
        code = self.code.load() if isinstance(self.code, _UserCode) else self.code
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
    try:
        code = _UserCode(path, Path(path).read_bytes(), attribute)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", file=path) from error
    code.load()
    return Plugin(wanted if attribute in shipped else attribute, code)


def describe_fault(error: BaseException) -> str:
    """An exception from a rule or policy in one line, with the place in the user's code."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = str(Path(__file__).parents[1])
    theirs = [
        f for f in frames if not f.filename.startswith(ours) and "-packages" not in f.filename
    ]
    place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{place}"


@cache
def _run_module(path: str, source: bytes) -> types.ModuleType:
    module = types.ModuleType(f"aafms_user_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot be loaded: {describe_fault(error)}.", file=path) from error
    return module
