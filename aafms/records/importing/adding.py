"""Importing a user's file into a record's folder."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from itertools import count
from os import PathLike
from pathlib import Path

import pandas as pd

from aafms.errors import InputError, warn
from aafms.records.checks.imported import warn_of_slips
from aafms.records.folder import read_fishery, record_files, table_file
from aafms.records.importing.cells.date_spellings import year_within
from aafms.records.importing.cells.names import as_in_settings
from aafms.records.importing.choices import Choices
from aafms.records.importing.days.running_sums import steps
from aafms.records.importing.files.opening import SUFFIXES
from aafms.records.importing.merging import merge
from aafms.records.importing.pipeline import read_each, read_rows
from aafms.records.importing.reading import Reading, joined, refuse_disagreement
from aafms.records.importing.rows.chosen_rows import NotInFileError
from aafms.records.importing.side_tables import SIDE_TABLES
from aafms.records.importing.table.finding import TableSource, quoted
from aafms.records.layout import (
    COLUMNS,
    NAMES,
    Kind,
    figures_of,
    names_of,
    table_text,
    with_keys,
    years_of,
)
from aafms.records.own_tables import read_own_table
from aafms.records.saving import current_folder, save_files, writing
from aafms.season.calendar import describe_years
from aafms.season.fishery import Fishery

Sources = TableSource | Sequence[TableSource]


@dataclass(frozen=True)
class Imported:
    """What an import did, or in a dry run would do."""

    changes: pd.DataFrame
    """A row for each figure that was `added` or `changed`, with its `old` and `new` value."""
    account: list[str]
    """What was understood of the files, and what became of them."""


def import_rows(
    sources: Sources, kind: Kind, folder: Path, choices: Choices, dry_run: bool
) -> Imported:
    """Add the figures of one or more files to a record, all or none. It is made if need be."""
    _refuse_idle_choices(kind, choices)
    fishery = read_fishery(current_folder(folder))
    files, are_several = _files(sources)

    def read(source: TableSource) -> Reading:
        name = "" if isinstance(source, pd.DataFrame) else Path(source).stem
        year = year_within(name) if are_several else None
        reading = read_rows(source, kind, choices, fishery, year)
        reading.refuse_conflicts()
        reading = _without_days_to_come(reading)
        if reading.rows.empty:
            raise NotInFileError("has headings but no figures to import.", file=reading.file)
        if reading.repeats.agreeing and kind != "seasons":
            warn(f"{reading.file}: {reading.repeats.agreeing}")
        return reading

    readings = read_each(files, read)
    if len(readings) > 1:
        refuse_disagreement(readings)
    with nullcontext() if dry_run else writing(folder):
        return _add(readings, kind, folder, fishery, dry_run)


def _files(sources: Sources) -> tuple[list[TableSource], bool]:
    """The files, with a folder's tables in its place, and whether they come as a set."""
    given = [sources] if isinstance(sources, str | PathLike | pd.DataFrame) else list(sources)
    files: list[TableSource] = []
    has_folder = False
    for source in given:
        if isinstance(source, pd.DataFrame) or not Path(source).is_dir():
            files.append(source)
            continue
        # Excel keeps a file named ~$ beside each workbook that is open.
        shown = sorted(file for file in Path(source).glob("[!.~]*") if file.is_file())
        if not (tables := [file for file in shown if file.suffix.lower() in SUFFIXES]):
            raise InputError("is a folder without any table. Name the files.", file=source)
        if others := [file.name for file in shown if file not in tables]:
            warn(f"{source}: did not read {quoted(others)}. Name any of them that is a table.")
        files, has_folder = [*files, *tables], True
    if not files:
        raise InputError("there is no file to import. Name at least one.")
    return files, has_folder or len(files) > 1


def _add(
    readings: Sequence[Reading], kind: Kind, folder: Path, fishery: Fishery, dry_run: bool
) -> Imported:
    current = current_folder(folder)
    file = table_file(current, kind)
    held = read_own_table(file, kind, fishery) if file else None
    if held:
        held.refuse_conflicts()
    rows, mergers = held.rows if held else with_keys(kind, pd.DataFrame()), []
    for reading in _joined_by_form(kind, readings):
        mergers.append(merge(kind, rows, reading, fishery))
        rows = mergers[-1].rows
    changes = pd.concat([merger.changes for merger in mergers], ignore_index=True)
    whole = joined(_name_of(readings), kind, readings)
    if "district" in rows:
        rows = as_in_settings(rows, fishery, whole.file)
    warn_of_slips(fishery, kind, rows, changes, whole)

    account = [*_understanding(whole, fishery), *whole.notes]
    contents: dict[str, str | bytes | None] = {f"{kind}.csv": table_text(kind, rows)}
    has_news = len(changes) > 0 or held is None or len(rows) > len(held.rows)
    if has_news and file and held:
        contents = _set_aside(file, held, folder, account) | contents
    if (has_news or current != folder) and not dry_run:
        save_files(folder, contents if has_news else {}, record_files(current))
    n_changed = int((changes["change"] == "changed").sum())
    n_unchanged = sum(merger.n_unchanged for merger in mergers)
    account.append(
        f"Figures in {folder / f'{kind}.csv'}: {len(changes) - n_changed:,} added, "
        f"{n_changed:,} changed, {n_unchanged:,} already there."
        + " Nothing was written: this was a dry run."
        * dry_run
    )
    return Imported(changes, account)


def _joined_by_form(kind: Kind, readings: Sequence[Reading]) -> list[Reading]:
    """Files with other columns are merged apart, since an absent column is not an empty one."""
    alike = defaultdict(list)
    for one in readings:
        named = [name for name in names_of(one.rows) if (one.rows[name] != "").any()]
        alike[one.dates_reports, *named, *one.rows.columns].append(one)
    return [joined(_name_of(group), kind, group) for group in alike.values()]


def _name_of(readings: Sequence[Reading]) -> str:
    return readings[0].file + f" and {len(readings) - 1} more" * (len(readings) > 1)


def _refuse_idle_choices(kind: Kind, choices: Choices) -> None:
    places = [name for name in NAMES if getattr(choices, name) or choices.across == name]
    idle = [name for name in places if name not in COLUMNS[kind]]
    if choices.figure and kind != "counts":
        idle.append(choices.figure)
    if choices.sum and (choices.column or kind in SIDE_TABLES):
        raise InputError(f"--sum cannot be used with {'--column' if choices.column else kind}.")
    if choices.blank_catch_is_zero and kind != "counts":
        idle.append("catch")
    if idle:
        raise InputError(f"a record's {kind} table has no {idle[0]}. Leave out that option.")


def _without_days_to_come(reading: Reading) -> Reading:
    """A sheet laid out for the whole season has formulas that give 0 for the days ahead."""
    rows, today = reading.rows, pd.Timestamp.today().normalize()
    if "reported" not in rows or not (ahead := rows["date"] > today).any():
        return reading
    news = rows[figures_of(rows)].fillna(0)
    if "cumulative" in rows:
        news["cumulative"] = steps(rows, "cumulative")["rise"].reindex(rows.index).fillna(0)
    first = f"{rows['date'][ahead].min():%Y-%m-%d}"
    if news[ahead].any(axis=None):
        warn(f"{reading.file}: has figures for days still to come, from {first}.")
        return reading
    note = f"Left out the days from {first}, which are still to come and have no fish."
    rows, origins = (one[~ahead].reset_index(drop=True) for one in (rows, reading.origins))
    return replace(reading, rows=rows, origins=origins, notes=[*reading.notes, note])


def _understanding(reading: Reading, fishery: Fishery) -> list[str]:
    rows = reading.rows
    span = describe_years(years_of(rows, fishery).tolist())
    if "date" in rows and years_of(rows, fishery).nunique() == 1:
        span = f"{rows['date'].min():%Y-%m-%d} to {rows['date'].max():%Y-%m-%d}"
    lines = [f"Read {len(rows):,} rows for {span} from {reading.file}:"]
    lines += [f"  {line}" for line in reading.understood]
    for name in NAMES:
        if name in rows and (found := [text for text in rows[name].unique() if text]):
            lines.append(f"  {name}s: {quoted(found)}")
    return lines


def _set_aside(
    file: Path, held: Reading, folder: Path, account: list[str]
) -> dict[str, str | bytes | None]:
    """A table is rewritten as plain CSV, so one that holds more than that is kept beside it."""
    is_plain = file.suffix == ".csv" and file.stem.islower()
    if is_plain and not held.notes:
        return {}
    names = (f"{file.stem}-before-import{f'-{n}' * (n > 1)}{file.suffix}" for n in count(1))
    name = next(name for name in names if not (folder / name).exists())
    account.append(f"The record's {file.name} is kept, as it was, in {name}.")
    return {name: file.read_bytes(), file.name: None}
