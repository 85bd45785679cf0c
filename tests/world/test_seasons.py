import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

from aafms.season.period_times import WEEKDAYS
from aafms.world.catalogue import find_scenario, shipped_scenarios
from aafms.world.draws.chance import Chance, whole_fish
from aafms.world.draws.homing import share_home
from aafms.world.synthetic import draw_past_seasons

LAST_DAY = 57
STILL_AIR = {
    "crowding": {"days_later": 0},
    "transit": {"mean_log_sd": 0, "hurry_per_day": 0, "milling_log_sd": 0},
    "timing": {"sd_days": 0, "bunching_log_sd": 0},
}


def mean_day(fish):
    return fish @ np.arange(len(fish)) / fish.sum()


def fish_per_index(drawn):
    return drawn.returns.total / drawn.sets.whole_index


def geometric_mean(values):
    return np.exp(np.mean(np.log(list(values))))


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_fish_is_caught_or_escapes(draw, play, name):
    for drawn, policy in zip(draw(name, 3), ["tracking", "schedule", "closed"], strict=True):
        harvest = play(drawn, policy)[0].inshore.harvest
        assert drawn.passage.arrivals.sum() == drawn.returns.total
        assert drawn.passage.offshore.sum() == pytest.approx(drawn.returns.total)
        assert_array_equal(
            (harvest.catch + harvest.escapement).sum(axis=1), drawn.passage.arrivals.sum(axis=1)
        )
        assert harvest.catch.any() == (policy != "closed")


def test_the_manager_changes_the_catch_but_not_the_fish_or_the_index(draw, play):
    (_, [closed]), (_, [fished]) = (
        play(draw()[0], policy, [LAST_DAY]) for policy in ("closed", "schedule")
    )
    assert_array_equal(closed.station_index, fished.station_index)
    assert closed.counted == fished.counted
    assert fished.escapement.sum() < 0.6 * closed.escapement.sum()


def test_a_change_to_one_part_leaves_the_others_chance_alone(draw):
    [usual], [stormy], [other] = draw(), draw("storm-at-peak"), draw(seed=2)
    assert_array_equal(usual.passage.arrivals, stormy.passage.arrivals)
    assert_array_equal(usual.sets.fish, stormy.sets.fish)
    assert other.returns.total != usual.returns.total


def test_baseline_runs_are_like_the_real_ones(draw):
    """Against 1990-2018. benchmarks/realism.py compares more, with the record itself."""
    seasons = draw(seasons=300)
    total = np.array([one.returns.total for one in seasons])
    forecast = np.array([one.returns.preseason for one in seasons])
    assert geometric_mean(total) == pytest.approx(37e6, rel=0.1)
    assert np.log(total).std() == pytest.approx(0.36, rel=0.2)
    assert np.log(total / forecast).std() == pytest.approx(0.26, rel=0.2)
    assert geometric_mean(map(fish_per_index, seasons)) == pytest.approx(29_000, rel=0.1)
    assert np.log([*map(fish_per_index, seasons)]).std() == pytest.approx(0.33, rel=0.2)
    for age, share in {"1.2": 0.28, "1.3": 0.33, "2.2": 0.24, "2.3": 0.13}.items():
        fish = sum(one.returns.by_age[age] for one in seasons)
        assert fish / total.sum() == pytest.approx(share, abs=0.03)


def test_baseline_counts_are_like_the_real_ones(draw, play):
    seen = [play(one, days=[LAST_DAY])[1][0] for one in draw(seasons=60)]
    assert np.mean([np.isfinite(one.index).sum() for one in seen]) == pytest.approx(26, abs=1)
    counts = np.array([one.count for one in seen])
    shares, days = counts / counts.sum(axis=1, keepdims=True), np.arange(LAST_DAY + 1)
    means = shares @ days
    assert means.mean() == pytest.approx(26, abs=1)  # 6 July
    assert means.std() == pytest.approx(2.7, rel=0.2)
    assert np.sqrt(shares @ days**2 - means**2).mean() == pytest.approx(6.8, rel=0.2)
    assert shares.max(axis=1).mean() == pytest.approx(0.08, rel=0.2)


def test_the_true_lag_is_the_swim_plus_the_lingering(draw, play):
    [drawn] = draw(**STILL_AIR)
    truth = play(drawn, "closed")[0].truth()
    assert truth.lag_days == pytest.approx(6 + 0.4 / (1 - 0.4), abs=0.1)


def test_true_catchability_is_the_run_over_the_index_had_every_day_been_fished(draw, play):
    always = {"dates": ["06-10", "08-06"], "storm_share": 0, "missed_set_share": 0}
    [drawn] = draw(boat=always, timing={"days_late": 8, "sd_days": 0})
    world, [seen] = play(drawn, days=[LAST_DAY])
    assert world.truth().fish_per_index == pytest.approx(seen.counted / seen.index.sum(), rel=0.01)
    [stormy] = draw(boat=always | {"storm_share": 0.5}, timing={"days_late": 8, "sd_days": 0})
    assert fish_per_index(stormy) == fish_per_index(drawn)


def arrival_day(drawn):
    return mean_day(drawn.passage.arrivals.sum(axis=0))


def transit_days(drawn):
    return arrival_day(drawn) - drawn.passage.offshore_mean_day


def log_surprise(drawn):
    return np.log(drawn.returns.total / drawn.returns.preseason)


def log_fish_per_index(drawn):
    return np.log(fish_per_index(drawn))


def index_day(drawn):
    return mean_day(np.nansum(drawn.sets.fish[drawn.boat_days], axis=1))


@pytest.mark.parametrize(
    ("name", "measure", "change", "within"),
    [
        ("late-run", arrival_day, 5, 0.5),
        ("early-run", arrival_day, -5, 0.5),
        ("slow-transit", transit_days, 4, 0.4),
        ("collapse", log_surprise, np.log(0.55), 0.1),
        ("record-run", log_surprise, np.log(1.35), 0.1),
        ("heavy-fish", log_fish_per_index, np.log(0.5), 0.1),
        ("outside-transect", log_fish_per_index, -np.log(0.4), 0.2),
        ("drifting-catchability", index_day, -1.5, 0.5),
    ],
)
def test_a_scenario_departs_from_baseline_as_far_as_it_says(draw, name, measure, change, within):
    usual, unusual = (np.mean([*map(measure, draw(one, 60))]) for one in ("baseline", name))
    assert unusual - usual == pytest.approx(change, abs=within)


@pytest.mark.parametrize("skew", [0.2, 0.75, 3])
def test_a_wave_is_the_inverse_gaussian_with_that_skew(skew):
    swim = stats.invgauss((skew / 3) ** 2)
    spreads = np.linspace(-4, 8, 25)
    assert swim.stats("s") == pytest.approx(skew)
    assert share_home(spreads, skew) == pytest.approx(swim.cdf(swim.mean() + swim.std() * spreads))
    assert share_home(-spreads, -skew) == pytest.approx(1 - share_home(spreads, skew))


def test_fish_bound_elsewhere_meet_the_net_but_are_never_counted(draw, play):
    [usual], [partly] = draw(), draw(run={"elsewhere_share": 0.75})
    assert_array_equal(partly.sets.fish, usual.sets.fish)
    _, [seen] = play(partly, days=[LAST_DAY])
    assert seen.counted == pytest.approx(partly.returns.total / 4, abs=1)


def test_two_peaks_have_a_lull_between(draw):
    def lull(drawn):
        fish = np.convolve(drawn.passage.arrivals.sum(axis=0), np.ones(3), "same")
        middle = round(mean_day(fish))
        return fish[middle - 1 : middle + 2].min() / min(fish[:middle].max(), fish[middle:].max())

    assert np.median([*map(lull, draw("two-peaks", 20))]) < 0.6
    assert np.median([*map(lull, draw("baseline", 20))]) > 0.85


def test_the_storm_takes_six_days_at_the_peak(draw, play):
    [drawn] = draw("storm-at-peak", boat={"storm_share": 0}, **STILL_AIR)
    lost = np.flatnonzero(np.isnan(play(drawn, days=[28])[1][0].index[:29])).tolist()
    assert lost == list(range(lost[0], lost[0] + 6))
    assert np.mean(lost) == pytest.approx(drawn.passage.offshore_mean_day, abs=0.5)


def test_a_full_net_hides_a_record_run(draw):
    [full], [roomy] = draw("record-run"), draw("record-run", boat={"full_net_index": 1e9})
    assert np.nanmax(full.sets.fish) < 180 < np.nanmax(roomy.sets.fish)


def test_a_step_changes_catchability_from_its_date_on(draw):
    roomy = {"full_net_index": 1e9, "fish_per_index": 10}
    [usual], [stepped] = draw(boat=roomy), draw(boat=roomy | {"catchability_step": ["06-25", 0.5]})
    ratio = np.nansum(stepped.sets.fish, axis=1) / np.nansum(usual.sets.fish, axis=1)
    assert ratio[10:20] == pytest.approx([1] * 5 + [0.5] * 5, rel=0.05)


def test_the_luck_of_the_past_seasons_evens_out():
    past = list(draw_past_seasons(find_scenario("baseline").settings, 30))
    assert [one.season.year for one in past] == list(range(1971, 2001))
    surprises = np.array([*map(log_surprise, past)])
    for half_life_years in (4, 100):
        recent = 0.5 ** (np.arange(30)[::-1] / half_life_years)
        assert np.average(surprises, weights=recent) == pytest.approx(0, abs=0.03)
    assert surprises.std() == pytest.approx(0.26, rel=0.15)


def test_hours_take_on_average_the_share_that_the_manager_is_told(draw, play):
    """Against the daily account that `fishing_power_per_hour` and `stay_share` describe."""
    week = {"schedule_days": list(WEEKDAYS), "daily_capacity_fish": 1e9}
    for hours in (4, 12, 24):
        districts = {key: {"management": week} for key in draw()[0].season.districts}
        fishery = {"management": {"schedule_hours": hours}, "districts": districts}
        caught = [
            play(one, "schedule")[0].inshore.harvest.catch.sum() / one.returns.total
            for one in draw(seasons=4, fishery=fishery)
        ]
        spared = np.exp(-0.1 * hours)
        assert np.mean(caught) == pytest.approx((1 - spared) / (1 - 0.4 * spared), rel=0.06)


def test_a_tied_up_fleet_catches_nothing_though_the_districts_open(draw, play):
    harvest = play(draw("fleet-tied-up")[0], "schedule")[0].inshore.harvest
    assert harvest.hours_open[:, 15:24].any()
    assert not harvest.catch[:, 15:24].any()
    assert harvest.catch[:, 24:27].any()


def test_a_strong_fleet_takes_in_six_hours_what_the_manager_expects_in_twelve(draw, play):
    [usual] = draw(fishery={"management": {"schedule_hours": 12}})
    [strong] = draw("strong-fleet", fishery={"management": {"schedule_hours": 6}})
    assert strong.season.fishery.management.fishing_power_per_hour == 0.1
    catches = [play(one, "schedule")[0].inshore.harvest.catch.sum() for one in (usual, strong)]
    assert catches[1] == pytest.approx(catches[0], rel=0.05)


def test_an_outage_leaves_those_towers_unknown_and_the_rest_right(draw, play):
    world, [seen] = play(draw("tower-outage")[0], "schedule", [LAST_DAY])
    expected = world.inshore.harvest.escapement.copy()
    expected[2:4, 23:30] = np.nan
    assert_array_equal(seen.escapement, expected)
    assert_array_equal(seen.catch, world.inshore.harvest.catch)


def test_late_reports_are_unknown_then_rough_then_right_and_never_zero(draw, play):
    world, [early, later] = play(draw("late-reports")[0], "schedule", [25, 40])
    true, soon, settled = (one.catch[:, :26] for one in (world.inshore.harvest, early, later))
    assert np.isnan(soon).sum() > np.isnan(settled).sum() > 0
    assert (np.isfinite(soon) & (soon != true)).any()
    assert not (soon[true > 100] == 0).any()
    assert_array_equal(settled[np.isfinite(settled)], true[np.isfinite(settled)])


def test_rivers_add_up_to_their_district(draw, play):
    _, [seen] = play(draw()[0], days=[LAST_DAY])
    rivers = [fish for (name, _), fish in seen.river_escapement.items() if name == "Nushagak"]
    assert len(rivers) == 3
    assert_array_equal(sum(rivers), seen.escapement[seen.season.districts.index("Nushagak")])


def test_spells_are_standard_normal_and_last():
    weather = Chance(np.random.SeedSequence(0)).spells(3, (4000, 30))
    assert weather.std(axis=0) == pytest.approx(np.ones(30), abs=0.05)
    assert np.corrcoef(weather[:, 10], weather[:, 13])[0, 1] == pytest.approx(np.exp(-1), abs=0.05)


def test_whole_fish_are_divided_without_loss():
    assert_array_equal(
        whole_fish(np.array([[1.0, 1, 1], [0, 3, 1]]), np.array([10, 4])), [[3, 4, 3], [0, 3, 1]]
    )
