"""From a file as someone saved it to the rows of one of a record's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from aafms.records import validity
from aafms.records.choices import Choices
from aafms.records.columns import choose_figures
from aafms.records.headings import Heading, is_known, read_heading
from aafms.records.key_columns import find_keys
from aafms.records.layout import FISH, NAMES, SPLIT, Kind, names_of, with_keys
from aafms.records.names import name_key, read_name, spellings
from aafms.records.rows import keep_data_rows, keep_species
from aafms.records.running import question_daily, resolve_running
from aafms.records.stacking import stacked
from aafms.records.tables import Table, TableSource, open_table, quoted


@dataclass(frozen=True)
class Reading:
    """A table's rows, with every key but only the figures that the file gives."""

    file: str
    rows: pd.DataFrame
    understood: list[str]
    """Which column was read as what."""
    notes: list[str]
    """Whatever was left out or changed."""
    repeats: validity.Repeats
    dates_reports: bool
    """Whether the file says when its figures were reported."""

    def refuse_conflicts(self) -> None:
        if self.repeats.conflicts:
            raise self.repeats.conflicts[0]


def read_rows(source: TableSource, kind: Kind, choices: Choices | None = None) -> Reading:
    """Read a file that is being imported, or with no `choices`, one of a record's own.

    A record's own file gets the same tolerance, but nothing is guessed about its columns.
    """
    importing, choices = choices is not None, choices or Choices()
    table = open_table(source, partial(is_known, kind), choices.sheet)
    headings = [read_heading(kind, column, text) for column, text in enumerate(table.headings)]
    keys = find_keys(table, kind, headings)
    others = [one for one in headings if not one.is_key and one.column not in keys.values()]
    if "species" in keys:
        choices = _species_from_column(table, keys["species"], choices)
    figures = choose_figures(table, kind, others, choices, guess=importing)
    keep_data_rows(table, keys, [heading.column for heading in figures])
    if "species" in keys:
        keep_species(table, keys["species"], choices.species)
    across = _across(kind, keys, figures, choices)

    rows = stacked(table, kind, keys, figures, across, choices)
    rows = with_keys(kind, _named(table, rows, choices)).assign(row=rows["row"])
    validity.check_figures(table, rows)
    rows, repeats = validity.merge_repeats(table, rows)
    if kind != "seasons" and not repeats.conflicts:
        rows = _daily(table, rows, figures, choices, importing)
    rows = _informative(kind, rows)
    validity.check_whole(rows, table.sheet.file)
    understood = _understood(table, keys, figures, across)
    rows = with_keys(kind, rows).reset_index(drop=True)
    return Reading(table.sheet.file, rows, understood, table.notes, repeats, "reported" in keys)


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
    for role, heading in {one.role: one for one in figures}.items():
        if role in ("index", *SPLIT, "count"):
            is_running = heading.running if choices.running is None else choices.running
            if is_running:
                running.append(role)
            elif is_running is None and importing and "cumulative" not in rows:
                question_daily(table, rows, role, heading.text)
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
    known = rows.reindex(columns=[*FISH, "hours_open"]).notna().any(axis=1)
    return rows[rows["date"].isin(rows["date"][known])]


def _understood(
    table: Table, keys: Mapping[str, int], figures: Sequence[Heading], across: str
) -> list[str]:
    lines = [f"{key.replace('_', ' ')} from '{table.headings[at]}'" for key, at in keys.items()]
    for role in dict.fromkeys(one.role for one in figures):
        same = [one for one in figures if one.role == role]
        each = [word for word, used in (("year", same[0].year), (across, same[0].label)) if used]
        spread = f", a column for each {' and '.join(each)}" if each else ""
        lines.append(f"{role} from {quoted([one.text for one in same])}{spread}")
    used = {*keys.values(), *(one.column for one in figures)}
    if rest := [text for column, text in enumerate(table.headings) if text and column not in used]:
        table.notes.append(f"Did not read {quoted(rest)}.")
    return lines
