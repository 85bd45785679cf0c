"""Finding scenarios: those that ship, and users' files, each a difference from another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from aafms.errors import InputError, unknown_name
from aafms.files import shipped_folder
from aafms.season.settings import checked, read_toml
from aafms.world.overlay import adapted, needs_an_index
from aafms.world.scenario import Scenario

BASELINE = "baseline"
ALL_SCENARIOS = "all"

WantedScenario = str | PathLike[str]
"""A shipped name or a TOML file. `one+other` lays the other over the one."""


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


def each_scenario(wanted: WantedScenario) -> Sequence[WantedScenario]:
    """Spell out `all`, and `one+all`: that scenario, and every shipped stress that bears on it."""
    if wanted == ALL_SCENARIOS:
        return shipped_scenarios()
    base, _, last = fspath(wanted).rpartition("+")
    if not base or last != ALL_SCENARIOS:
        return [wanted]
    has_index = find_scenario(base).settings.boat.dates
    stresses = [name for name in shipped_scenarios() if name != BASELINE]
    return [base] + [
        f"{base}+{name}"
        for name in stresses
        if has_index or not needs_an_index(read_toml(_file_of(name)))
    ]


def find_scenario(
    wanted: WantedScenario, changes: Mapping[str, Any] | None = None
) -> NamedScenario:
    """Read and check a scenario. `changes` are laid over it, as one more file would be."""
    layers, shipped = _layers(fspath(wanted), None), shipped_scenarios()
    tables = _overlaid(_tables(fspath(wanted), None, ()), changes or {})
    settings = checked(
        Scenario, tables, _file_of(layers[0]) if len(layers) == 1 else fspath(wanted)
    )
    stems = [Path(layer).stem for layer in layers]
    # A user's `late-run.toml` keeps its whole name, lest it be taken for the one that ships.
    names = [layer if stem in shipped else stem for layer, stem in zip(layers, stems, strict=True)]
    return NamedScenario("+".join(names), fspath(wanted), settings)


def _layers(wanted: str, named_in: Path | None) -> list[str]:
    """The parts of `one+other`. A plus sign may also be part of a file's own name."""
    for plus in (at for at, letter in enumerate(wanted) if letter == "+"):
        first = wanted[:plus]
        if first in shipped_scenarios() or first.lower().endswith(".toml"):
            is_file = (Path(wanted) if named_in is None else named_in.parent / wanted).is_file()
            return [wanted] if is_file else [first, *_layers(wanted[plus + 1 :], named_in)]
    return [wanted]


def _file_of(wanted: str, named_in: Path | None = None) -> Path:
    if wanted in shipped_scenarios():
        return shipped_folder("scenarios") / f"{wanted}.toml"
    file = Path(wanted) if named_in is None else named_in.parent / wanted
    if file.suffix.lower() != ".toml" and not file.is_file():
        cause = unknown_name("scenario", wanted, shipped_scenarios())
        raise InputError(f"{cause} Give your own as a .toml file.", file=named_in)
    return file


def _tables(wanted: str, named_in: Path | None, heirs: tuple[Path, ...]) -> dict[str, Any]:
    """A scenario's settings, over those of the scenario that it is based on."""
    first, *others = _layers(wanted, named_in)
    file = _file_of(first, named_in)
    if file.resolve() in heirs:
        raise InputError('is based on itself. Write based_on = "baseline".', file=file)
    base, tables = _own_tables(file)
    if base:
        tables = _overlaid(_tables(base, file, (*heirs, file.resolve())), tables)
    for layer in others:
        _, changes = _own_tables(_file_of(layer, named_in))
        described = "; ".join(filter(None, (tables["description"], changes["description"])))
        if layer in shipped_scenarios():
            changes = _adapted(layer, changes, checked(Scenario, tables, file), file)
        tables = _overlaid(tables, changes | {"description": described})
    return tables


def _own_tables(file: Path) -> tuple[str, dict[str, Any]]:
    """What a file is based on, and its own settings."""
    own = {"description": "", **read_toml(file)}
    base = own.pop("based_on", BASELINE)
    ordinary = own.get("calibrated_on", BASELINE)
    if not all(isinstance(text, str) for text in (base, ordinary, own["description"])):
        raise InputError(
            "based_on, calibrated_on and description each take text, in quotes.", file=file
        )
    if ordinary not in shipped_scenarios():
        own["calibrated_on"] = str(_file_of(ordinary, file) if ordinary else file)
    return base, own


def _adapted(name: str, stress: dict[str, Any], target: Scenario, file: Path) -> dict[str, Any]:
    if name == BASELINE:
        raise InputError(
            "'baseline' is no stress, so it cannot be laid over a scenario.", file=file
        )
    if needs_an_index(stress) and not target.boat.dates:
        raise InputError(f"has no test fishery, so '{name}' would change nothing.", file=file)
    return adapted(stress, find_scenario(BASELINE).settings, target)


def _overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _overlaid(base[key], value) if both_tables else value
    return merged
