"""Fitting a smooth curve to a counted run.

A curve sums up a run in two numbers, so that it can be carried to another year. Mundy (1979, ch. 6)
fitted the logistic (his ch. 3, eq. 9) to the cumulative shares of the 1975 index, first by a
straight line through their logits and then by least squares. Both ways are here.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aafms.bounds import Floats
from aafms.errors import InputError, require_known
from aafms.timing.densities import Empirical, Logistic, Normal, Skewed, TimeDensity

SHAPES: dict[str, Callable[[float, float], TimeDensity]] = {
    "logistic": Logistic.from_moments,
    "skewed": Skewed,
    "normal": Normal,
}
METHODS = ("least-squares", "moments", "logit")


class CurveFit(NamedTuple):
    """A fitted curve, and how far its cumulative shares lie from those counted."""

    curve: TimeDensity
    rms_error: float
    largest_error: float


def fit_curve(run: Empirical, shape: str = "skewed", method: str = "least-squares") -> CurveFit:
    """Fit a `logistic`, `skewed` or `normal` curve to a run.

    `least-squares` fits the cumulative shares, as Mundy did for 1977. `logit`, for the logistic
    only, is his straight line of 1976. `moments` matches the mean and variance. A day's running
    sum is placed at its end, half a day later than Mundy has it, so that the curve's mean is
    comparable with the run's.

    Args:
        run: The run's time density.
        shape: The kind of curve.
        method: One of the methods above.

    Returns:
        The curve, and how far it is from the run.

    Examples:
        >>> round(float(timing.fit_curve(run, "normal", "moments").curve.mean_day), 3)
        13.056
    """
    require_known("curve", shape, SHAPES)
    require_known("fitting method", method, METHODS)
    if method == "logit" and shape != "logistic":
        raise InputError(f"the logit method fits only the logistic curve, not the {shape}.")
    if (days_with_fish := np.count_nonzero(run.counts)) < 3:
        raise InputError(f"a curve needs fish on at least 3 days, not {days_with_fish}.")

    if method == "moments":
        curve = SHAPES[shape](run.mean_day, run.spread_days)
    elif method == "logit":
        curve = _logit_line(run)
    else:
        curve = _least_squares(run, SHAPES[shape])
    missed = np.abs(_errors(curve, run))
    return CurveFit(curve, float(np.sqrt(np.mean(missed**2))), float(missed.max()))


def _errors(curve: TimeDensity, run: Empirical) -> Floats:
    return curve.cdf(run.days + 0.5) - run.cumulative_shares


def _logit_line(run: Empirical) -> Logistic:
    under_way = (run.cumulative_shares > 0) & (run.cumulative_shares < 1)
    shares = run.cumulative_shares[under_way]
    b, a = np.polyfit(run.days[under_way] + 0.5, np.log(shares / (1 - shares)), 1)
    return Logistic(float(a), float(b))


def _least_squares(run: Empirical, make: Callable[[float, float], TimeDensity]) -> TimeDensity:
    from scipy.optimize import least_squares

    def curve(point: Floats) -> TimeDensity:
        return make(run.mean_day + float(point[0]), run.spread_days * float(np.exp(point[1])))

    def errors(point: Floats) -> Floats:
        return _errors(curve(point), run)

    found = least_squares(errors, np.zeros(2))
    if not found.success:
        raise InputError("the least-squares fit did not converge. Fit by moments instead.")
    return curve(found.x)
