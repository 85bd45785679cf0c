"""A stress test's folder: its settings, and each batch as soon as it is finished."""

import inspect
import io
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd

from aafms import __version__
from aafms.errors import InputError, warn
from aafms.files import write_atomically
from aafms.season.plugins import Plugin
from aafms.studies.stress.trial import Batch, Fault, Outcomes, Trial
from aafms.text import csv_text

FORMAT_VERSION = 1
SETTINGS_FILE = "settings.json"
TABLE_FILES = ("results.csv", "by-season.csv", "failures.csv")


def settings_of(trials: Mapping[str, Trial]) -> dict[str, object]:
    """All that the outcome of a season depends on. The number of seasons is free to change."""
    first = next(iter(trials.values()))
    return {
        "aafms version": __version__,
        "seed": first.seed,
        "scenarios": [
            [name, joblib.hash(one.scenario.model_dump_json())] for name, one in trials.items()
        ],
        "rules": [[rule.name, _fingerprint(rule)] for rule in first.rules],
        "policies": [[policy.name, _fingerprint(policy)] for policy in first.policies],
        "calibration": joblib.hash([one.calibration.model_dump_json() for one in trials.values()]),
    }


def _fingerprint(plugin: Plugin) -> str:
    """Changes with a plugin's source text, and with the values that it carries."""
    code: Any = plugin.code
    source = ""
    with suppress(OSError, TypeError):
        source = inspect.getsource(getattr(code, "func", code))
    if inspect.isfunction(code):
        closure = inspect.getclosurevars(code).nonlocals
        code = repr([code.__code__.co_code, code.__defaults__, closure])
    elif isinstance(code, type):
        code = code.__qualname__
    return str(joblib.hash(vars(plugin) | {"code": code, "source": source}))


class SavedRun:
    """Opens a folder for saving, or for resuming if it was made with the same settings."""

    def __init__(self, folder: Path, settings: Mapping[str, object]) -> None:
        self._folder = folder
        file = folder / SETTINGS_FILE
        if file.exists():
            _check_same(file, settings)
        elif any((folder / name).exists() for name in (*TABLE_FILES, "batches")):
            raise InputError(
                f"holds results but no {SETTINGS_FILE} to say whose. Choose another folder.",
                file=folder,
            )
        else:
            contents = {"format_version": FORMAT_VERSION, **settings}
            write_atomically(file, json.dumps(contents, indent=1) + "\n")

    def missing(self, batches: Sequence[Batch]) -> list[Batch]:
        """Those still to be run."""
        return [batch for batch in batches if not self._is_whole(self._file(batch))]

    def save(self, batch: Batch, outcomes: Outcomes) -> None:
        packed = io.BytesIO()
        np.savez_compressed(
            packed,
            format_version=FORMAT_VERSION,
            truth=outcomes.truth,
            estimates=outcomes.estimates,
            districts=outcomes.districts,
            faults=json.dumps(outcomes.faults),
        )
        write_atomically(self._file(batch), packed.getvalue())

    def load(self, batch: Batch) -> Outcomes:
        with np.load(self._file(batch), allow_pickle=False) as saved:
            faults = [Fault(*fault) for fault in json.loads(str(saved["faults"]))]
            return Outcomes(saved["truth"], saved["estimates"], saved["districts"], faults)

    def save_tables(self, tables: Sequence[pd.DataFrame]) -> None:
        """Write the finished result, in the order of `TABLE_FILES`."""
        for name, table in zip(TABLE_FILES, tables, strict=True):
            write_atomically(self._folder / name, csv_text(table))

    def _file(self, batch: Batch) -> Path:
        first, last = batch.seasons[0], batch.seasons[-1]
        return self._folder / "batches" / f"scenario{batch.trial + 1}-seasons{first}-{last}.npz"

    @staticmethod
    def _is_whole(file: Path) -> bool:
        if not file.exists():
            return False
        with (
            suppress(OSError, EOFError, zipfile.BadZipFile, zlib.error),
            zipfile.ZipFile(file) as packed,
        ):
            if packed.testzip() is None:
                return True
        warn(f"{file} was damaged, so its seasons were run again.")
        return False


def _check_same(file: Path, settings: Mapping[str, object]) -> None:
    try:
        saved = json.loads(file.read_bytes())
        version = saved["format_version"]
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(
            "is not the settings of a stress test. Choose another folder.", file=file
        ) from None
    if version != FORMAT_VERSION:
        raise InputError(
            f"has format_version {version!r}, and this aafms reads {FORMAT_VERSION}. "
            "Upgrade aafms, or choose another folder.",
            file=file,
        )
    changed = [name for name, value in settings.items() if saved.get(name) != value]
    if changed:
        raise InputError(
            f"holds a stress test with other settings ({', '.join(changed)}); editing a rule's or "
            "a scenario's file counts. Repeat the earlier command, or choose another folder.",
            file=file.parent,
        )
