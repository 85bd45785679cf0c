"""Draws of the rest of the season, and what a calendar of fishing hours would make of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import ManagedDistrict, capacity_and_stay_share
from aafms.policies.planner.fleet import fishing_power
from aafms.policies.planner.in_transit import draw_in_transit
from aafms.policies.planner.rivers import River, draw_rivers
from aafms.season.arrays import Floats
from aafms.season.estimate import Estimate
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
    rivers: Mapping[tuple[str, str], River] = field(default_factory=dict)
    """By district and river."""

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
        return capacity_and_stay_share(self.districts)[..., None].repeat(len(self.lingering.T), 2)


def draw_prospects(
    districts: Sequence[ManagedDistrict],
    estimate: Estimate,
    seen: Observations,
    draws: int,
    with_rivers: bool = False,
) -> Prospects:
    """Take seasons from the estimate's ensemble. The same evening always gives the same draws."""
    if (ensemble := estimate.ensemble) is None:
        raise ValueError("the estimate has no ensemble of seasons to plan on")
    rng = np.random.default_rng(seen.today)
    power = np.array([[fishing_power(one, seen)] for one in districts])
    so_far, to_come = np.split(ensemble.arrivals(draws), [seen.today + 1])
    escaped, lingering = draw_in_transit(districts, seen, so_far, power, rng)
    # The ensemble dates a fish by its catch or its escape, so it has the lingering ones to come.
    to_come = to_come * np.maximum(1 - lingering / (to_come.sum(axis=0) + 1e-9), 0)
    return Prospects(
        districts,
        seen.today,
        counted=(seen.district_counted - np.nan_to_num(seen.catch)).sum(axis=1),
        in_transit=escaped.sum(axis=0),
        lingering=lingering,
        arrivals=to_come,
        power_per_hour=power * rng.lognormal(0, POWER_LOG_SD, lingering.shape),
        rivers=draw_rivers(ensemble.river_shares(draws), escaped, seen) if with_rivers else {},
    )
