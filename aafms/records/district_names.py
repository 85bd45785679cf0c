"""Districts that change their names, begin to be counted, or cease to be."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from aafms.errors import InputError, warn
from aafms.records.importing.cells.names import name_key
from aafms.records.layout import FISH, describe_place, figures_of, keys_of
from aafms.records.record import Record
from aafms.season.fishery import Fishery
from aafms.season.observations import Season

_MISSED_FOR_YEARS = 5  # after that, a district's absence is no news


def with_present_names(rows: pd.DataFrame, fishery: Fishery, file: str) -> pd.DataFrame:
    """The rows, with each district under the name that `former_names` gives it today."""
    present = {
        name_key(former): name
        for name, district in fishery.districts.items()
        for former in district.former_names
    }
    used = rows["district"].unique() if present else []
    renamed = {old: present[key] for old in used if (key := name_key(old)) in present}
    if not renamed:
        return rows
    joined = rows.assign(district=rows["district"].replace(renamed)).drop_duplicates()
    # A sheet may keep a column for each name, and fill the one that is out of use with 0.
    figures = joined[figures_of(joined)]
    has_figures = (figures.fillna(0) != 0).any(axis=1)
    best_first = joined.loc[(-2 * has_figures - figures.notna().any(axis=1)).sort_values().index]
    surplus = best_first.duplicated(keys_of(joined)).reindex(joined.index)
    if (clashes := surplus & has_figures).any():
        raise InputError(
            f"{describe_place(joined[clashes].iloc[0])} has other figures under a former name. "
            "Keep one of the two rows, or correct former_names in fishery.toml.",
            file=file,
        )
    return joined[~surplus].reset_index(drop=True)


def districts_in_use(
    record: Record, season: Season, last_day: int, calibrated: Collection[str] = ()
) -> Iterator[tuple[Season, int]]:
    """The season with the districts in use so far, and the last day for which that list holds.

    Those in fishery.toml are always in use, and any other from its first report of the season: to
    know of it sooner would be looking ahead. One of last season's is expected again, unless a new
    district has appeared, which may be the same one renamed.
    """
    districts, listed = season.fishery.districts, record.fishery.districts
    if districts.keys() <= listed.keys():
        yield season, last_day
        return
    counts = record.counts[record.counts[list(FISH)].notna().any(axis=1)]
    years = record.years_of(counts)
    earlier, own = years[years < season.year], counts[years == season.year]
    last_counted = earlier.groupby(counts["district"]).max().to_dict()
    heard_on = dict.fromkeys(districts, math.inf) | {
        str(name): season.calendar.day(date)
        for name, date in own["reported"].groupby(own["district"]).min().items()
    }
    heard_on |= dict.fromkeys(listed, -math.inf)
    new = districts.keys() - last_counted.keys() - set(calibrated)
    first_new_day = min((heard_on[name] for name in new), default=math.inf)

    def is_in_use(name: str, day: int) -> bool:
        if name not in last_counted:
            return day >= heard_on[name] or name in calibrated
        return day >= heard_on[name] or (
            last_counted[name] == earlier.max() and day < first_new_day
        )

    ends = sorted({int(day) - 1 for day in heard_on.values() if 0 < day <= last_day} | {last_day})
    lists = {
        end: {name: districts[name] for name in districts if is_in_use(name, end)} for end in ends
    }
    for name in sorted(districts.keys() & last_counted.keys() - lists[last_day].keys()):
        if season.year - last_counted[name] <= _MISSED_FOR_YEARS:
            warn(
                f"The district '{name}' is left out: it has had no counts since "
                f"{last_counted[name]}, and is not in fishery.toml. If it was renamed, write "
                f'former_names = ["{name}"] there, under its new name.'
            )
    for end, later in zip(ends, [*ends[1:], None], strict=True):
        if later is None or lists[end] != lists[later]:
            fishery = season.fishery.model_copy(update={"districts": lists[end]})
            yield replace(season, fishery=fishery), end
