"""One index a day from a transect's stations, whichever of them were fished.

A plain mean falls when a poor station is added and jumps when one is missed. The fish passing are
rather the sum across the transect, with a missed station standing at its usual share.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Station
from aafms.season.observations import Observations

_REGULAR_SHARE_OF_DAYS = 0.3
_USUAL_WORTH_DAYS = 2.0  # what earlier seasons say of a station, in days of this one
_FITTING_ROUNDS = 4


class TransectIndex(NamedTuple):
    """A season's index so far."""

    daily: Floats
    """(day,): the sum across the transect, over the usual transect's width. NaN: not fished."""
    fished_share: Floats
    """(day,): how much of the transect was fished."""
    stations: tuple[str, ...]
    """The transect: the stations fished regularly, now or in the usual one."""
    relative_index: Floats
    """(station,): each one's index over their mean."""
    relative_width: float
    """This transect over the usual one. `daily` over this is the mean of the stations."""


def transect_index(seen: Observations, usual: Sequence[Station] = ()) -> TransectIndex:
    """The index as if the whole transect had been fished each day."""
    known = {station.name: station.relative_index for station in usual}
    if known.keys().isdisjoint(seen.stations):  # another way of naming, or no stations at all
        known = {}
    names = (*seen.stations, *(name for name in known if name not in seen.stations))
    fished = np.zeros((len(names), seen.station_index.shape[1]))
    caught = np.zeros_like(fished)
    fished[: len(seen.stations)] = np.isfinite(seen.station_index)
    caught[: len(seen.stations)] = np.fmax(seen.station_index, 0)
    was_fished = np.where(fished.any(axis=0), 1.0, np.nan)
    if len(names) <= 1:
        return TransectIndex(caught.sum(axis=0) * was_fished, was_fished, names, np.ones(1), 1.0)

    days = np.nansum(was_fished)
    was_usual = np.array([name in known for name in names])
    usual_days = _USUAL_WORTH_DAYS if known else 0
    regularity = (fished.sum(axis=1) + usual_days * was_usual) / (days + usual_days)
    regular = regularity >= min(_REGULAR_SHARE_OF_DAYS, regularity.max())
    stations = tuple(name for name, kept in zip(names, regular, strict=True) if kept)
    width = station_widths(stations)

    prior = np.array([known.get(name, 1.0) for name in names])
    level, strength = _day_and_station_effects(caught, fished, prior)
    mean_strength = width @ strength[regular] / width.sum()
    filled = np.where(fished > 0, caught, strength[:, None] * level)[regular]
    usual_width = station_widths(tuple(known)).sum() if known else width.sum()
    return TransectIndex(
        daily=width @ filled / usual_width * was_fished,
        fished_share=np.minimum(fished.sum(axis=0) / len(stations), 1) * was_fished,
        stations=stations,
        relative_index=strength[regular] / mean_strength,
        relative_width=float(width.sum() / usual_width),
    )


def _day_and_station_effects(
    caught: Floats, fished: Floats, prior: Floats
) -> tuple[Floats, Floats]:
    """Fit catch = station's strength x day's level, by Poisson likelihood with a prior."""
    by_day, by_station = caught.sum(axis=0), caught.sum(axis=1)
    prior_weight = _USUAL_WORTH_DAYS * by_day.sum() / fished.sum() + 1e-9
    strength = prior
    for _ in range(_FITTING_ROUNDS):
        level = by_day / (strength @ fished + 1e-12)
        strength = (by_station + prior_weight * prior) / (fished @ level + prior_weight)
    return by_day / (strength @ fished + 1e-12), strength


@lru_cache(maxsize=256)
def station_widths(stations: tuple[str, ...]) -> Floats:
    """(station,): the stretch each stands for. Numbers are read as places along the transect."""
    try:
        places = np.array([float(name) for name in stations])
    except ValueError:
        return np.ones(len(stations))
    if len(set(places)) < max(len(stations), 2) or not math.isfinite(places.sum()):
        return np.ones(len(stations))
    order = np.argsort(places)
    gradient = np.gradient(places[order])
    widths = np.empty_like(places)
    widths[order] = np.minimum(gradient, 2 * np.median(gradient))  # a far outpost is not a band
    return widths
