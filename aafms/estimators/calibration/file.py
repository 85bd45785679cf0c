"""A calibration as a TOML file that people can read and edit."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import tomlkit

from aafms.errors import InputError, unknown_name
from aafms.files import write_atomically
from aafms.season.calibration import Calibration
from aafms.season.settings import checked, read_toml

FORMAT_VERSION = 2
"""Version 1 has the same keys, without `shapes` and a few others that have defaults."""
_SHIPPED = Path(__file__).with_name("shipped")
_PREAMBLE = """\
# An aafms calibration: priors fitted to a fishery's past seasons.
# Days count from the first day of fishery.season, which is day 0. Runs are in fish.

"""


def read_calibration(name_or_path: str | PathLike[str]) -> Calibration:
    """The calibration in that file, or the shipped one of that name."""
    path = Path(name_or_path)
    if not path.is_file():
        if str(name_or_path) not in (shipped := shipped_calibrations()):
            cause = unknown_name("calibration", str(name_or_path), shipped)
            raise InputError(f"{cause} Or give the path of a file from 'aafms calibrate'.")
        path = _SHIPPED / f"{name_or_path}.toml"
    contents = read_toml(path)
    version = contents.pop("format_version", None)
    if version is None:
        raise InputError(
            "is not a calibration: it has no format_version. Make one with 'aafms calibrate'.",
            file=path,
        )
    if version not in (1, FORMAT_VERSION):
        raise InputError(
            f"has format_version {version!r}, and this aafms reads 1 and {FORMAT_VERSION}. "
            "Upgrade aafms, or calibrate again.",
            file=path,
        )
    return checked(Calibration, contents, path)


def write_calibration(
    calibration: Calibration, path: str | PathLike[str], force: bool = False
) -> None:
    """Save a calibration. An existing file is replaced only with `force`."""
    path = Path(path)
    if path.exists() and not force:
        raise InputError("already exists. Use --force to replace it.", file=path)
    write_atomically(path, calibration_text(calibration))


def calibration_text(calibration: Calibration) -> str:
    """The contents of a calibration's file."""
    contents = calibration.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    document = {"format_version": FORMAT_VERSION} | _laid_out(contents)
    return _PREAMBLE + tomlkit.dumps(document)


def _laid_out(table: Mapping[str, Any]) -> dict[str, object]:
    """Small groups of figures go on one line, and lists of them a line each."""
    laid_out: dict[str, object] = {}
    for name, value in table.items():
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            rows = tomlkit.array().multiline(True)
            rows.extend(map(_one_line, value))
            laid_out[name] = rows
        elif not isinstance(value, Mapping):
            laid_out[name] = value
        elif name == "districts":  # all as tables: one on a line would be moved ahead of the rest
            laid_out[name] = {district: _laid_out(own) for district, own in value.items()}
        elif len(value) <= 3 and not any(isinstance(one, Mapping | list) for one in value.values()):
            laid_out[name] = _one_line(value)
        else:
            laid_out[name] = _laid_out(value)
    return laid_out


def _one_line(figures: Mapping[str, Any]) -> object:
    line = tomlkit.inline_table()
    line.update(figures)
    return line


def shipped_calibrations() -> list[str]:
    """The names that stand for a calibration inside the package."""
    return sorted(file.stem for file in _SHIPPED.glob("*.toml"))
