"""Several columns that could hold one figure: which to take, or whether each is a year or place."""

import re
from collections.abc import Sequence
from dataclasses import replace

from aafms.errors import InputError
from aafms.records.importing.cells.headings import PLACE, SPECIES, Heading
from aafms.records.importing.cells.names import name_key
from aafms.records.importing.choices import Choices
from aafms.records.importing.table.finding import Table, quoted

_NOT_A_PLACE = re.compile(
    r"_|\b(adults?|jacks?|(fe)?males?|wild|hatchery|salmon|commercial|sport|subsistence|test|age"
    r"|catch|fish|count|hours|raw|adjusted|observed|estimated?|expanded|interpolated|value)"
    r"|\b([ap]m|bank|(up|down)(stream)?|net|drift|set ?net|gill ?net|seine|troll|personal use)\b",
    re.IGNORECASE,
)


def choose_candidates(
    table: Table, candidates: Sequence[Heading], choices: Choices
) -> list[Heading]:
    """Of columns with one role: the plain one, or else all, if they are years or places."""
    candidates = [one for one in candidates if not one.running] or candidates
    daily = {(one.year, one.label) for one in candidates if one.running is False}
    candidates = [
        one for one in candidates if not is_total(one) or (one.year, one.label) not in daily
    ]
    if len(candidates) > 1:
        candidates = [one for one in candidates if not _numbers_the_rows(table, one)] or candidates
    dated = [one for one in candidates if one.year]
    plain = [one for one in candidates if not one.label and not one.year]
    places = [one for one in candidates if one.label and (choices.across or is_place(one.label))]
    labels = {one.label for one in dated or candidates if one.label}
    if all(one.is_summary for one in plain) and len(dated) > len(plain):
        chosen = dated if len(labels) > 1 else [replace(one, label="") for one in dated]
        if any(one.label and one not in places for one in chosen):
            raise which_column(table, candidates)
    elif all(one.is_summary for one in plain) and len(places) > (not choices.across):
        if len(places) < len(candidates) - len(plain):
            raise which_column(table, candidates)
        chosen = places
    elif plain or len(candidates) == 1:
        exact = [one for one in plain if name_key(one.text) == name_key(one.role or "")]
        chosen = [replace(one, label="") for one in exact or plain or candidates]
    else:
        raise which_column(table, candidates)
    if len({(one.year, name_key(one.label)) for one in chosen}) < len(chosen):
        raise table.fault(
            f"the columns {quoted([one.text for one in chosen])} do not each hold something "
            "different. Rename or remove one, or choose one with 'aafms import --column NAME'.",
            table.header_row,
        )
    return chosen


def is_total(heading: Heading) -> bool:
    """Beside `Daily`, a `Total` is the running sum."""
    return heading.is_summary and heading.running is None and "total" in heading.text.casefold()


def is_place(label: str) -> bool:
    """Places have proper names or small numbers."""
    doubt = SPECIES.search(label) or _NOT_A_PLACE.search(label)
    proper = PLACE.search(label) or (label[:1].isupper() and not doubt)
    return bool(proper or re.fullmatch(r"\d{1,3}", label))


def which_column(table: Table, candidates: Sequence[Heading]) -> InputError:
    return table.fault(
        f"the figures could be under any of {quoted([one.text for one in candidates])}. Choose one "
        "with 'aafms import --column NAME', or if each is a place say --across station, "
        "--across district or --across river.",
        table.header_row,
    )


def _numbers_the_rows(table: Table, heading: Heading) -> bool:
    """A table saved from a program may have its row numbers under `index`."""
    cells = table.cells[heading.column].tolist()
    counts = ([str(row) for row in range(first, first + len(cells))] for first in (0, 1))
    return heading.text.casefold() == "index" and len(cells) > 1 and cells in counts
