"""The test boat's day on the transect, and the weather that interrupts it."""

import math
from collections.abc import Iterable

import simpy

from aafms.season.loop import BOAT_HOUR, Process, wait_until
from aafms.season.reports import IndexReport
from aafms.world.draws.sets import Sets
from aafms.world.draws.storms import Storm
from aafms.world.processes.clerk import Clerk
from aafms.world.processes.events import EventLog

TRANSECT_HOURS = 12  # to steam to every station and set there


class TestBoat:
    """Sails each calm morning, and fishes the stations outward one day and inward the next."""

    __test__ = False  # for pytest, which takes the name for one of its own

    def __init__(
        self, env: simpy.Environment, sets: Sets, clerk: Clerk, log: EventLog | None
    ) -> None:
        self._env, self._sets, self._clerk, self._log = env, sets, clerk, log
        self._is_stormy = False
        self._at_sea: simpy.Process | None = None

    def weather(self, storms: Iterable[Storm]) -> Process:
        """Storms come and go. One that finds the boat at sea sends it home."""
        for storm in storms:
            yield wait_until(self._env, 0, storm.start)
            self._is_stormy = True
            self._note("weather", "storm begins")
            if self._at_sea is not None:
                self._at_sea.interrupt()
            yield wait_until(self._env, 0, storm.end)
            self._is_stormy = False
            self._note("weather", "storm ends")

    def fish(self, days: Iterable[int]) -> Process:
        """The boat's season. It reports each day's sets when that day's work ends."""
        for day in days:
            yield wait_until(self._env, day, BOAT_HOUR)
            if self._is_stormy:
                self._note("boat", "stays in port")
                continue
            self._note("boat", "sails")
            made: list[IndexReport] = []
            self._at_sea = self._env.active_process
            try:
                yield from self._transect(day, made)
                self._note("boat", "finishes")
            except simpy.Interrupt:
                self._note("boat", "runs for shelter")
            self._at_sea = None
            self._clerk.report_sets(day, made)

    def _transect(self, day: int, made: list[IndexReport]) -> Process:
        sets = self._sets
        fish, weights_kg = sets.fish[day].tolist(), sets.mean_weight_kg[day].tolist()
        stops = list(zip(sets.stations, fish, weights_kg, strict=True))
        for station, caught, weight_kg in reversed(stops) if day % 2 else stops:
            yield self._env.timeout(TRANSECT_HOURS / len(stops))
            if math.isnan(caught):
                self._note("boat", "skips a station", station)
            else:
                self._note("boat", "hauls a set", station, caught)
                made.append(IndexReport(day, caught, station, weight_kg if caught else None))

    def _note(self, process: str, event: str, place: str = "", fish: float | None = None) -> None:
        if self._log:
            self._log.note(self._env, process, event, place, fish)
