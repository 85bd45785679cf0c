"""The fleet, which fishes the periods that the manager announces."""

from collections.abc import Sequence
from typing import cast

import simpy

from aafms.season.loop import Office, Process
from aafms.season.openings import Opening
from aafms.world.processes.district import District
from aafms.world.processes.events import EventLog

_MOMENT_HOURS = 1e-6


class Fleet:
    """Opens and closes each district at the hours announced."""

    def __init__(
        self, env: simpy.Environment, districts: Sequence[District], log: EventLog | None
    ) -> None:
        self._env, self._log = env, log
        self._districts = {district.name: district for district in districts}
        self._caught_at_opening: dict[Opening, float] = {}

    def fish(self, office: Office) -> Process:
        """Listen for announcements all season."""
        announced: dict[tuple[str, int], list[Opening]] = {}
        while True:
            for opening in (yield office.announcement):
                same_day = announced.setdefault((opening.district, opening.day), [])
                period = _after(same_day, opening) if same_day else opening
                if period.hours > 0:
                    same_day.append(period)
                    self._set_alarms(period)

    def _set_alarms(self, period: Opening) -> None:
        # Two timeouts cost half as much as a process, and a season has hundreds of periods.
        env = self._env
        wait_hours = max(0, period.start - env.now)
        simpy.Timeout(env, wait_hours, period).callbacks.append(self._open)
        simpy.Timeout(env, wait_hours + period.hours, period).callbacks.append(self._close)

    def _open(self, alarm: simpy.Event) -> None:
        period = cast(Opening, alarm.value)
        district = self._districts[period.district]
        district.open(self._env.now)
        if self._log:
            self._caught_at_opening[period] = district.catch
            self._log.note(self._env, "fleet", "period opens", district.name)

    def _close(self, alarm: simpy.Event) -> None:
        period = cast(Opening, alarm.value)
        district = self._districts[period.district]
        district.close(self._env.now)
        if self._log:
            catch = district.catch - self._caught_at_opening[period]
            self._log.note(self._env, "fleet", "period closes", district.name, catch)


def _after(same_day: list[Opening], opening: Opening) -> Opening:
    """A period that would overlap one of the same day starts when that one ends.

    So the hours of a policy that names no opening times add up, as far as 24 in a day.
    """
    opens_hour, hours = opening.opens_hour, opening.hours
    latest_hour = opens_hour + max(hours, 24)
    for other in sorted(same_day, key=lambda period: period.opens_hour):
        closes_hour = other.opens_hour + other.hours
        if min(closes_hour, opens_hour + hours) - max(other.opens_hour, opens_hour) > _MOMENT_HOURS:
            opens_hour, hours = closes_hour, min(hours, latest_hour - closes_hour)
    return opening._replace(opens_hour=opens_hour, hours=hours)
