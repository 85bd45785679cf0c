"""Importing a user's file into a record's folder."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import pandas as pd

from aafms.errors import InputError, warn
from aafms.records.checks.imported import warn_of_slips
from aafms.records.folder import read_fishery, record_files, table_file
from aafms.records.importing.cells.names import as_in_settings
from aafms.records.importing.choices import Choices
from aafms.records.importing.days.running_sums import steps
from aafms.records.importing.merging import merge
from aafms.records.importing.pipeline import Reading, read_rows
from aafms.records.importing.table.finding import TableSource, quoted
from aafms.records.layout import (
    COLUMNS,
    NAMES,
    Kind,
    figures_of,
    table_text,
    with_keys,
    years_of,
)
from aafms.records.saving import current_folder, save_files, writing
from aafms.season.calendar import describe_years


@dataclass(frozen=True)
class Imported:
    """What an import did."""

    changes: pd.DataFrame
    """A row for each figure that was `added` or `changed`, with its `old` and `new` value."""
    account: list[str]
    """What was understood of the file, and what became of it."""


def import_rows(
    source: TableSource, kind: Kind, folder: Path, choices: Choices, dry_run: bool
) -> Imported:
    """Add a file's figures to a record, which is made if need be."""
    _refuse_idle_choices(kind, choices)
    reading = read_rows(source, kind, choices)
    reading.refuse_conflicts()
    reading = _without_days_to_come(reading)
    if reading.rows.empty:
        raise InputError("has headings but no figures to import.", file=reading.file)
    if reading.repeats.agreeing and kind != "seasons":
        warn(f"{reading.file}: {reading.repeats.agreeing}")
    with nullcontext() if dry_run else writing(folder):
        return _add(reading, kind, folder, dry_run)


def _add(reading: Reading, kind: Kind, folder: Path, dry_run: bool) -> Imported:
    current = current_folder(folder)
    file = table_file(current, kind)
    held = read_rows(file, kind) if file else None
    if held:
        held.refuse_conflicts()
    merger = merge(kind, held.rows if held else with_keys(kind, pd.DataFrame()), reading)
    rows = merger.rows
    fishery = read_fishery(current)
    if "district" in rows:
        rows = as_in_settings(rows, fishery, reading.file)
    warn_of_slips(fishery, kind, rows, merger.changes, reading)

    account = [*_understanding(reading), *reading.notes]
    contents: dict[str, str | bytes | None] = {f"{kind}.csv": table_text(kind, rows)}
    has_news = len(merger.changes) > 0 or held is None or len(rows) > len(held.rows)
    if has_news and file and held:
        contents = _set_aside(file, held, folder, account) | contents
    if (has_news or current != folder) and not dry_run:
        save_files(folder, contents if has_news else {}, record_files(current))
    n_changed = int((merger.changes["change"] == "changed").sum())
    account.append(
        f"Figures in {folder / f'{kind}.csv'}: {len(merger.changes) - n_changed:,} added, "
        f"{n_changed:,} changed, {merger.n_unchanged:,} already there."
        + " Nothing was written: this was a dry run."
        * dry_run
    )
    return Imported(merger.changes, account)


def _refuse_idle_choices(kind: Kind, choices: Choices) -> None:
    places = [name for name in NAMES if getattr(choices, name) or choices.across == name]
    idle = [name for name in places if name not in COLUMNS[kind]]
    if choices.figure and kind != "counts":
        idle.append(choices.figure)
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
    return replace(reading, rows=rows[~ahead].reset_index(drop=True), notes=[*reading.notes, note])


def _understanding(reading: Reading) -> list[str]:
    rows = reading.rows
    span = describe_years(years_of(rows).tolist())
    if "date" in rows and years_of(rows).nunique() == 1:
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
