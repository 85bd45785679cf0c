"""A count that follows a few days without one, and seems to hold their fish as well."""

from collections.abc import Iterator

import numpy as np

from aafms.season.arrays import Floats

FIGURES = ("count", "escapement")  # a catch after closed days is large for another reason
_MOST_DAYS = 7
_STEADY_RATIO = 2  # between the three counts before the gap
_CAUGHT_UP = 0.75  # of what those days would have brought at that rate
_TELLING_SHARE, _FEWEST_FISH = 0.1, 30


def catch_ups(fish: Floats) -> Iterator[range]:
    """The days that each such count covers, its own last. `fish` is by day, NaN where unknown.

    Only earlier days are consulted, so a replay may act on the answer.
    """
    days = np.flatnonzero(np.isfinite(fish))
    for at in np.flatnonzero(np.diff(days[2:]) > 1) + 3:
        covered, before = range(days[at - 1] + 1, days[at] + 1), fish[days[at - 3 : at]]
        least = max(
            _CAUGHT_UP * len(covered) * before.max(),
            _TELLING_SHARE * fish[days[:at]].sum(),
            _FEWEST_FISH,
        )
        is_steady = before.max() < _STEADY_RATIO * before.min()
        if is_steady and len(covered) <= _MOST_DAYS and fish[days[at]] > least:
            yield covered
