"""What one day of fishing does to the fish in a district.

The fleet takes a share of the fish present, up to what the processors can handle. Of the fish that
it spares, some linger in the district until the next day, and the rest leave for the towers. The
policies and the replays all use this one step. The simulated world has its own, finer account.
"""

from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats


class FishedDay(NamedTuple):
    """Where the fish that were present have gone by the end of the day."""

    catch: Floats
    escapement: Floats
    """Dated as it leaves the district, not as it passes the tower."""
    lingering: Floats


def catch_and_linger(
    present: Floats | float,
    harvest_rate: Floats | float,
    most_fish: Floats | float,
    stay_share: Floats | float,
) -> FishedDay:
    """Fish one day. A catch that is already known is a rate of 1 with that catch as `most_fish`."""
    catch = np.minimum(present * harvest_rate, most_fish)
    spared = present - catch
    lingering = spared * stay_share
    return FishedDay(catch, spared - lingering, lingering)
