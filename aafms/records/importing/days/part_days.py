"""Days that were counted only in part, and must not pass for whole ones."""

import re
from collections.abc import Collection

import pandas as pd

from aafms.errors import warn
from aafms.records.importing.cells.headings import plain_words
from aafms.records.importing.cells.numbers import is_figure, likely_value
from aafms.records.importing.table.finding import Table, describe_rows
from aafms.records.layout import describe_place, names_of

SUMMED = ("count", "escapement", "index")  # a period without a catch was simply not fished
KNOWN, EXPECTED = "parts known", "parts expected"
"""Working columns: how many of the cells that make up a row's figure were filled, and in all."""

_NEARLY_WHOLE = 0.9
_FEWEST_PARTS = 4  # a day with two rows where others have three may have had no third drift
_HOURS_COUNTED = re.compile(r"(?i)\b(hours|hrs|minutes) (counted|sampled|operat\w+|of operation)")
_SAID_PARTIAL = re.compile(r"(?i)\b(partial|incomplete|(part|half)[ -]day)\b")
_MOST_NAMED = 5


def settle_part_days(table: Table, rows: pd.DataFrame, keep: bool) -> pd.DataFrame:
    """Name the sums that lack parts. Unless they are kept, those that lack many become unknown."""
    known, expected = rows[KNOWN], rows[EXPECTED]
    rows = rows.drop(columns=[KNOWN, EXPECTED])
    figure = next((name for name in SUMMED if name in rows), None)
    if figure is None or "date" not in rows or not (known > 0).any():
        return rows
    series = [rows[name][known > 0] for name in ("year", *names_of(rows))]
    usual = known[known > 0].groupby(series).transform(_usual).reindex(rows.index)
    # Where the number of parts is never the same, a blank may well stand for no fish.
    whole = usual.where((usual >= _FEWEST_PARTS) | (usual <= expected), expected).fillna(expected)
    is_part = (known > 0) & (known < whole)
    is_unknown = is_part & usual.notna() & (known < _NEARLY_WHOLE * whole) & (not keep)
    for chosen, outcome in (
        (is_unknown, "They are left unknown. To take the sums as they are, say --keep-part-days."),
        (is_part & ~is_unknown, "Their sums are kept as they are, and may be too low."),
    ):
        if chosen.any():
            days = [
                f"{describe_place(rows.loc[at])} ({known[at]:g} of {whole[at]:g} parts, "
                f"adding up to {rows[figure][at]:,.10g})"
                for at in rows.index[chosen][:_MOST_NAMED]
            ]
            more = f" and {chosen.sum() - len(days):,} more" * (int(chosen.sum()) > len(days))
            warn(f"{table.sheet.file}: has part days: {'; '.join(days)}{more}. {outcome}")
    return rows.assign(**{figure: rows[figure].mask(is_unknown)})


def warn_of_marked_part_days(table: Table, read: Collection[int]) -> None:
    """Point out the rows that say themselves that their day is not whole."""
    for column, heading in enumerate(table.headings):
        if column in read:
            continue
        if _HOURS_COUNTED.search(plain_words(heading)):
            time = table.per_cell(column, likely_value).where(table.per_cell(column, is_figure))
            is_part = (time > 0) & (time < _NEARLY_WHOLE * time.quantile(interpolation="higher"))
        else:
            is_part = table.per_cell(column, lambda text: bool(_SAID_PARTIAL.search(text)))
        if is_part.any():
            warn(
                f"{table.sheet.file}: '{heading}' shows a part day in "
                f"{describe_rows(table.cells.index[is_part])}. Unless such a figure was expanded "
                "to the whole day, empty its cell, so that it is unknown."
            )


def _usual(parts: pd.Series) -> float:
    """The number of parts that half the days or more have, if there is such a number."""
    shares = parts.value_counts(normalize=True)
    return float(shares[shares >= 0.5].index.max()) if len(parts) > 1 else float("nan")
