"""Several columns that could hold one figure: which to take, or whether each is a year or place."""

import re
from collections.abc import Sequence
from dataclasses import replace

from aafms.errors import InputError
from aafms.records.importing.cells.headings import PLACE, Heading, plain_words
from aafms.records.importing.cells.names import name_key
from aafms.records.importing.cells.species_names import SPECIES
from aafms.records.importing.choices import Choices, one_of
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import FISH

_NOT_A_PLACE = re.compile(
    r"_|\b(adults?|jacks?|(fe)?males?|wild|hatchery|salmon|commercial|sport|subsistence|test|age"
    r"|catch|fish|count|hours|raw|adjusted|observed|estimated?|expanded|interpolated|value)"
    r"|\b([ap]m|bank|(up|down)(stream)?|net|drift|set ?net|gill ?net|seine|troll|personal use)\b"
    r"|\b(left|right|didson|aris|bendix|video|wheel|aerial|visual|camera|trap|ladder|est|model|final"
    r"|prelim\w*|revised|original|corrected|net|gross|hour|hr|period|shift|rep|reader|day|night"
    r"|tribal|recreational|(un)?(clipped|marked)|natural|large|small|grilse|kelts?|carcass(es)?)\d*\b",
    re.IGNORECASE,
)
_NUMBERED_PLACE = re.compile(r"(?i)district|area|section|zone|site|station|stn|river|\b\d{3}\b")
_TELLING_ROWS = 6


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
    places = [one for one in candidates if one.label and (choices.across or _is_place(table, one))]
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
        raise table.question(
            f"the columns {quoted([one.text for one in chosen])} do not each hold something "
            "different. Rename or remove one, or choose one with 'aafms import --column NAME'.",
            one_of("column", [one.text for one in chosen]),
            table.header_row,
        )
    return chosen


def is_total(heading: Heading) -> bool:
    """Beside `Daily`, a `Total` is the running sum."""
    return heading.is_summary and heading.running is None and "total" in heading.text.casefold()


def is_place(label: str) -> bool:
    """Places have proper names or small numbers."""
    doubt = SPECIES.search(plain_words(label)) or _NOT_A_PLACE.search(label)
    proper = PLACE.search(label) or (label[:1].isupper() and not doubt)
    return bool(proper or re.fullmatch(r"\d{1,3}", label))


def which_column(table: Table, candidates: Sequence[Heading]) -> InputError:
    texts, role = [one.text for one in candidates], candidates[0].role
    places = ["station"] if role == "index" else ["district", "river"] * (role in FISH)
    every = ",".join(texts) if len(texts) <= 4 else f"{texts[0]}..{texts[-1]}"
    across = " or ".join(f"--across {place}" for place in places)
    return table.question(
        f"the figures could be under any of {quoted(texts)}. Choose one with 'aafms import "
        f'--column NAME\'. If they are parts of one figure, say --sum "{every}"'
        + (f"; if each is a place, {across}." if places else "."),
        one_of("column", texts, "Only {}")
        | {"Add them up": {"sum": [",".join(texts)]}}
        | one_of("across", places, "Each is a {}"),
        table.header_row,
    )


def _is_place(table: Table, heading: Heading) -> bool:
    """Stations go by their numbers. `Total 1` and `Total 2` are rival counts of the same fish."""
    is_lettered = re.search(r"(?i)\b(sonar|total|count|cum\w*) [a-z]$", plain_words(heading.text))
    if heading.role != "index" and (heading.label.isdigit() or is_lettered):
        return bool(_NUMBERED_PLACE.search(plain_words(heading.text)))
    return is_place(heading.label) and not _counts_no_fish(table, heading)


def _counts_no_fish(table: Table, heading: Heading) -> bool:
    """Whether a column that says nothing of fish goes round 1, 2, 3, as shifts and sets do."""
    cells = table.cells[heading.column].tolist()
    if heading.label != heading.text or len(cells) < _TELLING_ROWS:
        return False
    period = len(set(cells))
    return period > 1 and cells == [str(1 + row % period) for row in range(len(cells))]


def _numbers_the_rows(table: Table, heading: Heading) -> bool:
    """A table saved from a program may have its row numbers under `index` or `No.`."""
    if name_key(heading.text) not in ("index", "no", "number", "#"):
        return False
    cells = table.cells[heading.column].tolist()
    counts = ([str(row) for row in range(first, first + len(cells))] for first in (0, 1))
    return len(cells) > 1 and cells in counts
