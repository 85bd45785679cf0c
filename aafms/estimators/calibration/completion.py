"""Past seasons made whole: each one's own curves, timing, transit lag and catchability.

A boat stops fishing while fish still pass it, so the index as fished is too small and too early.
Taken as it stands, it would make catchability too high and the lag too long. The days not fished
are filled from the fish that reached the districts one lag later.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aafms.estimators.calibration.hindsight import Hindsight, fill_gaps
from aafms.estimators.calibration.trend import LONG_HALF_LIFE_YEARS, recency
from aafms.season.arrays import Floats
from aafms.season.calibration import CURVE_SHARES, Shape
from aafms.timing.densities import Empirical

_SMOOTHING_DAYS = 2.0  # fish that pass the boat together arrive over several days
_NET_EXPONENT = 0.7  # a net's catch grows more slowly than the fish passing it
_NOTABLE_GAP_SHARE = 0.01  # of the counts: a smaller gap is lost in the rounding of a total
_RECENT_SEASONS = 20  # agencies change their practice


@dataclass(frozen=True)
class WholeSeason:
    """A past season with no day unknown."""

    observed: Hindsight
    by_district: Floats | None
    """(district, day): the fish that the record's totals take in."""
    index: Floats | None
    """(day,)."""

    @property
    def year(self) -> int:
        return self.observed.year

    @cached_property
    def inshore(self) -> Empirical | None:
        return None if self.by_district is None else Empirical(self.by_district.sum(axis=0))

    @cached_property
    def offshore(self) -> Empirical | None:
        return None if self.index is None else Empirical(self.index)

    @property
    def lag_days(self) -> float | None:
        """From the mean date at the test fishery to the mean date at the districts."""
        if self.inshore is None or self.offshore is None:
            return None
        return self.inshore.mean_day - self.offshore.mean_day

    @property
    def fish_per_index(self) -> float | None:
        """For an index that is the mean of that season's stations."""
        if self.index is None or not self.observed.total:
            return None
        return float(self.observed.total / self.index.sum())

    @property
    def shape(self) -> Shape:
        names = self.observed.seen.season.districts
        runs = {} if self.by_district is None else dict(zip(names, self.by_district, strict=True))
        return Shape(
            year=self.year,
            districts={name: _curve(run) for name, run in runs.items() if run.any()},
            index=None if self.index is None else _curve(self.index),
        )


def totals_include_gaps(seasons: Sequence[Hindsight]) -> bool:
    """False if, in most recent seasons with gaps, the total is only the sum of the counts."""
    gaps = [
        (one.total - one.seen.counted, missed)
        for one in seasons[-_RECENT_SEASONS:]
        if one.total and one.total_is_given
        if (missed := one.missed.sum()) > _NOTABLE_GAP_SHARE * one.seen.counted
    ]
    left_out = sum(abs(beyond_counts) < missed / 4 for beyond_counts, missed in gaps)
    return bool(left_out <= len(gaps) / 2)


def complete(seasons: Sequence[Hindsight], with_gaps: bool) -> list[WholeSeason]:
    """Fill each season in. Without `with_gaps`, a run begins and ends with its counts."""
    both = [one for one in seasons if one.counts and one.index]
    lag_days = _best_shift(both) if both else 0.0
    return [WholeSeason(one, _run(one, with_gaps), _index(one, lag_days)) for one in seasons]


def _run(season: Hindsight, with_gaps: bool) -> Floats | None:
    if season.counts is None:
        return None
    missed = season.missed
    if not with_gaps:
        known = np.isfinite(season.counts.daily)
        missed = missed * (known.cumsum() > 0) * (known[::-1].cumsum()[::-1] > 0)
    shares = season.by_district.sum(axis=1, keepdims=True) / season.by_district.sum()
    run: Floats = season.by_district + shares * missed
    return run


def _index(season: Hindsight, lag_days: float) -> Floats | None:
    if season.index is None:
        return None
    if season.counts:
        template = _as_netted(season.counts.filled, np.array([lag_days]))[:, 0]
        if template[np.isfinite(season.index.daily)].sum() > template.sum() / 4:
            return fill_gaps(season.index.daily, template)
    return season.index.filled


def _best_shift(seasons: Sequence[Hindsight]) -> float:
    """The days by which the counts, moved back, best match the index over all the seasons."""
    lags = np.arange(0, 2 / 3 * seasons[0].by_district.shape[1], 0.25)
    weights = recency(np.array([one.year for one in seasons], float), LONG_HALF_LIFE_YEARS)
    likeness = np.zeros_like(lags)
    for weight, season in zip(weights, seasons, strict=True):
        assert season.index is not None
        assert season.counts is not None
        fished = np.isfinite(season.index.daily)
        observed = np.sqrt(season.index.daily[fished])
        expected = _as_netted(season.counts.filled, lags)[fished]
        size = observed @ observed * expected.sum(axis=0)
        likeness += weight * (observed @ np.sqrt(expected)) ** 2 / (size + 1e-300)
    return float(lags[likeness.argmax()])


def _as_netted(arrived: Floats, lags: Floats) -> Floats:
    """(day, lag): the fish that arrived that many days later, as a net would have seen them."""
    day = np.arange(len(arrived))
    kernel = np.exp(-0.5 * np.minimum(np.abs(day[:, None] - day) / _SMOOTHING_DAYS, 20) ** 2)
    moved: Floats = np.interp(
        day[:, None] + lags, day, (kernel @ arrived) ** _NET_EXPONENT, right=0
    )
    return moved


def _curve(daily: Floats) -> tuple[float, ...]:
    """The days, to a tenth, by which each of `CURVE_SHARES` had passed."""
    days = np.flatnonzero(daily > 0)
    through = daily[days].cumsum() / daily.sum()
    within = np.minimum(through.searchsorted(CURVE_SHARES), len(days) - 1)
    still_to_pass = (through[within] - CURVE_SHARES) * daily.sum() / daily[days][within]
    return tuple((days[within] + 0.5 - still_to_pass.clip(0, 1)).round(1).tolist())
