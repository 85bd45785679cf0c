"""Finding scenarios: those that ship, and users' files, each a difference from another."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from aafms.errors import InputError, unknown_name
from aafms.files import shipped_folder
from aafms.season.settings import checked, read_toml
from aafms.world.scenario import Scenario

BASELINE = "baseline"

WantedScenario = str | PathLike[str]
"""A shipped name or a TOML file."""


@dataclass(frozen=True)
class NamedScenario:
    """A scenario, its name in results, and what a user typed to get it."""

    name: str
    wanted: str
    settings: Scenario


def shipped_scenarios() -> list[str]:
    """Their names, `baseline` first."""
    names = sorted(file.stem for file in shipped_folder("scenarios").glob("*.toml"))
    return sorted(names, key=lambda name: name != BASELINE)


def shipped_text(name: str) -> str:
    """A shipped scenario's file, comments and all."""
    if name not in shipped_scenarios():
        raise InputError(unknown_name("scenario", name, shipped_scenarios()))
    return _file_of(name).read_text(encoding="utf-8")


def find_scenario(
    wanted: WantedScenario, changes: Mapping[str, Any] | None = None
) -> NamedScenario:
    """Read and check a scenario. `changes` are laid over it, as one more file would be."""
    file = _file_of(fspath(wanted))
    settings = checked(Scenario, _overlaid(_tables(file, ()), changes or {}), file)
    shipped = shipped_scenarios()
    hides_shipped = file.stem in shipped and wanted not in shipped
    return NamedScenario(fspath(wanted) if hides_shipped else file.stem, fspath(wanted), settings)


def _file_of(wanted: str, named_in: Path | None = None) -> Path:
    if wanted in shipped_scenarios():
        return shipped_folder("scenarios") / f"{wanted}.toml"
    file = Path(wanted) if named_in is None else named_in.parent / wanted
    if file.suffix.lower() != ".toml" and not file.is_file():
        cause = unknown_name("scenario", wanted, shipped_scenarios())
        raise InputError(f"{cause} Give your own as a .toml file.", file=named_in)
    return file


def _tables(file: Path, heirs: tuple[Path, ...]) -> dict[str, Any]:
    """A file's settings, over those of the scenario that it is based on."""
    if file.resolve() in heirs:
        raise InputError('is based on itself. Write based_on = "baseline".', file=file)
    own = {"description": "", **read_toml(file)}
    base = own.pop("based_on", BASELINE)
    ordinary = own.get("calibrated_on", BASELINE)
    if not isinstance(base, str) or not isinstance(ordinary, str):
        raise InputError("based_on and calibrated_on each name a scenario, in quotes.", file=file)
    if ordinary not in shipped_scenarios():
        own["calibrated_on"] = str(_file_of(ordinary, file))
    if not base:
        return own
    return _overlaid(_tables(_file_of(base, file), (*heirs, file.resolve())), own)


def _overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _overlaid(base[key], value) if both_tables else value
    return merged
