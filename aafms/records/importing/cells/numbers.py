"""Numbers as people write them."""

import math
import re
import unicodedata

from aafms.records.importing.cells.headings import RAISED_MARKS

UNCALCULATED = "=(not calculated)"
"""What stands in a workbook's cell whose formula has no result yet."""

_MISSING = {"", ".", "..", "...", "?", "*", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"}
_MISSING |= {"none", "nd", "n/d", "nf", "missing", "unknown", "no data", "not fished", "no count"}
_MISSING |= {"nc", "ns", "dnf", "did not fish", "no fishing", "not counted", "no sample", "closed"}
_MISSING |= {"weather", "weathered out", "tbd", "pending", "in progress", "not available"}
_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212"
_AS_HYPHEN = dict.fromkeys(map(ord, _DASHES), "-")
_FOOTNOTE_MARK = re.compile(rf"( ?[{RAISED_MARKS}]+| ?[a-e])$")
_PLAIN_FRACTION = re.compile(r"\d+\.(\d\d?|\d{4,})")


def _style(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands} '\u2019]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_WITH_POINT, _WITH_COMMA = _style(".", ","), _style(",", ".")


# A cell's value if the decimal mark is a point, and if it is a comma. None: it cannot be that.
Readings = tuple[float | None, float | None]


def is_missing(text: str) -> bool:
    """Whether a cell is blank, or says that there is no figure."""
    return text.casefold() in _MISSING or not text.strip(_DASHES + " ")


def is_figure(text: str) -> bool:
    return not is_missing(text) and both_readings(text) != (None, None)


def likely_value(text: str) -> float:
    """A cell's figure before its decimal mark is settled, or 0 if it has none."""
    return (value_with(both_readings(text), "point") or 0.0) if is_figure(text) else 0.0


def both_readings(text: str) -> Readings:
    """A cell's value with a decimal point and with a decimal comma. NaN means missing."""
    if text.isdecimal():
        return (float(text),) * 2
    if _PLAIN_FRACTION.fullmatch(text):
        return float(text), None
    if is_missing(text) or text == UNCALCULATED:
        return (math.nan, math.nan)
    text = unicodedata.normalize("NFKC", _FOOTNOTE_MARK.sub("", text)).translate(_AS_HYPHEN)
    bare = re.sub("[ '\u2019]", "", text)
    return (
        float(bare.replace(",", "")) if _WITH_POINT.fullmatch(text) else None,
        float(bare.replace(".", "").replace(",", ".")) if _WITH_COMMA.fullmatch(text) else None,
    )


def value_with(readings: Readings, mark: str) -> float | None:
    """The reading with that decimal mark, "point" or "comma", or else the only one there is."""
    preferred, other = readings if mark == "point" else readings[::-1]
    return other if preferred is None else preferred
