"""A calibration as a TOML file that people can read and edit."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import tomlkit

from aafms.errors import InputError, unknown_name
from aafms.files import write_atomically
from aafms.season.calibration import Calibration
from aafms.season.settings import checked, read_toml

FORMAT_VERSION = 1
_SHIPPED = Path(__file__).with_name("calibrations")
_PREAMBLE = """\
# An aafms calibration: priors fitted to a fishery's past seasons.
# Days count from the first day of fishery.season, which is day 0. Runs are in fish.

"""


def read_calibration(name_or_path: str | PathLike[str]) -> Calibration:
    """The calibration in that file, or the shipped one of that name."""
    path = Path(name_or_path)
    shipped = {file.stem: file for file in sorted(_SHIPPED.glob("*.toml"))}
    if not path.is_file():
        if str(name_or_path) not in shipped:
            cause = unknown_name("calibration", str(name_or_path), shipped)
            raise InputError(f"{cause} Or give the path of a file from 'aafms calibrate'.")
        path = shipped[str(name_or_path)]
    contents = read_toml(path)
    version = contents.pop("format_version", None)
    if version is None:
        raise InputError(
            "is not a calibration: it has no format_version. Make one with 'aafms calibrate'.",
            file=path,
        )
    if version != FORMAT_VERSION:
        raise InputError(
            f"has format_version {version!r}, and this aafms reads {FORMAT_VERSION}. "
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
    document = {"format_version": FORMAT_VERSION} | {
        name: _as_toml(value, depth=0) for name, value in contents.items()
    }
    return _PREAMBLE + tomlkit.dumps(document)


def _as_toml(value: object, depth: int) -> object:
    """Lay out small groups of figures on one line, and lists of them a line each."""
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        rows = tomlkit.array().multiline(True)
        rows.extend(_as_toml(row, depth=1) for row in value)
        return rows
    if not isinstance(value, Mapping):
        return value
    if depth and all(isinstance(part, str | int | float) for part in value.values()):
        line = tomlkit.inline_table()
        line.update(value)
        return line
    return {name: _as_toml(part, depth + 1) for name, part in value.items()}
