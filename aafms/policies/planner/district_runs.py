"""Each district's run by day: the rule's estimate as the prior, sharpened by its own fish.

A district is opened or closed on what is left of its own run, of which the whole fishery's estimate
says too little. For each hypothesis about timing, a district's log arrivals are its curve, plus a
level, plus noise that lasts a few days. That is Gaussian, so conditioning on the days seen takes
one solve, which all the hypotheses share.
"""

import math

import numpy as np
from scipy.special import ndtr

from aafms.season.arrays import Floats
from aafms.season.calibration import Calibration, Lognormal, Timing
from aafms.season.estimate import Z90, Estimate, Interval
from aafms.season.observations import Season
from aafms.timing.densities import skewed_cdf

# The hypotheses: every pairing of a shift and a width.
LATE_DAYS = np.arange(-12.0, 13).repeat(3)
LOG_WIDTHS = np.tile([-0.17, 0, 0.17], 25)

WIDTH_LOG_SD = 0.12
LEAST_OWN_SD_DAYS = 1.5  # of a district's timing about the whole fishery's
UNKNOWN_SHARE_LOG_SD = 1.0
BELL_SHARE = 0.4  # of a normal curve: the skewed one alone promises too many late fish
FLOOR = 0.01  # of the run in a day: thinner days than this say little

# The noise of a smooth run. Roughness multiplies its variance, and is learnt within the season.
SPELL_LOG_SD, SPELL_CORRELATION, DAY_LOG_SD = 0.35, 0.75, 0.2
USUAL_ROUGHNESS, WORTH_DAYS, LEAST_ROUGHNESS = 2.0, 3, 0.5


class DistrictRuns:
    """One season's hypotheses."""

    def __init__(self, season: Season, calibration: Calibration) -> None:
        priors = [calibration.districts.get(name) for name in season.districts]
        timings = [prior.timing if prior else calibration.timing for prior in priors]
        least = min((prior.share.median for prior in priors if prior), default=1)
        unknown = Lognormal(median=least, log_sd=UNKNOWN_SHARE_LOG_SD)
        shares = [prior.share if prior else unknown for prior in priors]
        self._share = np.array([one.median for one in shares]) / sum(one.median for one in shares)
        self._share_variance = np.array([one.log_sd**2 for one in shares]) * (len(shares) > 1)
        self._usual_day = calibration.timing.mean_day
        own_variance = np.array([one.mean_day.sd**2 for one in timings]) - self._usual_day.sd**2
        self._timing_variance = np.maximum(own_variance, LEAST_OWN_SD_DAYS**2)

        days = np.arange(season.calendar.n_days)
        self._curves = np.array([_curves(timing, len(days)) for timing in timings])
        self._log_curves = np.log(self._curves + FLOOR)
        days_apart = abs(days - days[:, None])
        self._noise = SPELL_LOG_SD**2 * SPELL_CORRELATION**days_apart
        self._noise += DAY_LOG_SD**2 * (days_apart == 0)

    def draw(
        self,
        estimate: Estimate,
        arrived: Floats,
        arrived_log_sd: Floats,
        first_day: int,
        draws: int,
        rng: np.random.Generator,
    ) -> Floats:
        """(day from `first_day`, district, draw), given what `arrived`: (district, day so far)."""
        past, wanted = slice(arrived.shape[1]), slice(first_day, None)
        log_weight = self._timing_prior(estimate.mean_day)
        usual = np.matvec(self._curves[:, past], _weights(log_weight))
        # The floor damps a thin day. A day of which nothing is known gets no say at all.
        known = np.isfinite(arrived)
        arrived, loading = np.where(known, arrived, 0), known * usual / (usual + FLOOR)

        run_fish = np.maximum(estimate.total.median * self._share, 1)[:, None]
        off_curve = np.log((arrived / run_fish + FLOOR) / (usual + FLOOR))
        roughness = _roughness(off_curve, loading, arrived_log_sd)[:, None, None]
        run_fish *= np.exp(-roughness[:, 0] * self._noise[0, 0] / 2)  # noise must add no fish
        level_variance = self._share_variance + _log_sd(estimate.total) ** 2
        covariance = roughness * self._noise + level_variance[:, None, None]

        surprise = np.log(arrived / run_fish + FLOOR)[:, :, None] - self._log_curves[:, past]
        surprise *= known[:, :, None]  # (district, day so far, hypothesis)
        with_past = loading[:, :, None] * covariance[:, past]
        error = roughness * arrived_log_sd[:, :, None] ** 2 * np.eye(arrived.shape[1])
        precision = np.linalg.inv(with_past[:, :, past] * loading[:, None] + error)
        log_weight -= (surprise * (precision @ surprise)).sum(axis=1) / 2
        gain = with_past[:, :, wanted].mT @ precision
        scatter = np.linalg.cholesky(covariance[:, wanted, wanted] - gain @ with_past[:, :, wanted])

        medians = run_fish[:, :, None] * self._curves[:, wanted] * np.exp(gain @ surprise)
        # Mirrored luck, and hypotheses taken evenly by weight, make few draws go far.
        luck = np.exp(scatter @ rng.standard_normal((*scatter.shape[:2], (draws + 1) // 2)))
        fish = np.empty((luck.shape[1], len(luck), draws))
        fish[:, :, ::2] = luck.swapaxes(0, 1)
        fish[:, :, 1::2] = 1 / fish[:, :, :-1:2]
        evenly = (np.arange(draws) + 0.5) / draws
        for row, running in enumerate(_weights(log_weight).cumsum(axis=1)):
            fish[:, row] *= medians[row].take(running.searchsorted(evenly), axis=1)
        return fish

    def _timing_prior(self, mean_day: Interval | None) -> Floats:
        """(district, hypothesis): log weights, from the rule's mean date or else the usual one."""
        late_days, sd_days = 0.0, self._usual_day.sd
        if mean_day is not None:
            late_days = mean_day.median - self._usual_day.mean
            if mean_day.p10 is not None and mean_day.p90 is not None:
                sd_days = (mean_day.p90 - mean_day.p10) / (2 * Z90)
        variance = self._timing_variance[:, None] + sd_days**2
        squares = (LATE_DAYS - late_days) ** 2 / variance + (LOG_WIDTHS / WIDTH_LOG_SD) ** 2
        return np.asarray(-squares / 2)


def _curves(timing: Timing, n_days: int) -> Floats:
    """(day, hypothesis): shares of the run. Fish outside the season join its first or last day."""
    day_ends = np.arange(n_days - 1)[:, None] + 0.5
    mean_day = timing.mean_day.mean + LATE_DAYS
    spread_days = timing.spread_days.median * np.exp(LOG_WIDTHS)
    passed = (1 - BELL_SHARE) * skewed_cdf(day_ends, mean_day, spread_days)
    passed += BELL_SHARE * ndtr((day_ends - mean_day) / spread_days)
    return np.maximum(np.diff(passed, axis=0, prepend=0, append=1), 0)


def _roughness(off_curve: Floats, loading: Floats, error_log_sd: Floats) -> Floats:
    """(district,): the variance of its day-to-day steps, over that of a smooth run's."""
    weight = loading[:, 1:] * loading[:, :-1]
    smooth = 2 * (DAY_LOG_SD**2 + SPELL_LOG_SD**2 * (1 - SPELL_CORRELATION)) * weight
    smooth += error_log_sd[:, 1:] ** 2 + error_log_sd[:, :-1] ** 2
    evidence = (weight * np.diff(off_curve) ** 2 / smooth).sum(axis=1)
    roughness: Floats = (evidence + WORTH_DAYS * USUAL_ROUGHNESS) / (
        weight.sum(axis=1) + WORTH_DAYS
    )
    return np.maximum(roughness, LEAST_ROUGHNESS)


def _log_sd(total: Interval) -> float:
    if total.p90 is None or total.median <= 0:
        return 0
    return math.log(total.p90 / total.median) / Z90


def _weights(log_weight: Floats) -> Floats:
    weight: Floats = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    weight /= weight.sum(axis=1, keepdims=True)
    return weight
