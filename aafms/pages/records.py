"""What `check`, `import` and `fetch` say of a record."""

import pandas as pd

from aafms.pages import words
from aafms.pages.description import Block, Bullets, Column, Page, Section, Table
from aafms.records.record import Record
from aafms.season.calendar import describe_years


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
    columns = [
        Column(name, name, "{:,.10g}".format if name in ("old", "new") else words.cell)
        for name in changes.columns.drop("change")
    ]
    return _untitled(Table.of("Changed:", changes[changes["change"] == "changed"], columns))


def fetched_page(record: Record, folder: object) -> Page:
    tables = {"index": record.index, "counts": record.counts}
    held = [f"{name} for {describe_years(rows['date'].dt.year)}" for name, rows in tables.items()]
    return _untitled(Bullets(f"Wrote {record.fishery.name} to {folder}:", held))


def _untitled(*blocks: Block) -> Page:
    return Page("", "", [Section("", blocks)])
