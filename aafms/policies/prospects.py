"""Draws of the rest of the season, and what a calendar of fishing hours would make of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aafms.policies.districts import ManagedDistrict
from aafms.policies.fleet import fishing_power, tells_of_fleet
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations
from aafms.season.openings import harvest_share
from aafms.season.outlook import draw_outlook, usual_shares

POWER_LOG_SD = 0.15  # of the fleet's power over the rest of the season
DAILY_POWER_LOG_SD = 0.2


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
        catch = harvest_share(hours[:, :, None], self.power_per_hour)
        spared = self.arrivals.copy()
        lingering = self.lingering
        for day_catch, present in zip(catch, spared, strict=True):  # both are filled in place
            present += lingering
            day_catch *= present
            np.minimum(day_catch, capacity, out=day_catch)
            present -= day_catch
            lingering = present * stay_share
        spared[:-1] *= 1 - stay_share  # on the season's last day none stays behind
        return Projection(catch, spared)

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
    estimate: Estimate,
    seen: Observations,
    calibration: Calibration,
    draws: int,
) -> Prospects:
    """The same evening always gives the same draws."""
    rng = np.random.default_rng(seen.today)
    outlook = draw_outlook(estimate, seen, calibration, draws, rng)
    power = np.array([fishing_power(one, seen) for one in districts])
    stay_share = np.array([[one.management.stay_share] for one in districts])
    in_transit, left_today = _in_transit(
        districts, outlook.past_fleet.T, seen, calibration, power, rng
    )
    # The outlook dates a fish by the day it is caught or leaves, so it holds the lingerers too.
    arrivals = np.ascontiguousarray(outlook.arrivals[:, :, seen.today + 1 :].T)
    to_come = arrivals.sum(axis=0)
    lingering = np.minimum(left_today * stay_share / (1 - stay_share), to_come)
    arrivals *= 1 - lingering / np.maximum(to_come, 1)
    return Prospects(
        districts,
        seen.today,
        counted=seen.district_counted.sum(axis=1) - np.nansum(seen.catch, axis=1),
        in_transit=in_transit,
        lingering=lingering,
        arrivals=arrivals,
        power_per_hour=power[:, None] * rng.lognormal(0, POWER_LOG_SD, to_come.shape),
    )


def _in_transit(
    districts: Sequence[ManagedDistrict],
    past_fleet: Floats,
    seen: Observations,
    calibration: Calibration,
    power_per_hour: Floats,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """(district, draw) twice: the escapement that no tower has counted, and today's part of it.

    A day's catch and hours tell how many fish got by. For other days the outlook's guess stands.
    """
    inshore = inshore_run(seen)
    uncounted_share = inshore.uncounted_share[:, : seen.today + 1]
    days = np.union1d(np.flatnonzero(uncounted_share.any(axis=0)), [seen.today])
    weight = uncounted_share[:, days] * usual_shares(calibration, seen.season)[:, days]
    weight /= np.maximum(weight.sum(axis=1, keepdims=True), 1e-300)
    escaped = weight[:, :, None] * past_fleet[:, None, :]

    catch, hours = seen.catch[:, days], seen.hours_open[:, days]
    capacity = np.array([[one.capacity_fish] for one in districts])
    row, column = np.nonzero(tells_of_fleet(catch, hours, capacity) & (weight > 0))
    leaving_share = np.array([1 - one.management.stay_share for one in districts])
    luck = rng.lognormal(0, DAILY_POWER_LOG_SD, (len(row), past_fleet.shape[1]))
    taken = harvest_share(hours[row, column, None], power_per_hour[row, None] * luck)
    implied = (leaving_share[row] * catch[row, column])[:, None] * (1 - taken) / taken
    counted_in_part = inshore.counted[:, days] - catch
    escaped[row, column] = np.maximum(implied - counted_in_part[row, column, None], 0)
    return escaped.sum(axis=1), escaped[:, -1]
