"""Today's practice: keep escapement on the usual curve to the aim."""

import math

import numpy as np

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import ManagedDistrict, managed_districts
from aafms.policies.planner.fleet import FULL_PLANTS, spared_per_catch, told_power
from aafms.policies.usual_run import usual_shares
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations
from aafms.season.openings import Opening

CLOSING_SPREADS_BEHIND = 0.45  # three days in Bristol Bay; tuned by benchmarks/policies.py
RECENT_DAYS = 2  # of counted days, from which the run's strength is judged
SMALLEST_DAILY_SHARE = 1e-3  # the curve's tails are too thin to scale a day's fish by


class Tracking:
    """Fishes while escapement, allowing for fish in transit, keeps up with the aim's curve.

    It fishes round the clock when on the curve or ahead, and less as it falls behind. It closes
    when it is `closing_spreads_behind` behind, a spread being the standard deviation of the run's
    dates. With `towers_alone` it makes no allowance, and sets the count against the curve as it
    stands at the tower.
    """

    needs_estimate = False

    def __init__(
        self, closing_spreads_behind: float = CLOSING_SPREADS_BEHIND, towers_alone: bool = False
    ) -> None:
        self._closing_spreads_behind = closing_spreads_behind
        self._towers_alone = towers_alone
        self._districts: list[ManagedDistrict] = []

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        if not self._districts:
            self._districts = managed_districts(seen.season)
            usual = usual_shares(calibration, seen.season)
            usual /= usual.sum(axis=1, keepdims=True)
            self._curves = usual.cumsum(axis=1).tolist()
            self._daily = np.maximum(usual, SMALLEST_DAILY_SHARE).tolist()
        counted = np.fmax(seen.escapement, 0).sum(axis=1).tolist()
        closing_days = self._closing_spreads_behind * calibration.timing.spread_days.median
        openings = []
        for row, district in enumerate(self._districts):
            day, escaped = seen.today, counted[row]
            if self._towers_alone:
                day = max(day - district.settings.tower_lag_days, 0)
            else:
                escaped += _allowance(district, row, seen, self._daily[row])
            behind = self._curves[row][day] - escaped / max(district.aim_fish, 1)
            days_behind = max(behind, 0) / self._daily[row][day]
            hours = round(24 * (1 - days_behind / closing_days))
            openings += district.openings(seen.today + district.days_ahead, hours, seen.today)
        return openings


def _allowance(
    district: ManagedDistrict, row: int, seen: Observations, usual_daily: list[float]
) -> float:
    """The fish that have left the district uncounted: on open days, what the catch implies; on
    others, the usual curve at the strength of the days before."""
    lag_days, stay_share = district.settings.tower_lag_days, district.management.stay_share
    escaped = seen.escapement[row, lag_days:].tolist() + [math.nan] * (lag_days + 1)
    catches, hours = seen.catch[row].tolist(), seen.hours_open[row].tolist()
    first_uncounted = list(map(math.isnan, escaped)).index(True)
    power = told_power(district, seen)
    allowance = lingering = strength = 0.0
    for day in range(max(first_uncounted - RECENT_DAYS, 0), seen.today + 1):
        catch = catches[day] if catches[day] > 0 else 0
        spared = escaped[day] / (1 - stay_share)
        if math.isnan(spared):
            spared = max(lingering + strength * usual_daily[day] - catch, 0)
            if catch > 0 and hours[day] > 0:
                implied = catch * spared_per_catch(hours[day], power)
                plants_full = catch >= FULL_PLANTS * district.capacity_fish
                spared = max(implied, spared) if plants_full else implied
        strength = (strength + (catch + spared - lingering) / usual_daily[day]) / 2
        fished = catch_and_linger(catch + spared, 1, catch, stay_share)
        lingering = float(fished.lingering)
        allowance += float(fished.escapement) if math.isnan(escaped[day]) else 0
    return allowance
