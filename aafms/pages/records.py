"""What `check`, `import` and `fetch` say of a record."""

import pandas as pd

from aafms.pages import words
from aafms.pages.description import Block, Bullets, Column, Page, Section, Table
from aafms.records.record import Record
from aafms.season.calendar import describe_years

_FEW_CHANGES, _MOST_CHANGES = 20, 500


def check_page(findings: pd.DataFrame) -> Page:
    holds, faults = [], []
    for one in findings.to_dict("records"):
        if one["finding"] == "holds":
            holds.append(f"{one['table']}: {one['detail']}")
        else:
            place = f"{one['table']} {words.cell(one['year'])}".strip()
            faults.append(f"{one['finding']} ({place}): {one['detail']}")
    verdict = Bullets("Worth a look:", faults) if faults else "Nothing looks wrong."
    return _untitled(Bullets("The record holds:", holds), verdict)


def changes_page(changes: pd.DataFrame) -> Page:
    """The figures that an import replaced."""
    return _untitled(_changes_table("Changed:", changes[changes["change"] == "changed"]))


def preview_section(changes: pd.DataFrame) -> Section:
    """The figures that an import would replace, and those that it would add."""
    blocks: list[Block] = [] if len(changes) else ["It has nothing that the record lacks."]
    for change, verb in (("changed", "change"), ("added", "be added")):
        rows = changes[changes["change"] == change]
        title = f"{words.count(len(rows), 'figure')} would {verb}"
        if len(rows) > _MOST_CHANGES:
            title += f". These are the last {_MOST_CHANGES}"
        blocks.append(_changes_table(title, rows.tail(_MOST_CHANGES), len(rows) > _FEW_CHANGES))
    return Section("", blocks)


def _changes_table(title: str, changes: pd.DataFrame, folded: bool = False) -> Table:
    def exactly(figure: float) -> str:
        return "" if pd.isna(figure) else f"{figure:,.10g}"

    columns = [
        Column(name, name, exactly if name in ("old", "new") else words.cell)
        for name in changes.columns.drop("change")
    ]
    return Table.of(title, changes, columns, folded=folded)


def fetched_page(record: Record, folder: object) -> Page:
    tables = {"index": record.index, "counts": record.counts}
    held = [f"{name} for {describe_years(rows['date'].dt.year)}" for name, rows in tables.items()]
    return _untitled(Bullets(f"Wrote {record.fishery.name} to {folder}:", held))


def _untitled(*blocks: Block) -> Page:
    return Page("", "", [Section("", blocks)])
