"""Each river's share of the fish that leave its district, day by day.

The fleet cannot tell a district's rivers apart, so their shares are a small ensemble of their own.
A member gives each river a strength, a timing and pulses. The towers' counts then correct it by the
same Kalman update as everything else.
"""

import numpy as np

from aafms.estimators.kalman.chance import Chance, spells
from aafms.estimators.kalman.settings import FilterSettings
from aafms.estimators.kalman.update import kalman_update
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.observations import Observations

MEMBERS = 500
_USUAL_LOG_SD = 0.5  # for a calibration that does not give a river's own
_DRIFT_LOG_SD = 0.35  # a tower has good and bad spells, as a net does
_FLOOR_OF_SUM = 0.02
_FLOOR_OF_RUN = 0.002  # of the district's whole run, most of which is often caught


def river_shares(
    district: str,
    run: float,
    seen: Observations,
    calibration: Calibration,
    settings: FilterSettings,
) -> dict[str, Floats]:
    """(day, member) for each river with a count or a usual share. `run` is the district's."""
    prior, n_days = calibration.districts.get(district), seen.season.calendar.n_days
    usual = prior.river_shares if prior else {}
    at_tower = {
        river: fish for (name, river), fish in seen.river_escapement.items() if name == district
    }
    rivers = sorted({*usual, *at_tower})
    if len(rivers) < 2:
        return {river: np.ones((n_days, MEMBERS)) for river in rivers}

    timing = prior.timing if prior else calibration.timing
    spread_days, rng = timing.spread_days.median, Chance(settings.seed, MEMBERS)
    log_sds, days_late = (prior.river_share_log_sds, prior.river_days_late) if prior else ({}, {})
    strength, lateness = rng.major(2, len(rivers))
    for row, river in enumerate(rivers):
        unknown_log_sd = _USUAL_LOG_SD if river in usual else settings.unknown_share_log_sd
        strength[row] *= log_sds.get(river, unknown_log_sd)
        strength[row] += np.log(usual.get(river) or min(usual.values(), default=1))
        lateness[row] *= settings.district_shift_spreads
        lateness[row] += days_late.get(river, 0) / spread_days
    # Tilting a bell curve by exp(lateness x spreads) moves it by that many spreads.
    spreads = ((np.arange(n_days) - timing.mean_day.mean) / spread_days).clip(-2, 2)[:, None]
    logs = strength[:, None] + lateness[:, None] * spreads
    logs += spells(rng, (len(rivers), n_days), _DRIFT_LOG_SD, settings.drift_correlation)

    lag = seen.season.tower_lag_days[seen.season.districts.index(district)]
    escaped = np.array([at_tower.get(river, np.full(n_days, np.nan)) for river in rivers])
    escaped = np.pad(escaped[:, lag:], [(0, 0), (0, min(lag, n_days))], constant_values=np.nan)
    recent_days = settings.recent_spreads[0] * spread_days
    observed, predicted, whole = _sums(escaped, np.exp(logs), recent_days)
    floor = _FLOOR_OF_SUM * whole + _FLOOR_OF_RUN * run + 1
    update = kalman_update(
        np.log(predicted + floor[:, None]),
        np.log(observed + floor),
        np.full(len(observed), settings.report_log_sd),
        rng.minor(len(observed)),
    )
    moved = np.exp(update.moved(logs.reshape(-1, MEMBERS))).reshape(logs.shape)
    return dict(zip(rivers, moved / moved.sum(axis=0), strict=True))


def _sums(escaped: Floats, strength: Floats, recent_days: float) -> tuple[Floats, Floats, Floats]:
    """Each river's fish so far and lately: as counted, in each member, and all the rivers'.

    A member shares each day's counted fish among the towers that reported on that day.
    """
    known, fish = np.isfinite(escaped), np.fmax(escaped, 0)
    counting = strength * known[..., None]
    shared = counting * (fish.sum(axis=0)[:, None] / (counting.sum(axis=0) + 1e-30))
    day = np.arange(escaped.shape[1])
    windows = np.array([day >= 0, day > day[known.any(axis=0)].max(initial=0) - recent_days], float)
    whole = np.tile(windows @ fish.sum(axis=0), len(fish))
    return (fish @ windows.T).ravel(), (windows @ shared).reshape(-1, MEMBERS), whole
