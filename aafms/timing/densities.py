"""Time densities: the day on which a fish passes a place, as a random variable.

Dividing each day's count by the season's total gives the time density, whose mean and variance say
when the run comes and how long it lasts (Mundy 1979, ch. 3, eqs 1-3). A smooth curve, such as the
logistic of his eq. 9, can stand in for the counts. Stocks that pass together form a mixture,
although Mundy writes them as a sum of random variables.

Days are numbers counted from any origin. Day `t` runs from `t - 1/2` to `t + 1/2`, so its share of
the run is `cdf(t + 1/2) - cdf(t - 1/2)`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from aafms.bounds import Floats, require_above, require_finite, require_strict_share
from aafms.errors import InputError

# The cube of a logistic curve, with the mean and standard deviation that it has in z.
_SKEW_POWER = 3
_SKEW_MEAN = 1.5
_SKEW_SD = 1.428
_LOGISTIC_SD = math.pi / math.sqrt(3)


def skewed_cdf(day: ArrayLike, mean_day: ArrayLike, spread_days: ArrayLike) -> Floats:
    """The share of a right-skewed run that has passed by `day`. The arguments broadcast."""
    z = _SKEW_SD * np.subtract(day, mean_day) / np.asarray(spread_days) + _SKEW_MEAN
    share: Floats = _logistic(z) ** _SKEW_POWER
    return share


def _logistic(z: Floats) -> Floats:
    share: Floats = 1 / (1 + np.exp(np.minimum(-z, 700.0)))  # exp overflows beyond 709
    return share


class TimeDensity(ABC):
    """How a run is spread over time. `spread_days` is its standard deviation."""

    mean_day: float
    spread_days: float

    @property
    def variance(self) -> float:
        """In days squared."""
        return self.spread_days**2

    @abstractmethod
    def cdf(self, day: ArrayLike) -> Floats:
        """The share of the run that has passed by `day`."""

    @abstractmethod
    def shifted(self, days: float) -> Self:
        """The same run, that many days later."""

    def quantile(self, share: float) -> float:
        """The first day by which that share of the run has passed."""
        require_strict_share("a quantile of the run", share)
        return self._quantile(share)

    @abstractmethod
    def _quantile(self, share: float) -> float: ...

    def daily_shares(self, n_days: int, first_day: int = 0) -> Floats:
        """(day,): shares that sum to one. Fish outside these days join the first or the last."""
        if n_days < 1:
            raise InputError(f"the number of days must be at least 1, not {n_days}.")
        midnights = first_day + np.arange(n_days - 1) + 0.5
        return np.diff(self.cdf(midnights), prepend=0.0, append=1.0)


@dataclass(frozen=True)
class _Curve(TimeDensity):
    mean_day: float
    spread_days: float

    def __post_init__(self) -> None:
        require_finite("mean_day", self.mean_day)
        require_above("spread_days", self.spread_days)

    def shifted(self, days: float) -> Self:
        return replace(self, mean_day=self.mean_day + days)


class Skewed(_Curve):
    """A run that builds faster than it fades: the cube of a logistic curve."""

    def cdf(self, day: ArrayLike) -> Floats:
        return skewed_cdf(day, self.mean_day, self.spread_days)

    def _quantile(self, share: float) -> float:
        z = -math.log(math.expm1(-math.log(share) / _SKEW_POWER))
        return self.mean_day + self.spread_days * (z - _SKEW_MEAN) / _SKEW_SD


class Normal(_Curve):
    """The normal curve."""

    def cdf(self, day: ArrayLike) -> Floats:
        from scipy.special import ndtr

        return np.asarray(ndtr(np.subtract(day, self.mean_day) / self.spread_days), dtype=float)

    def _quantile(self, share: float) -> float:
        return NormalDist(self.mean_day, self.spread_days).inv_cdf(share)


class Logistic(TimeDensity):
    """Mundy's curve `1 / (1 + exp(-(a + b t)))`, in which `t` is 0 on `origin_day`."""

    def __init__(self, a: float, b: float, origin_day: float = 0.0) -> None:
        require_finite("a", a)
        require_finite("origin_day", origin_day)
        require_above("b", b)
        self.a, self.b, self.origin_day = a, b, origin_day
        self.mean_day = origin_day - a / b
        self.spread_days = _LOGISTIC_SD / b

    @classmethod
    def from_moments(cls, mean_day: float, spread_days: float, origin_day: float = 0.0) -> Self:
        """The curve with that mean and standard deviation."""
        require_above("spread_days", spread_days)
        b = _LOGISTIC_SD / spread_days
        return cls(b * (origin_day - mean_day), b, origin_day)

    def cdf(self, day: ArrayLike) -> Floats:
        return _logistic(self.a + self.b * np.subtract(day, self.origin_day))

    def shifted(self, days: float) -> Self:
        return type(self)(self.a, self.b, self.origin_day + days)

    def _quantile(self, share: float) -> float:
        return self.mean_day + math.log(share / (1 - share)) / self.b

    def __repr__(self) -> str:
        return f"Logistic(a={self.a:.6g}, b={self.b:.6g}, origin_day={self.origin_day:g})"


class Empirical(TimeDensity):
    """A run as it was counted, on consecutive days from `first_day`.

    Any series proportional to abundance will do. As in Mundy's tables, a day's fish all pass at
    its middle, and the variance has no n - 1 correction.

    A pandas Series is dated by its index, of day numbers or of dates, and has no fish on the days
    that it skips. Its index is taken for mere row labels if `first_day` names another day.
    """

    def __init__(self, counts: ArrayLike, first_day: float = 0) -> None:
        require_finite("first_day", first_day)
        counts, first_day = _on_consecutive_days(counts, first_day)
        self.counts = _abundances(counts, "daily counts")
        self.days: Floats = first_day + np.arange(self.counts.size, dtype=float)
        running_sum = self.counts.cumsum()
        self.total = float(running_sum[-1])
        self.shares: Floats = self.counts / self.total
        self.cumulative_shares: Floats = running_sum / self.total
        self.mean_day = float(self.shares @ self.days)
        self.spread_days = math.sqrt(self.shares @ (self.days - self.mean_day) ** 2)

    def cdf(self, day: ArrayLike) -> Floats:
        passed = np.searchsorted(self.days, np.asarray(day, dtype=float), side="right")
        return np.append(0.0, self.cumulative_shares)[passed]

    def shifted(self, days: float) -> Self:
        return type(self)(self.counts, self.days[0] + days)

    def _quantile(self, share: float) -> float:
        return float(self.days[np.searchsorted(self.cumulative_shares, share)])

    def __repr__(self) -> str:
        return f"<Empirical: {self.total:,.6g} on days {self.days[0]:g} to {self.days[-1]:g}>"


class Mixture(TimeDensity):
    """Stocks passing one place. The variance is that within stocks plus that between them."""

    def __init__(self, stocks: Sequence[TimeDensity], abundances: ArrayLike) -> None:
        fish = _abundances(abundances, "abundances")
        if fish.size != len(stocks):
            raise InputError(f"{len(stocks)} stocks need as many abundances, not {fish.size}.")
        self.stocks = tuple(stocks)
        self.weights: Floats = fish / fish.sum()
        means = np.array([stock.mean_day for stock in stocks])
        within = np.array([stock.variance for stock in stocks])
        self.mean_day = float(self.weights @ means)
        self.spread_days = math.sqrt(self.weights @ (within + (means - self.mean_day) ** 2))

    def cdf(self, day: ArrayLike) -> Floats:
        share: Floats = np.stack([stock.cdf(day) for stock in self.stocks], axis=-1) @ self.weights
        return share

    def shifted(self, days: float) -> Self:
        return type(self)([stock.shifted(days) for stock in self.stocks], self.weights)

    def _quantile(self, share: float) -> float:
        # Bisection rather than a root finder, because a counted stock makes the curve jump.
        ends = [stock.quantile(share) for stock in self.stocks]
        early, late = min(ends) - 1, max(ends)
        while early < (middle := (early + late) / 2) < late:
            early, late = (middle, late) if self.cdf(middle) < share else (early, middle)
        return late

    def __repr__(self) -> str:
        return f"Mixture({list(self.stocks)}, {self.weights.round(6).tolist()})"


def _on_consecutive_days(counts: ArrayLike, first_day: float) -> tuple[ArrayLike, float]:
    labels = np.asarray(getattr(counts, "index", None))
    if labels.ndim != 1 or not labels.size or labels.dtype.kind not in "iufM":
        return counts, first_day
    if labels.dtype.kind == "M":  # as days of the year
        days = (labels.astype("M8[D]") - labels.min().astype("M8[Y]")).astype(float) + 1
    elif first_day in (0, labels.min()):
        days = labels.astype(float)
    else:
        return counts, first_day
    offsets = days - days.min()
    if (offsets % 1).any() or len(set(offsets)) < len(offsets):
        raise InputError("the index of the daily counts must name each day once, in whole days.")
    daily = np.zeros(int(offsets.max()) + 1)
    daily[offsets.astype(int)] = counts
    return daily, first_day or float(days.min())


def _abundances(given: ArrayLike, name: str) -> Floats:
    fish = np.array(given, dtype=float)
    if fish.ndim != 1:
        raise InputError(f"the {name} must be one series of numbers.")
    faulty = np.flatnonzero(~np.isfinite(fish) | (fish < 0))
    if faulty.size:
        raise InputError(
            f"the {name} must be finite and at least 0, "
            f"but number {faulty[0] + 1} is {fish[faulty[0]]:g}."
        )
    if not fish.any():
        raise InputError(f"the {name} hold no fish: at least one must be above 0.")
    return fish
