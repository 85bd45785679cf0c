"""Changing a record's `fishery.toml` from a form, while keeping its comments and other settings."""

from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from aafms.decoding import decode
from aafms.files import write_atomically
from aafms.records.folder import SETTINGS_FILE, record_files
from aafms.season.fishery import Fishery
from aafms.season.settings import checked


def settings_file(record: Path) -> Path:
    """Where the record's settings are, or would go."""
    names = [name for name in record_files(record) if name.lower() == SETTINGS_FILE]
    return record / (names[0] if names else SETTINGS_FILE)


def save_settings(record: Path, settings: Mapping[str, Any]) -> None:
    """Make the file say `settings`, if they are sound. Lines that already do are left alone."""
    file = settings_file(record)
    checked(Fishery, settings, SETTINGS_FILE)
    try:
        document = tomlkit.parse(decode(file.read_bytes(), file) if file.is_file() else "")
    except TOMLKitError:  # pasted from a page, which only our own reader forgives
        document = tomlkit.document()
    _update(document, settings)
    write_atomically(file, tomlkit.dumps(document))


def _update(table: MutableMapping[str, Any], wanted: Mapping[str, Any]) -> None:
    for key in [key for key in table if key not in wanted]:
        del table[key]
    for key, value in wanted.items():
        if isinstance(value, Mapping) and isinstance(table.get(key), MutableMapping):
            _update(table[key], value)
        elif table.get(key) != value:
            table[key] = value
