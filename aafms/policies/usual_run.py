"""How the run is usually shared among the districts and the days."""

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.observations import Season
from aafms.timing.densities import skewed_cdf


def usual_shares(calibration: Calibration, season: Season) -> Floats:
    """(district, day): the share of the run that usually arrives. They sum to one."""
    priors = [calibration.districts.get(name) for name in season.districts]
    timings = [prior.timing if prior else calibration.timing for prior in priors]
    known = [prior.share.median for prior in priors if prior]
    share = np.array([prior.share.median if prior else min(known, default=1) for prior in priors])
    mean_day = np.array([[timing.mean_day.mean] for timing in timings])
    spread_days = np.array([[timing.spread_days.median] for timing in timings])
    passed = skewed_cdf(np.arange(season.calendar.n_days - 1) + 0.5, mean_day, spread_days)
    daily = np.diff(passed, prepend=0, append=1) + 1e-9
    shares: Floats = daily / daily.sum(axis=1, keepdims=True) * (share / share.sum())[:, None]
    return shares
