"""The fish in one district, and what the fleet does to them between one event and the next."""

import math
from collections.abc import Sequence


class District:
    """Two pools of fish: those that came in on this tide, and those ready to go upriver.

    Nothing here steps through time. The fleet takes fish at a constant rate between two events, so
    each event first brings the pools up to date with `fish_until`. Figures are not whole fish until
    they are reported.
    """

    def __init__(
        self, name: str, power_per_hour: Sequence[float], capacity_fish: float, stay_share: float
    ) -> None:
        self.name = name
        self.has_buyers = True
        self.catch = self.escaped = 0.0
        """So far this season."""
        self.hours_today = 0.0
        self._fresh = self._ready = 0.0
        self._periods_open = 0
        self._daily_power = power_per_hour
        self._capacity_fish = capacity_fish
        self._leave_share = 1 - math.sqrt(stay_share)  # there are two tides in a day
        self._fished_until = 0.0
        self.start_day(0)

    def start_day(self, day: int) -> None:
        """The fleet's power is the day's own, and the buyers' daily limit starts afresh."""
        self._power = self._daily_power[day]
        self._room = self._capacity_fish
        self.hours_today = 0.0

    def open(self, now: float) -> None:
        """A period opens."""
        self.fish_until(now)
        self._periods_open += 1
        self._fished_until = now

    def close(self, now: float) -> None:
        """A period closes. The district stays open if another has begun."""
        self.fish_until(now)
        self._periods_open -= 1

    def low_water(self, now: float, cohort: float) -> None:
        """A cohort comes in with the flood."""
        if self._periods_open:
            self.fish_until(now)
        self._fresh += cohort

    def high_water(self, now: float) -> float:
        """Some of the ready fish leave for the river. Those of this tide wait for the next."""
        if self._periods_open:
            self.fish_until(now)
        leaving = self._ready * self._leave_share
        self._ready += self._fresh - leaving
        self._fresh = 0.0
        self.escaped += leaving
        return leaving

    def fish_until(self, now: float) -> None:
        """Take the catch of the hours since the last event."""
        hours = now - self._fished_until
        if hours <= 0 or not self._periods_open:
            return
        self._fished_until = now
        self.hours_today += hours
        present = self._fresh + self._ready
        if self.has_buyers and present:
            catch = present * (1 - math.exp(-self._power * hours))
            if catch > self._room:
                catch = self._room
            spared = 1 - catch / present
            self._fresh *= spared
            self._ready *= spared
            self._room -= catch
            self.catch += catch
