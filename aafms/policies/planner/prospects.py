"""Draws of the rest of the season, and what a calendar of fishing hours would make of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import ManagedDistrict
from aafms.policies.planner.district_runs import DistrictRuns
from aafms.policies.planner.fleet import fishing_power
from aafms.policies.planner.in_transit import Passage
from aafms.season.arrays import Floats
from aafms.season.estimate import Estimate, Interval
from aafms.season.observations import Observations
from aafms.season.openings import harvest_share

POWER_LOG_SD = 0.15  # of the fleet's power over the rest of the season


class Projection(NamedTuple):
    """Each array is (day to come, district, draw)."""

    catch: Floats
    escapement: Floats
    """Dated as it leaves the district."""


@dataclass(frozen=True)
class Prospects:
    """Where each district stands on the evening of `today`, and the fish to come."""

    districts: Sequence[ManagedDistrict]
    today: int
    counted: Floats
    """(district,): escapement counted at the towers."""
    in_transit: Floats
    """(district, draw): past the fleet, but not counted."""
    lingering: Floats
    """(district, draw): still in the district."""
    arrivals: Floats
    """(day to come, district, draw)."""
    power_per_hour: Floats
    """(district, draw)."""

    def project(self, hours: Floats) -> Projection:
        """Fish `hours`, which are (day to come, district)."""
        capacity, stay_share = self._capacity_and_stay_share
        rates = harvest_share(np.ascontiguousarray(hours)[:, :, None], self.power_per_hour)
        catch, escapement, lingering = np.empty_like(rates), np.empty_like(rates), self.lingering
        for day, arrived in enumerate(self.arrivals):
            catch[day], escapement[day], lingering = catch_and_linger(
                lingering + arrived, rates[day], capacity, stay_share
            )
        escapement[-1] += lingering  # on the season's last day none stays behind
        return Projection(catch, escapement)

    def final_escapement(self, projection: Projection) -> Floats:
        """(district, draw)."""
        final: Floats = self.counted[:, None] + self.in_transit + projection.escapement.sum(axis=0)
        return final

    @cached_property
    def _capacity_and_stay_share(self) -> Floats:
        """Each is (district, draw), since the daily loop runs faster without broadcasting."""
        pairs = np.array([(one.capacity_fish, one.management.stay_share) for one in self.districts])
        return pairs.T[:, :, None].repeat(self.lingering.shape[1], axis=2)


def draw_prospects(
    districts: Sequence[ManagedDistrict],
    runs: DistrictRuns,
    estimate: Estimate,
    seen: Observations,
    draws: int,
) -> Prospects:
    """The same evening always gives the same draws."""
    rng = np.random.default_rng(seen.today)
    power = np.array([fishing_power(one, seen) for one in districts])
    passage = Passage(districts, seen, power)
    first_day = passage.first_uncounted_day
    arrivals = runs.draw(estimate, *passage.arrivals(), first_day, draws, rng)
    so_far, to_come = np.split(arrivals, [seen.today + 1 - first_day])
    in_transit, lingering = passage.draw_in_transit(so_far, rng)
    to_come *= _within_estimate(estimate.total, seen.counted, in_transit + lingering, to_come)
    power_per_hour = power[:, None] * rng.lognormal(0, POWER_LOG_SD, lingering.shape)
    return Prospects(
        districts, seen.today, passage.counted, in_transit, lingering, to_come, power_per_hour
    )


def _within_estimate(total: Interval, counted: float, uncounted: Floats, to_come: Floats) -> float:
    """The factor on the fish to come that keeps the districts' sum under the rule's 90% point.

    It never adds fish: a hopeful rule's missing millions would all fall to the latest districts.
    """
    room = (total.p90 or total.median) - counted - uncounted.sum(axis=0).mean()
    return min(max(float(room / max(to_come.sum(axis=(0, 1)).mean(), 1)), 0), 1)
