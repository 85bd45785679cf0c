"""The storms at the test fishery."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from aafms.world.draws.chance import Chance
from aafms.world.scenario import Boat

STORM_SPELL_DAYS = 1.0
LONGEST_WARNING_HOURS = 15  # before a stormy day; any sooner would cost the day before it too


class Storm(NamedTuple):
    """When it begins and ends, in hours from the start of the season."""

    start: float
    end: float


def draw_storms(boat: Boat, n_days: int, peak_day: float, chance: Chance) -> list[Storm]:
    """The season's storms, in order.

    Each covers whole days, which are lost. It blows up during the day before them, so it may also
    catch the boat at sea.
    """
    days = np.arange(n_days)
    stormy = ndtr(chance.spells(STORM_SPELL_DAYS, days.shape)) < boat.storm_share
    first_at_peak = round(peak_day - (boat.storm_days_at_peak - 1) / 2)
    stormy |= (first_at_peak <= days) & (days < first_at_peak + boat.storm_days_at_peak)
    hours_before = chance.rng.uniform(0, LONGEST_WARNING_HOURS, n_days)
    changes = np.flatnonzero(np.diff(stormy, prepend=False, append=False)).reshape(-1, 2)
    return [
        Storm(max(24 * first - float(hours_before[first]), 0), 24 * beyond)
        for first, beyond in changes.tolist()
    ]
