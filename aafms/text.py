"""Keeping users' text as text in a spreadsheet or a terminal."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def for_spreadsheet(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_spreadsheet(text: str) -> str:
    """Undo `for_spreadsheet`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def for_terminal(text: str) -> str:
    """Spell out control characters, which a terminal would otherwise obey."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def as_sentence(text: str) -> str:
    """Quoted words with a full stop, unless they have an ending of their own."""
    return text if text.endswith((".", "?", "!")) else f"{text}."


def iso_text(moments: pd.Series) -> pd.Series:
    """Dates as `2018-07-01`, with the time of day if any of them has one."""
    has_time = (moments.dropna() != moments.dropna().dt.normalize()).any()
    text: pd.Series = moments.dt.strftime("%Y-%m-%d %H:%M" if has_time else "%Y-%m-%d")
    return text


def csv_text(table: pd.DataFrame) -> str:
    """A table as CSV: ISO dates, unknowns empty, and no cell that is a formula."""
    safe = table.rename(columns=lambda name: for_spreadsheet(str(name)))
    for name in safe.columns:
        if safe[name].dtype.kind == "O":
            safe[name] = safe[name].astype(object).map(_safe_cell)
        elif safe[name].dtype.kind == "M":
            safe[name] = iso_text(safe[name])
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.15g")


def _safe_cell(cell: object) -> object:
    return for_spreadsheet(cell) if isinstance(cell, str) else cell
