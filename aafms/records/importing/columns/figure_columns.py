"""Choosing the columns that hold a table's figures, and what each holds."""

import difflib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from aafms.errors import unknown_name, warn
from aafms.records.importing.cells.headings import Heading, is_known
from aafms.records.importing.cells.names import name_key
from aafms.records.importing.cells.numbers import is_figure, is_missing
from aafms.records.importing.choices import Answers, Choices, one_of
from aafms.records.importing.columns.candidates import (
    choose_candidates,
    is_place,
    is_total,
    which_column,
)
from aafms.records.importing.columns.species import species_columns, species_in
from aafms.records.importing.columns.sums import A_FISHERY, summed_columns
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import COLUMNS, FISH, SIDE_FIGURES, SPLIT, Kind

_USUAL_FIGURE: dict[Kind, str] = {"index": "index", "counts": "count", "seasons": "total"}


def choose_figures(
    table: Table, kind: Kind, headings: Sequence[Heading], choices: Choices, guess: bool
) -> list[Heading]:
    """The columns to read, each with its role. A label remains only where it names a place.

    With `guess`, columns whose headings are not understood may be taken if there are no others.
    """
    offered = [heading for heading in headings if _may_hold_figures(table, heading)]
    if any(one.role is None and not one.is_ancillary and is_place(one.label) for one in offered):
        offered = [_as_place(one) if one.role == "count" and one.label else one for one in offered]
    usual = choices.figure or _figure_in_titles(table, kind) or _USUAL_FIGURE[kind]
    if choices.sum:
        sums = summed_columns(table, headings, choices.sum, usual)
        chosen = _beside_sums(table, kind, sums, offered, choices)
    elif choices.column and (named := _named_columns(offered, choices.column)):
        chosen = _as_asked(table, kind, named, offered, usual, choices)
    else:
        if choices.column:
            cause = unknown_name("column", choices.column, [one.text for one in headings])
            raise table.question(cause, _each_column(offered), table.header_row)
        offered = species_columns(table, offered, choices.species)
        chosen = _by_role(table, [one for one in offered if not one.is_ancillary], choices)
        only_hours = chosen == offered and all("open" in one.text.lower() for one in chosen)
        may_stand_alone = bool(chosen) and (kind == "seasons" or only_hours)
        if all(heading.role in SIDE_FIGURES for heading in chosen) and not may_stand_alone:
            chosen += _without_role(table, kind, offered, usual, choices, guess)
    if choices.figure:
        chosen = [replace(one, role=usual) if one.role == "count" else one for one in chosen]
    is_asked = bool(choices.column or choices.sum)
    if not is_asked:
        chosen = _daily_for_total(chosen, offered)
    chosen = _beside_split(_without_counting_hours(chosen))
    if kind == "counts" and not (is_asked or any(one.running or one.label for one in chosen)):
        # A record may hold running sums for some seasons and daily counts for others.
        sums = [one for one in offered if one.text.casefold() == "cumulative"]
        chosen += [replace(one, role="cumulative", running=None) for one in sums if len(sums) == 1]
    if not is_asked:
        _check_unread_columns(table, kind, chosen, offered)
    return chosen


def _each_column(offered: Sequence[Heading]) -> Answers:
    return one_of("column", [one.text for one in offered if one.text])


def _beside_sums(
    table: Table, kind: Kind, sums: Sequence[Heading], offered: Sequence[Heading], choices: Choices
) -> list[Heading]:
    """The sums, and the columns of the other figures and places that they leave untouched."""
    added = {part.column for one in sums for part in one.parts}
    rest = [one for one in offered if one.column not in added and one.role and not one.is_ancillary]
    labels, roles = {one.label for one in sums}, {one.role for one in sums}
    by_place = len(sums) > 1 or any(
        one.role in roles and is_place(one.label) and one.label not in labels for one in rest
    )
    if "" in labels or not by_place:
        sums = [replace(one, label=one.label if len(labels) > 1 else "") for one in sums]
        rest = [one for one in rest if one.role not in roles and one.label in {"", *labels}]
    else:
        taken = {(one.role, one.label) for one in sums}
        rest = [one for one in rest if is_place(one.label) and (one.role, one.label) not in taken]
    if kind == "counts" and roles != {"catch"}:
        is_all = any(part.role == "catch" for one in sums for part in one.parts)
        rest = [
            one for one in rest if one.role == "hours_open" or (one.role in SPLIT and not is_all)
        ]
        if "count" in roles:  # an escapement beside the sum is that sum again
            rest = [one for one in rest if one.role != "escapement"]
    return _by_role(table, [*sums, *rest], choices)


def _may_hold_figures(table: Table, heading: Heading) -> bool:
    if (heading.role or heading.year) and not heading.label:
        return True
    # A district's column is still blank before its season opens.
    is_waiting = is_place(heading.label) and all(map(is_missing, table.cells[heading.column]))
    return is_waiting or table.mostly(heading.column, is_figure)


def _as_place(heading: Heading) -> Heading:
    """Among the names of places, `Fish Creek` is one more, and not a count."""
    return replace(heading, role=None, label=heading.text)


def _figure_in_titles(table: Table, kind: Kind) -> str | None:
    titles = " ".join(table.margins).casefold().replace("harvest", "catch")
    named = [figure for figure in SPLIT if figure in titles]
    return named[0] if kind == "counts" and len(named) == 1 else None


def _named_columns(offered: Sequence[Heading], name: str) -> list[Heading]:
    """The columns with that heading, or else those labelled so, such as each of `Chum ...`."""
    key = name_key(name)
    return [one for one in offered if key and name_key(one.text) == key] or [
        one for one in offered if key and name_key(one.label) == key
    ]


def _as_asked(
    table: Table,
    kind: Kind,
    named: Sequence[Heading],
    offered: Sequence[Heading],
    usual: str,
    choices: Choices,
) -> list[Heading]:
    asked = [
        replace(one, role=one.role or usual, label=one.label if choices.across else "")
        for one in named
    ]
    taken = {one.role for one in asked}
    # Choosing among catches must not lose the escapement, unless that is another species'.
    is_split, labels = all(one.role in SPLIT for one in named), {"", *(one.label for one in named)}
    beside = [
        one
        for one in offered
        if one.role not in taken
        and (
            kind == "seasons"
            or one.role in SIDE_FIGURES
            or (is_split and one.role in SPLIT and one.label in labels)
        )
    ]
    return _by_role(table, asked + [one for one in beside if not one.is_ancillary], choices)


def _by_role(table: Table, offered: Sequence[Heading], choices: Choices) -> list[Heading]:
    by_role = defaultdict(list)
    for heading in offered:
        if heading.role and not (
            heading.role == "mean_weight_kg" and "total" in heading.text.lower()
        ):
            by_role[heading.role].append(heading)
    chosen = {role: choose_candidates(table, found, choices) for role, found in by_role.items()}
    places = {one.label for found in chosen.values() for one in found} - {""}
    # A figure that only one of the places reports is still that place's.
    return [
        one
        for role, found in by_role.items()
        for one in (found if len(found) == 1 and found[0].label in places else chosen[role])
    ]


def _daily_for_total(chosen: list[Heading], offered: Sequence[Heading]) -> list[Heading]:
    """Of `Daily` and `Total escapement`, the one has the figures and the other names them."""
    main = [one for one in chosen if one.role not in SIDE_FIGURES]
    daily = [one for one in offered if one.running is False and not (one.role or one.label)]
    if len(main) == len(daily) == 1 and (is_total(main[0]) or main[0].running):
        return [replace(daily[0], role=one.role) if one in main else one for one in chosen]
    return chosen


def _without_role(
    table: Table, kind: Kind, offered: Sequence[Heading], usual: str, choices: Choices, guess: bool
) -> list[Heading]:
    """Columns headed only by a year, a place, `Daily` or the like."""
    unknown = [one for one in offered if one.role is None and one.text]
    candidates = [one for one in unknown if not one.is_ancillary]
    plainly = [one for one in candidates if one.year or not one.label or one.label.isdigit()]
    # `CPUE` is no count, and `Catch` no index, even if it is all there is.
    foreign = (
        len(candidates) == 1
        and not plainly
        and any(is_known(k, candidates[0].text) for k in _USUAL_FIGURE)
    )
    is_alone = len(unknown) == 1 or (len(candidates) == 1 and species_in(candidates[0]))
    if guess and not foreign and (len(candidates) > 1 or is_alone):
        is_daily = any(one.running is False and not (one.year or one.label) for one in candidates)
        candidates = [one for one in candidates if one.year and not is_daily] or candidates
    elif any(one.year or one.label or one.running is not None for one in plainly):
        candidates = plainly
    elif not choices.across:
        candidates = []
    if not candidates:
        needed = {"counts": "'catch', 'escapement', 'count' or 'cumulative'"}.get(kind)
        raise table.question(
            f"there is no column {needed or repr(usual)} among {table.listed_headings}. "
            "Correct its heading, or name it with 'aafms import --column NAME'.",
            _each_column(offered),
            table.header_row,
        )
    chosen = choose_candidates(table, [replace(one, role=usual) for one in candidates], choices)
    if kind == "seasons" and len(chosen) > 1:
        raise which_column(table, candidates)
    places = list(dict.fromkeys(one.label for one in chosen if one.label[:1].isalpha()))
    if places and not choices.across:
        warn(
            f"{table.sheet.file}: {quoted(places)} were taken for places. "
            "Confirm that with --across, or choose one of them with --column NAME."
        )
    return chosen


def _without_counting_hours(chosen: list[Heading]) -> list[Heading]:
    """Without a catch, hours are those of a tower's counting unless they are said to be open."""
    if any(one.role == "catch" for one in chosen):
        return chosen
    return [one for one in chosen if one.role != "hours_open" or "open" in one.text.lower()]


def _beside_split(chosen: list[Heading]) -> list[Heading]:
    """What a count is beside catch or escapement: their sum, or beside catch alone, a tower's."""
    split = {one.role for one in chosen} & set(SPLIT)
    kept = []
    for one in chosen:
        is_run = re.search(r"(?i)\brun\b", one.text)
        is_needed = one.text.casefold() == "count" or (is_run and len(split) == 1 and not one.label)
        if one.role != "count" or not split or is_needed:
            kept.append(one)
        elif split == {"catch"} and not (is_run or one.is_summary):
            kept.append(replace(one, role="escapement"))
    return kept


def _check_unread_columns(
    table: Table, kind: Kind, chosen: list[Heading], offered: Sequence[Heading]
) -> None:
    """Catch a misspelled heading, which would otherwise turn a column of fish into zeros."""
    roles, columns = {one.role for one in chosen}, {one.column for one in chosen}
    wanting = [name for name in COLUMNS[kind] if name not in roles and name not in ("date", "year")]
    rest = [one for one in offered if one.column not in columns and not one.role]
    for heading in rest:
        near = difflib.get_close_matches(heading.text.casefold(), wanting, n=1, cutoff=0.8)
        if near and heading.running is None:
            raise table.fault(
                f"unknown column '{heading.text}'. Did you mean '{near[0]}'? Correct its heading.",
                table.header_row,
            )
    unexplained = [
        one.text for one in rest if one.label and not one.is_ancillary and not one.running
    ]
    if unexplained and len(roles & set(FISH)) == 1 and roles & set(SPLIT):
        absent = next(figure for figure in SPLIT if figure not in roles)
        if absent == "catch" and (catches := list(filter(A_FISHERY.search, unexplained))):
            raise table.question(
                f'{quoted(catches)} may hold the catch. Say --sum "{",".join(catches)}" if so, or '
                f'--column "{chosen[0].text}" to leave it out.',
                {"It is the catch": {"sum": [",".join(catches)]}}
                | one_of("column", [chosen[0].text], "Only {}"),
                table.header_row,
            )
        warn(f"{table.sheet.file}: {quoted(unexplained)} was not read, and there is no {absent}.")
