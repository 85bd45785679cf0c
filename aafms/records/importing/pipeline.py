"""From a file as someone saved it to the rows of one of a record's tables."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import pandas as pd

from aafms.records import validity
from aafms.records.importing.cells.date_spellings import year_within
from aafms.records.importing.cells.headings import Heading, is_known, read_heading
from aafms.records.importing.cells.names import name_key, read_name, spellings
from aafms.records.importing.choices import Choices
from aafms.records.importing.columns.figure_columns import choose_figures
from aafms.records.importing.columns.key_columns import find_keys
from aafms.records.importing.columns.sections import add_section_column
from aafms.records.importing.columns.species import keep_species_rows
from aafms.records.importing.days.part_days import (
    EXPECTED,
    KNOWN,
    settle_part_days,
    warn_of_marked_part_days,
)
from aafms.records.importing.days.repeats import combine_repeats, merge_repeats
from aafms.records.importing.days.row_labels import RowLabels, warn_of_sites
from aafms.records.importing.days.running_sums import refuse_unmarked_running_sum, resolve_running
from aafms.records.importing.reading import Reading, finished, joined
from aafms.records.importing.rows.chosen_rows import NotInFileError, wanted_values
from aafms.records.importing.rows.data_rows import keep_data_rows
from aafms.records.importing.side_tables import SIDE_TABLES, read_side_table, side_role
from aafms.records.importing.table.finding import Table, TableSource, open_tables, quoted
from aafms.records.importing.table.several_tables import split_side_by_side
from aafms.records.importing.values.dates import warn_of_other_dates
from aafms.records.importing.values.stacking import stack_rows
from aafms.records.importing.values.units import refuse_fractional_fish
from aafms.records.layout import (
    NAMES,
    SPLIT,
    Kind,
    names_of,
    with_keys,
)
from aafms.season.fishery import Fishery

_Source = TypeVar("_Source")


def read_rows(
    source: TableSource,
    kind: Kind,
    choices: Choices | None = None,
    fishery: Fishery | None = None,
    named_year: int | None = None,
) -> Reading:
    """Read a file that is being imported, or with no `choices`, one of a record's own.

    A record's own file gets the same tolerance, but nothing is guessed about its columns.
    `named_year` is for dates that have none, if the file is one of several that are named by year.
    """
    importing, choices, fishery = choices is not None, choices or Choices(), fishery or Fishery()
    is_side = kind in SIDE_TABLES
    is_heading = (lambda text: bool(side_role(kind, text))) if is_side else partial(is_known, kind)
    tables = open_tables(source, is_heading, choices.sheet, choices.cells)
    for table in tables:
        table.year = year_within(table.sheet.name) if len(tables) > 1 else named_year
    file = tables[0].sheet.file if len(tables) == 1 else str(source)
    tables = [table for table in tables if table.year == choices.year] or tables
    if is_side:
        return joined(file, kind, [_read_side_table(one, kind, choices, fishery) for one in tables])
    if kind != "seasons":
        tables = [block for table in tables for block in split_side_by_side(table)]
    read = partial(_read_table, kind=kind, choices=choices, fishery=fishery, importing=importing)
    return joined(file, kind, read_each(tables, read))


def read_each(sources: Sequence[_Source], read: Callable[[_Source], Reading]) -> list[Reading]:
    """The readings of several files or tables. Only some need hold the rows that were asked for."""
    readings, lacking = [], []
    for source in sources:
        try:
            readings.append(read(source))
        except NotInFileError as error:
            lacking.append(error)
    if not readings:
        raise lacking[0]
    for one in lacking:
        readings[-1].notes.append(
            f"Took nothing from {one.file}: {one.cause.split('. ')[0].rstrip('.')}."
        )
    return readings


def _read_table(
    table: Table, kind: Kind, choices: Choices, fishery: Fishery, importing: bool
) -> Reading:
    headings = [read_heading(kind, column, text) for column, text in enumerate(table.headings)]
    keys = find_keys(table, kind, headings)
    keys |= add_section_column(table, kind, keys, choices.across)
    used = {*keys.values(), *wanted_values(table, choices)}
    others = [one for one in headings if not one.is_key and one.column not in used]
    if "species" in keys:
        choices = _species_from_column(table, keys["species"], choices)
    figures = choose_figures(table, kind, others, choices, guess=importing)
    keep_data_rows(table, kind, keys, figures, choices)
    if "species" in keys:
        keep_species_rows(table, keys["species"], choices.species)
    across = _across(kind, keys, figures, choices)
    used |= {part.column for one in figures for part in one.sources}

    stacked = stack_rows(table, kind, keys, figures, across, choices, fishery)
    rows = with_keys(kind, _named(table, stacked, choices)).assign(**stacked[["year", "row"]])
    validity.check_figures(rows, table.sheet.file)
    if importing and not choices.units:
        refuse_fractional_fish(table, rows)
    if importing and kind != "seasons":
        warn_of_other_dates(table, headings, keys, rows["date"].set_axis(rows["row"]))
        warn_of_marked_part_days(table, used)
        RowLabels(table, rows, used, choices).check_kinds()
        if "river" in keys and not choices.across:
            warn_of_sites(table, rows, keys["river"])
    if choices.combine or choices.sum:
        rows = _added_up(table, rows, stacked, figures, used, choices)
    rows, repeats = merge_repeats(table, rows, used, choices)
    if kind != "seasons" and not repeats.conflicts:
        rows = _daily(table, rows, figures, choices, importing)
    if rest := [text for column, text in enumerate(table.headings) if text and column not in used]:
        table.notes.append(f"Did not read {quoted(rest)}.")
    reading = finished(table.sheet.file, kind, rows, "reported" in keys)
    understood = _understood(table, keys, figures, across)
    return replace(reading, understood=understood, notes=table.notes, repeats=repeats)


def _read_side_table(table: Table, kind: Kind, choices: Choices, fishery: Fishery) -> Reading:
    rows, understood = read_side_table(table, kind, choices, fishery)
    rows = with_keys(kind, rows).assign(row=rows["row"])
    validity.check_figures(rows, table.sheet.file)
    rows, repeats = merge_repeats(table, rows, range(len(table.headings)), choices)
    reading = finished(table.sheet.file, kind, rows, dates_reports=False)
    return replace(reading, understood=understood, notes=table.notes, repeats=repeats)


def _added_up(
    table: Table,
    rows: pd.DataFrame,
    stacked: pd.DataFrame,
    figures: Sequence[Heading],
    used: Collection[int],
    choices: Choices,
) -> pd.DataFrame:
    """The rows after `--combine`, with the days that lack some of their parts dealt with."""
    if choices.combine:
        if choices.running or any(one.running for one in figures):
            raise table.fault("running sums cannot be combined. Keep each day's last one.")
        RowLabels(table, rows, used, choices).refuse_to_add_kinds()
    rows = rows.join(stacked.reindex(columns=[KNOWN, EXPECTED]))
    if choices.combine:
        rows = combine_repeats(table, rows, choices.combine)
    if choices.combine == "mean":  # of the parts that are known
        return rows.drop(columns=[KNOWN, EXPECTED])
    return settle_part_days(table, rows, choices.keep_part_days)


def _species_from_column(table: Table, column: int, choices: Choices) -> Choices:
    """`--column Chinook` is understood too, where the species are stacked rather than across."""
    if choices.column and name_key(choices.column) in map(name_key, table.distinct(column)):
        return choices.model_copy(update={"species": choices.column, "column": None})
    return choices


def _across(
    kind: Kind, keys: Mapping[str, int], figures: Sequence[Heading], choices: Choices
) -> str:
    """What the labels of the columns name."""
    if kind != "counts":
        return "station"
    one_district = any(one.role == "catch" and not one.label for one in figures)
    rivers = all(one.label.casefold().endswith(("river", "creek")) for one in figures if one.label)
    within = "district" in keys or choices.district or one_district or rivers
    return choices.across or ("river" if within else "district")


def _named(table: Table, rows: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    """The rows with the names that options give, and one spelling of each name."""
    for name in NAMES:
        if given := getattr(choices, name):
            if name in rows:
                raise table.fault(f"names its own {name}s. Leave out --{name}.")
            rows[name] = read_name(given.strip())
    for name in names_of(rows):
        if respelled := spellings(rows[name].fillna("")):
            rows[name] = rows[name].replace(respelled)
            table.notes += [f"Read '{odd}' as '{usual}'." for odd, usual in respelled.items()]
    return rows


def _daily(
    table: Table, rows: pd.DataFrame, figures: Sequence[Heading], choices: Choices, importing: bool
) -> pd.DataFrame:
    running = []
    headings = {one.role: one for one in figures}
    if "count" in headings and "count" not in rows:  # a column told catch from escapement
        headings |= dict.fromkeys(SPLIT, headings.pop("count"))
    for role, heading in headings.items():
        if role in ("index", *SPLIT, "count"):
            is_running = heading.running if choices.running is None else choices.running
            if is_running:
                running.append(role)
            elif is_running is None and importing and "cumulative" not in rows:
                refuse_unmarked_running_sum(table, rows, role, heading.text)
    return resolve_running(table, rows, running) if running and len(rows) else rows


def _understood(
    table: Table, keys: Mapping[str, int], figures: Sequence[Heading], across: str
) -> list[str]:
    lines = [f"{key.replace('_', ' ')} from '{table.headings[at]}'" for key, at in keys.items()]
    for role in dict.fromkeys(one.role for one in figures):
        same = [one for one in figures if one.role == role]
        each = [word for word, used in (("year", same[0].year), (across, same[0].label)) if used]
        spread = f", a column for each {' and '.join(each)}" if each else ""
        lines.append(f"{role} from {quoted([one.text for one in same])}{spread}")
    return lines
