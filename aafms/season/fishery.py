"""A fishery's settings, as `fishery.toml` gives them."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from aafms.season.calendar import COMMON_YEAR, Calendar, date_in
from aafms.season.management import Management
from aafms.season.settings import MonthDay, Settings

WHOLE_FISHERY = "all"


def _goal(bounds: tuple[float, ...]) -> tuple[float, ...]:
    if len(bounds) not in (1, 2) or bounds[0] < 0:
        raise ValueError("a goal is [lower, upper] or [lower], in fish, and not negative")
    if bounds[0] > bounds[-1]:
        raise ValueError(
            f"the goal is upside down: its lower bound {bounds[0]:,.0f} is above its upper bound "
            f"{bounds[1]:,.0f}. Write [lower, upper]"
        )
    return bounds


Goal = Annotated[tuple[float, ...], AfterValidator(_goal)]


class District(Settings):
    """A fishing district and the rivers above it. Goals are (lower, upper) or (lower,), in fish."""

    tower_lag_days: int = Field(default=0, ge=0, le=60)
    escapement_goal: Goal | None = None
    river_goals: dict[str, Goal] = {}
    management: Management = Management()


class Fishery(Settings):
    """What is fixed about a fishery. Every setting is optional."""

    name: str = ""
    index_name: str = ""
    season: tuple[MonthDay, MonthDay] | None = None
    scored_dates: tuple[MonthDay, ...] = ()
    gear_changes: tuple[int, ...] = ()
    districts: dict[str, District] = {}
    management: Management = Management()

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.season:
            first, last = self.season
            if first > last:
                raise ValueError(
                    f"the season ends ({last}) before it starts ({first}). "
                    "It must lie within one calendar year"
                )
            for date in self.scored_dates:
                if not first <= date <= last:
                    raise ValueError(f"the scored date {date} is outside the season")
        return self

    def calendar(self, year: int) -> Calendar:
        """That year's days. Every year has the same number, so that years line up by day."""
        if self.season is None:
            raise ValueError("the fishery's season has not been settled")
        first, last = (date_in(COMMON_YEAR, date) for date in self.season)
        return Calendar(first.replace(year=year), (last - first).days + 1)
