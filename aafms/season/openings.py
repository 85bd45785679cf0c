"""Fishing periods, and the share of the fish that they take."""

from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats


class Opening(NamedTuple):
    """One fishing period, starting at `opens_hour` o'clock on `day`."""

    district: str
    day: int
    hours: float
    opens_hour: float = 0.0


def harvest_share(hours: Floats | float, fishing_power_per_hour: Floats | float) -> Floats:
    """The share of the fish in a district that a day's `hours` of fishing take."""
    # In place, and without the far slower expm1: the planner calls this on thousands of draws.
    share = np.asarray(-fishing_power_per_hour * hours, dtype=float)
    np.exp(share, out=share)
    np.subtract(1, share, out=share)
    return share
