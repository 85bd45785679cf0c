"""The processing plants, which all the districts share."""

from collections.abc import Sequence

import simpy

from aafms.season.loop import Process
from aafms.world.processes.district import District
from aafms.world.processes.events import EventLog

RESUMING_SHARE = 0.5  # of the longest backlog


class Plants:
    """Work through their backlog at a steady rate, and stop buying when it grows too long."""

    def __init__(
        self,
        env: simpy.Environment,
        daily_fish: float,
        backlog_days: float,
        log: EventLog | None,
    ) -> None:
        self._env, self._log = env, log
        self._fish_per_hour = daily_fish / 24
        self._longest_backlog_hours = 24 * backlog_days
        self._busy_until = 0.0
        self._swamped = env.event()

    def take(self, fish: float) -> None:
        """A delivery joins the backlog."""
        now = self._env.now
        self._busy_until = max(self._busy_until, now) + fish / self._fish_per_hour
        if self._busy_until - now > self._longest_backlog_hours and not self._swamped.triggered:
            self._swamped.succeed()

    def buy_from(self, districts: Sequence[District]) -> Process:
        """While buying is suspended nobody fishes, even in a district that is open."""
        while True:
            yield self._swamped
            self._set_buying(districts, False)
            resumes = self._busy_until - RESUMING_SHARE * self._longest_backlog_hours
            yield self._env.timeout(resumes - self._env.now)
            self._swamped = self._env.event()
            self._set_buying(districts, True)

    def _set_buying(self, districts: Sequence[District], is_buying: bool) -> None:
        for district in districts:
            district.fish_until(self._env.now)
            district.has_buyers = is_buying
        if self._log:
            backlog = (self._busy_until - self._env.now) * self._fish_per_hour
            event = "resume buying" if is_buying else "suspend buying"
            self._log.note(self._env, "processors", event, fish=backlog)
