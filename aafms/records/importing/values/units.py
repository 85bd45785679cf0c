"""The unit of a column's figures, from its heading or the titles around the table."""

import re

import pandas as pd

from aafms.records.importing.cells.headings import Heading, unit_named
from aafms.records.importing.choices import Choices, one_of
from aafms.records.importing.table.finding import Table
from aafms.records.layout import WHOLE_FISH

_FISH_PER_UNIT = {"fish": 1.0, "thousands": 1e3, "millions": 1e6}
_KG_PER_UNIT = {"kg": 1.0, "grams": 1e-3, "pounds": 0.45359237}
_FEW_FISH = 1000
_IN_A_TITLE = re.compile(r"(?i)\b(thousands|millions|1?,?000s|x ?1,?000)\b")


def scale(table: Table, heading: Heading, choices: Choices) -> float:
    """What turns a column's figures into fish or kilograms."""
    unit = heading.unit or unit_named(" ".join(table.subheadings[heading.column :][:1]))
    if heading.role in ("index", "hours_open"):
        return 1.0
    if heading.role == "mean_weight_kg":
        factor = _KG_PER_UNIT.get(unit or "kg", 1.0)
    else:
        unit = choices.units or unit or _refuse_unit_in_titles(table)
        if unit not in _FISH_PER_UNIT:
            raise table.fault(
                f"'{heading.text}' is a weight. Give the number of fish instead.", table.header_row
            )
        factor = _FISH_PER_UNIT[unit]
    if factor != 1 and (note := f"Converted figures from {unit}.") not in table.notes:
        table.notes.append(note)
    return factor


def refuse_fractional_fish(table: Table, rows: pd.DataFrame) -> None:
    """Stop if figures in no stated unit are small and mostly fractions, as 46.6 for millions."""
    figures = rows.reindex(columns=WHOLE_FISH).fillna(0).to_numpy(dtype=float)
    fish = figures[figures != 0]
    if len(fish) and fish.max() < _FEW_FISH and (fish % 1 != 0).mean() > 0.5:
        raise table.question(
            f"figures such as {fish[fish % 1 != 0][0]:g} do not look like single fish. "
            "Say --units thousands, --units millions or --units fish.",
            one_of("units", _FISH_PER_UNIT),
        )


def _refuse_unit_in_titles(table: Table) -> str:
    subheadings = " ".join(table.subheadings).strip()
    for text in table.margins:
        if _IN_A_TITLE.search(text) and text != subheadings:
            raise table.question(
                f"'{text[:80]}' suggests that the figures are not single fish. Give the unit in "
                "the headings, or import the file with --units thousands, millions or fish.",
                one_of("units", _FISH_PER_UNIT),
            )
    return "fish"
