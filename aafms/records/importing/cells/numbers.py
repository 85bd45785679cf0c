"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import islice

import pandas as pd

from aafms.records.importing.cells.headings import RAISED_MARKS
from aafms.records.importing.table.finding import Table

_MISSING = {"", ".", "..", "...", "?", "*", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"}
_MISSING |= {"none", "nd", "n/d", "nf", "missing", "unknown", "no data", "not fished", "no count"}
_MISSING |= {"nc", "ns", "dnf", "did not fish", "no fishing", "not counted", "no sample", "closed"}
_MISSING |= {"weather", "weathered out", "tbd", "pending", "in progress", "not available"}
_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212"
_AS_HYPHEN = dict.fromkeys(map(ord, _DASHES), "-")
_FOOTNOTE_MARK = re.compile(rf"( ?[{RAISED_MARKS}]+| ?[a-e])$")
_PLAIN_FRACTION = re.compile(r"\d+\.(\d\d?|\d{4,})")
_LARGEST = 1e12


def _style(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands} '\u2019]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_WITH_POINT, _WITH_COMMA = _style(".", ","), _style(",", ".")


# A cell's value if the decimal mark is a point, and if it is a comma. None: it cannot be that.
_Readings = tuple[float | None, float | None]


def is_missing(text: str) -> bool:
    """Whether a cell is blank, or says that there is no figure."""
    return text.casefold() in _MISSING or not text.strip(_DASHES + " ")


def is_figure(text: str) -> bool:
    return not is_missing(text) and _readings(text) != (None, None)


def likely_value(text: str) -> float:
    """A cell's figure before its decimal mark is settled, or 0 if it has none."""
    return (_value(_readings(text), "point") or 0.0) if is_figure(text) else 0.0


def mostly(table: Table, column: int, test: Callable[[str], object]) -> bool:
    """Whether most of what is written at the top of a column passes the test."""
    written = (text for text in table.cells[column] if not is_missing(text))
    sample = [bool(test(text)) for text in islice(written, 200)]
    return sum(sample) > len(sample) / 2


def read_columns(
    table: Table, columns: Sequence[int], whole: Collection[int] = (), decimal: str | None = None
) -> dict[int, pd.Series]:
    """Those columns as floats, NaN where missing. Those in `whole` hold whole numbers as a rule.

    `1,234` and `1.234` can be read in two ways. `decimal` ("point" or "comma") settles it, else
    the other figures in the column, else those in the table, else the kind of file.
    """
    cells = {column: _column_readings(table, column) for column in columns}
    shown = {column: _marks_shown(cells[column]) for column in columns}
    in_table = {mark for marks in shown.values() for mark in marks}
    if "comma" in in_table or decimal == "comma":
        table.notes.append("Read commas as decimal marks.")
    figures = {}
    for column in columns:
        mark = decimal or _decimal_mark(
            table, column, cells[column], shown[column], in_table, column in whole
        )
        values = {text: _value(readings, mark) for text, readings in cells[column].items()}
        figures[column] = table.per_cell(column, values.__getitem__).astype(float)
    return figures


def _readings(text: str) -> _Readings:
    if text.isdecimal():
        return (float(text),) * 2
    if _PLAIN_FRACTION.fullmatch(text):
        return float(text), None
    if is_missing(text):
        return (math.nan, math.nan)
    text = unicodedata.normalize("NFKC", _FOOTNOTE_MARK.sub("", text)).translate(_AS_HYPHEN)
    bare = re.sub("[ '\u2019]", "", text)
    return (
        float(bare.replace(",", "")) if _WITH_POINT.fullmatch(text) else None,
        float(bare.replace(".", "").replace(",", ".")) if _WITH_COMMA.fullmatch(text) else None,
    )


def _value(readings: _Readings, mark: str) -> float | None:
    preferred, other = readings if mark == "point" else readings[::-1]
    return other if preferred is None else preferred


def _column_readings(table: Table, column: int) -> dict[str, _Readings]:
    cells = {}
    for text, row in table.distinct(column).items():
        cells[text] = _readings(text)
        value = _value(cells[text], "point")
        if value is None or abs(value) > _LARGEST:
            remedy = "Write the figure alone, or leave the cell empty if it is unknown."
            if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):  # brackets also mark an estimate
                remedy = "If it is negative, put a minus sign first. If not, write it alone."
            cause = f"cannot read '{text[:40]}' under '{table.headings[column]}' as a number."
            raise table.fault(f"{cause} {remedy}", row)
    return cells


def _marks_shown(cells: Mapping[str, _Readings]) -> dict[str, str]:
    """Each decimal mark that some cell proves, with such a cell."""
    return {
        "comma" if point is None else "point": text
        for text, (point, comma) in cells.items()
        if point is None or comma is None
    }


def _decimal_mark(
    table: Table,
    column: int,
    cells: Mapping[str, _Readings],
    shown: Mapping[str, str],
    in_table: set[str],
    whole: bool,
) -> str:
    doubtful = [
        text
        for text, (point, comma) in cells.items()
        if point is not None and comma is not None and abs(point - comma) > 0
    ]
    if not doubtful:
        return "point"
    with_comma = any("," in text for text in doubtful)
    with_point = any("." in text for text in doubtful)
    proven = set(shown) or in_table
    if proven == {"point"} or (proven == {"comma"} and not (whole and with_comma)):
        return next(iter(proven))
    # A comma is the separator only where it is not the decimal mark.
    if not proven and (table.sheet.separator == "," or not (with_point if whole else with_comma)):
        return "point"
    text = doubtful[0]
    point, comma = cells[text]
    beside = f", beside '{shown['comma']}'," if "comma" in shown else ""
    raise table.fault(
        f"'{text}' under '{table.headings[column]}'{beside} may be {point:.10g} or {comma:.10g}. "
        "Import the file with --decimal point or --decimal comma.",
        table.distinct(column)[text],
    )
