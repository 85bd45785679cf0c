"""What past seasons say of each covariate: how it goes with the run's size and its timing.

Everything is a departure from recent years, so a slow drift in two unrelated series is no link:

    covariate = b x log run + c x mean day + a x log preseason forecast + noise

The last term keeps a figure that the forecast already used from counting twice. Most figures tell
nothing, so each slope may be exactly 0. The eight models that this allows are averaged by how
likely each makes the past (Hoeting and others 1999), and that also settles whether to take logs.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aafms.estimators.calibration.hindsight import Hindsight
from aafms.estimators.calibration.trend import recency
from aafms.season.arrays import Floats
from aafms.season.calibration import CovariateLink

FEWEST_SEASONS = 7
_USUAL_HALF_LIFE_YEARS = 6.0
_LINK_HALF_LIFE_YEARS = 20.0
_SLOPE_SD = 0.8  # of a link that is real, in noise sds for each sd of the size or the timing
_CHANCE_OF_LINK = 0.2
_UNRELATED_WORTH_SEASONS = 3  # shrinks the correlation of two covariates' noise
_MODELS = np.array(list(itertools.product((0, 1), repeat=3)))  # (model, term)


class _Fit(NamedTuple):
    """Arrays are (day, ...)."""

    usual: Floats
    slopes: Floats
    noise_sd: Floats
    residuals: Floats
    log_likelihood: float


def fit_covariates(
    seasons: Sequence[Hindsight], mean_days: Mapping[int, float]
) -> dict[str, CovariateLink]:
    """A link for each covariate that enough seasons with a total and a timing have had."""
    usable = [one for one in seasons if one.total and one.year in mean_days]
    links, residuals = {}, {}
    for name in sorted({name for one in usable for name in one.seen.covariates}):
        having = [
            one for one in usable if np.isfinite(one.seen.covariates.get(name, math.nan)).any()
        ]
        if len(having) >= FEWEST_SEASONS and (fitted := _link(name, having, mean_days)):
            links[name], residuals[name] = fitted
    return {
        name: link.model_copy(update={"noise_correlations": _correlations(name, residuals)})
        for name, link in links.items()
    }


def _link(
    name: str, seasons: Sequence[Hindsight], mean_days: Mapping[int, float]
) -> tuple[CovariateLink, dict[int, float]] | None:
    """The link, and each year's residual. None for a figure that never varies."""
    values = np.array([_from_first_day(one.seen.covariates[name]) for one in seasons])
    changes = np.flatnonzero(np.diff(values).any(axis=0))
    first_day, last_day = (changes[0], changes[-1] + 1) if len(changes) else (0, 0)
    values = values[:, first_day : last_day + 1]
    if not np.ptp(values, axis=0).any():
        return None

    years = np.array([one.year for one in seasons], float)
    runs = np.array([(math.log(one.total or 1), mean_days[one.year]) for one in seasons])
    usual_runs = _usual(years, runs)
    forecasts = np.log([one.seen.preseason or math.nan for one in seasons[1:]])
    terms = np.column_stack(
        [runs[1:] - usual_runs[:-1], np.nan_to_num(forecasts - usual_runs[:-1, 0])]
    )
    fit, in_logs = _fit(years, values, terms), False
    if values.min() > 0:
        of_logs = _fit(years, np.log(values), terms)
        stretch = recency(years, _LINK_HALF_LIFE_YEARS)[1:] @ np.log(values[1:]).mean(axis=1)
        if of_logs.log_likelihood - stretch > fit.log_likelihood:  # both as densities of the value
            fit, in_logs = of_logs, True
    link = CovariateLink(
        seasons=len(seasons),
        in_logs=in_logs,
        usual_total=math.exp(usual_runs[-1, 0]),
        usual_mean_day=usual_runs[-1, 1],
        first_day=int(first_day),
        usual=fit.usual.tolist(),
        per_log_total=fit.slopes[:, 0].tolist(),
        per_day_late=fit.slopes[:, 1].tolist(),
        per_log_preseason=fit.slopes[:, 2].tolist(),
        noise_sd=fit.noise_sd.tolist(),
    )
    return link, dict(zip(map(int, years[1:]), fit.residuals.mean(axis=0), strict=True))


def _fit(years: Floats, values: Floats, terms: Floats) -> _Fit:
    """`values` is (season, day), and `terms` (season but the first, term)."""
    usual = _usual(years, values)
    root_weight = np.sqrt(recency(years, _LINK_HALF_LIFE_YEARS)[1:, None])
    seasons = float((root_weight**2).sum())
    term_sd = np.sqrt(((root_weight * terms) ** 2).sum(axis=0) / seasons) + 1e-9
    x, y = root_weight * terms / term_sd, root_weight * (values[1:] - usual[:-1])
    least_squares = 1e-4 * (y**2).sum(axis=0).max() + 1e-300  # nothing is ever known exactly

    # Conjugate regressions, in which a term that is left out has a prior of no width.
    prior_variance = np.maximum(_MODELS * _SLOPE_SD**2, 1e-12)
    precision = x.T @ x + np.eye(3) / prior_variance[:, None]
    slopes = np.linalg.solve(precision, x.T @ y)  # (model, term, day)
    squares = np.maximum((y**2).sum(axis=0) - (slopes * (x.T @ y)).sum(axis=1), least_squares)
    occam = np.linalg.slogdet(precision)[1] + np.log(prior_variance).sum(axis=1)
    log_prior = _MODELS.sum(axis=1) * math.log(_CHANCE_OF_LINK / (1 - _CHANCE_OF_LINK))
    log_belief = (log_prior - occam / 2)[:, None] - seasons / 2 * np.log(squares)
    log_likelihood = np.logaddexp.reduce(log_belief, axis=0)
    belief = np.exp(log_belief - log_likelihood)

    slope = (belief[:, None] * slopes).sum(axis=0)
    noise_sd = np.sqrt((belief * squares).sum(axis=0) / max(seasons - 2, 1))
    residuals = (y - x @ slope) / noise_sd
    return _Fit(usual[-1], slope.T / term_sd, noise_sd, residuals.T, log_likelihood.mean())


def _usual(years: Floats, values: Floats) -> Floats:
    """(season, ...): the mean of recent years, up to and including each."""
    weights = np.tril(0.5 ** (np.abs(years[:, None] - years) / _USUAL_HALF_LIFE_YEARS))
    usual: Floats = weights / weights.sum(axis=1, keepdims=True) @ values
    return usual


def _from_first_day(standing: Floats) -> Floats:
    """A season's first value stands for the days before it too, as its date varies by year."""
    known = np.isfinite(standing)
    return np.where(known, standing, standing[known][0])


def _correlations(name: str, residuals: Mapping[str, Mapping[int, float]]) -> dict[str, float]:
    """Of one covariate's noise with each earlier one's, so that two alike do not count twice."""
    correlations = {}
    for other in residuals:
        years = sorted(residuals[name].keys() & residuals[other].keys())
        if other < name and years:
            own, others = (
                np.array([residuals[one][year] for year in years]) for one in (name, other)
            )
            correlation = own @ others / math.sqrt((own @ own) * (others @ others) + 1e-300)
            correlations[other] = correlation * len(years) / (len(years) + _UNRELATED_WORTH_SEASONS)
    return correlations
