"""The ratio estimator on the test-fishery index, as Bristol Bay ran it in 1976."""

import numpy as np

from aafms.estimators.baselines.index_curve import daily_shares, usual_fish_per_index
from aafms.estimators.transect import transect_index
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate, Interval
from aafms.season.observations import Observations


def ratio(seen: Observations, calibration: Calibration) -> Estimate | None:
    """Cumulative index / the curve's share x a fixed catchability: Mundy (1979), Table 10.

    Index and share are both summed over the days fished, so a lost day is not read as a zero.
    The index is the one to which the catchability was fitted: the sum across the transect.
    """
    fish_per_index = usual_fish_per_index(calibration)
    transect = transect_index(seen, calibration.transect)
    fished = np.isfinite(transect.daily)
    points = transect.daily[fished].sum()
    share = daily_shares(calibration, len(fished))[fished].sum()
    if fish_per_index is None or points <= 0 or share <= 0:
        return None
    total = Interval(float(fish_per_index * points / share))
    return Estimate(
        total.at_least(seen.counted),
        fish_per_index=Interval(fish_per_index * transect.relative_width),
    )
