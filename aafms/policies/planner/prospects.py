"""Draws of the rest of the season, and what a calendar of fishing hours would make of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import ManagedDistrict, capacity_and_stay_share
from aafms.policies.planner.fleet import Fleet, effective_hours, learn_fleet
from aafms.policies.planner.in_transit import draw_in_transit
from aafms.policies.planner.rivers import River, draw_rivers
from aafms.season.arrays import Floats
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations
from aafms.season.openings import harvest_share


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
    fleets: Sequence[Fleet]
    rivers: Mapping[tuple[str, str], River] = field(default_factory=dict)
    """By district and river."""

    def project(self, hours: Floats) -> Projection:
        """Fish `hours`, which are (day to come, district)."""
        capacity, stay_share = self._capacity_and_stay_share
        hours = effective_hours(hours, np.array([one.hours_exponent for one in self.fleets]))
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

    def binding_chances(self, projection: Projection) -> Iterator[tuple[int, str, float]]:
        """Each binding river's district row, name, and chance of ending below its lower goal."""
        for row, district in enumerate(self.districts):
            for name, goal in district.binding_goals.items():
                if river := self.rivers.get((district.name, name)):
                    yield (
                        row,
                        name,
                        float(np.mean(river.final(projection.escapement[:, row]) < goal)),
                    )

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
    past: Sequence[Observations] = (),
) -> Prospects:
    """Take seasons from the estimate's ensemble. The same evening always gives the same draws.

    The hours of `past` seasons tell of the fleet, as this season's do.
    """
    if (ensemble := estimate.ensemble) is None:
        raise ValueError("the estimate has no ensemble of seasons to plan on")
    rng = np.random.default_rng(seen.today)
    fleets = [learn_fleet(one, [*past, seen]) for one in districts]
    median, log_sd, spell_log_sd, exponent, _ = np.transpose(fleets)[..., None]
    power = median * np.exp(log_sd * rng.standard_normal((len(districts), draws)))
    so_far, to_come = np.split(ensemble.arrivals(draws), [seen.today + 1])
    escaped, lingering = draw_in_transit(districts, seen, so_far, power, exponent, rng)
    # The ensemble dates a fish by its catch or its escape, so it has the lingering ones to come.
    to_come = to_come * np.maximum(1 - lingering / (to_come.sum(axis=0) + 1e-9), 0)
    with_rivers = with_rivers or any(one.binding_goals for one in districts)
    return Prospects(
        districts,
        seen.today,
        counted=(seen.district_counted - np.nan_to_num(seen.catch)).sum(axis=1),
        in_transit=escaped.sum(axis=0),
        lingering=lingering,
        arrivals=to_come,
        power_per_hour=power * np.exp(spell_log_sd * rng.standard_normal(power.shape)),
        fleets=fleets,
        rivers=draw_rivers(ensemble.river_shares(draws), escaped, seen) if with_rivers else {},
    )
