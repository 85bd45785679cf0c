"""The times that one day allows, and the periods that fill them best."""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

Period = tuple[float, float]
"""The hour at which it opens, and its length in hours."""


class Slots(NamedTuple):
    """Times are hours from the day's first midnight, so those past 24 lie in the next day."""

    opens: tuple[float, ...]
    closes: tuple[float, ...] | None
    """None if a period may end at any time."""
    latest: float
    """By when the day's last period must end."""
    shortest_hours: float
    longest_hours: float
    most_periods: int

    @property
    def least_hours(self) -> float:
        """The length of the shortest period that can be had."""
        lengths = [end - start for start in self.opens for end in self.closes or ()]
        return min(
            (one for one in lengths if one >= self.shortest_hours), default=self.shortest_hours
        )


@lru_cache(maxsize=4096)
def best_periods(slots: Slots, hours: float) -> tuple[Period, ...]:
    """The periods that come nearest to `hours` without passing them: the fewest, and earliest."""
    starts = [one for n in range(slots.most_periods) for one in combinations(slots.opens, n + 1)]
    choices = [_share_out(slots, hours, (*opens, slots.latest)) for opens in starts]
    return max(choices, key=lambda periods: sum(length for _, length in periods), default=())


def steady_periods(slots: Slots, effort: int) -> tuple[Period, ...]:
    """Those of a day that is fished. An effort below the shortest period is fished as that."""
    return best_periods(slots, max(effort, slots.least_hours))


def _share_out(slots: Slots, hours: float, bounds: tuple[float, ...]) -> tuple[Period, ...]:
    """One period between each two `bounds`, with up to `hours` in all; or none at all."""
    periods = []
    for number, opens in enumerate(bounds[:-1], start=1):
        kept_for_later = slots.least_hours * (len(bounds) - 1 - number)
        length = min(slots.longest_hours, bounds[number] - opens, hours - kept_for_later)
        if slots.closes is not None:
            length = max((end - opens for end in slots.closes if end - opens <= length), default=0)
        if length < slots.shortest_hours:
            return ()
        periods.append((opens, length))
        hours -= length
    return tuple(periods)
