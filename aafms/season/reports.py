"""What the boat, the fleet and the towers report.

`day` counts from the season's first day and may lie outside the season. A later report with the
same day and place revises the earlier one. `None` is unknown, which is not zero.
"""

from dataclasses import dataclass

from aafms.season.fishery import WHOLE_FISHERY


@dataclass(slots=True)
class IndexReport:
    """One station's index on a day that it was fished."""

    day: int
    index: float
    station: str = ""
    mean_weight_kg: float | None = None


@dataclass(slots=True)
class CountReport:
    """A day's fish. Escapement is dated at the tower; `count` is for a sum that was never split."""

    day: int
    district: str = WHOLE_FISHERY
    river: str = ""
    catch: float | None = None
    escapement: float | None = None
    hours_open: float | None = None
    count: float | None = None


@dataclass(slots=True)
class RunningSumReport:
    """All the fish counted at a place up to and including `day`."""

    day: int
    cumulative: float
    district: str = WHOLE_FISHERY
    river: str = ""


@dataclass(slots=True)
class HoursReport:
    """How long a district was open on a day. It says nothing of the fish."""

    day: int
    hours_open: float
    district: str = WHOLE_FISHERY
    river: str = ""


@dataclass(slots=True)
class CovariateReport:
    """A figure that may tell the run's size or timing. It stands until the next of its name."""

    day: int
    name: str
    value: float


Report = IndexReport | CountReport | RunningSumReport | HoursReport | CovariateReport
