"""The evidence: a few sums of what has been reported, and the same sums in every member.

Pulses move fish from one day to the next, so sums tell more than days do. For the index, the whole
count and each district, there is the sum so far and sums of the latest days. A member is summed
over the very days that were reported, so a missed day or a silent tower needs no rule of its own.
"""

from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.members import Members
from aafms.estimators.kalman.settings import FilterSettings
from aafms.season.arrays import Flags, Floats
from aafms.season.inshore import Inshore
from aafms.season.observations import Observations


class Reported(NamedTuple):
    """A season so far. Arrays are (series, day): the districts, and then the index."""

    figures: Floats
    """0 where nothing is known."""
    share: Floats
    """Of each day's fish, the share that the figure covers."""
    to_come: Floats
    """The share that is part of the total and has not been reported."""
    doubt: Floats
    """How far off `share` may be, on a day that is only partly reported."""
    in_gaps: Floats
    """(district, day): the share that passed unreported after the counts had begun."""
    ends: Flags
    """(2, day), for the counts and the index: where a sum can end."""


class Sums(NamedTuple):
    """The evidence, and what each member has still to come."""

    predicted: Floats
    """(sum, member)."""
    observed: Floats
    """(sum,)."""
    floor: Floats
    """(sum,): what is added before a log is taken."""
    rest: Floats
    """(series, member)."""
    rest_day: Floats
    """(2, member): the mean day of the fish to come, and of the index."""


def reported_so_far(
    seen: Observations, inshore: Inshore, index: Floats, with_gaps: bool, settings: FilterSettings
) -> Reported:
    """`index` is (day,), NaN where not fished. `with_gaps`: the total includes days not counted."""
    fished = np.isfinite(index)
    share = np.vstack([inshore.reported_share, fished])
    ends = np.array([share[:-1].any(axis=0), fished])
    if seen.has_running_sum:
        ends[0] = _steps(seen.running_sum)
        share[:-1, np.flatnonzero(ends[0])[-1] + 1 :] = 0
    to_come, awaited = 1 - share, _first_day_awaited(seen, share[:-1], settings)
    in_gaps = to_come[:-1] * (share[:-1].cumsum(axis=1) > 0)
    in_gaps[:, awaited:] = 0
    if not with_gaps:
        to_come[:-1, :awaited] = 0
    doubt = share * (1 - share)
    doubt[:-1] *= np.minimum(np.sqrt(inshore.days_behind) / 2, 1)
    if seen.has_running_sum:
        doubt[:-1, : np.flatnonzero(ends[0])[-1] + 1][:, -settings.tally_doubt_days :] = 1
    figures = np.vstack([inshore.counted, np.where(fished, index, 0)])
    return Reported(figures, share, to_come, doubt, in_gaps, ends)


def _steps(running_sum: Floats) -> Flags:
    """(day,): the days with a sum. One that repeats may be stale, until it repeats again."""
    days = np.flatnonzero(np.isfinite(running_sum))
    rose = np.diff(running_sum[days], prepend=-1) != 0
    rose[-1] |= not rose[-2:].any()
    return np.isin(np.arange(len(running_sum)), days[rose])


def _first_day_awaited(seen: Observations, share: Floats, settings: FilterSettings) -> int:
    """The first day whose fish may yet be counted. Those missed before it never will be."""
    n_days = len(share[0])
    if seen.today >= n_days - 1:
        return n_days
    complete = np.flatnonzero((share == 1).all(axis=0))
    if not len(complete):
        return 0
    overdue = seen.today + 1 - max(seen.season.tower_lag_days) - settings.late_report_days
    return max(int(complete[-1]) + 1, overdue)


def take_sums(reported: Reported, members: Members) -> Sums:
    """Sum the reports and the members alike."""
    settings, spread_days = members.settings, members.curves.prior.spread_days[0]
    n_series, n_days = reported.share.shape
    spreads = [*settings.recent_spreads, *[settings.pulse_spreads] * bool(reported.ends[1].any())]
    recent_days = [max(2, round(one * spread_days)) for one in spreads]
    of_counts, of_index = (_windows(ends, recent_days) for ends in reported.ends)
    windows = np.array([*[of_counts] * (n_series - 1), of_index])  # (series, window, day)
    n_windows = windows.shape[1]
    weights = np.hstack(
        [
            windows * reported.share[:, None],
            windows * reported.doubt[:, None],
            reported.to_come[:, None] * [np.ones(n_days), np.arange(n_days)],
        ]
    )
    shares = weights.astype(np.float32) @ members.curves.daily
    summed = shares * members.amount[:, None]
    predicted, (rest, rest_days) = summed[:, :n_windows], summed[:, -2:].swapaxes(0, 1)
    rest_day = whole_and_index(rest_days) / (whole_and_index(rest) + 1e-30)
    # A stand-in that is wrong on one day is wrong on the next as well.
    misplaced = summed[:-1, n_windows:-2] * np.tanh(members.curves.noise[-n_series:-1, None])
    predicted[:-1] -= misplaced
    rest[:-1] = np.maximum(rest[:-1] + misplaced[:, 0] * reported.to_come[:-1].any(), 0)
    observed = np.maximum(np.matvec(windows, reported.figures), 0)
    floor = settings.floor_of_sum * shares[:, :n_windows].mean(axis=2) + settings.floor_of_run
    floor = floor * members.usual_amount[:, None]

    in_use = (reported.share.max(axis=1) > 0)[:, None].repeat(n_windows, axis=1)
    if in_use[:-1, 0].sum() > 1:  # the whole count is a series too
        predicted, observed, floor = (
            np.concatenate([[part[:-1].sum(axis=0)], part]) for part in (predicted, observed, floor)
        )
        in_use = np.vstack([np.ones(n_windows, bool), in_use])
        in_use[1:-1, 2:] = False  # a district is too rough for more than one recent sum
    return Sums(predicted[in_use], observed[in_use], floor[in_use], rest, rest_day)


def whole_and_index(by_series: Floats) -> Floats:
    """(2, ...): the districts added up, and the index."""
    return np.array([by_series[:-1].sum(axis=0), by_series[-1]])


def _windows(ends: Flags, recent_days: list[int]) -> Floats:
    """(window, day): so far, and lately. They end with the last report, so silence is no news."""
    days, day = np.flatnonzero(ends), np.arange(len(ends))
    last = days[-1] if len(days) else -1
    before = [-1, *(days[days <= last - one].max(initial=-1) for one in recent_days)]
    return ((day <= last) & (day > np.array(before)[:, None])).astype(float)
