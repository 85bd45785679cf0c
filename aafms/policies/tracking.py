"""Today's practice: keep escapement on the usual curve to the aim."""

from dataclasses import dataclass

import numpy as np

from aafms.policies.districts import managed_districts
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate
from aafms.season.observations import Observations
from aafms.season.openings import Opening
from aafms.timing.densities import skewed_cdf

RECENT_DAYS = 2


@dataclass
class Tracking:
    """Opens while escapement, with an allowance for fish in transit, is ahead of the aim's curve."""

    needs_estimate = False
    ramp: float = 0.1

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration
    ) -> list[Opening]:
        if not hasattr(self, "_districts"):
            self._districts = managed_districts(seen.season)
            days = np.arange(seen.season.calendar.n_days) + 0.5
            self._curves = []
            for one in self._districts:
                timing = calibration.districts.get(one.name, calibration).timing
                curve = skewed_cdf(days, timing.mean_day.mean, timing.spread_days.median)
                self._curves.append(curve.tolist())
        escaped = np.nansum(seen.escapement, axis=1).tolist()
        openings = []
        for one, curve, fish in zip(self._districts, self._curves, escaped, strict=True):
            due = curve[max(0, seen.today - one.settings.tower_lag_days)]
            lead = fish / one.aim_fish - due
            hours = min(24, round(24 * lead / (self.ramp * due + 1e-3)))
            openings += one.openings(seen.today + one.days_ahead, hours, seen.today)
        return openings
