"""AAFMS as Mundy (1979, chapters 4 and 6) describes it.

The index is scaled up to a whole season's by least squares, and turned into fish by a catchability
that comes first from the fish's weight and then from the inshore counts. He prints no program, and
leaves open when the shift search starts, when the counts take over, and what to do about lost days.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aafms.estimators.baselines.index_curve import daily_shares, peak_day, usual_fish_per_index
from aafms.estimators.transect import transect_index
from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate, Interval
from aafms.season.observations import Observations

Z975 = 1.96  # searches span the 95% range of a single year

# Catchability and lag trade off strongly, so the counts take over only once several have come
# from days by which a fair share of the run is due.
COUNTS_NEEDED = 3
SHARE_DUE = 0.1


class IndexFit(NamedTuple):
    season_index: float
    squared_error: float


class InshoreFit(NamedTuple):
    fish_per_index: float
    lag_days: int
    squared_error: float


def mundy(seen: Observations, calibration: Calibration) -> Estimate | None:
    """Total run = catchability x the season's index."""
    transect = transect_index(seen, calibration.transect)  # as the catchability was fitted
    as_fished, n_days = transect.daily, len(transect.daily)
    if not np.nansum(as_fished * daily_shares(calibration, n_days)) > 0:
        return None
    shifts = _shifts_to_try(seen, calibration)
    curves = {shift: daily_shares(calibration, n_days, shift) for shift in shifts}
    fits = {shift: fit_index(as_fished, shares) for shift, shares in curves.items()}
    shift = min(fits, key=lambda shift: fits[shift].squared_error)
    season_index = fits[shift].season_index
    index = np.where(np.isnan(as_fished), season_index * curves[shift], as_fished)

    warnings = []
    if shift and abs(shift) == max(shifts):
        warnings.append(f"its search for the run's timing stopped at its limit, {shift:+} days.")
    lag_days = round(calibration.timing.mean_day.mean - calibration.index_timing.mean_day.mean)
    inshore = None
    if _counts_take_over(seen, curves[shift], lag_days):
        longest_lag = round(calibration.lag_days.mean + Z975 * calibration.lag_days.sd)
        lags = range(1, max(longest_lag, 1) + 1)
        inshore = fit_inshore(index.cumsum(), seen.cumulative_count, lags)
    if inshore is not None:
        fish_per_index, lag_days = inshore.fish_per_index, inshore.lag_days
    elif (by_weight := _fish_per_index_by_weight(seen, calibration, warnings)) is not None:
        fish_per_index = by_weight
    elif (usual := usual_fish_per_index(calibration)) is not None:
        fish_per_index = usual
    else:
        return None
    return Estimate(
        total=Interval(fish_per_index * season_index).at_least(seen.counted),
        fish_per_index=Interval(fish_per_index * transect.relative_width),
        lag_days=None if inshore is None else Interval(lag_days),
        mean_day=Interval(peak_day(calibration) + shift + lag_days),
        arrivals=_Arrivals(fish_per_index * index, lag_days),
        warnings=tuple(warnings),
    )


def fit_index(index: Floats, shares: Floats) -> IndexFit:
    """The season's index C that minimises sum((Y - c / C)^2): Mundy's chapter 4.

    c and Y are the running sums of `index` and `shares`, both (day,), over the days fished.
    """
    fished = np.isfinite(index)
    c, y = index[fished].cumsum(), shares[fished].cumsum()
    season_index = float(c @ c / (y @ c))
    return IndexFit(season_index, float(np.sum((y - c / season_index) ** 2)))


def fit_inshore(
    cumulative_index: Floats, cumulative_count: Floats, lags: Iterable[int]
) -> InshoreFit | None:
    """The catchability K and lag L that minimise sum((K c[t - L] - R[t])^2).

    These are equations 5 and 6 of Mundy's chapter 6, with c where he misprints r. Every lag is
    scored on the same days: those on which `cumulative_count`, R, is known.
    """
    days = np.flatnonzero(np.isfinite(cumulative_count))
    counts = cumulative_count[days]
    fits = []
    for lag in lags:
        c = np.where(days >= lag, cumulative_index[np.maximum(days - lag, 0)], 0)
        if c @ counts > 0:
            k = float(c @ counts / (c @ c))
            fits.append(InshoreFit(k, lag, float(np.sum((k * c - counts) ** 2))))
    return min(fits, key=lambda fit: fit.squared_error, default=None)


def _shifts_to_try(seen: Observations, calibration: Calibration) -> range:
    """No shift until the boat has fished past the peak of the latest curve to be tried.

    Before its peak a late, large run looks like an early, small one, and the search runs to its
    bound, because a later curve has smaller shares and so smaller errors.
    """
    bound = int(Z975 * calibration.index_timing.mean_day.sd)
    last_fished = np.flatnonzero(np.isfinite(seen.index))[-1]
    return range(-bound, bound + 1) if last_fished >= peak_day(calibration) + bound else range(1)


def _counts_take_over(seen: Observations, shares: Floats, lag_days: int) -> bool:
    first_day_due = np.searchsorted(shares.cumsum(), SHARE_DUE) + max(lag_days, 0)
    return bool(np.sum(seen.cumulative_count[first_day_due:] > 0) >= COUNTS_NEEDED)


def _fish_per_index_by_weight(
    seen: Observations, calibration: Calibration, warnings: list[str]
) -> float | None:
    """Equation 2A, where there is a weight and the line gives a positive figure for it."""
    line, weight_kg = calibration.weight_line, seen.mean_weight_kg
    if line is None or weight_kg is None:
        return None
    fish_per_index = line.intercept + line.slope_per_kg * weight_kg
    if not line.lightest_kg <= weight_kg <= line.heaviest_kg:
        warnings.append(
            f"the mean weight, {weight_kg:.2f} kg, is outside the {line.lightest_kg:.2f}-"
            f"{line.heaviest_kg:.2f} kg to which catchability was fitted"
            + ("." if fish_per_index > 0 else ", so far that it is not used.")
        )
    return fish_per_index if fish_per_index > 0 else None


@dataclass(frozen=True)
class _Arrivals:
    """Equation 4: the fish that pass the boat reach the districts one lag later."""

    passing_fish: Floats
    lag_days: int

    def quantiles(self, days: range) -> Floats:
        passed = np.array(days) - self.lag_days
        known = (passed >= 0) & (passed < len(self.passing_fish))
        points = np.full((len(days), 3), np.nan)
        points[known, 0] = self.passing_fish[passed[known]]
        return points

    def draw(self, draws: int, rng: np.random.Generator) -> None:
        return None
