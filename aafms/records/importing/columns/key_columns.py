"""Finding the columns that say when and where each row's figures belong."""

import difflib
import re
from collections import defaultdict
from collections.abc import Sequence

from aafms.records.importing.cells.date_spellings import is_written_date, parts_of_date, year_in
from aafms.records.importing.cells.headings import Heading, read_heading
from aafms.records.importing.cells.numbers import is_figure
from aafms.records.importing.cells.species_names import SPECIES
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import COLUMNS, NAMES, SPLIT, Kind

_CODE = re.compile(r"(?i)(id|code|no|num|number)\W*$")
_STAMP = re.compile(r"(?i)enter|entry|updat|modif|creat|edit|revis|export|download|load|check")
_SORT = re.compile(r"(?i)type|kind|category|variable|measure|source|component")


def find_keys(table: Table, kind: Kind, headings: Sequence[Heading]) -> dict[str, int]:
    """The column of each key in use. The first is the one that every row of data must fill."""
    keys = _headed_keys(table, headings)
    season = keys.pop("season", None)
    if season is not None and table.mostly(season, year_in):
        keys.setdefault("year", season)
    others = [heading for heading in headings if heading.role is None]
    for heading in others:
        if "species" not in keys and table.mostly(heading.column, SPECIES.match):
            keys["species"] = heading.column
    if kind == "counts":
        keys = _keys_by_contents(table, headings) | keys
    _refuse_misspelled(table, kind, others, keys)

    when = {"year": keys["year"]} if "year" in keys else {}
    if kind != "seasons":
        when = _dating(table, keys, others) | when
    if not when or (kind != "seasons" and list(when) == ["year"]):
        needed = COLUMNS[kind][0]
        cause = f"there is no column '{needed}' among {table.listed_headings}. "
        raise table.fault(cause + "Add it, or correct its heading.", table.header_row)
    if "date" in when and re.search(
        r"(?i)\bweek (end|start|begin|of)", weekly := table.headings[when["date"]]
    ):
        cause = f"'{weekly}' dates weeks, and a record holds days."
        raise table.fault(f"{cause} Use a file with every day's figure.", table.header_row)
    rest = (*NAMES, "species", "reported", "figure")
    return when | {key: keys[key] for key in rest if key in keys and keys[key] not in when.values()}


def _headed_keys(table: Table, headings: Sequence[Heading]) -> dict[str, int]:
    candidates = defaultdict(list)
    for heading in headings:
        if heading.is_key and heading.role:
            candidates[heading.role].append(heading)
    keys = {}
    for role, found in candidates.items():
        exact = [one for one in found if one.text.casefold() == role]
        uncoded = [one for one in found if not _CODE.search(one.text)]
        uncoded = [one for one in uncoded if not _STAMP.search(one.text)] or uncoded
        best = exact or [one for one in found if "name" in one.text.casefold()] or uncoded or found
        if any(not table.cells[one.column].equals(table.cells[best[0].column]) for one in best):
            raise table.fault(
                f"the {role} could be under any of {quoted([one.text for one in best])}. "
                f"Head only the right one '{role}'. Each row must be one day's, and tables that "
                "stand side by side need --cells.",
                table.header_row,
            )
        keys[role] = best[0].column
    return keys


def _keys_by_contents(table: Table, headings: Sequence[Heading]) -> dict[str, int]:
    """`Tower` may head names rather than counts, and a column may say which figure a row gives."""

    def names_a_figure(text: str) -> bool:
        return read_heading("counts", 0, text).role in SPLIT and text.isalpha()

    keys = {}
    for heading in headings:
        if heading.text.casefold() in ("tower", "weir", "sonar"):
            if table.mostly(heading.column, lambda text: text[0].isalpha()):
                keys["river"] = heading.column
        elif _SORT.search(heading.text) and table.mostly(heading.column, names_a_figure):
            keys["figure"] = heading.column
    return keys


def _dating(table: Table, keys: dict[str, int], others: Sequence[Heading]) -> dict[str, int]:
    if "date" not in keys and "month" in keys and "day" in keys:
        return {"day": keys["day"], "month": keys["month"]}
    if "date" in keys:
        return {"date": keys["date"]}
    # A written date is surer than a day's number, which may or may not count 29 February.
    if "day" in keys and table.mostly(keys["day"], parts_of_date):
        return {"date": keys["day"]}
    dated = [one.column for one in others if table.mostly(one.column, is_written_date)]
    if len(dated) == 1 and not (
        keys.keys() & {"reported", "day_of_year"} and _is_stamp(table, dated[0])
    ):
        return {"date": dated[0]}
    for role in ("day_of_year", "day", "reported"):
        if role in keys:
            return {role if role == "day_of_year" else "date": keys[role]}
    dated = [one.column for one in others if table.mostly(one.column, parts_of_date)]
    return {"date": dated[0]} if len(dated) == 1 else {}


def _is_stamp(table: Table, column: int) -> bool:
    return bool(_STAMP.search(table.headings[column]))


def _refuse_misspelled(
    table: Table, kind: Kind, others: Sequence[Heading], keys: dict[str, int]
) -> None:
    wanting = [key for key in (*NAMES, "reported") if key in COLUMNS[kind] and key not in keys]
    for heading in others:
        near = difflib.get_close_matches(heading.text.casefold(), wanting, n=1, cutoff=0.88)
        if near and not (heading.label.isdigit() or table.mostly(heading.column, is_figure)):
            cause = f"unknown column '{heading.text}'. Did you mean '{near[0]}'?"
            raise table.fault(f"{cause} Correct its heading.", table.header_row)
