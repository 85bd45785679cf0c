"""Timing from year to year: its usual value, and its regression on a covariate.

Each season has its own mean day and variance (Mundy 1979, ch. 3, eqs 4-5). Their average and
scatter over the years, as under his Tables 1-5, say what to expect of a new season. A covariate
such as spring temperature can narrow that expectation, here by ordinary least squares.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aafms.bounds import Floats, require_finite, require_strict_share
from aafms.errors import InputError, warn
from aafms.timing.densities import Normal

FEWEST_TO_REGRESS = 5  # with fewer, Student's t has no finite variance


class AcrossYears(NamedTuple):
    """A yearly statistic's average and sample deviation, as under Mundy's Tables 1-5."""

    years: int
    average: float
    sd: float
    average_low: float
    average_high: float
    """With `average_low`, the interval for the long-run average."""
    year_low: float
    year_high: float
    """With `year_low`, the normal band for a single year."""


def across_years(yearly: ArrayLike, level: float = 0.95) -> AcrossYears:
    """Summarise one figure a year, such as the mean day or the variance. Years weigh alike.

    Args:
        yearly: One figure for each year.
        level: The share that an interval holds.

    Returns:
        Their average and scatter, with intervals.

    Examples:
        >>> round(float(timing.across_years([19, 21, 23]).average), 3)
        21.0
    """
    from scipy.special import stdtrit

    values = _yearly(yearly, "yearly figures", fewest=2)
    require_strict_share("the level", level)
    average, sd = float(values.mean()), float(values.std(ddof=1))
    error = float(stdtrit(values.size - 1, (1 + level) / 2)) * sd / math.sqrt(values.size)
    band = Normal(0, 1).quantile((1 + level) / 2) * sd
    return AcrossYears(
        values.size, average, sd, average - error, average + error, average - band, average + band
    )


@dataclass(frozen=True)
class TimingRegression:
    """A straight line through yearly timing against a covariate."""

    covariate: Floats
    intercept: float
    slope: float
    """In days per unit of the covariate."""
    slope_se: float
    r2: float
    residual_sd: float
    left_out_error: float
    """The root mean square error, in days, of predicting each year from the others."""
    left_out_error_of_average: float
    """The same for the plain average of the others: what the covariate has to beat."""

    def predict(self, value: float) -> Normal:
        """A new year's timing: the mean and standard deviation of its predictive distribution."""
        require_finite("the covariate", value)
        if not self.covariate.min() <= value <= self.covariate.max():
            warn(
                f"The covariate's {value:g} is outside the {self.covariate.min():g} to "
                f"{self.covariate.max():g} of the years fitted, so the prior is an extrapolation."
            )
        years = self.covariate.size
        variance = self.residual_sd**2 * (1 + 1 / years)
        variance += (self.slope_se * (value - self.covariate.mean())) ** 2
        # Student's t on years - 2 degrees of freedom is this much wider than its scale.
        variance *= (years - 2) / (years - 4)
        return Normal(self.intercept + self.slope * value, max(math.sqrt(variance), 1e-12))


def regress_timing(covariate: ArrayLike, mean_days: ArrayLike) -> TimingRegression:
    """Regress each year's mean day, or its spread, on that year's covariate.

    Args:
        covariate: One value for each year.
        mean_days: The figure to explain, for the same years.

    Returns:
        The fitted line, which can `predict` a new year.

    Examples:
        >>> line = timing.regress_timing([2, 3, 4, 5, 6], [24, 23, 20, 19, 17])
        >>> prior = line.predict(4.5)
    """
    x = _yearly(covariate, "covariate values", FEWEST_TO_REGRESS)
    y = _yearly(mean_days, "mean days", FEWEST_TO_REGRESS)
    if x.size != y.size:
        raise InputError(f"{y.size} mean days need as many covariate values, not {x.size}.")
    if np.unique_counts(x).counts.max() >= x.size - 1:
        raise InputError("the covariate must differ from its usual value in at least 2 years.")
    if not np.ptp(y):
        raise InputError("the timing is the same in every year, so there is nothing to explain.")
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    residuals = dy - slope * dx
    residual_sd = math.sqrt(residuals @ residuals / (x.size - 2))
    leverage = 1 / x.size + dx**2 / (dx @ dx)
    return TimingRegression(
        covariate=x,
        intercept=float(y.mean() - slope * x.mean()),
        slope=slope,
        slope_se=residual_sd / math.sqrt(dx @ dx),
        r2=float(1 - residuals @ residuals / (dy @ dy)),
        residual_sd=residual_sd,
        left_out_error=math.sqrt(np.mean((residuals / (1 - leverage)) ** 2)),
        left_out_error_of_average=float(dy.std() / (1 - 1 / y.size)),
    )


def _yearly(given: ArrayLike, name: str, fewest: int) -> Floats:
    values = np.array(given, dtype=float)
    if values.ndim != 1 or values.size < fewest:
        raise InputError(f"the {name} must cover at least {fewest} years, not {values.size}.")
    if not np.isfinite(values).all():
        raise InputError(f"the {name} must all be finite. Leave out a year that has none.")
    return values
