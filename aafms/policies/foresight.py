"""The ceiling: a manager who is told every day's fish beforehand."""

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import capacity_and_stay_share
from aafms.policies.planner.fleet import Fleet, told_power
from aafms.policies.planner.prospects import Prospects
from aafms.policies.risk import Announcer
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations
from aafms.season.openings import Opening, harvest_share

MARGIN = 1.02  # over the lower goal, because it does not know the fleet's luck on the day


class Foresight:
    """Knows the run, and takes all of it but the lower goal, whatever the aim."""

    needs_estimate = False

    def __init__(self) -> None:
        self._arrivals: Floats | None = None
        self._announcer: Announcer | None = None

    def reveal(self, arrivals: Floats) -> None:
        """Be told the fish that will reach each district: (district, day)."""
        self._arrivals = arrivals

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        if self._arrivals is None:
            raise ValueError("foresight has not been told the run")
        self._announcer = self._announcer or Announcer(seen.season)
        districts, so_far = self._announcer.districts, slice(seen.today + 1)
        power = np.array([told_power(one, seen) for one in districts])
        capacity, stay_share = capacity_and_stay_share(districts)
        taken = harvest_share(np.nan_to_num(seen.hours_open.T[so_far]), power)
        reported = seen.catch.T[so_far]
        rates = np.where(np.isnan(reported), taken, 1)
        most_fish = np.where(np.isnan(reported), capacity, reported)
        escaped, lingering = np.zeros((2, len(districts)))
        for day, arrived in enumerate(self._arrivals.T[so_far]):
            fished = catch_and_linger(lingering + arrived, rates[day], most_fish[day], stay_share)
            escaped, lingering = escaped + fished.escapement, fished.lingering
        prospects = Prospects(
            districts,
            seen.today,
            counted=escaped,
            in_transit=np.zeros((len(districts), 1)),
            lingering=lingering[:, None],
            arrivals=self._arrivals.T[seen.today + 1 :, :, None].astype(float),
            power_per_hour=power[:, None],
            fleets=[*map(Fleet, power)],
        )
        return self._announcer.announce(prospects, [MARGIN * d.goal[0] for d in districts], risk=0)
