"""Reading JSON as agencies export it: a list of records, or columns and rows."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from aafms.errors import InputError
from aafms.records.importing.cells.date_spellings import parts_of_date
from aafms.records.importing.files.sheets import Sheet, cell_text, check_size, make_sheet
from aafms.records.limits import MAX_NESTING, check_limit

_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{"\]])')
_NEXT_VALUE = re.compile(r"\S")
_HEADING_KEYS = ("columns", "fields", "headers", "header", "cols")
_ROW_KEYS = ("data", "rows", "values", "records")
_WRAPPERS = ("attributes", "properties", "fields")  # of a record's own fields

_Rows = list[list[Any]]  # the headings first


def is_json(text: str, path: Path) -> bool:
    return path.suffix.lower() in (".json", ".jsonl", ".geojson") or bool(_START.match(text))


def json_sheets(text: str, path: Path) -> list[Sheet]:
    """A sheet for each table in the document, named by the keys that lead to it."""
    check_limit("cells", text.count(","), str(path))
    tables = dict(_tables(_parse(text, path), "", str(path)))
    if not tables:
        cause = "holds no table. JSON must give a list of records, or columns and rows."
        raise InputError(cause, file=path)
    sheets = []
    for name, rows in tables.items():
        file = f"{path}, sheet '{_text(name)}'" if len(tables) > 1 else str(path)
        cells = (list(map(_text, row)) for row in rows)
        sheets.append(make_sheet(file, cells, name=_text(name)))
    return sheets


def _parse(text: str, path: Path) -> Any:
    """The document. Several in a row, as in JSON Lines, make a list."""

    def with_distinct_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(fields := dict(pairs)) < len(pairs):
            ((twice, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"gives '{_text(twice)[:40]}' twice in one object.", file=path)
        return fields

    decoder = json.JSONDecoder(object_pairs_hook=with_distinct_keys, parse_int=str)
    too_deep = InputError(f"is nested deeper than the limit of {MAX_NESTING} levels.", file=path)
    values, end = [], 0
    try:
        while start := _NEXT_VALUE.search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        cause = f"is broken or cut off: it is not valid JSON at {where}. Export it again."
        raise InputError(cause, file=path) from None
    except RecursionError:
        raise too_deep from None
    level = values
    for _ in range(MAX_NESTING):
        level = [inner for one in level if _is_nested(one) for inner in _contents(one)]
    if any(map(_is_nested, level)):
        raise too_deep
    return values[0] if len(values) == 1 else values


def _tables(value: Any, name: str, file: str) -> Iterator[tuple[str, _Rows]]:
    if _all_are(dict, value):
        yield name, _from_records([row for one in value for row in _flattened(one, file)], file)
    elif _all_are(list, value):
        yield name, value
    elif isinstance(value, dict):
        if rows := _from_headings_and_rows(value, file) or _from_mapping(value, file):
            yield name, rows
        elif "date" in map(str.casefold, value) and not any(map(_is_nested, value.values())):
            yield name, _from_records([value], file)
        else:
            for key, inner in value.items():
                yield from _tables(inner, f"{name}.{key}".removeprefix("."), file)


def _from_headings_and_rows(value: dict[str, Any], file: str) -> _Rows | None:
    """`{"columns": [...], "data": [[...], ...]}`. Socrata keeps its columns under `meta.view`."""
    parts = {key.casefold(): inner for key, inner in value.items()}
    if isinstance(meta := parts.get("meta"), dict) and isinstance(meta.get("view"), dict):
        parts = meta["view"] | parts
    columns = next((parts[key] for key in _HEADING_KEYS if isinstance(parts.get(key), list)), None)
    rows = next((parts[key] for key in _ROW_KEYS if isinstance(parts.get(key), list)), None)
    if not columns or rows is None or not all(isinstance(row, list) for row in rows):
        return None
    headings = [one.get("name", one.get("id")) if isinstance(one, dict) else one for one in columns]
    for number, row in enumerate(rows, start=2):
        if len(row) != len(headings):
            cause = f"has {len(row)} values for {len(headings)} columns. Export it again."
            raise InputError(cause, file=file, row=number)
    labels = parts.get("index")  # as pandas writes it
    if isinstance(labels, list) and len(labels) == len(rows):
        return [["", *headings], *([label, *row] for label, row in zip(labels, rows, strict=True))]
    return [headings, *rows]


def _from_mapping(value: dict[str, Any], file: str) -> _Rows | None:
    """A table keyed by its dates, by its row numbers, or by the headings of its columns."""
    inner = list(value.values())
    if value and all(map(parts_of_date, value)):
        dated = [
            {"date": date, **(one if isinstance(one, dict) else {"daily": one})}
            for date, one in value.items()
        ]
        return _from_records([row for one in dated for row in _flattened(one, file)], file)
    if not all(_is_nested(one) and not any(map(_is_nested, _contents(one))) for one in inner):
        return None
    if _all_are(list, inner) and len(inner) > 1:
        if len(set(map(len, inner))) > 1:
            raise InputError("has columns of different lengths. Export it again.", file=file)
        return [list(value), *map(list, zip(*inner, strict=True))]
    if not _all_are(dict, inner):
        return None
    if not all(key.isdigit() or parts_of_date(key) for key in inner[0]):
        return _from_records(inner, file) if all(map(str.isdigit, value)) else None
    labels = dict.fromkeys(label for column in inner for label in column)
    check_size(len(labels), len(inner), file)
    return [["", *value], *([label, *(column.get(label) for column in inner)] for label in labels)]


def _flattened(record: dict[str, Any], file: str, prefix: str = "") -> list[dict[str, Any]]:
    """A record's rows: one, or if it holds a list of records, one for each of those."""
    own: dict[str, Any] = {}
    lists = []
    for key, value in record.items():
        if isinstance(value, dict):
            inner = _flattened(value, file, prefix if key in _WRAPPERS else f"{prefix}{key} ")
        elif _all_are(dict, value):
            inner = [row for one in value for row in _flattened(one, file)]
        else:
            inner = [{prefix + key: value}]
        if len(inner) > 1:
            lists.append(inner)
        else:
            own |= inner[0]
    if len(lists) > 1:
        cause = "has several lists of records within one record. Export one of them."
        raise InputError(cause, file=file)
    check_size(len(lists[0]) if lists else 1, len(own), file)
    return [own | row for row in lists[0]] if lists else [own]


def _from_records(records: Sequence[dict[str, Any]], file: str) -> _Rows:
    headings = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(records), len(headings), file)
    return [headings, *([record.get(key) for key in headings] for record in records)]


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list)


def _contents(value: Any) -> Any:
    return value.values() if isinstance(value, dict) else value


def _all_are(kind: type, values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, kind) for v in values)


def _text(value: Any) -> str:
    if isinstance(value, list) and len(value) < 2:  # R writes a single value as a list of one
        return _text(value[0] if value else None)
    text = "" if value is None else "(several values)" if _is_nested(value) else cell_text(value)
    return text if text.isascii() else text.encode(errors="replace").decode()
