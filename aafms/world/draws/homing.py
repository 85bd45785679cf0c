"""When a stock's fish reach the test fishery.

Each fish swims home from the feeding grounds at a speed that wanders, so its date is the first
passage of a drifting random walk, which has the inverse Gaussian distribution. No rule knows this
curve: theirs come from `aafms.timing` and from past seasons.
"""

import numpy as np
from scipy.special import log_ndtr, ndtr

from aafms.season.arrays import Floats

_LEAST_SKEW = 0.01  # below which the curve is as good as normal


def share_home(spreads_after_mean: Floats, skew: float) -> Floats:
    """The share of a wave that has passed. A negative `skew` gives the curve's mirror image."""
    if skew < 0:
        return 1 - share_home(-spreads_after_mean, -skew)
    cv = max(skew, _LEAST_SKEW) / 3  # of the time that the swim takes
    swum = np.maximum(1 + cv * spreads_after_mean, 1e-9)  # in units of the mean swim
    scatter = cv * np.sqrt(swum)
    drifted_back = np.exp(2 / cv**2 + log_ndtr(-(swum + 1) / scatter))
    return np.asarray(ndtr((swum - 1) / scatter) + drifted_back)


def share_in_waves(
    days_after_mean: Floats,
    spread_days: Floats | float,
    skew: float,
    second_share: float,
    days_between: float,
    second_spread_factor: float,
) -> Floats:
    """The share of a run in one wave or two that has passed. `spread_days` is the first wave's."""
    after_first = days_after_mean + second_share * days_between
    passed = (1 - second_share) * share_home(after_first / spread_days, skew)
    if second_share:
        after_second = (after_first - days_between) / (spread_days * second_spread_factor)
        passed += second_share * share_home(after_second, skew)
    return passed
