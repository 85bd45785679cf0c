"""Calibrations fitted to made-up seasons, their files, and the rival rules that read them."""

from pathlib import Path

import numpy as np
import pytest

import aafms
from aafms.errors import InputError, collected_warnings
from aafms.estimators.baselines.best_fit import best_fit
from aafms.estimators.baselines.proportion import proportion
from aafms.estimators.baselines.regression import regression
from aafms.estimators.calibration.file import read_calibration, write_calibration
from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.estimators.calibration.trend import predict_next
from aafms.season.fishery import District
from aafms.season.observations import PastSeason
from aafms.timing import Skewed

TOTALS = 1e7 * np.random.default_rng(4).lognormal(0, 0.4, 20)


def series(total, fish_per_index=1e4, mean_day=24.0):
    index = total / fish_per_index * Skewed(mean_day - 5, 6.5).daily_shares(50)
    return total * Skewed(mean_day, 6).daily_shares(50), index


@pytest.fixture
def fit(observe, calibration):
    """Calibrate on 1981-2000. `season` gives a year's counts and index from its total and year."""

    def fitted(season=lambda total, year: series(total), fishery=calibration.fishery, **known):
        past = [
            PastSeason(observe(*season(total, year), year=year, **known), total)
            for year, total in enumerate(TOTALS, start=1981)
        ]
        return calibrate_seasons(past, fishery)

    return fitted


def test_it_finds_the_timing_lag_and_catchability_that_made_the_seasons(fit):
    found = fit()
    assert found.timing.mean_day.mean == pytest.approx(24, abs=0.2)
    assert found.timing.spread_days.median == pytest.approx(6, rel=0.03)
    assert found.lag_days.mean == pytest.approx(5, abs=0.6)
    assert found.fish_per_index.median == pytest.approx(1e4, rel=0.03)
    assert found.index_exponent == pytest.approx(1, abs=0.03)
    assert (found.extra_count_variance, found.weight_line) == (0, None)


def test_it_finds_a_net_that_saturates_and_large_runs_that_come_late(fit):
    found = fit(lambda total, _: series(total, 1e4 * (total / 1e7) ** 0.4, np.log2(total) + 1))
    assert found.index_exponent == pytest.approx(0.6, abs=0.05)
    assert found.days_later_per_doubling == pytest.approx(1, abs=0.15)


def test_it_finds_daily_noise_beyond_the_filters_own(fit):
    rng = np.random.default_rng(5)
    found = fit(lambda total, _: (series(total)[0] * rng.lognormal(0, 0.6, 50), []))
    assert 0.1 < found.extra_count_variance < 0.6**2


def test_a_change_of_net_is_followed_and_sooner_if_it_is_declared(fit, calibration):
    def season(total, year):
        return series(total, 1e4 if year < 1999 else 4e3)

    declared = calibration.fishery.model_copy(update={"gear_changes": (1999,)})
    assert 3.8e3 < fit(season, declared).fish_per_index.median < fit(season).fish_per_index.median
    assert fit(season).fish_per_index.median < 8.5e3


def test_a_drift_is_followed_and_a_scatter_is_not():
    years = range(1981, 2011)
    assert predict_next({year: year - 2010.0 for year in years}, 1).mean > -3
    scatter = predict_next({year: (-1.0) ** year for year in years}, 1)
    assert (scatter.mean, scatter.sd) == pytest.approx((0, 1), abs=0.12)


def test_with_no_seasons_the_priors_are_wide_and_it_says_so(fit, calibration):
    with collected_warnings() as warnings:
        bare = calibrate_seasons([], calibration.fishery)
    assert "priors are wide" in warnings[0]
    assert bare.timing.mean_day.sd > 3 * fit().timing.mean_day.sd


@pytest.mark.parametrize("rule", [proportion, regression, best_fit])
def test_a_rival_is_right_when_every_season_has_one_shape(fit, observe, rule):
    answer = rule(observe(*series(2e7), today=22), fit())
    assert getattr(answer, "total", answer).median == pytest.approx(2e7, rel=0.05)


def test_a_saved_calibration_reads_back_the_same_with_its_districts_in_order(fit, tmp_path):
    districts = {"Z [red]": District(escapement_goal=(1, 2)), "A": District(tower_lag_days=1)}
    fitted = fit()
    fitted = fitted.aligned_to(fitted.fishery.model_copy(update={"districts": districts}))
    write_calibration(fitted, tmp_path / "c.toml")
    saved = read_calibration(tmp_path / "c.toml")
    assert saved == fitted
    assert list(saved.fishery.districts) == list(districts)
    with pytest.raises(InputError, match="--force"):
        write_calibration(fitted, tmp_path / "c.toml")


def test_version_1_still_opens_whole(tmp_path):
    file = Path(__file__).with_name("calibration-version-1.toml")
    opened = read_calibration(file)
    write_calibration(opened, tmp_path / "again.toml")
    assert opened.weight_line.slope_per_kg == -8000
    assert opened.districts["East"].river_shares == {"Clear": 0.7, "Muddy": 0.3}
    assert read_calibration(tmp_path / "again.toml") == opened


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name = 'River'", "not a calibration"),
        ("format_version = 99", "Upgrade aafms"),
        ("format_version = 1\ntimin = 1", "Did you mean 'timing'"),
    ],
)
def test_another_file_is_refused(tmp_path, text, cause):
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_calibration(tmp_path / "c.toml")


def test_the_shipped_calibration_is_what_calibrate_gives_today(real_data, tmp_path):
    published = real_data / "bristol-bay" / "published"
    fitted = aafms.calibrate(aafms.fetch("bristol-bay", tmp_path / "bay", from_folder=published))
    shipped = read_calibration("bristol-bay")
    for name in ("total", "total_over_preseason", "lag_days", "fish_per_index"):
        figures = getattr(fitted, name).model_dump()
        assert getattr(shipped, name).model_dump() == pytest.approx(figures, rel=1e-3)
