"""Dividing a district's escapement among its rivers, which the fleet cannot tell apart."""

import numpy as np

from aafms.policies.managed_district import ManagedDistrict
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.observations import Observations

SHARE_LOG_SD = 0.5  # of a river's part in the fish still to be counted
PRIOR_WEIGHT = 0.2  # of the district's escapement: this much counted weighs as the usual shares do


def river_counts(district: ManagedDistrict, seen: Observations) -> dict[str, float]:
    """The escapement so far of each river that has reported."""
    return {
        river: float(np.nansum(fish))
        for (name, river), fish in seen.river_escapement.items()
        if name == district.name
    }


def draw_rivers(
    district: ManagedDistrict, final: Floats, seen: Observations, calibration: Calibration
) -> dict[str, Floats]:
    """(draw,) for each river that has a count or a usual share: its part of the `final` draws."""
    prior = calibration.districts.get(district.name)
    usual, counts = prior.river_shares if prior else {}, river_counts(district, seen)
    rivers = sorted({*usual, *counts})
    counted = np.array([counts.get(river, 0) for river in rivers])
    usual_share = np.array([usual.get(river, 0) for river in rivers])
    share = np.maximum(counted, 0) + PRIOR_WEIGHT * np.median(final) * usual_share
    if not share.any():
        return {}
    rng = np.random.default_rng(seen.today)
    drawn = share[:, None] * rng.lognormal(0, SHARE_LOG_SD, (len(rivers), len(final)))
    to_come = np.maximum(final - counted.sum(), 0) * drawn / drawn.sum(axis=0)
    return dict(zip(rivers, counted[:, None] + to_come, strict=True))
