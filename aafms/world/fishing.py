"""The districts and towers: what fishing periods make of the fish that arrive."""

import math
from dataclasses import dataclass

import numpy as np
import simpy

from aafms.season.arrays import Floats
from aafms.season.loop import FLEET_HOUR, TOWER_HOUR, Office, Process, wait_until
from aafms.season.management import DEFAULT_FISHING_POWER_PER_HOUR
from aafms.season.observations import Season
from aafms.season.openings import harvest_share
from aafms.world.clerk import Clerk


@dataclass(frozen=True)
class Harvest:
    """What became of the fish. Every array is (district, day)."""

    hours_open: Floats
    catch: Floats
    past_fleet: Floats
    """Fish that escaped, dated as they left the district."""
    escapement: Floats
    """The same fish, dated at the tower."""


class Inshore:
    """A source for the season loop that fishes any given `arrivals`, (district, day).

    Each day `stay_share` (one figure, or one a district) of the fish that the fleet leaves stay in
    the district. `effort`, (district, day), scales the fishing power. Without a `clerk`, reports
    are prompt and right. The last day counts every fish still on its way, so none is lost.
    """

    def __init__(
        self,
        season: Season,
        arrivals: Floats,
        stay_share: Floats | float,
        effort: Floats | float = 1.0,
        clerk: Clerk | None = None,
    ) -> None:
        fishery = season.fishery
        managed = [
            fishery.management.overridden_by(one.management) for one in fishery.districts.values()
        ] or [fishery.management]
        power = [[one.fishing_power_per_hour or DEFAULT_FISHING_POWER_PER_HOUR] for one in managed]
        self._season = season
        self._arrivals = arrivals
        self._stay_share = stay_share
        self._power = np.array(power) * effort * np.ones_like(arrivals)
        self._capacity = np.array([one.daily_capacity_fish or math.inf for one in managed])
        self.clerk = clerk or Clerk(season.districts)
        self.harvest = Harvest(*np.zeros((4, *arrivals.shape)))

    def processes(self, env: simpy.Environment, office: Office) -> list[Process]:
        return [self._fleet(env, office), self._towers(env, office)]

    def least_escapement(self) -> Floats:
        """(district,): what would escape a fleet that fished round the clock all season."""
        present, escaped = np.zeros((2, len(self._arrivals)))
        for day in range(self._season.calendar.n_days):
            _, leaving, present = self._fish(day, present, 24)
            escaped += leaving
        return np.asarray(escaped)

    def _fish(
        self, day: int, lingering: Floats, hours: Floats | float
    ) -> tuple[Floats, Floats, Floats]:
        """Each district's catch on that day, its fish leaving for the river, and those staying."""
        present = lingering + self._arrivals[:, day]
        within_reach = present * harvest_share(hours, self._power[:, day])
        catch = np.floor(np.minimum(within_reach, self._capacity))
        spared = present - catch
        is_last = day == self._season.calendar.n_days - 1
        staying = np.floor(spared * (0 if is_last else self._stay_share))
        return catch, spared - staying, staying

    def _fleet(self, env: simpy.Environment, office: Office) -> Process:
        harvest = self.harvest
        row_of = {name: row for row, name in enumerate(self._season.districts)}
        present = np.zeros(len(row_of))
        for day in range(self._season.calendar.n_days):
            yield wait_until(env, day, FLEET_HOUR)
            hours = harvest.hours_open[:, day]
            for opening in office.openings_on(day):
                row = row_of[opening.district]
                hours[row] = min(24, hours[row] + opening.hours)
            catch, leaving, present = self._fish(day, present, hours)
            harvest.catch[:, day], harvest.past_fleet[:, day] = catch, leaving

    def _towers(self, env: simpy.Environment, office: Office) -> Process:
        harvest, last_day = self.harvest, self._season.calendar.n_days - 1
        rows = np.arange(len(self._season.districts))
        lag_days = np.array(self._season.tower_lag_days)
        tower_days = np.minimum(np.arange(last_day + 1)[:, None] + lag_days, last_day)
        for day in range(last_day + 1):
            yield wait_until(env, day, TOWER_HOUR)
            harvest.escapement[rows, tower_days[day]] += harvest.past_fleet[:, day]
            figures = (harvest.catch, harvest.escapement, harvest.hours_open)
            self.clerk.report(office, day, *(array[:, day].tolist() for array in figures))
