"""Adding newly read rows to a record's table, without doubling or dropping any."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from aafms.errors import InputError
from aafms.records.importing.cells.names import spellings
from aafms.records.importing.reading import Reading
from aafms.records.layout import (
    FISH,
    SPLIT,
    Kind,
    describe_place,
    figures_of,
    holds_only_hours,
    keys_of,
    names_of,
    with_keys,
)
from aafms.records.validity import check_whole
from aafms.season.fishery import Fishery

_FORMS = {"catch and escapement": SPLIT, "a count": ("count",), "a running sum": ("cumulative",)}


class Merger(NamedTuple):
    rows: pd.DataFrame
    changes: pd.DataFrame
    """A row for each figure that is `added` or `changed`, with its `old` and `new` value."""
    n_unchanged: int


def merge(kind: Kind, held: pd.DataFrame, reading: Reading, fishery: Fishery) -> Merger:
    """`held` with the new figures. A blank in the new file leaves a known figure as it is."""
    new = reading.rows.copy()
    for name in names_of(new):
        new[name] = new[name].replace(spellings(new[name], held[name].unique()))
    if kind == "counts":
        _refuse_other_form(held, new, reading.file)
    if "reported" in new and not reading.dates_reports:
        new["reported"] = _latest_reports(held, new)
    _refuse_doubling(held, new, reading.file)

    keys = keys_of(new)
    before, given = held.set_index(keys), new.set_index(keys)
    after = given.combine_first(before)
    if kind == "counts":
        after = _with_implied_zeros(after, before, given)
    rows = with_keys(kind, after.reset_index()).sort_values(keys, ignore_index=True)
    check_whole(rows, reading.file, fishery)

    figures = new.melt(keys, figures_of(new), "figure", "new").dropna(subset="new")
    earlier = before.reindex(index=given.index, columns=given.columns)
    figures["old"] = earlier.to_numpy(dtype=float).ravel(order="F")[figures.index]
    same = np.isclose(figures["old"], figures["new"], rtol=1e-12, atol=0)
    changes = figures[~same].sort_values(keys, kind="stable", ignore_index=True)
    changes["change"] = np.where(changes["old"].isna(), "added", "changed")
    shown = [key for key in keys if key != "reported" or reading.dates_reports]
    return Merger(rows, changes[["change", *shown, "figure", "old", "new"]], int(same.sum()))


def _latest_reports(held: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    """A figure that comes without a date of report corrects the latest report of it."""
    place = ["date", *names_of(new)]
    latest = held.groupby(place, as_index=False)[["reported"]].max()
    return new[place].merge(latest, how="left")["reported"].fillna(new["date"])


def _with_implied_zeros(
    after: pd.DataFrame, before: pd.DataFrame, given: pd.DataFrame
) -> pd.DataFrame:
    """Where a file has catch alone or escapement alone, decide what the other one is.

    It is zero at a place that never reports any, such as catch at a tower, and else unknown.
    """
    if not set(SPLIT) <= set(after):
        return after
    is_split = after.reindex(columns=["count", "cumulative"]).isna().all(axis=1)
    is_split &= ~holds_only_hours(after)
    for figure in SPLIT:
        stated = np.zeros(len(after), dtype=bool)
        for table in (before, given):
            stated |= after.index.isin(table.index[~holds_only_hours(table)]) & (figure in table)
        has_fish = after[figure].fillna(0) != 0
        reports_any = has_fish.groupby(level=["district", "river"]).transform("any")
        after.loc[is_split & ~reports_any & ~stated, figure] = 0.0
    return after


def _refuse_other_form(held: pd.DataFrame, new: pd.DataFrame, file: str) -> None:
    """A count that is not split already includes the catch, and what passes each tower."""

    def forms(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.concat(
            rows[rows.reindex(columns=columns).notna().any(axis=1)].assign(form=form)
            for form, columns in _FORMS.items()
        )[["date", "district", "form"]].drop_duplicates()

    both = forms(new).merge(forms(held), on=["date", "district"], suffixes=("", "_held"))
    if len(clashes := both[both["form"] != both["form_held"]]):
        clash = clashes.iloc[0]
        raise InputError(
            f"gives {clash['form']} for {describe_place(clash)}, where the record has "
            f"{clash['form_held']}. Say what the figures are with --figure, or use a new record.",
            file=file,
        )


def _refuse_doubling(held: pd.DataFrame, new: pd.DataFrame, file: str) -> None:
    """The same fish must not be filed once by station or river and once without."""
    for name, within in (("station", []), ("river", ["district"])):
        for figure in ("index", *FISH):
            if name not in new or figure not in new or figure not in held:
                continue
            old, fresh = (
                (rows[name] != "")
                .astype(float)[rows[figure].fillna(0) != 0]
                .groupby([rows[key] for key in ("date", *within)])
                .mean()
                for rows in (held, new)
            )
            opposed = (old - fresh).abs() == 1
            if opposed.any():
                day = opposed[opposed].reset_index().iloc[0]
                raise InputError(
                    f"the {figure} of {day['date']:%Y-%m-%d} would be in the record twice, with "
                    f"and without a {name}. Name it in both (--{name} NAME), or in neither.",
                    file=file,
                )
