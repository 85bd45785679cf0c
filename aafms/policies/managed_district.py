"""Each district's goal and constraints, as a policy needs them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from aafms.errors import InputError
from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.season.fishery import District
from aafms.season.loop import DECISION_HOUR
from aafms.season.management import Management, clock_text, names_day, parse_clock
from aafms.season.observations import Season
from aafms.season.openings import Opening

Period = tuple[float, float]
"""The hour at which it opens, and its length in hours."""


@dataclass(frozen=True)
class ManagedDistrict:
    """One district in one season. Every shipped policy orders its periods through `openings`."""

    name: str
    settings: District
    management: Management
    calendar: Calendar

    @cached_property
    def goal(self) -> tuple[float, ...]:
        if self.settings.escapement_goal is None:
            raise InputError(
                f"the district '{self.name}' has no escapement goal to manage for. "
                f'Under [districts."{self.name}"] in fishery.toml, '
                "add escapement_goal = [lower, upper], in fish."
            )
        return self.settings.escapement_goal

    @cached_property
    def aim_fish(self) -> float:
        return self.management.aim_fish(self.goal)

    @cached_property
    def capacity_fish(self) -> float:
        return self.management.daily_capacity_fish or math.inf

    @cached_property
    def shortest_hours(self) -> float:
        return min(self.management.shortest_period_hours, self.management.longest_period_hours)

    @cached_property
    def opening_hours(self) -> list[float]:
        return [parse_clock(time) for time in self.management.opening_times]

    @cached_property
    def days_ahead(self) -> int:
        """How many evenings before a day its periods must be announced."""
        late_by_hours = DECISION_HOUR + self.management.notice_hours - self.opening_hours[0]
        return max(1, math.ceil(late_by_hours / 24))

    def is_closed(self, day: int) -> bool:
        closed_days = self.management.closed_days
        return bool(closed_days) and names_day(closed_days, self.calendar.date(day))

    def openings(self, day: int, hours: float, today: int) -> list[Opening]:
        """Periods on `day` that can be announced `today`, as near to `hours` as fits under it."""
        if hours < self.shortest_hours or self.is_closed(day) or day >= self.calendar.n_days:
            return []
        earliest_hour = self._earliest_hour(day, today)
        times = [hour for hour in self.opening_hours if hour >= earliest_hour]
        if not times:
            return []
        # A period may run past midnight, but not into a closed day or the next day's periods.
        day_ends = 24 if self.is_closed(day + 1) else 24 + self.opening_hours[0]
        best = self._periods(hours, (times[0], day_ends))
        if self.management.periods_per_day == 2:
            for pair in combinations(times, 2):
                best = max(best, self._periods(hours, (*pair, day_ends)), key=_total_hours)
        return [Opening(self.name, day, length, opens) for opens, length in best]

    def hours_within(self, day: int, hours: float, today: int) -> float:
        """How long those periods are in all."""
        return sum(opening.hours for opening in self.openings(day, hours, today))

    def breaches(self, periods: Sequence[Opening], today: int) -> Iterator[str]:
        """The constraints that one day's `periods`, given by a user, would break."""
        rules = self.management
        if len(periods) > rules.periods_per_day:
            yield f"it has {len(periods)} periods, and {rules.periods_per_day} are allowed"
        for _, day, hours, opens_hour in periods:
            if self.is_closed(day) or (opens_hour + hours > 24 and self.is_closed(day + 1)):
                yield "it fishes on a closed day"
            if not self.shortest_hours <= hours <= rules.longest_period_hours:
                yield (
                    f"a period lasts {self.shortest_hours:g} to {rules.longest_period_hours:g} "
                    f"hours, not {hours:g}"
                )
            if opens_hour not in self.opening_hours:
                yield f"{clock_text(opens_hour)} is not an allowed opening time"
            if opens_hour < self._earliest_hour(day, today):
                yield f"it gives less than {rules.notice_hours:g} hours of notice"

    def _earliest_hour(self, day: int, today: int) -> float:
        return DECISION_HOUR + self.management.notice_hours - 24 * (day - today)

    def _periods(self, hours: float, bounds: tuple[float, ...]) -> list[Period]:
        """One period between each two `bounds`, sharing out up to `hours`; or none at all."""
        shortest, longest = self.shortest_hours, self.management.longest_period_hours
        periods = []
        for number, opens in enumerate(bounds[:-1], start=1):
            kept_for_later = shortest * (len(bounds) - 1 - number)
            length = min(longest, bounds[number] - opens, hours - kept_for_later)
            if length < shortest:
                return []
            periods.append((opens, length))
            hours -= length
        return periods


def _total_hours(periods: list[Period]) -> float:
    return sum(length for _, length in periods)


def managed_districts(season: Season) -> list[ManagedDistrict]:
    """In the order of `season.districts`."""
    fishery = season.fishery
    return [
        ManagedDistrict(
            name, own, fishery.management.overridden_by(own.management), season.calendar
        )
        for name in season.districts
        for own in [fishery.districts.get(name, District())]
    ]


def capacity_and_stay_share(districts: Sequence[ManagedDistrict]) -> Floats:
    """(2, district): the settings that `catch_and_linger` needs."""
    return np.array([(one.capacity_fish, one.management.stay_share) for one in districts]).T
