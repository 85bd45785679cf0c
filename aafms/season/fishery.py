"""A fishery's settings, as `fishery.toml` gives them."""

import datetime as dt
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from aafms.season.calendar import COMMON_YEAR, Calendar, date_in, is_between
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


def _as_list(names: object) -> object:
    return [names] if isinstance(names, str) else names


Goal = Annotated[tuple[float, ...], AfterValidator(_goal)]


class District(Settings):
    """A fishing district and the rivers above it. Goals are (lower, upper) or (lower,), in fish."""

    tower_lag_days: int = Field(default=0, ge=0, le=60)
    escapement_goal: Goal | None = None
    river_goals: dict[str, Goal] = {}
    former_names: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = ()
    management: Management = Management()


class Fishery(Settings):
    """What is fixed about a fishery. Every setting is optional."""

    name: str = ""
    index_name: str = ""
    season: tuple[MonthDay, MonthDay] | None = None
    scored_dates: tuple[MonthDay, ...] = ()
    gear_changes: tuple[int, ...] = ()
    confirmed_dates: tuple[dt.date, ...] = ()
    districts: dict[str, District] = {}
    management: Management = Management()

    @model_validator(mode="after")
    def _scored_in_season(self) -> Self:
        for date in self.scored_dates:
            if not self.in_season(date):
                raise ValueError(f"the scored date {date} is outside the season")
        return self

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        names = [name for new, one in self.districts.items() for name in (new, *one.former_names)]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"'{twice[0]}' is in former_names, and cannot name a district again")
        return self

    @model_validator(mode="after")
    def _binding_rivers_have_goals(self) -> Self:
        everywhere = [river for one in self.districts.values() for river in one.river_goals]
        tables = [(one.management, [*one.river_goals]) for one in self.districts.values()]
        for management, rivers in [(self.management, everywhere), *tables]:
            for river in management.binding_rivers:
                if river not in rivers:
                    others = f", or choose from: {', '.join(rivers)}" if rivers else ""
                    raise ValueError(
                        f"binding_rivers names '{river}', which has no goal there. Give it one in "
                        f"river_goals{others}"
                    )
        return self

    def calendar(self, year: int) -> Calendar:
        """The days of the season that starts in `year`. Every year has as many, so they line up."""
        if self.season is None:
            raise ValueError("the fishery's season has not been settled")
        first, last = (date_in(COMMON_YEAR, date) for date in self.season)
        return Calendar(first.replace(year=year), (last - first).days % 365 + 1)

    def in_season(self, month_day: str) -> bool:
        """Whether `MM-DD` lies within the season. Any date does while the season is not set."""
        return is_between(month_day, *(self.season or ("01-01", "12-31")))

    def year_start(self, at_most_days_after: int = 365) -> str:
        """The `MM-DD` that divides one season's dates from the next's: see `Calendar`."""
        return self.calendar(COMMON_YEAR).year_start(at_most_days_after) if self.season else "01-01"

    def season_year(self, date: dt.date) -> int:
        """The season to which a date belongs, named by the year in which that season starts."""
        return date.year - (f"{date:%m-%d}" < self.year_start())
