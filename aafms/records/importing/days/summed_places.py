"""Leaving out a place, such as the whole bay, whose fish are those of the others again."""

import pandas as pd

from aafms.errors import warn
from aafms.records.layout import FISH

_TELLING_FISH = 100  # small or round figures may add up by chance on a day or two


def without_summed_places(rows: pd.DataFrame, file: str) -> pd.DataFrame:
    """Counts without a place, such as the whole bay, that is the sum of the others every day."""
    for name, within in (("district", []), ("river", ["district"])):
        if rows[name].nunique() < 3:
            continue
        fish = rows.reindex(columns=FISH).sum(axis=1)
        day = ["date", "reported", *within]
        by_place = fish[fish != 0].groupby([rows[key] for key in (*day, name)]).sum()
        of_day = by_place.groupby(level=day)
        is_sum = (2 * by_place - of_day.transform("sum")).abs() < 1
        telling = by_place.where(of_day.transform("size") > 2, 0)
        place = [*within, name]
        summed = is_sum.groupby(level=place).all()
        is_exact = (telling > _TELLING_FISH) & (telling % 10 != 0)
        summed &= is_exact.groupby(level=place).any() | (telling.groupby(level=place).nunique() > 2)
        if summed.any():
            label = summed[summed].index.get_level_values(name)[0] or f"the rows with no {name}"
            warn(f"{file}: left out {label}, the sum of the other {name}s each day.")
            rows = rows[~rows.set_index(place).index.isin(summed.index[summed])]
    return rows
