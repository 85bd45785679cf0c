"""What was read from a file, and how several such readings become one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from aafms.errors import InputError
from aafms.records import validity
from aafms.records.importing.cells.names import spellings
from aafms.records.importing.days.summed_places import without_summed_places
from aafms.records.layout import (
    FISH,
    Kind,
    describe_place,
    figures_of,
    holds_only_hours,
    keys_of,
    names_of,
    with_keys,
)


class Repeats(NamedTuple):
    """Rows for one day and place. Those that agree are kept once; the others need the user."""

    agreeing: str | None = None
    conflicts: tuple[InputError, ...] = ()


@dataclass(frozen=True)
class Reading:
    """A table's rows, with every key but only the figures that the file gives."""

    file: str
    rows: pd.DataFrame
    origins: pd.DataFrame
    """The keys of each row, with the `file` and the `row` in it that gave them."""
    dates_reports: bool
    """Whether the file says when its figures were reported."""
    understood: list[str] = field(default_factory=list)
    """Which column was read as what."""
    notes: list[str] = field(default_factory=list)
    """Whatever was left out or changed."""
    repeats: Repeats = field(default_factory=Repeats)

    def refuse_conflicts(self) -> None:
        if self.repeats.conflicts:
            raise self.repeats.conflicts[0]


def finished(file: str, kind: Kind, rows: pd.DataFrame, dates_reports: bool) -> Reading:
    """The reading of rows that are one to a day and place, each with its number under `row`."""
    if kind == "counts":
        rows = without_summed_places(rows, file)
    rows = _informative(kind, rows).reset_index(drop=True)
    validity.check_whole(rows, file)
    kept = with_keys(kind, rows)
    origins = kept[keys_of(kept)].assign(row=rows["row"], file=file)
    return Reading(file, kept, origins, dates_reports)


def joined(file: str, kind: Kind, readings: Sequence[Reading]) -> Reading:
    """Several tables as one, such as a workbook's sheets for different years."""
    if len(readings) == 1:
        return readings[0]
    refuse_disagreement(readings)
    rows = with_keys(kind, _respelled(pd.concat([one.rows for one in readings], ignore_index=True)))
    origins = pd.concat([one.origins for one in readings], ignore_index=True)
    is_first = ~rows.duplicated(keys_of(rows))
    notes = [
        note if one.file == file else f"{one.file.removeprefix(f'{file}, ')}: {note}"
        for one in readings
        for note in one.notes
    ]
    return Reading(
        file,
        rows.groupby(keys_of(rows), sort=False, as_index=False).first()[rows.columns],
        origins[is_first].reset_index(drop=True),
        any(one.dates_reports for one in readings),
        list(dict.fromkeys(line for one in readings for line in one.understood)),
        list(dict.fromkeys(notes)),
        Repeats(
            next((one.repeats.agreeing for one in readings if one.repeats.agreeing), None),
            tuple(conflict for one in readings for conflict in one.repeats.conflicts),
        ),
    )


def refuse_disagreement(readings: Sequence[Reading]) -> None:
    """Stop if two tables give different figures for one day and place."""
    tables = [one.rows.join(one.origins[["file", "row"]]) for one in readings]
    rows = _respelled(pd.concat(tables, ignore_index=True))
    keys = keys_of(rows)
    for figure in figures_of(rows.drop(columns=["file", "row"])):
        given = rows.dropna(subset=figure).drop_duplicates([*keys, figure])
        if len(again := given[given.duplicated(keys)]):
            first, second = given.merge(again[keys][:1]).iloc[0], again.iloc[0]
            raise InputError(
                f"{describe_place(first)} has the {figure} {second[figure]:,.10g} here, and "
                f"{first[figure]:,.10g} in {first['file']}, row {first['row']}. Import them one at "
                "a time: the newer last, or if they are of different places, each with its "
                "--district, --river or --station.",
                file=second["file"],
                row=second["row"],
            )


def _informative(kind: Kind, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that say something. A blank count does, on a day when others are known."""
    if "mean_weight_kg" in rows:  # a day without fish has no weight, however it is written
        rows = rows.assign(mean_weight_kg=rows["mean_weight_kg"].mask(lambda kg: kg == 0))
    if kind == "index":
        return rows[rows["index"].notna()]
    if kind != "counts":
        return rows
    rows = validity.one_form_a_row(rows)
    known = rows.reindex(columns=FISH).notna().any(axis=1)
    return rows[rows["date"].isin(rows["date"][known]) | holds_only_hours(rows)]


def _respelled(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(
        **{name: rows[name].replace(spellings(rows[name])) for name in names_of(rows)}
    )
