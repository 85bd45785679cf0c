"""The names of stations, districts and rivers, and the several ways each gets typed."""

import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

from aafms.records.figures import is_missing
from aafms.text import from_spreadsheet

_SUBTOTAL = re.compile(
    r"(.*[ -])?(sub-?)?totals?( .*|:)?|(.* )?(sum|mean|average|avg|median)[.:]?"
    r"|min(imum)?|max(imum)?|all( (districts|stations|areas|sites|years))?",
    re.IGNORECASE,
)


def is_subtotal(text: str) -> bool:
    """Whether a label, such as `Week 2 total`, marks figures worked out from other rows."""
    return bool(_SUBTOTAL.fullmatch(text[:80]))


def read_name(text: str) -> str:
    """The name in a cell, or "". A spreadsheet may have turned station 2 into 2.0."""
    return "" if is_missing(text) else re.sub(r"^(\d+)\.0+$", r"\1", from_spreadsheet(text))


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
    return " ".join(re.sub(r"(?<=\w) ?[-_/\u2013] ?(?=\w)", " ", plain).split())


def spellings(names: pd.Series, preferred: Iterable[str] = ()) -> dict[str, str]:
    """Each name to be respelled, as the preferred spelling or else the commonest."""
    commonest_first = [str(name) for name in names.value_counts().index]
    usual: dict[str, str] = {}
    for name in (*preferred, *commonest_first):
        usual.setdefault(name_key(name), name)
    return {name: usual[name_key(name)] for name in commonest_first if usual[name_key(name)] != name}
