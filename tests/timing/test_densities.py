"""What must hold for any time density, and the statistics built on them."""

import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from aafms import timing
from aafms.errors import AafmsWarning, InputError
from aafms.timing import Empirical, Logistic, Mixture, Normal, Skewed
from aafms.timing.densities import skewed_cdf

means, spreads = st.floats(10, 50), st.floats(2, 9)
curves = st.one_of(
    st.builds(kind, means, spreads) for kind in (Skewed, Normal, Logistic.from_moments)
)
counts = st.lists(st.integers(0, 10**6), min_size=1, max_size=30).filter(any)
stocks = curves | st.builds(Empirical, counts, st.integers(0, 30))
densities = stocks | st.builds(Mixture, st.tuples(stocks, stocks), st.tuples(spreads, spreads))


def dated(first, *fish):
    return pd.Series(fish, index=pd.date_range(first, periods=len(fish)), dtype=float)


@given(densities, st.integers(1, 80), st.integers(-20, 40))
def test_daily_shares_sum_to_one_in_any_window(density, n_days, first_day):
    shares = density.daily_shares(n_days, first_day)
    assert shares.shape == (n_days,)
    assert shares.sum() == pytest.approx(1)
    assert shares.min() > -1e-15


@given(densities, st.floats(-30, 30))
def test_a_shift_moves_the_mean_and_keeps_the_variance(density, days):
    moved = density.shifted(days)
    assert moved.mean_day == pytest.approx(density.mean_day + days, abs=1e-9)
    assert moved.variance == pytest.approx(density.variance, abs=1e-9)
    assert moved.cdf(30.123 + days) == pytest.approx(density.cdf(30.123), abs=1e-9)


@given(densities)
def test_moments_agree_with_the_curve_summed_longhand(density):
    days = np.arange(-200, 300, 0.02)
    shares = np.diff(density.cdf(days - 0.01), append=1)
    assert shares @ days == pytest.approx(density.mean_day, abs=1e-3)
    variance = shares @ (days - density.mean_day) ** 2
    assert variance == pytest.approx(density.variance, rel=1e-3, abs=1e-3)


@given(densities, st.floats(0.01, 0.99))
def test_a_quantile_is_the_first_day_that_reaches_its_share(density, share):
    day = density.quantile(share)
    assert density.cdf(day - 1e-6) - 1e-12 < share <= density.cdf(day) + 1e-12


@given(densities, st.floats(0.1, 0.99))
def test_a_period_holds_about_its_share_and_chebyshevs_at_least(density, coverage):
    assert timing.management_period(density, coverage, "chebyshev").share_of(density) >= coverage
    held = timing.management_period(density, coverage).share_of(density)
    assert abs(held - coverage) <= 2 * density.daily_shares(400, -200).max() + 1e-9


def test_mundys_worked_example():
    run = Empirical([0, 5, 10, 5, 0], first_day=1)
    assert (run.mean_day, run.variance) == pytest.approx((3, 0.5))


def test_the_skewed_curve_is_scipys_and_survives_far_tails():
    days = np.array([-1e5, 10, 20, 35, 1e5])
    expected = stats.genlogistic.cdf(1.428 * (days[1:] - 20) / 6 + 1.5, 3)
    assert skewed_cdf(days, 20, 6) == pytest.approx([0, *expected])


@pytest.mark.parametrize(
    ("shape", "true"),
    [("skewed", Skewed(40, 6)), ("normal", Normal(38, 7)), ("logistic", Logistic(-12, 0.3))],
)
def test_a_fit_recovers_its_own_curve_better_than_the_others_do(shape, true):
    run = Empirical(true.daily_shares(100))
    fits = {one: timing.fit_curve(run, one) for one in ("skewed", "normal", "logistic")}
    assert min(fits, key=lambda one: fits[one].rms_error) == shape
    for curve in (fits[shape].curve, timing.fit_curve(run, shape, "moments").curve):
        found = curve.mean_day, curve.spread_days
        assert found == pytest.approx((true.mean_day, true.spread_days), abs=0.01)


def test_overlap_of_two_normal_stocks_has_a_closed_form():
    found = timing.overlap(Normal(20, 5), Normal(24, 5).shifted(7), method="normal")
    assert found.gap_days == 11
    assert found.shared == pytest.approx(2 * stats.norm.cdf(-5.5 / 5))
    in_period = stats.norm.cdf(37.5, 20, 5) - stats.norm.cdf(24.5, 20, 5)
    assert (found.first_in_second, found.second_in_first) == pytest.approx((in_period, in_period))


def test_pooling_adds_fish_by_day_unless_years_weigh_alike():
    runs = [Empirical([30, 30], first_day=1), Empirical([10, 10], first_day=2)]
    assert timing.pool(runs).counts == pytest.approx([30, 40, 10])
    assert timing.pool(runs, equal_weight=True).shares == pytest.approx([0.25, 0.5, 0.25])


def test_catch_is_split_by_hours_open():
    periods = pd.DataFrame(
        [
            ("1975-07-15 18:00", "1975-07-16 06:00", 1000),
            ("1975-07-16 12:00", "1975-07-17 00:00", 40),
            ("1975-07-18 18:00", "1975-07-20 00:00", 300),
        ],
        columns=["opens", "closes", "catch"],
    )
    assert timing.apportion_catch(periods).to_dict() == pytest.approx(
        dated("1975-07-15", 500, 540, 0, 60, 240).to_dict()
    )
    periods.loc[1, "closes"] = "1975-07-16 11:00"
    with pytest.raises(InputError, match="row 2: the period must close after"):
        timing.apportion_catch(periods)


def test_tower_counts_move_back_and_the_unfinished_days_can_be_dropped():
    catch, tower = dated("1975-06-27", 1, 2, 3, 4, 5), dated("1975-06-30", 1000, 2000)
    assert timing.daily_run(catch, tower, 3).tolist() == [1001, 2002, 3, 4, 5]
    so_far = timing.daily_run(catch, tower, 3, in_season=True)
    assert so_far.to_dict() == dated("1975-06-27", 1001, 2002).to_dict()


def test_the_regression_agrees_with_scipy_and_with_leaving_years_out_longhand():
    rng = np.random.default_rng(1)
    x = rng.normal(5, 2, 12)
    y = 30 - 1.5 * x + rng.normal(0, 1, 12)
    found, peer = timing.regress_timing(x, y), stats.linregress(x, y)
    assert (found.slope, found.slope_se, found.r2) == pytest.approx(
        (peer.slope, peer.stderr, peer.rvalue**2)
    )
    others = [np.arange(12) != year for year in range(12)]
    by_line = [np.polyval(np.polyfit(x[kept], y[kept], 1), x[~kept][0]) for kept in others]
    by_average = [y[kept].mean() for kept in others]
    errors = [math.sqrt(np.mean((y - predicted) ** 2)) for predicted in (by_line, by_average)]
    assert [found.left_out_error, found.left_out_error_of_average] == pytest.approx(errors)
    with pytest.warns(AafmsWarning, match="extrapolation"):
        found.predict(40)


def test_the_prior_has_the_spread_of_its_own_errors():
    rng = np.random.default_rng(2)
    x = np.arange(11.0)
    scores = []
    for y in 30 - x + rng.normal(0, 2, (3000, 11)):
        prior = timing.regress_timing(x[:10], y[:10]).predict(10)
        scores.append((y[10] - prior.mean_day) / prior.spread_days)
    assert np.std(scores) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("call", "bound"),
    [
        (lambda: Empirical([3, -1, 4]), "at least 0, but number 2 is -1"),
        (lambda: Empirical([3, math.nan]), "finite"),
        (lambda: Empirical([0, 0]), "no fish"),
        (lambda: Skewed(20, 0), "spread_days must be above 0"),
        (lambda: Logistic(-5, -0.3), "b must be"),
        (lambda: Mixture([Normal(1, 1)], [1, 2]), "as many abundances"),
        (lambda: timing.management_period(Normal(1, 1), 80), "below 1"),
        (lambda: timing.fit_curve(Empirical([0, 4, 5])), "at least 3 days"),
        (lambda: timing.across_years([20.0]), "at least 2 years"),
        (lambda: timing.regress_timing([1] * 6, range(6)), "must differ"),
        (lambda: timing.shift_to_district(dated("1975-06-30", 1), -3), "at least 0"),
        (lambda: timing.shift_to_district(dated("1975-06-30", 1, None), 3), "1975-07-01"),
    ],
)
def test_bad_input_is_refused_with_its_bound(call, bound):
    with pytest.raises(InputError, match=bound):
        call()


def test_the_libraries_import_nothing_heavy():
    script = "import sys, aafms.timing, aafms.cohort; print({'scipy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
