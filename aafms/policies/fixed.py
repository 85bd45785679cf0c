"""The two yardsticks that take no notice of the run."""

from aafms.policies.managed_district import ManagedDistrict, managed_districts
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations
from aafms.season.openings import Opening
from aafms.season.period_times import names_day


class Closed:
    """Never opens: what the run would put up the rivers."""

    needs_estimate = False

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        return []


class Schedule:
    """Fixed weekly periods, whatever the run does."""

    needs_estimate = False

    def __init__(self) -> None:
        self._districts: list[ManagedDistrict] = []

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        self._districts = self._districts or managed_districts(seen.season)
        openings = []
        for district in self._districts:
            day, week = seen.today + district.days_ahead, district.management
            if names_day(week.schedule_days, district.calendar.date(day)):
                openings += district.openings(day, week.schedule_hours, seen.today)
        return openings
