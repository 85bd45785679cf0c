"""The manager's aim and constraints."""

from pydantic import Field

from aafms.season.settings import Settings


class Management(Settings):
    """The `[management]` table of `fishery.toml`. A district's own table overrides it by key."""

    aim: float = Field(0.5, ge=0, le=1)  # 0 is the lower goal and 1 the upper
    fishing_power_per_hour: float | None = Field(None, gt=0)
    daily_capacity_fish: float | None = Field(None, gt=0)
