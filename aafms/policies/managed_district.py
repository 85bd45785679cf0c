"""Each district's goal and constraints, as a policy needs them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

import numpy as np

from aafms.errors import InputError
from aafms.policies.slots import Slots, best_periods
from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.season.fishery import District
from aafms.season.loop import DECISION_HOUR
from aafms.season.management import Management
from aafms.season.observations import Season
from aafms.season.openings import Opening
from aafms.season.period_times import clock_text, names_day, parse_time
from aafms.season.tides import Tide, Waters, waters_of

Fixed = Mapping[int, list[Opening]]
"""One district's periods that are settled, by the day on which they open. A closure has none."""
_NONE_FIXED: Fixed = {}


@dataclass(frozen=True)
class ManagedDistrict:
    """One district in one season. Every shipped policy orders its periods through `openings`."""

    name: str
    settings: District
    management: Management
    calendar: Calendar
    tides: tuple[Tide, ...] = ()
    _known_days: dict[tuple[int, bool, bool], Slots] = field(default_factory=dict, compare=False)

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
    def binding_goals(self) -> dict[str, float]:
        """The lower goal of each river that may set the district's hours."""
        goals, named = self.settings.river_goals, self.management.binding_rivers
        return {river: goal[0] for river, goal in goals.items() if river in named}

    @cached_property
    def days_ahead(self) -> int:
        """How many evenings before a day its periods must be announced."""
        times = map(parse_time, self.management.opening_times)
        earliest_hour = min(0 if time.tide else time.hours for time in times)
        return max(
            1, math.ceil((DECISION_HOUR + self.management.notice_hours - earliest_hour) / 24)
        )

    def is_closed(self, day: int) -> bool:
        closed_days = self.management.closed_days
        return bool(closed_days) and names_day(closed_days, self.calendar.date(day))

    def has_times(self, day: int) -> bool:
        """Whether the day's times are known, which takes a tide table if they follow the tide."""
        return not self.follows_tide or day in self._waters.days

    def hours_of(self, times: tuple[str, ...], day: int, days: int = 1) -> tuple[float, ...]:
        """When those `times` fall on `days` from `day` on, in hours from its first midnight."""
        hours = set[float]()
        for offset, tide in map(parse_time, times):
            if not tide:
                hours.update(offset % 24 + 24 * later for later in range(days))
                continue
            if day not in self._waters.days:
                raise InputError(
                    f"the periods of {self.name} follow the tide, but tides.csv has none for it on "
                    f"{self.calendar.date(day)}. Add them with 'aafms import FILE --as tides'."
                )
            quarters = (round(4 * (hour + offset)) for hour in getattr(self._waters, tide))
            hours.update(one / 4 - 24 * day for one in quarters if 0 <= one / 96 - day < days)
        return tuple(sorted(hours))

    def slots(self, day: int, today: int, fixed: Fixed = _NONE_FIXED) -> Slots:
        """What `day` allows on the evening of `today`, around the periods that are `fixed`."""
        whole = self._whole_day(day)
        earliest, latest = self._earliest_hour(day, today), whole.latest
        if fixed.get(day + 1) == []:
            latest = 24.0
        for period in chain.from_iterable(fixed.values()):
            if period.day < day:
                earliest = max(earliest, period.end - 24 * day)
            else:
                latest = min(latest, period.start - 24 * day)
        if latest == whole.latest and earliest <= min(whole.opens, default=earliest):
            return whole
        return whole._replace(opens=tuple(h for h in whole.opens if h >= earliest), latest=latest)

    def openings(
        self, day: int, hours: float, today: int, fixed: Fixed = _NONE_FIXED
    ) -> list[Opening]:
        """Periods on `day` that can be announced `today`, as near to `hours` as fits under it."""
        if day >= self.calendar.n_days:
            return []
        periods = best_periods(self.slots(day, today, fixed), hours)
        return [Opening(self.name, day, length, opens) for opens, length in periods]

    def breaches(self, periods: Sequence[Opening], today: int) -> Iterator[str]:
        """The constraints that one day's `periods`, given by a user, would break."""
        rules = self.management
        if len(periods) > rules.periods_per_day:
            yield f"it has {len(periods)} periods, and {rules.periods_per_day} are allowed"
        for period in periods:
            _, day, hours, opens_hour = period
            if any(self.is_closed(open_day) for open_day, _ in period.hours_by_day()):
                yield "it fishes on a closed day"
            if not self.shortest_hours <= hours <= rules.longest_period_hours:
                yield (
                    f"a period lasts {self.shortest_hours:g} to {rules.longest_period_hours:g} "
                    f"hours, not {hours:g}"
                )
            if not _among(opens_hour, self.hours_of(rules.opening_times, day)):
                yield f"{clock_text(opens_hour)} is not an allowed opening time"
            closes = self.hours_of(rules.closing_times, day, int(opens_hour + hours) // 24 + 1)
            if rules.closing_times and not _among(opens_hour + hours, closes):
                yield f"{clock_text(opens_hour + hours)} is not an allowed closing time"
            if opens_hour < self._earliest_hour(day, today):
                yield f"it gives less than {rules.notice_hours:g} hours of notice"

    def _whole_day(self, day: int) -> Slots:
        """A period may run past midnight, but not into a closure or the next day's periods."""
        closures = self.is_closed(day), self.is_closed(day + 1)
        kind_of_day = (day if self.follows_tide else 0, *closures)
        if kind_of_day not in self._known_days:
            rules = self.management
            opens = () if closures[0] else self.hours_of(rules.opening_times, day)
            next_day = day + self.has_times(day + 1)
            later = self.hours_of(rules.opening_times, next_day) if opens else ()
            self._known_days[kind_of_day] = Slots(
                opens,
                self.hours_of(rules.closing_times, day, 2)
                if rules.closing_times and opens
                else None,
                24.0 if closures[1] else 24 + min(later, default=24),
                self.shortest_hours,
                min(rules.longest_period_hours, 24),
                rules.periods_per_day,
            )
        return self._known_days[kind_of_day]

    def _earliest_hour(self, day: int, today: int) -> float:
        return DECISION_HOUR + self.management.notice_hours - 24 * (day - today)

    @cached_property
    def follows_tide(self) -> bool:
        times = (*self.management.opening_times, *self.management.closing_times)
        return any(parse_time(time).tide for time in times)

    @cached_property
    def _waters(self) -> Waters:
        return waters_of(self.name, self.tides, self.calendar)


def _among(hour: float, hours: Sequence[float]) -> bool:
    return any(abs(hour - other) < 1 / 120 for other in hours)


def managed_districts(season: Season) -> list[ManagedDistrict]:
    """In the order of `season.districts`."""
    fishery = season.fishery
    return [
        ManagedDistrict(
            name,
            own,
            fishery.management.overridden_by(own.management),
            season.calendar,
            season.tides,
        )
        for name in season.districts
        for own in [fishery.districts.get(name, District())]
    ]


def capacity_and_stay_share(districts: Sequence[ManagedDistrict]) -> Floats:
    """(2, district): the settings that `catch_and_linger` needs."""
    return np.array([(one.capacity_fish, one.management.stay_share) for one in districts]).T
