"""Keeping one species of several, down the rows or across the columns. They are never added up."""

from collections.abc import Sequence
from dataclasses import replace

from aafms.errors import InputError, unknown_name
from aafms.records.importing.cells.headings import PLACE, SPECIES, Heading
from aafms.records.importing.cells.names import is_subtotal, name_key
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import SIDE_FIGURES


def keep_species_rows(table: Table, column: int, wanted: str | None) -> None:
    """Keep the rows of the species wanted, or of the only one there is."""
    texts = table.distinct(column)
    found = {name_key(text): text for text in texts if text and not is_subtotal(text)}
    if "" in texts and len(found) > 1:
        raise table.fault("names no species, though other rows do. Name it.", texts[""])
    if wanted is None:
        if len(found) > 1:
            raise _several(table, f"under '{table.headings[column]}': ", list(found.values()))
        return
    key = name_key(wanted)
    matches = [key] if key in found else [name for name in found if key in name.split()]
    if len(matches) != 1:
        raise table.fault(unknown_name("species", wanted, found.values()))
    table.cells = table.cells[table.per_cell(column, lambda text: name_key(text) in (*matches, ""))]
    table.notes.append(f"Kept the rows of {found[matches[0]]}.")


def species_columns(table: Table, offered: Sequence[Heading], wanted: str | None) -> list[Heading]:
    """The columns that are left once a species is chosen. A total of several is no choice."""
    if any(one.role == "index" and not (one.label or one.is_summary) for one in offered):
        offered = [one for one in offered if one.role]  # `Chum` beside `CPUE` is a catch
    named = filter(None, map(_species_in, offered))
    species = list({name.casefold(): name for name in named}.values())
    if wanted is None:
        if len(species) > 1:
            raise _several(table, "in its columns: ", species)
        return list(offered)
    key = name_key(wanted)
    own = [one for one in offered if f" {key} " in f" {name_key(one.label)} "]
    if not own:
        if species:
            raise table.fault(unknown_name("species", wanted, species), table.header_row)
        return list(offered)
    # `Total catch` beside `Sockeye` and `Chum` says what their figures are.
    totals = {one.role for one in offered if one.is_summary and not one.label and one.role}
    role = totals.pop() if len(totals) == 1 else None
    beside = [one for one in offered if one.role in SIDE_FIGURES and not one.label]
    return [*(_without(one, key, role) for one in own), *beside]


def _species_in(heading: Heading) -> str | None:
    """`King Salmon River` is a place."""
    if heading.is_ancillary or PLACE.search(heading.label):
        return None
    return found[0] if (found := SPECIES.search(heading.label)) else None


def _without(heading: Heading, species: str, role: str | None) -> Heading:
    dropped = {*species.split(), "salmon"}
    label = " ".join(word for word in heading.label.split() if name_key(word) not in dropped)
    return replace(heading, label=label, role=heading.role or role)


def _several(table: Table, where: str, species: Sequence[str]) -> InputError:
    return table.fault(
        f"holds several species {where}{quoted(species)}. "
        "Choose one with 'aafms import --species NAME', or a column with --column NAME."
    )
