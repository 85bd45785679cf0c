"""Fitting the curve of survival and weight to stocks.

Each stock gives a mean smolt weight, adult weight and log survival. McGurk (1996) fitted his eq. 6
to these by nonlinear least squares, weighting each stock by its number of brood years. We report
standard errors, where his "SD" is the standard error times the root of the number of stocks.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from aafms.bounds import Floats, figure, positive_array
from aafms.cohort.allometry import SurvivalCurve, checked_weights, log_survival
from aafms.errors import InputError

_START = (0.4, 0.02)  # McGurk's alpha and beta
_WORST_CONDITION = 1e7  # of the Jacobian, whose finite differences hold about 8 digits


@dataclass(frozen=True)
class SurvivalFit:
    """A fitted curve. Pairs are for (alpha, beta); a `beta` held fixed has no error."""

    curve: SurvivalCurve
    standard_errors: tuple[float, float]
    low: tuple[float, float]
    high: tuple[float, float]
    """With `low`, the 95% limits by Student's t."""
    r2: float
    adjusted_r2: float
    residuals: Floats
    """Observed less fitted log survival, unweighted."""


def fit_survival(
    smolt_weight_g: ArrayLike,
    adult_weight_g: ArrayLike,
    mean_log_survival: ArrayLike,
    brood_years: ArrayLike = 1,
    *,
    beta: float | None = None,
) -> SurvivalFit:
    """Least squares on each stock's mean log survival, weighted by its number of brood years.

    Args:
        smolt_weight_g: Each stock's weight on entering the sea.
        adult_weight_g: Its weight on return.
        mean_log_survival: Its mean log survival.
        brood_years: The brood years behind each mean.
        beta: A value at which to hold that parameter.

    Returns:
        The curve, with the errors of its parameters.

    Examples:
        >>> smolts_g, adults_g = [4, 8, 15, 30], [2300, 2500, 2600, 2800]
        >>> fit = cohort.fit_survival(smolts_g, adults_g, [-2.7, -2.3, -2.1, -1.8], [9] * 4)
    """
    from scipy.optimize import least_squares
    from scipy.special import stdtrit

    smolt_g, adult_g, observed, weights = checked_stocks(
        smolt_weight_g, adult_weight_g, mean_log_survival, brood_years
    )
    if observed.size < 3:
        raise InputError(f"a fit needs at least 3 stocks, not {observed.size}.")
    scatter = float(weights @ (observed - np.average(observed, weights=weights)) ** 2)
    if not np.ptp(observed):
        raise InputError("survival is the same in every stock, so there is nothing to fit.")
    held = [] if beta is None else [SurvivalCurve(0, beta).beta]

    def residuals(free: Floats) -> Floats:
        alpha, exponent = np.append(free, held)
        return observed - log_survival(alpha, exponent, smolt_g, adult_g)

    def weighted(free: Floats) -> Floats:
        return np.sqrt(weights) * residuals(free)

    with np.errstate(over="ignore", invalid="ignore"):  # a wild step ends as a failure below
        found = least_squares(
            weighted,
            _START[: 2 - len(held)],
            method="lm",
            xtol=1e-14,
            ftol=1e-14,
        )
    jacobian = np.asarray(found.jac, dtype=float)
    if not (found.success and np.isfinite(jacobian).all()):
        raise InputError("the fit did not converge. Hold beta fixed, or add stocks.")
    if not jacobian.any() or np.linalg.cond(jacobian) > _WORST_CONDITION:
        raise InputError(
            "these weights cannot tell alpha from beta (the Jacobian is singular). "
            "Hold beta fixed, or add stocks of other weights."
        )
    freedom = observed.size - found.x.size
    unexplained = 2 * float(found.cost)
    variances = np.diag(np.linalg.inv(jacobian.T @ jacobian)) * unexplained / freedom
    pair = np.array([*found.x, *held])
    errors = np.append(np.sqrt(variances), np.zeros(len(held)))
    reach = stdtrit(freedom, 0.975) * errors
    ranges = (_pair(np.quantile(weight_g, [0, 1])) for weight_g in (smolt_g, adult_g))
    return SurvivalFit(
        SurvivalCurve(*_pair(pair), *ranges),
        _pair(errors),
        _pair(pair - reach),
        _pair(pair + reach),
        1 - unexplained / scatter,
        1 - unexplained / scatter * (observed.size - 1) / freedom,
        residuals(found.x),
    )


def checked_stocks(
    smolt_weight_g: ArrayLike,
    adult_weight_g: ArrayLike,
    mean_log_survival: ArrayLike,
    brood_years: ArrayLike,
) -> list[Floats]:
    """The four series, of one length and within their bounds."""
    observed = np.atleast_1d(np.asarray(mean_log_survival, dtype=float))
    if (faulty := ~np.isfinite(observed) | (observed > 0)).any():
        raise InputError(
            f"log survival must be finite and at most 0, not {figure(observed[faulty][0])}. "
            "Give the natural logarithm of adults over smolts."
        )
    others = (smolt_weight_g, adult_weight_g, brood_years)
    if observed.ndim > 1 or any(np.shape(one) not in ((), observed.shape) for one in others):
        raise InputError("weights, survival and brood years must be series of one length.")
    smolt_g, adult_g = checked_weights(smolt_weight_g, adult_weight_g)
    years = positive_array("the number of brood years", brood_years)
    return list(np.broadcast_arrays(smolt_g, adult_g, observed, years))


def _pair(values: Floats) -> tuple[float, float]:
    return float(values[0]), float(values[1])
