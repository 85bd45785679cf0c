"""The planner's picture of a district, and what a day's catch says of the fish that got by.

Each day the fleet takes `harvest_share` of the fish present, up to the processors' capacity. Of
those spared, `stay_share` are still there the next day and the rest leave for the towers.
"""

import math
from collections.abc import Iterable

import numpy as np

from aafms.policies.managed_district import ManagedDistrict
from aafms.season.arrays import Flags, Floats
from aafms.season.management import DEFAULT_FISHING_POWER_PER_HOUR
from aafms.season.observations import Observations

FULL_PLANTS = 0.98  # a catch this near capacity was limited by it, and says little of the fleet
FEWEST_OPEN_DAYS = 5
DAILY_POWER_LOG_SD = 0.2


def fishing_power(district: ManagedDistrict, seen: Observations) -> float:
    """As set; or else as this season's `hours_open` show; or else the default."""
    return (
        district.management.fishing_power_per_hour
        or estimate_fishing_power(district, [seen])
        or DEFAULT_FISHING_POWER_PER_HOUR
    )


def estimate_fishing_power(
    district: ManagedDistrict, seasons: Iterable[Observations]
) -> float | None:
    """The median over open days, weighted by their fish. None if there are too few of them."""
    powers, weights = [np.empty(0)], [np.empty(0)]
    for seen in seasons:
        if district.name not in seen.season.districts:
            continue
        row = seen.season.districts.index(district.name)
        escaped = seen.escapement[row, district.settings.tower_lag_days :]
        catch, hours = seen.catch[row, : len(escaped)], seen.hours_open[row, : len(escaped)]
        usable = tells_of_fleet(catch, hours, district.capacity_fish) & (escaped > 0)
        spared = escaped[usable] / (1 - district.management.stay_share)
        powers.append(np.log1p(catch[usable] / spared) / hours[usable])
        weights.append(catch[usable] + spared)
    power, weight = np.concatenate(powers), np.concatenate(weights)
    if len(power) < FEWEST_OPEN_DAYS:
        return None
    return float(np.quantile(power, 0.5, weights=weight, method="inverted_cdf"))


def tells_of_fleet(catch: Floats, hours: Floats, capacity_fish: Floats | float) -> Flags:
    """The days whose catch was set by the hours fished and the fish present, and nothing else."""
    return (hours > 0) & (catch > 0) & (catch < FULL_PLANTS * capacity_fish)


def spared_per_catch(hours: float, fishing_power_per_hour: float) -> float:
    """The fish left in a district for each one caught."""
    return 1 / math.expm1(fishing_power_per_hour * hours)
