"""What a user can say about a file to settle what it leaves open."""

from typing import Literal

from pydantic import Field

from aafms.season.settings import Settings


class Choices(Settings):
    """The options of `aafms import`. None leaves the matter to the file."""

    year: int | None = Field(default=None, ge=1800, le=9998)
    column: str | None = None
    species: str | None = None
    sheet: str | None = None
    day_first: bool | None = None
    leap_days: bool | None = None
    decimal: Literal["point", "comma"] | None = None
    running: bool | None = None
    combine: Literal["sum", "mean"] | None = None
    units: Literal["fish", "thousands", "millions"] | None = None
    figure: Literal["catch", "escapement", "count"] | None = None
    across: Literal["station", "district", "river"] | None = None
    station: str | None = None
    district: str | None = None
    river: str | None = None
