"""The names of stations, districts and rivers, and the several ways each gets typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

from aafms.errors import InputError
from aafms.records.importing.cells.numbers import is_missing
from aafms.season.fishery import Fishery
from aafms.text import from_spreadsheet

_SUBTOTAL = re.compile(
    r"(.*[ -])?(sub-?)?totals?( .*|:)?|(.* )?(sum|mean|average|avg|median)[.:]?( ?[(\d].*)?"
    r"|min(imum)?|max(imum)?|all( (districts|stations|areas|sites|years))?|combined|overall",
    re.IGNORECASE,
)
# North Arm and South Arm, or Area 1 and Area 2, are alike without being misspelled.
_TELLING = re.compile(r"\d+|\b\w\b|north|south|east|west|upper|lower")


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
    return {
        name: usual[name_key(name)] for name in commonest_first if usual[name_key(name)] != name
    }


def as_in_settings(counts: pd.DataFrame, fishery: Fishery, file: str) -> pd.DataFrame:
    """Counts with names spelled as in the settings. A likely misspelling is refused."""
    rivers = [river for district in fishery.districts.values() for river in district.river_goals]
    for name, settled in (("district", list(fishery.districts)), ("river", rivers)):
        if name in counts and (respelled := spellings(counts[name], settled)):
            counts = counts.assign(**{name: counts[name].replace(respelled)})
    counted = set(counts["district"].unique())
    idle = {name_key(name): name for name in fishery.districts if name not in counted}
    former = {name_key(old) for one in fishery.districts.values() for old in one.former_names}
    for district in sorted(counted - set(fishery.districts) - {""}):
        key = name_key(district)
        near = difflib.get_close_matches(key, idle, n=1, cutoff=0.8)
        near += [
            other for other in idle if f" {key} " in f" {other} " or f" {other} " in f" {key} "
        ]
        if near and key not in former and _TELLING.findall(key) == _TELLING.findall(near[0]):
            raise InputError(
                f"the district '{district}' is not in fishery.toml, whose '{idle[near[0]]}' "
                "has no counts. Spell it the same way in both.",
                file=file,
            )
    return counts
