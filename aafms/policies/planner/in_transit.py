"""What the reports say of each day's fish in a district, before the towers have counted them."""

from collections.abc import Sequence

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import ManagedDistrict
from aafms.policies.planner.fleet import DAILY_POWER_LOG_SD, tells_of_fleet
from aafms.season.arrays import Floats
from aafms.season.observations import Observations
from aafms.season.openings import harvest_share

RECENT_HALF_LIFE_DAYS = 1
UNKNOWN_HOURS_LOG_SD = 1.0  # of the share spared on a day whose hours were not reported
LEAST_SPARED_SHARE = 0.01
COUNTED_LOG_SD, INFERRED_LOG_SD = 0.1, 0.3  # of a day's arrivals


class Passage:
    """Arrays are (district, day) through today, dated at the district, with NaN for unknown."""

    def __init__(
        self, districts: Sequence[ManagedDistrict], seen: Observations, power_per_hour: Floats
    ) -> None:
        so_far = slice(seen.today + 1)
        self._stay_share = np.array([[one.management.stay_share] for one in districts])
        self._power = power_per_hour[:, None]
        self._catch, self._hours = np.maximum(seen.catch[:, so_far], 0), seen.hours_open[:, so_far]
        capacity = np.array([[one.capacity_fish] for one in districts])
        self._catch_tells = tells_of_fleet(self._catch, self._hours, capacity)

        at_tower = seen.district_counted - np.nan_to_num(seen.catch)
        self.counted: Floats = at_tower.sum(axis=1)
        self._counted_by_day = np.zeros_like(self._catch)  # in part, where one tower was silent
        self._spared = np.full_like(self._catch, np.nan)
        for row, district in enumerate(districts):
            tower_days = slice(district.settings.tower_lag_days, seen.today + 1)
            n_days = len(at_tower[row, tower_days])
            self._counted_by_day[row, :n_days] = at_tower[row, tower_days]
            self._spared[row, :n_days] = seen.escapement[row, tower_days]
        self._spared = np.maximum(self._spared, 0) / (1 - self._stay_share)
        self._uncounted = np.isnan(self._spared)
        uncounted_days = np.flatnonzero(self._uncounted.any(axis=0))
        self.first_uncounted_day = int(uncounted_days[0]) if len(uncounted_days) else seen.today

    def arrivals(self) -> tuple[Floats, Floats]:
        """The fish that arrived each day, where anything tells, and the log sd of that figure."""
        catch, stay_share = self._catch, self._stay_share
        taken = harvest_share(np.where(self._catch_tells, self._hours, np.nan), self._power)
        spared = np.where(self._uncounted, catch * (1 - taken) / taken, self._spared)
        guessed = self._uncounted & np.isnan(self._hours) & (catch > 0)
        if guessed.any():
            spared = np.where(guessed, self._recent_mean(self._spared), spared)
        present = catch + spared
        arrived = present - stay_share * _day_before(spared)
        # Without yesterday's fish, take it that as many arrived then as now.
        steady = (present + stay_share * _day_before(catch)) / (1 + stay_share)
        fish = np.maximum(np.where(np.isnan(arrived), steady, arrived), present / 4)
        fish[np.fmax(self._spared, 0).cumsum(axis=1) == 0] = np.nan  # no tower is running yet
        return fish, np.where(self._uncounted, INFERRED_LOG_SD, COUNTED_LOG_SD)

    def draw_in_transit(self, arrivals: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """(district, draw) twice: fish that have left uncounted, and fish still in the district.

        `arrivals` are draws, (day, district, draw), from `first_uncounted_day` through today.
        """
        first = self.first_uncounted_day

        def by_day(array: Floats) -> Floats:
            return array.T[first:, :, None]

        catch, hours = by_day(self._catch), by_day(self._hours)
        luck = rng.standard_normal(arrivals.shape)
        taken = harvest_share(hours, self._power * np.exp(DAILY_POWER_LOG_SD * luck))
        # What the catch implies is a floor when it filled the processors, and else the answer.
        implied = np.where((catch > 0) & (hours > 0), catch * (1 - taken) / taken.clip(1e-9), 0)
        known = np.where(self._uncounted.T[first:, :, None], implied, by_day(self._spared))
        is_known = (self._catch_tells | ~self._uncounted).T[first:, :, None]
        # On other days the fish present lose the catch if hours and catch are both reported, and
        # else a share of themselves.
        reported = np.isfinite(catch + hours) | (catch == 0)
        lost_fish, spared_share = np.where(reported, catch, 0), np.ones_like(arrivals)
        if not reported.all():
            usual = np.minimum(self._usual_spared_share() * np.exp(UNKNOWN_HOURS_LOG_SD * luck), 1)
            spared_share = np.where(reported, 1, np.where(np.isnan(hours), usual, 1 - taken))

        escapement = np.empty_like(arrivals)
        lingering = self._stay_share * _day_before(self._spared)[:, first, None]
        for day, arrived in enumerate(arrivals):
            left = (lingering + arrived) * spared_share[day] - lost_fish[day]
            spared = np.where(is_known[day], known[day], np.maximum(left, known[day]))
            _, escapement[day], lingering = catch_and_linger(spared, 0, 0, self._stay_share)
        uncounted = escapement - by_day(self._counted_by_day)
        return np.maximum(uncounted, 0).sum(axis=0), lingering

    def _usual_spared_share(self) -> Floats:
        """(district, 1): on recent open days. With none to go by, a half."""
        spared = np.where(self._catch > 0, self._spared, np.nan)
        share = np.maximum((spared + 1) / (spared + self._catch + 2), LEAST_SPARED_SHARE)
        return np.exp(self._recent_mean(np.log(2 * share))) / 2

    def _recent_mean(self, fish: Floats) -> Floats:
        """(district, 1): 0 where no day is known."""
        weight = np.isfinite(fish) * 2 ** (np.arange(fish.shape[1]) / RECENT_HALF_LIFE_DAYS)
        total: Floats = np.nansum(fish * weight, axis=1, keepdims=True)
        return np.asarray(total / np.maximum(weight.sum(axis=1, keepdims=True), 1))


def _day_before(fish: Floats) -> Floats:
    return np.concatenate([np.zeros((len(fish), 1)), fish[:, :-1]], axis=1)
