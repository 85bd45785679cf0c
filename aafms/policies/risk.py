"""The planner as a policy: plan the rest of the season each evening, and announce the next day."""

import math

import numpy as np

from aafms.errors import InputError
from aafms.policies.managed_district import managed_districts
from aafms.policies.planner.effort import Calendars, choose_efforts, fixed_in, periods_at
from aafms.policies.planner.prospects import Prospects, draw_prospects
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations, Season
from aafms.season.openings import Opening

DEFAULT_RISK = 0.05
FEWEST_DRAWS, MOST_DRAWS, DRAWS_BELOW_GOAL = 100, 2000, 5


def check_risk(risk: float) -> float:
    if not 0 < risk < 1:
        raise InputError(
            f"the risk is a chance above 0 and below 1, not {risk:g}. For 5%, give 0.05."
        )
    return risk


class Announcer:
    """Turns each evening's prospects into openings, remembering those it has announced."""

    def __init__(self, season: Season) -> None:
        self.districts = managed_districts(season)
        self._calendars = Calendars(self.districts)
        self._announced: dict[tuple[str, int], list[Opening]] = {}

    def announce(self, prospects: Prospects, aims: list[float], risk: float) -> list[Opening]:
        today = prospects.today
        self._announced = {
            place: own for place, own in self._announced.items() if place[1] >= today
        }
        calendars = self._calendars.after(today, self._announced)
        efforts = choose_efforts(prospects, calendars, np.array(aims), risk)
        openings = []
        for row, district in enumerate(self.districts):
            if (day := today + district.days_ahead) < district.calendar.n_days:
                fixed = fixed_in(district, self._announced)
                self._announced[district.name, day], _ = periods_at(
                    prospects, row, efforts[row], day, fixed
                )
                openings += self._announced[district.name, day]
        return openings


class Risk:
    """Steers to the aim, keeping the chance of ending below the lower goal within `risk`."""

    def __init__(self, risk: float = DEFAULT_RISK) -> None:
        self._risk = check_risk(risk)
        self._draws = min(max(math.ceil(DRAWS_BELOW_GOAL / risk), FEWEST_DRAWS), MOST_DRAWS)
        self._announcer: Announcer | None = None

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        self._announcer = self._announcer or Announcer(seen.season)
        districts = self._announcer.districts
        if estimate is None:  # nothing is known of the run, so no opening is known to be safe
            return []
        prospects = draw_prospects(districts, estimate, seen, self._draws)
        return self._announcer.announce(prospects, [one.aim_fish for one in districts], self._risk)
