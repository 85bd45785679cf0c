"""The feedback loop: each evening's reports correct the run, catchability, lag and timing.

This is Mundy's (1979, ch. 6) loop with the corrections made by one Kalman update. Every evening
starts again from the season's first day, so a late or revised report needs no rule of its own.
"""

import numpy as np

from aafms.estimators.kalman import misfit
from aafms.estimators.kalman.curves import draw_curves
from aafms.estimators.kalman.members import Members, draw_members
from aafms.estimators.kalman.outlook import Outlook
from aafms.estimators.kalman.priors import size_prior, timing_prior
from aafms.estimators.kalman.settings import SETTINGS, FilterSettings
from aafms.estimators.kalman.sums import reported_so_far
from aafms.estimators.transect import TransectIndex, transect_index
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate, Interval
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations


class Kalman:
    """An ensemble Kalman filter over whole seasons.

    What an instance keeps from earlier evenings saves time, and never changes an answer.
    """

    def __init__(self, settings: FilterSettings = SETTINGS) -> None:
        self._settings = settings
        self._members: Members | None = None

    def __call__(self, seen: Observations, calibration: Calibration) -> Estimate | None:
        transect = transect_index(seen, calibration.transect)
        outlook = self.outlook(seen, calibration, transect)
        if outlook is None:
            return None
        posterior, total = outlook.posterior, outlook.total
        fish_per_index, lag_days, mean_day = posterior.intervals(
            # The filter's index is a sum across the usual transect, and the user's is a mean.
            posterior.fish_per_index * transect.relative_width,
            posterior.lag_days,
            posterior.mean_day,
        )
        if nothing_seen := misfit.only_zeros(outlook):
            # The floors under the sums keep the update from telling few fish from none.
            total = Interval(total.median, min(seen.counted, total.median), total.p90)
        has_index = outlook.members.curves.prior.has_index
        has_both = has_index and (seen.has_counts or calibration.has_counts)
        return Estimate(
            total=total,
            fish_per_index=fish_per_index if has_index else None,
            lag_days=lag_days if has_both else None,
            mean_day=mean_day,
            arrivals=outlook,
            warnings=(*nothing_seen, *misfit.warnings(outlook)),
            ensemble=outlook,
        )

    def outlook(
        self, seen: Observations, calibration: Calibration, transect: TransectIndex | None = None
    ) -> Outlook | None:
        """The members beside this evening's reports. None while nothing tells the run's size."""
        settings, inshore = self._settings, inshore_run(seen)
        index = (transect or transect_index(seen, calibration.transect)).daily
        reported = reported_so_far(seen, inshore, index, calibration.totals_include_gaps, settings)
        count = np.where(reported.ends[0], inshore.counted.sum(axis=0), np.nan)
        timing = timing_prior(seen, calibration, settings)
        size = size_prior(seen, calibration, timing, count, index, settings)
        if size is None:
            return None
        members = self._members
        if members is None or (members.curves.prior, members.prior) != (timing, size):
            members = self._members = draw_members(draw_curves(timing, settings), size, settings)
        return Outlook(members, reported, seen, calibration)
