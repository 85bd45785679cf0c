"""Several columns added into one figure, as `--sum` asks."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace

from aafms.errors import unknown_name
from aafms.records.importing.cells.headings import Heading
from aafms.records.importing.cells.names import name_key
from aafms.records.importing.columns.candidates import is_place
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import SIDE_FIGURES, SPLIT

A_FISHERY = re.compile(
    r"(?i)\b(comm(ercial)?\b|subsist|sport|recreat|personal|tribal|drift|set ?net|seine|troll)"
)


def summed_columns(
    table: Table, headings: Sequence[Heading], sums: Sequence[str], usual: str
) -> list[Heading]:
    """A heading for each sum, such as `Commercial,Subsistence` or `Hour 1..Hour 24`."""
    groups = [_columns_named(table, headings, text) for text in sums]
    columns = [one.column for parts in groups for one in parts]
    if twice := [column for column in columns if columns.count(column) > 1]:
        raise table.fault(f"--sum names '{table.headings[twice[0]]}' twice. Name it once.")
    return [_as_one(table, parts, usual) for parts in groups]


def _columns_named(table: Table, headings: Sequence[Heading], text: str) -> list[Heading]:
    def named(name: str) -> list[Heading]:
        return [one for one in headings if one.text and name_key(one.text) == name_key(name)]

    def between(name: str) -> list[Heading]:
        first, _, last = map(named, name.partition(".."))
        span = range(first[0].column, last[-1].column + 1) if first and last else range(0)
        return [one for one in headings if one.column in span]

    pieces, found = text.split(","), []
    while pieces:
        # A heading may hold a comma itself, so the longest match is taken.
        names = [",".join(pieces[:n]) for n in range(len(pieces), 0, -1)]
        name = next((name for name in names if named(name)), pieces[0])
        if not (columns := named(name) or between(name)):
            known = [one.text for one in headings if one.text]
            raise table.fault(unknown_name("column", name.strip(), known), table.header_row)
        found += columns
        pieces = pieces[name.count(",") + 1 :]
    return found


def _as_one(table: Table, parts: Sequence[Heading], usual: str) -> Heading:
    for differ, what in (
        ({bool(one.running) for one in parts}, "daily figures and running sums"),
        ({one.year for one in parts if one.year}, "different years"),
    ):
        if len(differ) > 1:
            listed = quoted([one.text for one in parts])
            raise table.fault(f"{listed} are {what}, and cannot be added.", table.header_row)
    roles = {one.role for one in parts if one.role and one.role not in SIDE_FIGURES}
    if roles >= set(SPLIT):
        role = "count"
    elif roles - {"count"}:
        role = min(roles - {"count"})
    else:
        is_catch = usual == "count" and all(A_FISHERY.search(one.text) for one in parts)
        role = "catch" if is_catch else usual
    shared = " ".join(os.path.commonprefix([one.label.split() for one in parts]))  # noqa: RUF071
    return replace(
        parts[0],
        text=" + ".join(one.text for one in parts),
        role=role,
        label=shared if is_place(shared) else "",
        is_summary=False,
        is_ancillary=False,
        parts=tuple(parts),
    )
