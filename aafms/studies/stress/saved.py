"""A stress test's folder: its settings, and each batch as soon as it is finished."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aafms import __version__
from aafms.errors import InputError, warn
from aafms.files import write_atomically
from aafms.season.plugins import UserCode
from aafms.studies.stress.fingerprints import Digests, file_fingerprint, fingerprint
from aafms.studies.stress.tally import Lineup
from aafms.studies.stress.trial import Batch, Fault, Outcomes, Trial, Warned
from aafms.text import csv_text
from aafms.world.synthetic import WORLD_VERSION

FORMAT_VERSION = 2
SETTINGS_FILE = "settings.json"
TABLE_FILES = ("results.csv", "by-season.csv", "failures.csv", "warnings.csv")
_MADE_BY = {"aafms version": __version__, "world version": WORLD_VERSION}
_REMEDY = "Repeat the earlier command, or choose another folder."


def holds_old_results(folder: Path, scenarios: Sequence[str], lineup: Lineup) -> bool:
    """Whether another version of aafms saved this same test there. Another test is refused."""
    saved = _saved_settings(folder)
    if saved is None or _MADE_BY.items() <= saved.items():
        return False
    named = {"scenarios": scenarios, "rules": lineup.rules, "policies": lineup.policies}
    changed = [kind for kind, names in named.items() if [*dict(saved[kind])] != list(names)]
    if changed := changed + ["seed"] * (saved["seed"] != lineup.seed):
        raise InputError(
            f"holds an earlier aafms's stress test with other settings ({', '.join(changed)}). "
            f"{_REMEDY}",
            file=folder,
        )
    return True


class SavedRun:
    """Opens a folder for saving, or for resuming if it was made with the same settings."""

    def __init__(self, folder: Path, trials: Mapping[str, Trial]) -> None:
        self._folder, self._trials = folder, trials
        now = _settings_of(trials)
        self._settings: dict[str, Any] = _saved_settings(folder) or {}
        if self._settings:
            self._check_same(now)
        elif any((folder / name).exists() for name in (*TABLE_FILES, "batches")):
            raise InputError(
                f"holds results but no {SETTINGS_FILE} to say whose. Choose another folder.",
                file=folder,
            )
        else:
            self._settings = {"format_version": FORMAT_VERSION, **_MADE_BY, **now}
            self._write_settings()

    def missing(self, batches: Sequence[Batch]) -> list[Batch]:
        """Those still to be run."""
        files = {batch: batch_file(self._folder, batch) for batch in batches}
        missing = [batch for batch, file in files.items() if not is_whole(file)]
        for file in filter(Path.exists, map(files.__getitem__, missing)):
            warn(f"{file} was damaged, so its seasons were run again.")
        return missing

    def save(self, batch: Batch, outcomes: Outcomes) -> None:
        """Keep a batch. The files that it read are noted first, so that none is ever missed."""
        self.note_files(outcomes.files_opened)
        packed = io.BytesIO()
        np.savez_compressed(
            packed,
            format_version=FORMAT_VERSION,
            truth=outcomes.truth,
            estimates=outcomes.estimates,
            districts=outcomes.districts,
            faults=json.dumps(outcomes.faults),
            warnings=json.dumps(outcomes.warnings),
        )
        write_atomically(batch_file(self._folder, batch), packed.getvalue())

    def load(self, batch: Batch) -> Outcomes:
        return load_batch(batch_file(self._folder, batch))

    def note_files(self, opened: Mapping[str, bool]) -> None:
        """Remember what rules and policies read. A file that they write to is their own affair."""
        known = self._settings.setdefault("files", {})
        trial = next(iter(self._trials.values()))
        codes = [
            one.code for one in (*trial.rules, *trial.policies) if isinstance(one.code, UserCode)
        ]
        sources = {source.path for code in codes for source in code.file.sources}  # fingerprinted
        news = {
            path: None if is_written else file_fingerprint(path) or "absent"
            for path, is_written in opened.items()
            if path not in sources and (path not in known or (is_written and known[path]))
        }
        if news:
            known |= news
            self._write_settings()

    def note_memories(self) -> None:
        """Accept the rules and policies as the run has left them: filling a cache is no edit."""
        now = _settings_of(self._trials)
        left = {
            kind: now[kind] for kind in ("rules", "policies") if now[kind] != self._settings[kind]
        }
        if left:
            self._settings["as last left"] = left
            self._write_settings()

    def save_tables(self, tables: Sequence[pd.DataFrame]) -> None:
        """Write the finished result, in the order of `TABLE_FILES`."""
        for name, table in zip(TABLE_FILES, tables, strict=True):
            write_atomically(self._folder / name, csv_text(table))

    def _write_settings(self) -> None:
        write_atomically(self._folder / SETTINGS_FILE, json.dumps(self._settings, indent=1) + "\n")

    def _check_same(self, now: Mapping[str, object]) -> None:
        saved, left = self._settings, self._settings.get("as last left", {})
        changed = [
            name for name, value in now.items() if value not in (saved.get(name), left.get(name))
        ]
        changed += [
            f"the file {path}"
            for path, then in saved.get("files", {}).items()
            if then and then != (file_fingerprint(path) or "absent")
        ]
        if changed:
            raise InputError(
                f"holds a stress test with other settings ({', '.join(changed)}); a change to "
                f"anything that a rule, a policy or a scenario uses counts. {_REMEDY}",
                file=self._folder,
            )


def batch_file(folder: Path, batch: Batch) -> Path:
    first, last = batch.seasons[0], batch.seasons[-1]
    return folder / "batches" / f"scenario{batch.trial + 1}-seasons{first}-{last}.npz"


def is_whole(file: Path) -> bool:
    """Whether a batch's file is there and undamaged."""
    with (
        suppress(OSError, EOFError, zipfile.BadZipFile, zlib.error),
        zipfile.ZipFile(file) as packed,
    ):
        return packed.testzip() is None
    return False


def load_batch(file: Path) -> Outcomes:
    """A batch of any format version. Version 1 kept no warnings."""
    with np.load(file, allow_pickle=False) as saved:
        faults = [Fault(*fault) for fault in json.loads(str(saved["faults"]))]
        warnings = [Warned(*one) for one in json.loads(str(saved.get("warnings", "[]")))]
        return Outcomes(saved["truth"], saved["estimates"], saved["districts"], faults, warnings)


def _settings_of(trials: Mapping[str, Trial]) -> dict[str, object]:
    """All that the outcome of a season depends on. The number of seasons is free to change."""
    first, digest = next(iter(trials.values())), Digests().of
    return {
        "seed": first.seed,
        "scenarios": [
            [name, digest(one.scenario.model_dump_json())] for name, one in trials.items()
        ],
        "rules": [[rule.name, fingerprint(rule)] for rule in first.rules],
        "policies": [[policy.name, fingerprint(policy)] for policy in first.policies],
        "calibration": digest([one.calibration.model_dump_json() for one in trials.values()]),
    }


def _saved_settings(folder: Path) -> dict[str, Any] | None:
    file = folder / SETTINGS_FILE
    if not file.exists():
        return None
    try:
        saved: dict[str, Any] = json.loads(file.read_bytes())
        version = saved["format_version"]
        if version in range(1, FORMAT_VERSION + 1):
            int(saved["seed"]), [dict(saved[kind]) for kind in ("scenarios", "rules", "policies")]
            return saved
    except (OSError, ValueError, LookupError, TypeError):
        raise InputError(
            "is not the settings of a stress test. Choose another folder.", file=file
        ) from None
    raise InputError(
        f"has format_version {version!r}, and this aafms reads up to {FORMAT_VERSION}. "
        "Upgrade aafms, or choose another folder.",
        file=file,
    )
