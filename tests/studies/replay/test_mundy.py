"""Mundy's rules, against his own tables and against seasons that fit his model exactly."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from aafms.estimators.baselines.index_curve import daily_shares
from aafms.estimators.baselines.mundy import fit_index, fit_inshore, mundy
from aafms.estimators.baselines.ratio import ratio
from aafms.season.logbook import Logbook
from aafms.season.reports import CountReport, IndexReport
from aafms.studies.replay.mundy_seasons import KG_PER_LB, MundySeasons
from aafms.studies.replay.score_tables import score_replay
from aafms.studies.replay.study import replay


@pytest.fixture(scope="module")
def settle():
    return MundySeasons().settle


@pytest.fixture(scope="module")
def by_day(paper, settle):
    """A year's series over its season's days. `filled` is the index with Mundy's fills."""
    series = {
        "filled": pd.concat([paper("index"), paper("filled_index")])["index"],
        "count": paper("counts")["cumulative"],
        **paper("printed"),
    }

    def lay_out(name, year):
        calendar = settle(year)[0].calendar
        return series[name].reindex(pd.date_range(calendar.first, calendar.last)).to_numpy()

    return lay_out


def test_the_bundled_index_is_the_public_records(paper, real_data):
    public = pd.read_csv(real_data / "bristol-bay/record/index.csv", parse_dates=["date"])
    public = public[public["date"].dt.year <= 1977].set_index("date")["index"]
    assert paper("index")["index"].to_dict() == public.to_dict()


@pytest.mark.parametrize(("year", "points"), [(1975, 1274.7), (1976, 563.9), (1977, 882.9)])
def test_the_index_and_its_fills_add_up_to_the_printed_running_sums(by_day, year, points):
    assert np.nansum(by_day("filled", year)) == pytest.approx(points)


def test_ratio_gives_table_10():
    totals = replay(1976, rules="ratio").set_index("date")["total"]["1976-06-28":"1976-07-05"]
    assert_allclose(totals / 1e6, [10.8, 13.2, 13.0, 12.2, 11.3, 10.8, 11.2, 12.0], atol=0.2)


def test_least_squares_does_not_give_table_10(by_day, settle):
    index, printed = by_day("filled", 1976), by_day("total", 1976)
    shares, days = daily_shares(settle(1976)[1], len(index)), np.flatnonzero(printed > 0)
    totals = [18_917 * fit_index(index[: d + 1], shares[: d + 1]).season_index for d in days]
    assert np.abs(totals - printed[days]).max() > 2e6


def test_printed_errors_are_mundys():
    errors = score_replay(replay(rules="printed"), by="year")
    assert errors["mape"].round(1).tolist() == [8.2, 6.9, 9.3]
    assert not errors["missing"].any()


@pytest.mark.parametrize(
    ("year", "days_later", "shares", "tolerance"),
    [
        # Table 9 puts t = 0 a day before the origin that Table 10 needs.
        (1976, -1, {"06-21": 0.06148, "06-29": 0.55977, "07-05": 0.92161}, 2e-5),
        (1977, 0, {"06-13": 0.012, "06-20": 0.087, "06-26": 0.366, "07-03": 0.824}, 0.01),
    ],
)
def test_the_curves_are_those_of_tables_9_and_11(settle, year, days_later, shares, tolerance):
    season, calibration = settle(year)
    before = 40  # days, enough to take in the curve's left tail
    curve = daily_shares(calibration, 100, before + days_later).cumsum()[before:]
    days = [season.calendar.day_of(date) for date in shares]
    assert_allclose(curve[days], list(shares.values()), atol=tolerance)


@pytest.mark.parametrize(
    ("year", "lag", "fish_per_index", "tolerance"),
    [(1976, 8, 19_700, 0.25e6), (1977, 7, 8_375, 0.07e6), (1977, 7, 8_235, 0.14e6)],
)
def test_printed_arrivals_are_the_lagged_index(by_day, year, lag, fish_per_index, tolerance):
    printed = by_day("cumulative_arrivals", year)
    days = np.flatnonzero(printed > 0)
    arrivals = fish_per_index * np.nancumsum(by_day("filled", year))[days - lag]
    assert_allclose(arrivals, printed[days], atol=tolerance)


def test_table_12_totals_are_one_season_index_at_two_catchabilities(paper):
    totals = paper("printed")["total"][["1977-06-26", "1977-07-04"]]
    assert_allclose(totals, [1040 * 10_100, 1040 * 8_035], atol=5e3)


def test_the_1977_fills_come_from_the_curve(paper):
    fills = paper("filled_index")["index"]["1977-06-28":"1977-07-02"]
    t = np.arange(17, 23)  # from 12 June, and two days later than the fills
    assert_allclose(fills, 1015 * np.diff(1 / (1 + np.exp(4.743 - 0.2994 * t))), atol=0.15)


def test_the_lag_search_finds_mundys_1977_lag(by_day):
    fit = fit_inshore(np.nancumsum(by_day("filled", 1977)), by_day("count", 1977), range(1, 10))
    assert (fit.lag_days, fit.fish_per_index) == (7, pytest.approx(7_844, abs=1))


def test_1976_catchability_trades_off_against_the_lag(by_day, settle):
    index, count = np.nancumsum(by_day("filled", 1976)), by_day("count", 1976)
    assert fit_inshore(index, count, [8]).fish_per_index == pytest.approx(17_615, abs=1)
    to_2_july = count[: settle(1976)[0].calendar.day_of("07-02") + 1]
    found = [fit_inshore(index, to_2_july, [lag]).fish_per_index for lag in (7, 8, 9)]
    assert_allclose(found, [11_900, 15_000, 19_600], atol=50)


def test_least_squares_resembles_table_13_for_1975(by_day, settle):
    index, printed = by_day("filled", 1975), by_day("total", 1975)
    shares, days = daily_shares(settle(1975)[1], len(index)), np.flatnonzero(printed > 0)
    first = np.flatnonzero(index > 0)[0]
    shares[first] += 1 - shares[first:].sum()  # Mundy counts the tail before the first day
    totals = [17_825 * fit_index(index[: d + 1], shares[: d + 1]).season_index for d in days]
    assert_allclose(totals, printed[days], atol=0.4e6)


def test_the_weight_line_is_the_regression_on_his_three_points(settle):
    slope, intercept = np.polyfit([5.6, 6.1, 7.2], [18_714.6, 14_385.2, 8_067.2], 1)
    line = settle(1976)[1].weight_line
    assert line.slope_per_kg * KG_PER_LB == pytest.approx(slope, abs=0.02)
    assert line.intercept == pytest.approx(intercept, abs=0.1)


def test_bundled_timing_comes_from_earlier_years_only(settle):
    assert max(settle(1975)[1].years) == 1974
    season, calibration = settle(1976)
    assert calibration.timing.mean_day.mean - season.calendar.day_of("06-14") == pytest.approx(
        20.023, abs=0.001
    )


@pytest.fixture
def exact(settle):
    """A season of 600 index points and 12 million fish that follows the 1976 curve exactly."""
    usual, calibration = settle(1976)

    def observe(today, shift=0, lag=None, lost=(), weight_kg=None):
        index = 600 * daily_shares(calibration, usual.calendar.n_days, shift)
        logbook = Logbook(replace(usual, mean_weight_kg=weight_kg))
        logbook.file(IndexReport(day, index[day]) for day in range(today + 1) if day not in lost)
        if lag is not None:
            days = range(lag, today + 1)
            logbook.file(CountReport(day, count=20_000 * index[day - lag]) for day in days)
        return logbook.observations(today), calibration

    return observe


@pytest.mark.parametrize("rule", [ratio, mundy])
def test_lost_days_are_not_read_as_zeros(exact, rule):
    estimate = rule(*exact(today=22, lost=range(17, 21)))
    assert estimate.total.median == pytest.approx(600 * 18_917)


@pytest.mark.parametrize(("shift", "lag"), [(-3, 5), (0, 7), (2, 9)])
def test_mundy_recovers_run_catchability_lag_and_arrivals(exact, shift, lag):
    estimate = mundy(*exact(today=28, shift=shift, lag=lag, lost=[20], weight_kg=2.7))
    assert estimate.total.median == pytest.approx(12e6)
    assert estimate.fish_per_index.median == pytest.approx(20_000)
    assert estimate.lag_days.median == lag
    later, _ = exact(today=35, shift=shift, lag=lag)
    assert_allclose(estimate.arrivals.quantiles(range(29, 36))[:, 0], later.count[29:36])


def test_mundy_holds_the_shift_until_the_peak_and_flags_a_bound(exact):
    early, on_time = (mundy(*exact(today=15, shift=shift)) for shift in (3, 0))
    assert early.mean_day == on_time.mean_day
    assert "limit, +5 days" in mundy(*exact(today=30, shift=8)).warnings[0]


@pytest.mark.parametrize(
    ("pounds", "fish_per_index", "warning"),
    [(6.1, 15_023.4, None), (7.5, 5_916.3, "is outside"), (9.0, 18_917, "not used")],
)
def test_catchability_comes_from_weight_before_the_counts(exact, pounds, fish_per_index, warning):
    estimate = mundy(*exact(today=15, lag=7, weight_kg=pounds * KG_PER_LB))
    assert estimate.fish_per_index.median == pytest.approx(fish_per_index, abs=0.1)
    assert warning in estimate.warnings[0] if warning else not estimate.warnings
