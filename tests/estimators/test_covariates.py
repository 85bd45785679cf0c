"""Covariates and districts' own forecasts, on made-up seasons in which their worth is known."""

from dataclasses import replace

import numpy as np
import pytest

from aafms.estimators.calibration.file import read_calibration, write_calibration
from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.estimators.kalman.rule import Kalman
from aafms.season.fishery import District
from aafms.season.observations import PastSeason
from aafms.season.reports import CountReport
from aafms.timing import Skewed

RNG = np.random.default_rng(2)
TOTALS, LATE_DAYS = 1e6 * RNG.lognormal(0, 0.5, 25), RNG.normal(0, 2.5, 25)
JACKS = TOTALS**2 * RNG.lognormal(0, 0.3, 25) / 1e9
SEA_TEMPERATURE = -LATE_DAYS + RNG.normal(0, 1, 25)


def having(seen, **values):
    return replace(seen, covariates={name: np.full(50, value) for name, value in values.items()})


@pytest.fixture
def fit(observe, calibration):
    def fitted(**covariates):
        past = []
        for at, total in enumerate(TOTALS):
            count = total * Skewed(24 + LATE_DAYS[at], 6).daily_shares(50)
            seen = observe(count, year=1976 + at, preseason=None)
            values = {name: series[at] for name, series in covariates.items()}
            past.append(PastSeason(having(seen, **values), total))
        return calibrate_seasons(past, calibration.fishery)

    return fitted


@pytest.fixture
def ask(observe):
    def estimate(calibration, **values):
        return Kalman()(having(observe(today=0, preseason=None), **values), calibration)

    return estimate


def width(interval):
    return np.log(interval.p90 / interval.p10)


def test_a_planted_covariate_is_found_with_its_log_and_tells_the_size(fit, ask, tmp_path):
    calibration = fit(jacks=JACKS)
    link = calibration.covariates["jacks"]
    assert link.in_logs
    assert link.per_log_total[0] == pytest.approx(2, rel=0.15)
    total = ask(calibration, jacks=(2e6) ** 2 / 1e9).total
    assert 1.6e6 < total.median < 2e6  # most of the way from the usual million
    assert width(total) < 0.6 * width(ask(calibration).total)
    write_calibration(calibration, tmp_path / "c.toml")
    assert read_calibration(tmp_path / "c.toml") == calibration


def test_a_cold_spring_makes_the_run_late(fit, ask):
    calibration = fit(sea=SEA_TEMPERATURE)
    assert ask(calibration, sea=-4).mean_day.median == pytest.approx(27.5, abs=1)


def test_noise_is_worth_next_to_nothing(fit, ask):
    rng = np.random.default_rng(0)
    calibration = fit(**{name: rng.normal(size=25) for name in "abcde"})
    plain = ask(calibration).total.median
    moves = [
        ask(calibration, **dict(zip("abcde", rng.normal(size=5), strict=True))).total.median / plain
        for _ in range(10)
    ]
    assert np.abs(np.log(moves)).mean() < 0.05


def test_the_same_covariate_twice_counts_about_once(fit, ask):
    noisy = JACKS * np.random.default_rng(1).lognormal(0, 0.8, 25)
    once, twice = ask(fit(a=noisy), a=3000), ask(fit(a=noisy, b=noisy), a=3000, b=3000)
    assert width(twice.total) == pytest.approx(width(once.total), rel=0.05)


def test_a_value_unlike_any_before_is_named_and_left_out(fit, ask):
    calibration = fit(sea=SEA_TEMPERATURE)
    estimate = ask(calibration, sea=400)
    assert estimate.mean_day == ask(calibration).mean_day
    assert "'sea' is far outside" in estimate.warnings[0]


@pytest.mark.parametrize(("forecast_log_sd", "low", "high"), [(0.05, 0.72, 0.85), (2, 0.4, 0.6)])
def test_a_districts_forecast_is_trusted_as_its_record_deserves(
    observe, calibration, forecast_log_sd, low, high
):
    districts = dict.fromkeys(("East", "West"), District())
    fishery = calibration.fishery.model_copy(update={"districts": districts})
    rng, past = np.random.default_rng(0), []
    for year in range(1981, 2001):
        runs = dict(zip(districts, 5e6 * rng.lognormal(0, 0.5, 2), strict=True))
        reports = [
            CountReport(day, name, count=run * share)
            for name, run in runs.items()
            for day, share in enumerate(Skewed(24, 6).daily_shares(50))
        ]
        forecasts = {name: run * rng.lognormal(0, forecast_log_sd) for name, run in runs.items()}
        seen = observe(reports=reports, fishery=fishery, year=year, district_preseason=forecasts)
        past.append(PastSeason(seen, sum(runs.values())))
    seen = observe(today=0, fishery=fishery, district_preseason={"East": 8e6, "West": 2e6})
    estimate = Kalman()(seen, calibrate_seasons(past, fishery))
    assert low < estimate.ensemble.district_totals()["East"].median / estimate.total.median < high
