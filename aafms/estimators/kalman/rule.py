"""The feedback loop: each evening's reports correct the run, catchability, lag and timing."""

import math

import numpy as np

from aafms.estimators.kalman.bank import Bank, Posterior
from aafms.estimators.kalman.counts import DistrictMix
from aafms.estimators.kalman.measurements import measure
from aafms.estimators.kalman.misfit import far_from_prior, misfits, widening
from aafms.estimators.kalman.model import build_model
from aafms.estimators.kalman.priors import season_prior
from aafms.estimators.kalman.remainder import remainder
from aafms.estimators.transect import transect_index
from aafms.season.calibration import Calibration
from aafms.season.districts import usual_shares
from aafms.season.estimate import Estimate, Interval
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations

_NO_PRIOR_SIZE = (
    "Neither a preseason forecast nor a past total tells the run's size, so until the peak has "
    "passed the total is little more than a guess."
)


class Kalman:
    """A bank of Kalman filters over timing and lag.

    What an instance keeps from earlier evenings saves time, and never changes an answer.
    """

    def __init__(self) -> None:
        self._mix: DistrictMix | None = None
        self._bank: Bank | None = None

    def __call__(self, seen: Observations, calibration: Calibration) -> Estimate | None:
        self._mix = self._mix or DistrictMix(usual_shares(calibration, seen.season))
        counts = self._mix.counts(inshore_run(seen))
        transect = transect_index(seen, calibration.transect)
        priors = season_prior(seen, calibration, transect.daily, counts.in_usual_mix)
        if priors is None:
            return None
        prior, scale = priors
        model = build_model(prior)
        if self._bank is None or self._bank.model is not model:
            self._bank = Bank(model)
        measured = measure(seen, counts, transect, model, scale)
        posterior = self._bank.update(measured)

        uncounted = remainder(posterior, counts.uncounted_share, scale.total)
        rest, mean_day = uncounted.summed(counts.counted)
        total = Interval(*(seen.counted + fish for fish in _widened(rest, widening(posterior))))
        log_catchability, log_sd = posterior.catchability()
        relative_fish = math.exp(-log_catchability)
        fish_per_index = scale.fish_per_index * transect.relative_width * relative_fish

        has_index = seen.has_index or calibration.has_index
        has_both = has_index and (seen.has_counts or calibration.has_counts)
        warnings = (
            *([] if seen.preseason or calibration.total else [_NO_PRIOR_SIZE]),
            *misfits(posterior, measured, seen.season.calendar),
            *far_from_prior(
                "run",
                total.median / scale.total,
                prior.total_log_sd,
                "Check that the counts and the preseason forecast are in single fish.",
            ),
            *far_from_prior(
                "number of fish per index point",
                relative_fish,
                prior.catchability_log_sd,
                "Has the gear, or the unit of the index, changed?",
            ),
        )
        return Estimate(
            total=total,
            fish_per_index=Interval.lognormal(fish_per_index, log_sd) if has_index else None,
            lag_days=_lag_days(posterior) if has_both else None,
            mean_day=mean_day,
            arrivals=uncounted,
            warnings=warnings,
        )


def _widened(fish: Interval, power: float) -> list[float]:
    return [fish.median * ((point or 0) / fish.median) ** power for point in fish]


def _lag_days(posterior: Posterior) -> Interval:
    """Each lag in the bank stands for the stretch of lags nearest to it."""
    lags, weight = posterior.model.lag_days, posterior.weight.sum(axis=1)
    edges = np.concatenate([lags[:1], (lags[1:] + lags[:-1]) / 2, lags[-1:]])
    return Interval(*np.interp([0.5, 0.1, 0.9], np.append(0, weight.cumsum()), edges).tolist())
