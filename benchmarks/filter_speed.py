"""A season of daily forecasts, against one filterpy filter per hypothesis. Run by speed.py."""

import time
from collections.abc import Callable

import numpy as np
from filterpy.kalman import KalmanFilter
from scipy.special import softmax

from aafms.estimators.kalman.bank import Bank, Measurements
from aafms.estimators.kalman.counts import DistrictMix
from aafms.estimators.kalman.measurements import measure
from aafms.estimators.kalman.model import Model, build_model
from aafms.estimators.kalman.priors import season_prior
from aafms.estimators.kalman.rule import Kalman
from aafms.estimators.transect import transect_index
from aafms.policies.tracking import Tracking
from aafms.season.districts import usual_shares
from aafms.season.inshore import inshore_run
from aafms.studies.synthetic import calibration_for, play_season
from aafms.world.catalogue import find_scenario
from aafms.world.synthetic import draw_season

SMALL_STATES = 15  # size, catchability, drift, inshore noise and eleven days of pulses


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(repeats))


def filterpy_weights(model: Model, measured: Measurements) -> np.ndarray:
    """The same bank. It is spared provisional figures, and turning its states into fish."""
    lags, rows, curves = model.level.shape
    log_weight, picks = model.log_prior.copy(), np.eye(rows)[:, None]
    for lag, curve in np.ndindex(lags, curves):
        one = KalmanFilter(dim_x=rows, dim_z=1)
        one.x, one.P = model.log_level[lag, :, curve, None], model.covariance[lag]
        for _, row, value, variance in zip(*measured, strict=True):
            one.update(value, R=variance, H=picks[row])
            log_weight[lag, curve] -= (one.y**2 / one.S + np.log(one.S)).item() / 2
    return softmax(log_weight)


def step_small_filters(model: Model) -> None:
    """As many filters, of the fewest states that a simpler model would need."""
    for _ in range(model.log_prior.size):
        one = KalmanFilter(dim_x=SMALL_STATES, dim_z=2)
        for _ in range(model.n_days):
            one.predict()
            one.update(np.zeros(2))


def speedups_over_filterpy() -> tuple[float, float]:
    """Over the same bank, and over as many small filters."""
    baseline = find_scenario("baseline")
    calibration, drawn = calibration_for(baseline), draw_season(baseline.settings, 1, 1)
    _, log = play_season(drawn, calibration, {}, Tracking(), range(drawn.season.calendar.n_days))
    evenings = [evening.seen for evening in log.evenings.values()]

    def forecast_daily() -> None:
        build_model.cache_clear()
        rule = Kalman()
        for seen in evenings:
            rule(seen, calibration)

    last = evenings[-1]
    counts = DistrictMix(usual_shares(calibration, last.season)).counts(inshore_run(last))
    transect = transect_index(last, calibration.transect)
    prior, scale = season_prior(last, calibration, transect.daily, counts.in_usual_mix)
    model = build_model(prior)
    measured = measure(last, counts, transect, model, scale)
    weight = Bank(model).update(measured).weight

    ours = seconds(forecast_daily, repeats=10)
    same = seconds(
        lambda: np.testing.assert_allclose(filterpy_weights(model, measured), weight, atol=1e-8)
    )
    small = seconds(lambda: step_small_filters(model))
    print(
        f"A season of {weight.size} hypotheses: kalman {ours:.3f} s; in filterpy {same:.1f} s, "
        f"or {small:.2f} s with {SMALL_STATES} states"
    )
    return same / ours, small / ours
