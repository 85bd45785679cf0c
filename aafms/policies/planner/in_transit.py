"""The fish that have passed the fleet but not yet the towers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import ManagedDistrict, capacity_and_stay_share
from aafms.policies.planner.fleet import DAILY_POWER_LOG_SD, effective_hours, tells_of_fleet
from aafms.season.arrays import Floats
from aafms.season.inshore import at_district
from aafms.season.observations import Observations
from aafms.season.openings import harvest_share

UNKNOWN_HOURS_LOG_SD = 1.0  # of the share spared on a day whose hours were not reported
LEAST_SPARED_SHARE = 0.01


class InTransit(NamedTuple):
    """Draws of the fish that the fleet has spared and no tower has counted."""

    escaped: Floats
    """(day so far, district, draw), dated as they left the district."""
    lingering: Floats
    """(district, draw): still in the district."""


def draw_in_transit(
    districts: Sequence[ManagedDistrict],
    seen: Observations,
    arrivals: Floats,
    power_per_hour: Floats,
    hours_exponent: Floats,
    rng: np.random.Generator,
) -> InTransit:
    """Fish the days that are not counted yet. `arrivals` are (day so far, district, draw)."""
    capacity, stay_share = capacity_and_stay_share(districts)[..., None]
    # A day's count is only part of its escapement while one of the district's towers is silent.
    at_tower = np.array([seen.district_counted - np.nan_to_num(seen.catch), seen.escapement])
    counted, escapement = np.maximum(at_district(at_tower, seen.season.tower_lag_days), 0)
    catch, hours, counted, spared = (
        figures.T[: len(arrivals), :, None]
        for figures in (seen.catch, seen.hours_open, counted, escapement / (1 - stay_share))
    )
    hours = effective_hours(hours, hours_exponent)
    usual_share = _usual_spared_share(catch, spared)
    escaped, lingering = np.zeros_like(arrivals), np.zeros(arrivals.shape[1:])
    for day, arrived in enumerate(arrivals):
        left, uncounted = spared[day], np.isnan(spared[day])
        if uncounted.any():
            present, luck = lingering + arrived, rng.standard_normal(arrived.shape)
            taken = harvest_share(hours[day], power_per_hour * np.exp(DAILY_POWER_LOG_SD * luck))
            usual = np.minimum(usual_share * np.exp(UNKNOWN_HOURS_LOG_SD * luck), 1)
            guess = _spared(present, catch[day], hours[day], taken, usual, capacity)
            left = np.where(uncounted, guess, left)
        _, escaped[day], lingering = catch_and_linger(left, 0, 0, stay_share)
    return InTransit(np.fmax(escaped - counted, 0) * np.isnan(spared), lingering + 0 * arrived)


def _spared(
    present: Floats, catch: Floats, hours: Floats, taken: Floats, usual: Floats, capacity: Floats
) -> Floats:
    """(district, draw): the fish that the fleet left, from what is known of one day's fishing."""
    # What the catch implies is a floor when it filled the processors, and else the answer.
    implied = np.where((catch > 0) & (hours > 0), catch * (1 - taken) / taken.clip(1e-9), 0)
    by_share = present * np.where(np.isnan(hours), usual, 1 - taken)
    by_catch = np.maximum(present - catch, implied)
    untold = np.where(np.isfinite(catch + hours) | (catch <= 0), by_catch, by_share)
    return np.where(tells_of_fleet(catch, hours, capacity), implied, untold)


def _usual_spared_share(catch: Floats, spared: Floats) -> Floats:
    """(district, 1): on open days, each weighing twice the last. With none to go by, a half."""
    known = (catch > 0) & np.isfinite(spared)
    share = np.divide(spared + 1, spared + catch + 2, out=np.ones_like(catch), where=known)
    weight = known * 2.0 ** np.arange(len(catch))[:, None, None]
    logs = np.log(2 * np.maximum(share, LEAST_SPARED_SHARE))
    return np.asarray(np.exp((logs * weight).sum(axis=0) / weight.sum(axis=0).clip(1)) / 2)
