"""A user's Python file, with the modules beside it that it imports.

The source text travels with the work, so a worker on another machine needs no copy of the files.
Each file's modules are loaded in a package of their own, so two folders may each have a `helper`.
"""

import ast
import builtins
import secrets
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from aafms.errors import InputError

_NEVER_BESIDE = {"aafms", *sys.stdlib_module_names}
_edition = [secrets.token_hex(8)]


class Source(NamedTuple):
    """One module's file. `name` is as an import statement beside the user's file would give it."""

    name: str
    path: str
    text: bytes

    @property
    def is_package(self) -> bool:
        return Path(self.path).name == "__init__.py"

    def nodes(self) -> Iterator[ast.AST]:
        """All of its syntax. A file that has none is reported when it is loaded."""
        try:
            return ast.walk(ast.parse(self.text))
        except (SyntaxError, ValueError):
            return iter(())

    def imports(self) -> Iterator[str]:
        """Every name that it may import as a module, in a function or not."""
        package = self.name.split(".")[: None if self.is_package else -1]
        for node in self.nodes():
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                start = package[: len(package) + 1 - node.level] if node.level else []
                start += [node.module] if node.module else []
                yield from (".".join([*start, alias.name]) for alias in node.names)


@dataclass(frozen=True)
class UserFile:
    """The file that the user named is the first of `sources`."""

    sources: tuple[Source, ...]
    edition: str

    def load(self) -> ModuleType:
        """Run it, once in each process."""
        return _load(self)


def read_user_file(path: str) -> UserFile:
    """Read a file, and whatever it imports from its own folder, directly or not."""
    folder = Path(path).parent
    sources = [_read(Path(path).stem.replace(".", "_"), path)]
    tried = set()
    for source in sources:  # which grows
        for parts in (name.split(".") for name in source.imports()):
            for length in range(1, len(parts) + 1) if parts[0] not in _NEVER_BESIDE else ():
                name, place = ".".join(parts[:length]), folder.joinpath(*parts[:length])
                files = [place / "__init__.py", place.with_suffix(".py")]
                file = next(filter(Path.is_file, files), None)
                if file and name not in tried and name != sources[0].name:
                    sources.append(_read(name, str(file)))
                tried.add(name)
    return UserFile(tuple(sources), _edition[0])


def reload_user_files() -> None:
    """Have files that are read from now on run afresh, in case the data that they load changed."""
    _edition[0] = secrets.token_hex(8)


def _read(name: str, path: str) -> Source:
    try:
        return Source(name, path, Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", file=path) from error


class _Package(MetaPathFinder, Loader):
    """Serves one user's sources as the modules of a private package."""

    def __init__(self, file: UserFile) -> None:
        self.name = f"aafms_user_{secrets.token_hex(4)}"
        self._sources = {f"{self.name}.{source.name}": source for source in file.sources}
        self._beside = {source.name.partition(".")[0] for source in file.sources[1:]}

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        source = self._sources.get(name)
        is_folder = any(inner.startswith(f"{name}.") for inner in self._sources)
        if source is None and not is_folder:
            return None
        return ModuleSpec(name, self, is_package=source is None or is_folder or source.is_package)

    def exec_module(self, module: ModuleType) -> None:
        if source := self._sources.get(module.__name__):
            module.__file__ = source.path
            vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
            exec(compile(source.text, source.path, "exec"), vars(module))

    def _import(
        self, name: str, scope: Any = None, local: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top = name.partition(".")[0]
        if level or top not in self._beside:
            return __import__(name, scope, local, fromlist, level)
        return __import__(name, {"__package__": self.name}, None, fromlist, 1)


@lru_cache(maxsize=32)
def _load(file: UserFile) -> ModuleType:
    package = _Package(file)
    sys.meta_path.insert(0, package)  # and stays, since a function may import when it is called
    return import_module(f"{package.name}.{file.sources[0].name}")
