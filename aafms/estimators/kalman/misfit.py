"""Signs that a season does not fit the model."""

import math
from collections.abc import Iterator

import numpy as np

from aafms.estimators.kalman.bank import Measurements, Posterior
from aafms.season.calendar import Calendar

_MODEL_WORTH_MEASUREMENTS = 10
_NOTABLE_WIDENING = 1.15
_OUTLIER_SDS = 3.5
_FAR_SDS = 3.0
_EDGE_WEIGHT = 0.3


def widening(posterior: Posterior) -> float:
    """How much wider an interval must be, because the data are rougher than the model."""
    measurements = posterior.innovation.shape[1]
    worth = _MODEL_WORTH_MEASUREMENTS
    return math.sqrt(max((posterior.misfit + worth) / (measurements + worth), 1))


def misfits(posterior: Posterior, measured: Measurements, calendar: Calendar) -> Iterator[str]:
    """A sentence for each way in which the days reported are unlike every hypothesis."""
    model, weight = posterior.model, posterior.weight
    if (wider := widening(posterior)) > _NOTABLE_WIDENING:
        yield (
            "The data jump about more than the model expects, so the total's interval has been "
            f"made {wider - 1:.0%} wider."
        )
    lag, curve = divmod(int(weight.argmax()), weight.shape[1])
    surprise = posterior.innovation[lag, :, curve]
    if len(surprise) and abs(surprise[worst := np.abs(surprise).argmax()]) > _OUTLIER_SDS:
        is_index, day = divmod(int(measured.last[worst]), model.n_days)
        yield (
            f"The {'index' if is_index else 'count'} for {calendar.date(day)} is far "
            f"{'above' if surprise[worst] > 0 else 'below'} what the other days suggest. Check it."
        )
    edge = model.mean_day[curve]
    at_edge = edge in (model.mean_day[0], model.mean_day[-1])
    if at_edge and weight[:, model.mean_day == edge].sum() > _EDGE_WEIGHT:
        yield (
            f"The run looks {'earlier' if edge == model.mean_day[0] else 'later'} than any timing "
            "that the calibration allows. Distrust the total, or give another --mean-date."
        )


def far_from_prior(name: str, ratio: float, prior_log_sd: float, advice: str) -> Iterator[str]:
    """A sentence if an estimate, which is `ratio` times its prior, is out of the prior's range."""
    if ratio > 0 and abs(math.log(ratio)) > _FAR_SDS * prior_log_sd:
        yield f"The {name} is {ratio:.2g} times what was expected before the season. {advice}"
