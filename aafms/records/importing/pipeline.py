"""From a file as someone saved it to the rows of one of a record's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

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
from aafms.records.importing.days.repeats import Repeats, combine_repeats, merge_repeats
from aafms.records.importing.days.running_sums import refuse_unmarked_running_sum, resolve_running
from aafms.records.importing.days.summed_places import without_summed_places
from aafms.records.importing.rows.data_rows import keep_data_rows
from aafms.records.importing.side_tables import SIDE_TABLES, read_side_table, side_role
from aafms.records.importing.table.finding import Table, TableSource, open_tables, quoted
from aafms.records.importing.values.stacking import stack_rows
from aafms.records.importing.values.units import refuse_fractional_fish
from aafms.records.layout import (
    FISH,
    NAMES,
    SPLIT,
    Kind,
    holds_only_hours,
    keys_of,
    names_of,
    with_keys,
)


@dataclass(frozen=True)
class Reading:
    """A table's rows, with every key but only the figures that the file gives."""

    file: str
    rows: pd.DataFrame
    understood: list[str]
    """Which column was read as what."""
    notes: list[str]
    """Whatever was left out or changed."""
    repeats: Repeats
    dates_reports: bool
    """Whether the file says when its figures were reported."""
    origins: pd.DataFrame
    """The keys of each row, with the `file` and the `row` in it that gave them."""

    def refuse_conflicts(self) -> None:
        if self.repeats.conflicts:
            raise self.repeats.conflicts[0]


def read_rows(source: TableSource, kind: Kind, choices: Choices | None = None) -> Reading:
    """Read a file that is being imported, or with no `choices`, one of a record's own.

    A record's own file gets the same tolerance, but nothing is guessed about its columns.
    """
    importing, choices = choices is not None, choices or Choices()
    if kind in SIDE_TABLES:
        return _read_side_table(source, kind, choices)
    tables = open_tables(source, partial(is_known, kind), choices.sheet)
    if len(tables) == 1:
        return _read_table(tables[0], kind, choices, importing)
    by_year = {year_within(table.sheet.name): table for table in tables}
    if choices.year in by_year:
        return _read_table(by_year[choices.year], kind, choices, importing)
    readings = [
        _read_table(
            table, kind, choices.model_copy(update={"year": choices.year or year}), importing
        )
        for year, table in by_year.items()
    ]
    return _joined(str(source), kind, dict(zip(by_year, readings, strict=True)))


def _read_table(table: Table, kind: Kind, choices: Choices, importing: bool) -> Reading:
    headings = [read_heading(kind, column, text) for column, text in enumerate(table.headings)]
    keys = find_keys(table, kind, headings)
    keys |= add_section_column(table, kind, keys, choices.across)
    others = [one for one in headings if not one.is_key and one.column not in keys.values()]
    if "species" in keys:
        choices = _species_from_column(table, keys["species"], choices)
    figures = choose_figures(table, kind, others, choices, guess=importing)
    keep_data_rows(table, kind, keys, figures)
    if "species" in keys:
        keep_species_rows(table, keys["species"], choices.species)
    across = _across(kind, keys, figures, choices)
    used = {*keys.values(), *(one.column for one in figures)}

    rows = stack_rows(table, kind, keys, figures, across, choices)
    rows = with_keys(kind, _named(table, rows, choices)).assign(row=rows["row"])
    validity.check_figures(table, rows)
    if importing and not choices.units:
        refuse_fractional_fish(table, rows)
    if choices.combine:
        if choices.running or any(one.running for one in figures):
            raise table.fault("running sums cannot be combined. Keep each day's last one.")
        rows = combine_repeats(table, rows, choices.combine)
    rows, repeats = merge_repeats(table, rows, used)
    if kind != "seasons" and not repeats.conflicts:
        rows = _daily(table, rows, figures, choices, importing)
    if kind == "counts":
        rows = without_summed_places(table, rows)
    rows = _informative(kind, rows)
    validity.check_whole(rows, table.sheet.file)
    if rest := [text for column, text in enumerate(table.headings) if text and column not in used]:
        table.notes.append(f"Did not read {quoted(rest)}.")
    understood = _understood(table, keys, figures, across)
    file, origins = table.sheet.file, rows[[*keys_of(rows), "row"]].assign(file=table.sheet.file)
    rows = with_keys(kind, rows).reset_index(drop=True)
    return Reading(file, rows, understood, table.notes, repeats, "reported" in keys, origins)


def _read_side_table(source: TableSource, kind: Kind, choices: Choices) -> Reading:
    table, *others = open_tables(source, lambda text: bool(side_role(kind, text)), choices.sheet)
    if others:
        raise others[0].fault("is one of several sheets with a table. Choose one with --sheet.")
    rows, understood = read_side_table(table, kind, choices)
    rows = with_keys(kind, rows).assign(row=rows["row"])
    validity.check_figures(table, rows)
    rows, repeats = merge_repeats(table, rows, range(len(table.headings)))
    validity.check_whole(rows, table.sheet.file)
    file, origins = table.sheet.file, rows[[*keys_of(rows), "row"]].assign(file=table.sheet.file)
    rows = with_keys(kind, rows).reset_index(drop=True)
    return Reading(file, rows, understood, table.notes, repeats, False, origins)


def _joined(file: str, kind: Kind, by_year: Mapping[int | None, Reading]) -> Reading:
    """The sheets of a workbook that has one for each year."""
    readings = list(by_year.values())
    rows = with_keys(kind, pd.concat([one.rows for one in readings], ignore_index=True))
    understood = dict.fromkeys(line for one in readings for line in one.understood)
    notes = [f"Sheet for {year}: {note}" for year, one in by_year.items() for note in one.notes]
    repeats = Repeats(
        next((one.repeats.agreeing for one in readings if one.repeats.agreeing), None),
        tuple(conflict for one in readings for conflict in one.repeats.conflicts),
    )
    dates_reports = any(one.dates_reports for one in readings)
    lines = ["a sheet for each year", *understood]
    origins = pd.concat([one.origins for one in readings])
    return Reading(file, rows, lines, notes, repeats, dates_reports, origins)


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


def _informative(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that say something. A blank count does, on a day when others are known."""
    if "mean_weight_kg" in rows:  # a day without fish has no weight, however it is written
        rows = rows.assign(mean_weight_kg=rows["mean_weight_kg"].mask(lambda kg: kg == 0))
    if kind == "index":
        return rows[rows["index"].notna()]
    if kind == "seasons":
        return rows
    rows = validity.one_form_a_row(rows)
    known = rows.reindex(columns=FISH).notna().any(axis=1)
    return rows[rows["date"].isin(rows["date"][known]) | holds_only_hours(rows)]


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
