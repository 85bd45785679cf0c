"""Reading one of a record's own tables: quickly if it is just as aafms writes it.

Every command starts here, and the importer's tolerance costs more than a forecast does. Anything
at all unusual in a file is left to the importer, so both routes give the same rows.
"""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

from aafms.decoding import read_bytes
from aafms.records import validity
from aafms.records.importing.cells.names import is_subtotal, name_key, read_name
from aafms.records.importing.reading import Reading, finished
from aafms.records.layout import COLUMNS, SPLIT, Kind, keys_of, names_of, with_keys, years_of
from aafms.records.limits import MAX_MEGABYTES, check_limit
from aafms.season.fishery import Fishery

_DATE, _NAME = r"(?:1[89]|2\d)\d\d-\d\d-\d\d", r"\w[\w.-]*+(?: [\w.-]++)*+"
_FIGURE = r"-?\d{1,12}+(?:\.\d++)?+"
_CELLS = {
    "date": _DATE,
    "year": r"(?:1[89]|2\d)\d\d",
    "reported": f"(?:{_DATE})?+",
    "name": _NAME,
    "value": _FIGURE,
    **dict.fromkeys(("station", "district", "river"), f"(?:{_NAME})?+"),
}
_SIDE_COLUMNS = {"hours_open", "mean_weight_kg", "reported", "station", "district", "river"}
_MAIN_COLUMNS: dict[Kind, list[set[str]]] = {
    "index": [{"date", "index"}],
    "counts": [{"date", "count"}, {"date", *SPLIT}, {"date", "escapement"}, {"date", "catch"}],
    "seasons": [{"year", "preseason", "total"}, {"year", "total"}, {"year", "preseason"}],
    "districts": [{"year", "preseason"}],
    "covariates": [{"date", "name", "value"}],
}


def read_own_table(file: Path, kind: Kind, fishery: Fishery) -> Reading:
    """The table in one of a record's files."""
    rows = _plain_rows(file, kind) if file.suffix == ".csv" else None
    if rows is None:
        from aafms.records.importing.pipeline import read_rows

        return read_rows(file, kind, fishery=fishery)
    dates_reports = "reported" in rows
    rows = with_keys(kind, rows).assign(row=rows.index + 2, year=years_of(rows, fishery))
    validity.check_figures(rows, str(file))
    return finished(str(file), kind, rows, dates_reports)


def _plain_rows(file: Path, kind: Kind) -> pd.DataFrame | None:
    content = read_bytes(file, MAX_MEGABYTES).replace(b"\r\n", b"\n")
    header, _, body = content.decode("latin-1").partition("\n")
    columns = header.split(",")
    is_in_order = columns == [name for name in COLUMNS[kind] if name in columns]
    if not is_in_order or set(columns) - _SIDE_COLUMNS not in _MAIN_COLUMNS.get(kind, []):
        return None
    check_limit("rows", body.count("\n"), str(file))
    line = ",".join(_CELLS.get(name, f"(?:{_FIGURE})?+") for name in columns)
    if not re.fullmatch(f"(?:{line}\n)++", body, re.ASCII):
        return None
    types = {name: "object" if name in _CELLS else "float" for name in columns}
    rows = pd.read_csv(
        io.BytesIO(content),
        dtype=types | {"year": "int64", "value": "float"},
        keep_default_na=False,
        na_values={name: [""] for name in columns if name not in _CELLS or name == "reported"},
    )
    if not all(_are_plain(rows[name]) for name in names_of(rows)):
        return None
    if kind == "districts" and ("district" not in rows or rows.isna().any(axis=None)):
        return None
    try:
        for name in {"date", "reported"} & set(columns):
            codes, distinct = pd.factorize(rows[name].to_numpy())  # a blank has the code -1
            rows[name] = np.array([*distinct, "NaT"], "datetime64[s]")[codes]
    except ValueError:
        return None
    if "reported" in rows:
        rows["reported"] = rows["reported"].fillna(rows["date"])
    if rows.duplicated(keys_of(rows)).any():
        return None
    return rows


def _are_plain(names: pd.Series) -> bool:
    """Whether the importer would take each name as it stands, and no blank for a merged cell."""
    codes, found = pd.factorize(names.to_numpy())
    distinct = found.tolist()
    if "" in distinct and len(distinct) > 1:
        written = codes[codes != distinct.index("")]
        if names.name == "district" or (names.iloc[0] and np.diff(written).all()):
            return False
    is_odd = [is_subtotal(name) or read_name(name) != name for name in distinct]
    keys = {name_key(name) for name in distinct} - {"ditto"}
    return not any(is_odd) and len(keys) == len(distinct)
