"""A short code that changes whenever a rule or a policy does, so a resumed run is never mixed."""

import ast
import hashlib
import os
import sys
from collections.abc import Iterator, Set
from contextlib import suppress
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from aafms.season.plugins import Plugin, UserCode, is_installed

_PLAIN = (str, bytes, int, float, complex, type(None))
_NOT_BEHAVIOUR = {"__dict__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl"}


def fingerprint(plugin: Plugin) -> str:
    """A file counts by its text and its neighbours'; a live object by all that it can reach."""
    if not isinstance(plugin.code, UserCode):
        return Digests().of({**vars(plugin), "name": None})  # its settings too, such as a risk
    sources = plugin.code.file.sources
    imported = {name.partition(".")[0] for source in sources for name in source.imports()}
    nodes = [node for source in sources for node in source.nodes()]
    words = {node.value for node in nodes if isinstance(node, ast.Constant)}
    is_asked = any(b"environ" in one.text or b"getenv" in one.text for one in sources)
    return Digests().of(
        [
            plugin.code.attribute,
            [source.text for source in sources],
            {name: _version(name) for name in sorted(imported)},
            _environment(words) if is_asked else None,
        ]
    )


def file_fingerprint(path: str) -> str | None:
    """Of a file's contents. None if there is no such file on this machine."""
    with suppress(OSError):
        if Path(path).is_file():
            with Path(path).open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()[:32]
    return None


class Digests:
    """Digests Python objects alike in every process, which neither `hash` nor pickle does.

    The user's own functions, classes and modules are followed into their code and the globals that
    it names. Those of a library count by their name and the library's version.
    """

    def __init__(self) -> None:
        self._known: dict[int, tuple[object, str]] = {}  # holds each object, so no id is reused

    def of(self, value: object) -> str:
        """The digest of any object."""
        if type(value) in _PLAIN:
            return _hashed(repr(value))
        if id(value) not in self._known:
            self._known[id(value)] = value, "itself"
            parts = [type(value).__name__, *map(self.of, self._parts(value))]
            self._known[id(value)] = value, _hashed(" ".join(parts))
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> list[object]:
        if type(value) in (list, tuple):
            return list(value)
        if type(value) is dict:
            return [*value.keys(), *value.values()]
        if isinstance(value, set | frozenset):
            return [*sorted(map(self.of, value))]
        if isinstance(value, np.ndarray):
            contents = value.tolist() if value.dtype.hasobject else _hashed(value.tobytes())
            return [str(value.dtype), value.shape, contents, getattr(value, "mask", None)]
        if isinstance(value, pd.DataFrame | pd.Series):
            return [_hashed(value.to_csv())]
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names]
        if isinstance(value, FunctionType):
            return _function_parts(value)
        if isinstance(value, type | ModuleType):
            return _namespace_parts(value)
        if isinstance(value, property | cached_property):
            return [value.fget if isinstance(value, property) else value.func]
        if hasattr(type(value), "__get__") and hasattr(value, "__wrapped__"):
            return [value.__wrapped__]  # a static method, say, or a cached function
        return _pickled_parts(value)


def _function_parts(function: FunctionType) -> list[object]:
    held: list[object] = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # a variable that has no value yet
            held.append(cell.cell_contents)
    if is_installed(function.__code__.co_filename):
        return [*_library_name(function), *held]
    codes = list(_nested(function.__code__))
    names = {name for code in codes for name in code.co_names}
    scope = function.__globals__
    used = {name: scope[name] for name in sorted(names) if name in scope}
    words = {word for code in codes for word in code.co_consts}
    variables = _environment(words) if names & {"environ", "getenv"} else None
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, defaults, held, used, vars(function), variables]


def _namespace_parts(value: type | ModuleType) -> list[object]:
    home = value if isinstance(value, ModuleType) else sys.modules.get(value.__module__)
    file = getattr(home, "__file__", None)
    is_built_in = file is None and getattr(home, "__spec__", None) is not None
    if is_built_in or (file and is_installed(file)):
        return _library_name(value)
    if isinstance(value, ModuleType):
        return [{name: one for name, one in vars(value).items() if not name.startswith("__")}]
    own = {name: one for name, one in vars(value).items() if name not in _NOT_BEHAVIOUR}
    return [value.__bases__, own]


def _pickled_parts(value: Any) -> list[object]:
    try:
        recipe = value.__reduce_ex__(4)
    except Exception:  # a lock or an open file, which holds no setting
        return []
    if isinstance(recipe, str):
        return [recipe]
    return [type(value), *recipe[:3], *(list(items or ()) for items in recipe[3:5])]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _environment(words: Set[object]) -> dict[str, str]:
    return {name: value for name, value in sorted(os.environ.items()) if name in words}


def _library_name(value: Any) -> list[object]:
    module = value.__name__ if isinstance(value, ModuleType) else str(value.__module__)
    return [module, getattr(value, "__qualname__", ""), _version(module.partition(".")[0])]


@cache
def _version(package: str) -> str | None:
    if package in ("aafms", *sys.stdlib_module_names):
        return None
    with suppress(metadata.PackageNotFoundError, ValueError):
        return metadata.version(package)
    makers = metadata.packages_distributions().get(package)  # slow, so it is tried last
    return metadata.version(makers[0]) if makers else None


def _hashed(text: str | bytes) -> str:
    data = text if isinstance(text, bytes) else text.encode(errors="backslashreplace")
    return hashlib.sha256(data).hexdigest()[:32]
