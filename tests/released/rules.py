"""A user's rule and policy, which read what commit f70d38f documented."""

import numpy as np

from aafms import Estimate, Interval, Opening


def mine(seen, calibration):
    so_far = np.nansum(seen.index) * calibration.fish_per_index.median
    share = min(max(seen.today / 2 / calibration.timing.mean_day.mean, 0.1), 1)
    usual = calibration.total_over_preseason.median * seen.preseason
    assert seen.catch.shape == seen.hours_open.shape == (5, seen.season.calendar.n_days)
    lag = Interval(calibration.lag_days.mean)
    return Estimate(Interval.lognormal((so_far / share + usual) / 2, 0.3), None, lag)


def weekly(estimate, seen, calibration):
    for name in seen.season.districts:
        if estimate.total.median > seen.counted and seen.date.weekday() == 0:
            yield Opening(name, seen.today + 1, 24, 6)
