"""The manager's aim and constraints."""

from typing import Self

from pydantic import Field, model_validator

from aafms.season.openings import LONGEST_PERIOD_HOURS
from aafms.season.period_times import DayName, TimeNames
from aafms.season.settings import Settings

DEFAULT_FISHING_POWER_PER_HOUR = 0.1  # 12 hours take 70% of the fish, and 24 hours 91%


class Management(Settings):
    """The `[management]` table of `fishery.toml`. A district's own table overrides it by key."""

    aim: float = Field(default=0.5, ge=0, le=1)
    """Where in the goal range to end: 0 is its lower bound and 1 its upper."""
    binding_rivers: tuple[str, ...] = ()
    """Rivers whose chance of ending below their own goal is held within the risk too."""
    shortest_period_hours: float = Field(default=4, gt=0, le=24)
    longest_period_hours: float = Field(default=24, gt=0, le=LONGEST_PERIOD_HOURS)
    opening_times: TimeNames = Field(default=("06:00",), min_length=1)
    closing_times: TimeNames = ()
    """The times at which a period may end. With none, it may end at any time."""
    periods_per_day: int = Field(default=2, ge=1, le=2)
    notice_hours: float = Field(default=3, ge=0, le=168)
    """From the evening's decision to the start of a period."""
    closed_days: tuple[DayName, ...] = ()
    daily_capacity_fish: float | None = Field(default=None, gt=0)
    """What one district's processors can take."""
    fishing_power_per_hour: float | None = Field(default=None, gt=0, le=5)
    """A day's `hours` take the share 1 - exp(-power x hours) of the fish in the district."""
    fishing_power_log_sd: float = Field(default=0.4, ge=0, le=2)
    """How well that power is known. Real fleets' have varied by 0.1 to 0.5 between years."""
    stay_share: float = Field(default=0.4, ge=0, le=0.9)
    """Of the fish that the fleet leaves, those still in the district the next day."""
    schedule_days: tuple[DayName, ...] = ("Monday", "Tuesday", "Thursday", "Friday", "Saturday")
    schedule_hours: float = Field(default=12, ge=0, le=24)
    """The fixed week that the `schedule` policy fishes."""

    @model_validator(mode="after")
    def _periods_in_order(self) -> Self:
        both_given = {"shortest_period_hours", "longest_period_hours"} <= self.model_fields_set
        if both_given and self.shortest_period_hours > self.longest_period_hours:
            raise ValueError(
                f"the shortest period ({self.shortest_period_hours:g} hours) is longer than "
                f"the longest ({self.longest_period_hours:g} hours). Lower it"
            )
        return self

    def overridden_by(self, own: Self) -> Self:
        """These settings, but for those that a district's `own` table names."""
        return self.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})

    def aim_fish(self, goal: tuple[float, ...]) -> float:
        """The escapement to aim for. A goal with no upper bound is taken to span to its double."""
        lower, upper = goal if len(goal) == 2 else (goal[0], 2 * goal[0])
        return lower + self.aim * (upper - lower)
