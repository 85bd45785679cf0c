"""The districts' season: tides bring fish, periods open and close, and each midnight is counted."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import simpy

from aafms.season.arrays import Floats
from aafms.season.loop import Office, Process
from aafms.season.management import DEFAULT_FISHING_POWER_PER_HOUR
from aafms.season.observations import Season
from aafms.world.draws.tides import Tides, cohorts_on
from aafms.world.processes.clerk import Clerk
from aafms.world.processes.district import District
from aafms.world.processes.events import EventLog
from aafms.world.processes.fleet import Fleet
from aafms.world.processes.processors import Plants
from aafms.world.processes.towers import Rivers
from aafms.world.scenario import Processors, Towers

_ROUNDING = 1e-6  # of a fish, which sums of fractions may fall short by

Turn = tuple[float, list[float] | None]
"""The hour of a low water with each district's new cohort, or of a high water with None."""


@dataclass(frozen=True)
class Bay:
    """All that is settled about the districts before the manager acts."""

    season: Season
    arrivals: Floats
    """(district, day): whole fish."""
    tides: Tides
    effort: Floats
    """(district, day): the fleet's fishing power, over the one that the manager is told."""
    stay_share: float
    processors: Processors
    towers: Towers

    @cached_property
    def turns(self) -> list[Turn]:
        """The season's turns of the tide, in order."""
        n_days = self.season.calendar.n_days
        lows = self.tides.low_waters(n_days)
        turns: list[Turn] = [(hour, None) for hour in self.tides.high_waters(n_days).tolist()]
        turns += zip(lows.tolist(), cohorts_on(lows, self.arrivals).tolist(), strict=True)
        return sorted(turns)

    @cached_property
    def capacities_fish(self) -> list[float]:
        """The most that buyers take from each district in a day."""
        fishery = self.season.fishery
        return [
            fishery.management.overridden_by(one.management).daily_capacity_fish or math.inf
            for one in fishery.districts.values()
        ]

    @cached_property
    def _powers_per_hour(self) -> list[list[float]]:
        fishery = self.season.fishery
        told = [
            fishery.management.overridden_by(one.management).fishing_power_per_hour
            or DEFAULT_FISHING_POWER_PER_HOUR
            for one in fishery.districts.values()
        ]
        powers: list[list[float]] = (np.array(told)[:, None] * self.effort).tolist()
        return powers

    def empty_districts(self) -> list[District]:
        """The districts as the season starts."""
        settings = self.season.districts, self._powers_per_hour, self.capacities_fish
        return [District(*own, self.stay_share) for own in zip(*settings, strict=True)]


@dataclass(frozen=True)
class Harvest:
    """What became of the fish. Every array is (district, day), and fish are whole."""

    hours_open: Floats
    catch: Floats
    past_fleet: Floats
    """Fish that escaped, dated as they left the district."""
    escapement: Floats
    """The same fish, dated at the tower."""


class Inshore:
    """Plays the districts' season once. Its last day counts every fish still on its way."""

    def __init__(self, bay: Bay, log: EventLog | None = None) -> None:
        self._bay, self._log = bay, log
        self._districts = bay.empty_districts()
        self._days: list[list[tuple[float, float, float, float]]] = []

    def processes(self, env: simpy.Environment, office: Office, clerk: Clerk) -> list[Process]:
        """The tide, the fleet, the plants and the towers."""
        bay, season = self._bay, self._bay.season
        plants = self._plants(env)
        rivers = Rivers(season.tower_lag_days, bay.towers.delay_cv, season.calendar.n_days)
        return [
            self._tide(env, plants, rivers),
            Fleet(env, self._districts, self._log).fish(office),
            plants.buy_from(self._districts),
            self._midnights(env, rivers, clerk),
        ]

    @property
    def harvest(self) -> Harvest:
        """Of the days played so far."""
        return Harvest(*np.array(self._days, dtype=float).T)

    def least_escapement(self) -> Floats:
        """(district,): what would escape if every district were open all season.

        This plays the season in place of `processes`, with no towers and no reports.
        """
        env, districts = simpy.Environment(), self._districts
        plants = self._plants(env)
        env.process(self._tide(env, plants))
        env.process(plants.buy_from(districts))
        env.run(env.process(self._round_the_clock(env)))
        caught = np.floor([district.catch + _ROUNDING for district in districts])
        return np.asarray(self._bay.arrivals.sum(axis=1) - caught)

    def _plants(self, env: simpy.Environment) -> Plants:
        settings = self._bay.processors
        daily_fish = settings.capacity_factor * sum(self._bay.capacities_fish)
        return Plants(env, daily_fish, settings.backlog_days, self._log)

    def _round_the_clock(self, env: simpy.Environment) -> Process:
        for district in self._districts:
            district.open(0)
        for day in range(self._bay.season.calendar.n_days):
            for district in self._districts:
                district.start_day(day)
            yield env.timeout(24)
            for district in self._districts:
                district.fish_until(env.now)

    def _tide(
        self, env: simpy.Environment, plants: Plants, rivers: Rivers | None = None
    ) -> Process:
        """Fish enter as the flood starts and leave at its top. Boats deliver at every slack."""
        districts, log, delivered = self._districts, self._log, 0.0
        for hour, cohorts in self._bay.turns:
            yield env.timeout(hour - env.now)
            if cohorts:
                for district, fish in zip(districts, cohorts, strict=True):
                    district.low_water(hour, fish)
                if log:
                    self._note_turn(log, env, "low water", "fish enter", cohorts)
            else:
                leaving = [district.high_water(hour) for district in districts]
                if rivers:
                    rivers.enter(hour, leaving)
                if log:
                    self._note_turn(log, env, "high water", "fish go upriver", leaving)
            caught = sum([district.catch for district in districts])
            if caught > delivered:
                plants.take(caught - delivered)
                if log:
                    log.note(env, "fleet", "delivers", fish=caught - delivered)
                delivered = caught

    def _note_turn(
        self, log: EventLog, env: simpy.Environment, turn: str, move: str, cohorts: list[float]
    ) -> None:
        log.note(env, "tide", turn)
        for district, fish in zip(self._districts, cohorts, strict=True):
            if round(fish):
                log.note(env, "tide", move, district.name, fish)

    def _midnights(self, env: simpy.Environment, rivers: Rivers, clerk: Clerk) -> Process:
        """Each day's figures are the rise in the season's running sums, in whole fish."""
        last_day = self._bay.season.calendar.n_days - 1
        runs = self._bay.arrivals.sum(axis=1).tolist()
        passed = np.zeros(len(runs))
        sums = [(0.0, 0.0, 0.0)] * len(runs)
        for day in range(last_day + 1):
            yield env.timeout(24)
            passed += rivers.count(day)
            now, today, figures = env.now, [], {}
            for row, counted in enumerate((passed + _ROUNDING).tolist()):
                district = self._districts[row]
                district.fish_until(now)
                hours = round(3600 * district.hours_today) / 3600
                caught = (district.catch + _ROUNDING) // 1
                if day < last_day:
                    escaped, counted = (district.escaped + _ROUNDING) // 1, counted // 1
                    district.start_day(day + 1)
                else:
                    escaped = counted = max(runs[row] - caught, sums[row][2])
                had_caught, had_escaped, had_counted = sums[row]
                sums[row] = caught, escaped, counted
                catch, count = caught - had_caught, counted - had_counted
                today.append((hours, catch, escaped - had_escaped, count))
                figures[district.name] = catch, count, hours
                if self._log and count:
                    self._log.note(env, "tower", "counts the day's fish", district.name, count)
            self._days.append(today)
            clerk.report_counts(day, figures)
