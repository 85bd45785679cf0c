"""The `kalman` rule as a whole, on seasons whose truth is known."""

import numpy as np
import pytest

from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.estimators.calibration.transit_lag import offshore_shares
from aafms.estimators.kalman.counts import DistrictMix
from aafms.estimators.kalman.rule import Kalman
from aafms.season.calibration import DistrictPrior, Lognormal, Normal, WeightLine
from aafms.season.fishery import District, Fishery
from aafms.season.inshore import Inshore
from aafms.season.reports import CountReport, RunningSumReport
from aafms.timing import Skewed

COUNT = 1e7 * Skewed(24, 6).daily_shares(50)
INDEX = 1e3 * offshore_shares(50, 17.0, 7.5)


def holds(interval, truth):
    return interval.p10 <= truth <= interval.p90


def width(interval):
    return np.log(interval.p90 / interval.p10)


def own_seasons(model, seasons):
    """Each season's counts, index, fish per index point and lag, drawn from the model."""
    rng, prior = np.random.default_rng(3), np.exp(model.log_prior)
    for drawn in rng.choice(prior.size, seasons, p=prior.ravel()):
        lag, curve = np.unravel_index(drawn, prior.shape)
        noise = np.linalg.cholesky(model.covariance[lag, :-1, :-1]) @ rng.standard_normal(100)
        shares = np.maximum(model.level[lag, :-1, curve] * np.exp(noise) - model.floor[:-1], 0)
        count, index = 1e7 * shares[:50], 1e3 * shares[50:]
        yield count, index, count.sum() / index.sum(), model.lag_days[lag]


def test_on_its_own_seasons_it_recovers_the_truth_and_covers_about_80(model, calibration, observe):
    covered, errors, prior_errors = [], [], []
    for count, index, fish_per_index, lag in own_seasons(model, 300):
        rule, total = Kalman(), count.sum()
        early, peak, late = (
            rule(observe(count, index, today=d), calibration) for d in (12, 24, 36)
        )
        mean_day = count @ np.arange(50) / total
        covered.append(
            [holds(one.total, total) for one in (early, peak, late)]
            + [holds(peak.fish_per_index, fish_per_index), holds(peak.mean_day, mean_day)]
            + [holds(late.lag_days, lag)]
        )
        truth = np.array([np.log(total), np.log(fish_per_index), lag])
        found = [*np.log([late.total.median, late.fish_per_index.median]), late.lag_days.median]
        errors.append(abs(found - truth))
        prior_errors.append(abs([np.log(1e7), np.log(1e4), 7] - truth))
    *totals, fish_per_index, mean_day, lag = np.mean(covered, axis=0)
    assert totals == pytest.approx([0.8] * 3, abs=0.05)
    assert (fish_per_index, mean_day) == pytest.approx((0.8, 0.8), abs=0.09)
    assert 0.78 < lag < 0.92  # the true lag is one of only seven, so intervals err on the safe side
    assert (np.mean(errors, axis=0) / np.mean(prior_errors, axis=0) < [0.1, 0.33, 0.5]).all()


def test_the_interval_is_that_of_its_own_draws(calibration, observe):
    seen = observe(COUNT, INDEX, today=20)
    estimate = Kalman()(seen, calibration)
    draws = estimate.arrivals.draw(20_000, np.random.default_rng(0))
    levels = [0.5, 0.1, 0.9]
    assert np.quantile(seen.counted + draws.sum(1), levels) == pytest.approx(estimate.total, 0.02)
    week = np.quantile(draws[:, 21:28], levels, axis=0).T
    assert estimate.arrivals.quantiles(range(21, 28)) == pytest.approx(week, rel=0.03)


def test_it_closes_on_the_count(calibration, observe):
    estimate = Kalman()(observe(2 * COUNT, INDEX), calibration)
    assert estimate.total == pytest.approx([2 * COUNT.sum()] * 3, rel=1e-6)
    assert estimate.mean_day.median == pytest.approx(COUNT @ np.arange(50) / COUNT.sum())


def test_earlier_evenings_never_change_an_answer(calibration, observe):
    rule = Kalman()
    for today in range(26):
        first_figures = np.where(np.arange(50) > today - 3, 0.7, 1) * COUNT
        rule(observe(first_figures, INDEX, today=today), calibration)
    seen = observe(COUNT, INDEX, today=26)
    assert rule(seen, calibration).total == pytest.approx(Kalman()(seen, calibration).total, 1e-9)


def test_a_lost_day_is_not_a_zero(calibration, observe):
    def total(stormy):
        index = np.where(np.arange(50) > 13, stormy, INDEX)
        return Kalman()(observe([], index, today=18), calibration).total.median

    assert total(np.nan) == pytest.approx(total(INDEX), rel=0.05)
    assert total(0) < 0.8 * total(INDEX)


def test_a_running_sum_that_skips_days_tells_much_the_same(calibration, observe):
    count = 1.5 * COUNT
    sums = [RunningSumReport(day, round(count[: day + 1].sum(), -5)) for day in (14, 17, 22, 25)]
    daily, summed = (
        Kalman()(seen, calibration).total
        for seen in (observe(count, today=25), observe(reports=sums, today=25))
    )
    assert summed.median == pytest.approx(daily.median, rel=0.06)


def test_a_running_sum_that_repeats_once_is_not_the_end_of_the_run(calibration, observe):
    sums = [RunningSumReport(day, round(COUNT[: day + 1].sum(), -5)) for day in range(23)]
    stale = [RunningSumReport(day, sums[-1].cumulative) for day in (23, 24, 25)]
    before, once, thrice = (
        Kalman()(observe(reports=sums + stale, today=today), calibration).total.median
        for today in (22, 23, 25)
    )
    assert thrice < 0.7 * before < 0.9 * before < once


def test_a_negative_count_stays_in_the_total(calibration, observe):
    count = COUNT.copy()
    count[40] = -5e4
    assert Kalman()(observe(count), calibration).total.median == pytest.approx(count.sum())


def in_districts(calibration, **late_days):
    """Equal districts, each with a tower three days up, and each that many days late."""
    districts = dict.fromkeys(late_days, District(tower_lag_days=3))
    priors = {
        name: DistrictPrior(
            share=Lognormal(median=0.5, log_sd=0.3),
            timing=calibration.timing.model_copy(update={"mean_day": Normal(mean=24 + late, sd=2)}),
        )
        for name, late in late_days.items()
    }
    fishery = calibration.fishery.model_copy(update={"districts": districts})
    return calibration.model_copy(update={"fishery": fishery, "districts": priors})


def fished(name, fish, share):
    at_tower = np.append(np.zeros(3), fish * (1 - share))
    return [CountReport(d, name, "", fish[d] * share, at_tower[d]) for d in range(len(fish))]


def test_a_closed_district_is_not_a_missing_run(calibration, observe):
    calibration = in_districts(calibration, East=0)
    hard, closed = (
        Kalman()(
            observe(reports=fished("East", COUNT, share), today=27, fishery=calibration.fishery),
            calibration,
        ).total.median
        for share in (0.9, 0)
    )
    assert closed == pytest.approx(hard, rel=0.05)


def test_a_silent_tower_keeps_pace_with_the_others(calibration, observe):
    calibration = in_districts(calibration, East=0, West=0)
    west = fished("West", COUNT / 2, 0)
    for report in west[20:32]:
        report.escapement = None
    seen = observe(reports=fished("East", COUNT / 2, 0) + west, fishery=calibration.fishery)
    total = Kalman()(seen, calibration).total
    assert seen.counted < 0.7 * COUNT.sum()
    assert holds(total, COUNT.sum())


def test_a_strong_early_district_raises_early_and_late_days_alike():
    usual = np.array([Skewed(day, 6).daily_shares(50) for day in (22, 26)]) / 2
    complete = np.zeros(usual.shape, dtype=int)

    def raised(early):
        inshore = Inshore(usual * [[early], [1]], 0 * usual, complete)
        return (DistrictMix(usual).counts(inshore).in_usual_mix / usual.sum(axis=0))[16:35]

    assert raised(1) == pytest.approx(1)
    assert raised(3) == pytest.approx(2)


def test_new_gear_and_a_known_weight_change_the_trust_in_catchability(calibration, observe):
    new_gear = calibration.fishery.model_copy(update={"gear_changes": (2001,)})
    line = WeightLine(intercept=3e4, slope_per_kg=-8e3, lightest_kg=2, heaviest_kg=3, log_sd=0.1)
    weighed = calibration.model_copy(update={"weight_line": line})
    usual = Kalman()(observe(today=0), calibration).fish_per_index
    changed = Kalman()(observe(today=0, fishery=new_gear), calibration).fish_per_index
    heavy = Kalman()(observe(today=0, mean_weight_kg=3), weighed).fish_per_index
    assert width(heavy) < width(usual) < width(changed)
    assert (usual.median, heavy.median) == pytest.approx((1e4, 6e3))


def test_with_no_prior_size_it_waits_for_fish_and_then_finds_the_run(calibration, observe):
    bare = calibration.model_copy(update={"total": None, "fish_per_index": None})
    assert Kalman()(observe([], INDEX, today=10, preseason=None), bare) is None
    estimate = Kalman()(observe(COUNT / 100, today=26, preseason=None), bare)
    assert holds(estimate.total, 1e5)
    assert "little more than a guess" in estimate.warnings[0]


@pytest.mark.parametrize("mean_day", [20, 45, 75])
def test_with_no_past_it_finds_a_run_anywhere_in_a_long_season(observe, mean_day):
    fishery = Fishery(season=("05-01", "08-08"))
    count = 1e6 * Skewed(mean_day, 7).daily_shares(100)
    seen = observe(count, today=mean_day + 7, fishery=fishery, preseason=None)
    estimate = Kalman()(seen, calibrate_seasons([], fishery))
    assert estimate.total.median == pytest.approx(1e6, rel=0.15)
    assert holds(estimate.total, 1e6)
    assert estimate.mean_day.median == pytest.approx(mean_day, abs=3)


@pytest.mark.parametrize(
    ("count", "index", "warning"),
    [
        (COUNT * np.where(np.arange(50) == 20, 30, 1), INDEX, "count for 2001-06-30 is far above"),
        (COUNT * np.resize([0.1, 1.9], 50), INDEX, "jump about"),
        (COUNT, 20 * INDEX, "gear, or the unit"),
        (8 * COUNT, 8 * INDEX, "single fish"),
        (1e7 * Skewed(11, 6).daily_shares(50), [], "earlier than any"),
    ],
)
def test_data_that_do_not_fit_draw_a_warning(calibration, observe, count, index, warning):
    assert not Kalman()(observe(COUNT, INDEX, today=30), calibration).warnings
    assert warning in " ".join(Kalman()(observe(count, index, today=30), calibration).warnings)
