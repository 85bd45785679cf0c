"""Today's practice: keep escapement on the usual curve to the aim."""

import math

from aafms.policies.districts import ManagedDistrict, managed_districts
from aafms.policies.fleet import FULL_PLANTS, fishing_power, spared_per_catch
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations
from aafms.season.openings import Opening
from aafms.season.outlook import usual_shares


class Tracking:
    """Opens while escapement, with an allowance for fish in transit, is ahead of the aim's curve.

    The hours grow with the lead, reaching 24 at `full_lead_days` of the curve's own daily rise.
    With `towers_alone` it makes no allowance, and sets the count against the curve at the tower.
    """

    needs_estimate = False

    def __init__(self, full_lead_days: float = 2, towers_alone: bool = False, off=0.0) -> None:
        self._full_lead_days = full_lead_days
        self._towers_alone = towers_alone
        self._off = off
        self._districts: list[ManagedDistrict] = []

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        if not self._districts:
            self._districts = managed_districts(seen.season)
            usual = usual_shares(calibration, seen.season)
            usual /= usual.sum(axis=1, keepdims=True)
            self._daily, self._curves = usual.tolist(), usual.cumsum(axis=1).tolist()
        openings = []
        for row, district in enumerate(self._districts):
            counted, in_transit = self._escapement(row, seen)
            day = seen.today
            if self._towers_alone:
                day, in_transit = max(day - district.settings.tower_lag_days, 0), 0
            lead_fish = counted + in_transit - district.aim_fish * self._curves[row][day]
            rise_fish = district.aim_fish * self._daily[row][day]
            hours = 24 * (lead_fish + self._off*rise_fish) / max(self._full_lead_days * rise_fish, 1)
            if hours > 0:
                hours = min(max(round(hours), district.shortest_hours), 24)
                openings += district.openings(seen.today + district.days_ahead, hours, seen.today)
        return openings

    def _escapement(self, row: int, seen: Observations) -> tuple[float, float]:
        """The fish counted, and the allowance for those that no tower has counted."""
        district, usual = self._districts[row], self._daily[row]
        lag_days, stay_share = district.settings.tower_lag_days, district.management.stay_share
        at_tower = seen.escapement[row].tolist()
        catches, hours = seen.catch[row].tolist(), seen.hours_open[row].tolist()
        power = fishing_power(district, seen)
        counted, in_transit = sum(fish for fish in at_tower[:lag_days] if fish > 0), 0.0
        lingering = run_rate = 0.0
        at_tower = at_tower[lag_days:] + [math.nan] * lag_days
        for day in range(seen.today + 1):
            catch = catches[day] if catches[day] > 0 else 0
            if not math.isnan(at_tower[day]):
                counted += at_tower[day]
                spared = at_tower[day] / (1 - stay_share)
            else:
                spared = max(lingering + run_rate * usual[day] - catch, 0)
                if catch > 0 and hours[day] > 0:
                    implied = catch * spared_per_catch(hours[day], power)
                    spared = implied if catch < FULL_PLANTS * district.capacity_fish else max(implied, spared)
                in_transit += spared * (1 - stay_share)
            run_rate += 0.5 * ((catch + spared - lingering) / max(usual[day], 1e-3) - run_rate)
            lingering = spared * stay_share
        return counted, in_transit
