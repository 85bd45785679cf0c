"""A record as a folder of files."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import tomlkit

from aafms.errors import InputError
from aafms.files import write_atomically
from aafms.records.record import Record
from aafms.season.fishery import Fishery
from aafms.season.settings import checked, read_toml
from aafms.text import csv_text

_COLUMNS = {
    "index": "date station index mean_weight_kg".split(),
    "counts": "date district river catch escapement count cumulative hours_open reported".split(),
    "seasons": "year preseason total mean_weight_kg".split(),
}
_NAMES = ("station", "district", "river")


def read_record(path: str | PathLike[str]) -> Record:
    """The record in a folder."""
    folder = Path(path)
    if not ((folder / "index.csv").exists() or (folder / "counts.csv").exists()):
        raise InputError("holds neither index.csv nor counts.csv.", file=folder)
    tables = {}
    for kind, columns in _COLUMNS.items():
        file = folder / f"{kind}.csv"
        given = pd.read_csv(file, dtype=dict.fromkeys(_NAMES, str)) if file.exists() else None
        table = pd.DataFrame(columns=columns) if given is None else given.reindex(columns=columns)
        for name in columns:
            if name in _NAMES:
                table[name] = table[name].fillna("").astype(str)
            elif name in ("date", "reported"):
                table[name] = pd.to_datetime(table[name]).fillna(pd.to_datetime(table["date"]))
            else:
                table[name] = table[name].astype(np.int64 if name == "year" else float)
        tables[kind] = table
    file = folder / "fishery.toml"
    return Record(checked(Fishery, read_toml(file) if file.exists() else {}, file), **tables)


def write_record(record: Record, path: str | PathLike[str], force: bool = False) -> None:
    """Save a record as a folder."""
    folder = Path(path)
    if not force and any((folder / f"{kind}.csv").exists() for kind in _COLUMNS):
        raise InputError("already holds a record. Use --force to replace it.", file=folder)
    for kind in _COLUMNS:
        write_atomically(folder / f"{kind}.csv", csv_text(getattr(record, kind)))
    settings = record.fishery.model_dump(mode="json", exclude_defaults=True)
    write_atomically(folder / "fishery.toml", tomlkit.dumps(settings))
