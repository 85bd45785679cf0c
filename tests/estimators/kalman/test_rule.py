"""The `kalman` rule as a whole, on seasons whose truth is known."""

import numpy as np
import pytest

from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.estimators.kalman.lending import with_ensemble
from aafms.estimators.kalman.rule import Kalman
from aafms.estimators.kalman.settings import FilterSettings
from aafms.season.calibration import DistrictPrior, Lognormal, Normal, WeightLine
from aafms.season.estimate import Interval
from aafms.season.fishery import District, Fishery
from aafms.season.observations import PastSeason
from aafms.season.reports import CountReport, RunningSumReport
from aafms.timing import Skewed

COUNT = 1e7 * Skewed(24, 6).daily_shares(50)
INDEX = 1e3 * Skewed(17, 7.5).daily_shares(50)


def holds(interval, truth):
    return interval.p10 <= truth <= interval.p90


def width(interval):
    return np.log(interval.p90 / interval.p10)


def own_seasons(calibration, observe, seasons):
    """Seasons from the filter's own prior, drawn with another seed: counts and index by day."""
    outlook = Kalman(FilterSettings(seed=1)).outlook(observe(today=0), calibration)
    members, rng = outlook.members, np.random.default_rng(3)
    for one in rng.choice(2000, seasons, p=outlook.posterior.weight):
        yield members.curves.daily[..., one] * members.amount[:, one, None]


def test_on_its_own_seasons_it_recovers_the_truth_and_covers_about_80(calibration, observe):
    covered, errors, prior_errors, rule = [], [], [], Kalman()
    for count, index in own_seasons(calibration, observe, 200):
        early, peak, late = (
            rule(observe(count, index, today=d), calibration) for d in (12, 24, 36)
        )
        total, fish_per_index = count.sum(), count.sum() / index.sum()
        mean_day, index_day = (one @ np.arange(50) / one.sum() for one in (count, index))
        covered.append(
            [holds(one.total, total) for one in (early, peak, late)]
            + [holds(peak.fish_per_index, fish_per_index), holds(peak.mean_day, mean_day)]
            + [holds(peak.lag_days, mean_day - index_day)]
        )
        truth = np.array([np.log(total), np.log(fish_per_index), mean_day - index_day])
        found = [*np.log([late.total.median, late.fish_per_index.median]), late.lag_days.median]
        errors.append(abs(found - truth))
        prior_errors.append(abs([np.log(1e7), np.log(1e4), 7] - truth))
    assert np.mean(covered, axis=0) == pytest.approx([0.82] * 6, abs=0.08)
    assert (np.mean(errors, axis=0) / np.mean(prior_errors, axis=0) < [0.1, 0.2, 0.4]).all()


def test_the_total_the_days_and_the_draws_are_one_posterior(calibration, observe):
    seen = observe(COUNT, INDEX, today=20)
    estimate, levels = Kalman()(seen, calibration), [0.5, 0.1, 0.9]
    draws = estimate.arrivals.draw(2000, np.random.default_rng(0))
    assert np.quantile(seen.counted + draws.sum(1), levels) == pytest.approx(estimate.total, 0.02)
    week = estimate.arrivals.quantiles(range(21, 28))
    assert week[:, 0].sum() == pytest.approx(np.median(draws[:, 21:28].sum(axis=1)), rel=0.03)
    assert week[:, 2] == pytest.approx(np.quantile(draws[:, 21:28], 0.9, axis=0), rel=0.1)
    seasons = estimate.ensemble.arrivals(50)
    assert seasons.sum(axis=(0, 1)) == pytest.approx(estimate.ensemble.totals(50))
    assert seasons[:21, 0, 7] == pytest.approx(COUNT[:21])


def test_silence_and_another_seed_hardly_move_it(calibration, observe):
    def total(today, seed=0):
        seen = observe(COUNT[:21], INDEX[:21], today=today)
        return Kalman(FilterSettings(seed=seed))(seen, calibration).total

    assert total(20) == total(20) == total(23)
    assert np.mean([abs(total(20, seed)[0] / total(20)[0] - 1) for seed in range(1, 7)]) < 0.01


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
    assert total(0) < 0.85 * total(INDEX)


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
    assert thrice < 0.96 * before
    assert once == before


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


def test_a_rule_with_only_a_total_gets_districts_and_draws(calibration, observe):
    calibration = in_districts(calibration, East=0, West=0)
    reports = fished("East", COUNT * 0.75, 0.5) + fished("West", COUNT * 0.25, 0.5)
    seen = observe(reports=reports, today=22, fishery=calibration.fishery)
    own = Interval(2e7, 1.5e7, 3e7)
    ensemble = with_ensemble(lambda seen, calibration: own)(seen, calibration).ensemble
    east, west = ensemble.district_totals().values()
    assert east.median + west.median == pytest.approx(2e7)
    assert 1.3 < east.median / west.median < 3
    totals = ensemble.arrivals(1000).sum(axis=(0, 1))
    assert np.quantile(totals, [0.5, 0.1, 0.9]) == pytest.approx(own, rel=0.01)


def test_the_towers_correct_each_rivers_share(calibration, observe):
    calibration = in_districts(calibration, East=0)
    usual = calibration.districts["East"].model_copy(update={"river_shares": {"A": 0.5, "B": 0.5}})
    calibration = calibration.model_copy(update={"districts": {"East": usual}})
    reports = [
        CountReport(day, "East", river, 0, fish * share)
        for day, fish in enumerate(COUNT)
        for river, share in (("A", 0.85), ("B", 0.15))
    ]

    def share_of_a(today):
        seen = observe(reports=reports, today=today, fishery=calibration.fishery)
        shares = Kalman()(seen, calibration).ensemble.river_shares(500)
        assert sum(shares.values()) == pytest.approx(1)
        return np.median(shares["East", "A"][27])

    assert share_of_a(1) == pytest.approx(0.5, abs=0.04)
    assert 0.72 < share_of_a(26) < 0.87


def past_seasons(observe, counts, totals):
    return [
        PastSeason(observe(count, year=year, preseason=None), total)
        for year, count, total in zip(range(2001 - len(counts), 2001), counts, totals, strict=True)
    ]


def test_past_seasons_teach_it_a_second_wave_and_narrow_its_interval(calibration, observe):
    waves = 1e5 * (Skewed(10, 3).daily_shares(50) + 2 * Skewed(36, 3).daily_shares(50))
    seen, totals = observe(waves, today=22, preseason=None), []
    for seasons in (1, 3, 12):
        sizes = np.resize([1, 1.2, 1.1, 0.8, 0.9], seasons)
        past = past_seasons(observe, np.outer(sizes, waves), 3e5 * sizes)
        totals.append(Kalman()(seen, calibrate_seasons(past, calibration.fishery)).total)
    assert totals[-1].median == pytest.approx(3e5, rel=0.1)
    assert width(totals[0]) > width(totals[1]) > width(totals[2])


@pytest.mark.parametrize("totals_include_gaps", [True, False])
def test_fish_in_a_gap_are_shown_and_count_as_past_totals_did(
    calibration, observe, totals_include_gaps
):
    flooded = np.where((np.arange(50) > 21) & (np.arange(50) < 26), np.nan, COUNT)
    total = COUNT.sum() if totals_include_gaps else np.nansum(flooded)
    past = past_seasons(observe, [flooded] * 6, [total] * 6)
    estimate = Kalman()(observe(flooded), calibrate_seasons(past, calibration.fishery))
    assert estimate.total.median == pytest.approx(total, rel=0.04)
    assert holds(estimate.ensemble.in_gaps(), COUNT[22:26].sum())


def test_counts_that_are_part_of_the_total_are_scaled_up(calibration, observe):
    past = past_seasons(observe, [COUNT] * 6, [2.5e7] * 6)
    seen = observe(1.2 * COUNT, preseason=None)
    total = Kalman()(seen, calibrate_seasons(past, calibration.fishery)).total
    assert total.median == pytest.approx(3e7, rel=0.05)


def test_nothing_but_zeros_is_named_and_may_be_no_run_at_all(calibration, observe):
    estimate = Kalman()(observe([], 0 * INDEX, today=22), calibration)
    assert estimate.total.p10 == 0
    assert "Either the run has failed" in estimate.warnings[0]


def test_new_gear_and_a_known_weight_change_the_trust_in_catchability(calibration, observe):
    new_gear = calibration.fishery.model_copy(update={"gear_changes": (2001,)})
    line = WeightLine(intercept=3e4, slope_per_kg=-8e3, lightest_kg=2, heaviest_kg=3, log_sd=0.1)
    weighed = calibration.model_copy(update={"weight_line": line})
    usual = Kalman()(observe(today=0), calibration).fish_per_index
    changed = Kalman()(observe(today=0, fishery=new_gear), calibration).fish_per_index
    heavy = Kalman()(observe(today=0, mean_weight_kg=3), weighed).fish_per_index
    assert width(heavy) < width(usual) < width(changed)
    assert (usual.median, heavy.median) == pytest.approx((1e4, 6e3), rel=0.02)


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
    seen = observe(count, today=mean_day + 14, fishery=fishery, preseason=None)
    estimate = Kalman()(seen, calibrate_seasons([], fishery))
    assert estimate.total.median == pytest.approx(1e6, rel=0.2)
    assert holds(estimate.total, 1e6)
    assert estimate.mean_day.median == pytest.approx(mean_day, abs=5)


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
