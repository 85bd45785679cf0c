"""The yardstick that learns nothing in season."""

from aafms.season.calibration import Calibration
from aafms.season.estimate import Interval
from aafms.season.observations import Observations


def preseason(seen: Observations, calibration: Calibration) -> Interval | None:
    """The preseason forecast, floored at the count.

    The forecast is taken as issued. Its interval is as wide as earlier forecasts' errors.
    """
    if seen.preseason is None:
        return None
    log_sd = calibration.total_over_preseason.log_sd
    return Interval.lognormal(seen.preseason, log_sd).at_least(seen.counted)
