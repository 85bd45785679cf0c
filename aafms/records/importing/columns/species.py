"""Keeping one species of several, down the rows or across the columns. They are never added up."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from aafms.errors import InputError, unknown_name
from aafms.records.importing.cells.headings import PLACE, Heading, plain_words
from aafms.records.importing.cells.names import is_subtotal
from aafms.records.importing.cells.species_names import SPECIES, species_words
from aafms.records.importing.choices import one_of
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import SIDE_FIGURES


def keep_species_rows(table: Table, column: int, wanted: str | None) -> None:
    """Keep the rows of the species wanted, or of the only one there is."""
    texts = table.distinct(column)
    found = {_key(text): text for text in texts if text and not is_subtotal(text)}
    if "" in texts and len(found) > 1:
        raise table.fault("names no species, though other rows do. Name it.", texts[""])
    if wanted is None:
        if len(found) > 1:
            raise _several(table, f"under '{table.headings[column]}': ", list(found.values()))
        return
    key = _key(wanted)
    matches = [key] if key in found else [name for name in found if f" {key} " in f" {name} "]
    if len(matches) > 1:
        raise _several(table, f"named '{wanted}': ", [found[name] for name in matches])
    if not matches:
        raise _unknown(table, wanted, found.values())
    is_kept = table.per_cell(column, lambda text: not text or _key(text) in matches)
    table.cells = table.cells[is_kept]
    table.notes.append(f"Kept the rows of {found[matches[0]]}.")


def species_columns(table: Table, offered: Sequence[Heading], wanted: str | None) -> list[Heading]:
    """The columns that are left once a species is chosen. A total of several is no choice."""
    if any(one.role == "index" and not (one.label or one.is_summary) for one in offered):
        offered = [one for one in offered if one.role]  # `Chum` beside `CPUE` is a catch
    species = list({_key(name): name for name in filter(None, map(species_in, offered))}.values())
    if wanted is None:
        if len(species) > 1:
            raise _several(table, "in its columns: ", species)
        return list(offered)
    key = _key(wanted)
    own = [one for one in offered if f" {key} " in f" {_key(one.label)} "]
    own = [one for one in own if species_in(one)] or [
        one for one in own if not (one.is_ancillary or PLACE.search(one.label))
    ]
    if not own:
        if species:
            raise _unknown(table, wanted, species, table.header_row)
        return list(offered)
    # `Total catch` beside `Sockeye` and `Chum` says what their figures are.
    totals = {one.role for one in offered if one.is_summary and not one.label and one.role}
    role = totals.pop() if len(totals) == 1 else None
    beside = [one for one in offered if one.role in SIDE_FIGURES and not one.label]
    return [*(_without(one, key, role) for one in own), *beside]


def species_in(heading: Heading) -> str | None:
    """The species that a heading names. `King Salmon River` is a place."""
    if heading.is_ancillary or PLACE.search(heading.label):
        return None
    return found[0] if (found := SPECIES.search(plain_words(heading.label))) else None


def _key(text: str) -> str:
    return " ".join(species_words(plain_words(text))) or text.casefold()


def _without(heading: Heading, species: str, role: str | None) -> Heading:
    words = plain_words(heading.label).split()
    label = " ".join(word for word in words if not set(species_words(word)) <= set(species.split()))
    return replace(heading, label=label, role=heading.role or role)


def _several(table: Table, where: str, species: Sequence[str]) -> InputError:
    return table.question(
        f"holds several species {where}{quoted(species)}. "
        "Choose one with 'aafms import --species NAME', or a column with --column NAME.",
        one_of("species", species),
    )


def _unknown(
    table: Table, wanted: str, species: Collection[str], row: int | None = None
) -> InputError:
    return table.question(unknown_name("species", wanted, species), one_of("species", species), row)
