import shlex

import numpy as np
import pytest

from aafms.season.estimate import Estimate, Interval
from aafms.season.openings import Opening
from aafms.studies.simulate import simulate
from aafms.studies.stress.metrics import Scores
from aafms.studies.stress.study import stress
from aafms.studies.stress.tally import RunningMean
from aafms.world.catalogue import find_scenario

SEASONS = 12


def score(result, metric, date="season", **labels):
    rows = result.rows.query("metric == @metric and date == @date")
    for name, label in labels.items():
        rows = rows[rows[name] == label]
    [row] = rows.itertuples()
    return row


def mean_and_error(values):
    return pytest.approx((np.mean(values), np.std(values, ddof=1) / np.sqrt(len(values))))


def high(seen, calibration):
    return Estimate(Interval(2e8, 1e8, 3e8), fish_per_index=Interval(25_000), lag_days=Interval(5))


def higher(seen, calibration):
    return 3e8


def round_the_clock(estimate, seen, calibration):
    return [Opening(name, seen.today + 1, 24) for name in seen.season.districts]


@pytest.fixture(scope="module")
def two_rules():
    return stress(rules=[high, higher], seasons=SEASONS)


@pytest.fixture(scope="module")
def simulated():
    return simulate(seasons=SEASONS)


def test_rule_scores_agree_with_longhand_on_the_simulated_truth(two_rules, simulated):
    truth, priors = simulated.truth, simulated.calibration
    run = truth["total"]
    assert run.max() < 1e8
    wis = 100 * (2 / 3) * (0.9 * (1e8 - run) + 0.5 * (2e8 - run) + 0.1 * (3e8 - run)) / run
    for date in ("06-21", "season"):
        for metric, rule, values in [
            ("mape", "high", 100 * (2e8 / run - 1)),
            ("bias", "high", 100 * (2e8 / run - 1)),
            ("wis", "high", wis),
            ("cover80", "high", 0 * run),
            ("mape_diff", "higher", 100 * 1e8 / run),
            ("wis_diff", "higher", 100 * (3e8 / run - 1) - wis),
        ]:
            row = score(two_rules, metric, date, rule=rule)
            assert (row.value, row.mc_error) == mean_and_error(values), metric
            assert (row.seasons, row.failed) == (SEASONS, 0)

    lag_error, prior_error = (abs(truth["lag_days"] - lag) for lag in (5, priors.lag_days.mean))
    assert score(two_rules, "lag_mae").value == pytest.approx(lag_error.mean(), abs=1e-3)
    gain = (prior_error - lag_error).mean()
    assert score(two_rules, "lag_gain").value == pytest.approx(gain, abs=1e-3)
    error = 100 * abs(25_000 / truth["fish_per_index"] - 1).mean()
    assert score(two_rules, "fish_per_index_mape").value == pytest.approx(error)


def test_a_rule_without_an_interval_has_no_coverage(two_rules):
    row = score(two_rules, "cover80", rule="higher")
    assert np.isnan(row.value)
    assert (row.seasons, row.failed) == (0, 0)


def test_the_ranking_tells_a_loss_from_a_tie(two_rules):
    assert list(two_rules.ranking["best_or_tied"]) == [True, False]
    assert list(two_rules.ranking["rival"]) == ["higher", "high"]
    twins = stress(rules={"one": high, "other": high}, seasons=3)
    assert list(twins.ranking["best_or_tied"]) == [True, True]


def test_the_worst_season_is_the_smallest_run_for_a_high_guess(two_rules, simulated):
    assert set(two_rules.worst["season"]) == {simulated.truth["total"].idxmin() + 1}


def test_policy_scores_agree_with_longhand_on_the_simulated_record():
    result = stress("collapse", rules=higher, policies=["closed", "schedule"], seasons=1, seed=3)
    counts = simulate("collapse", policy="schedule", seed=3).record.counts
    fish = counts.groupby("district")[["catch", "escapement"]].sum()
    districts = find_scenario("collapse").settings.fishery.districts
    lower, upper = np.transpose([districts[name].escapement_goal for name in fish.index])
    below = fish["escapement"] < lower
    assert below.any()
    for metric, value in {
        "catch": fish["catch"].sum(),
        "catch_diff": fish["catch"].sum(),
        "below_goal": below.mean(),
        "above_goal": (fish["escapement"] > upper).mean(),
        "below_goal_in_reach": below[fish.sum(axis=1) >= lower].mean(),
        "miss_depth": (1 - fish["escapement"] / lower)[below].mean(),
    }.items():
        assert score(result, metric, policy="schedule").value == pytest.approx(value), metric


def test_the_yardsticks_hit_their_known_outcomes():
    result = stress("record-run", rules=higher, policies=["closed", round_the_clock], seasons=6)
    for metric, value in {"catch": 0, "below_goal_in_reach": 0, "escapement_late": 1 / 3}.items():
        assert score(result, metric, policy="closed").value == pytest.approx(value)
    swamped = score(result, "fleet_swamped", policy="closed").value
    assert 0 < swamped == score(result, "above_goal", policy="round_the_clock").value


def test_a_policy_that_takes_advice_is_played_with_each_rule():
    def trusting(estimate, seen, calibration):
        return round_the_clock(estimate, seen, calibration) * (estimate.total.median > 2.5e8)

    result = stress(rules=[high, higher], policies=trusting, seasons=2)
    assert score(result, "catch", rule="high").value == 0
    assert score(result, "catch", rule="higher").value > 1e7


def test_foresight_is_shown_the_run():
    result = stress(rules=higher, policies=["tracking", "foresight"], seasons=3)
    assert result.failures.empty
    assert score(result, "catch", policy="foresight").value > 1e7


def test_the_error_of_a_share_counts_seasons_and_not_districts():
    hit = np.array([0.0, 1, 1, 0, 1])
    whole, in_parts = RunningMean(), RunningMean()
    whole.add(Scores(hit, cases=5.0))
    in_parts.add(Scores(hit[:2]))
    in_parts.add(Scores(np.append(hit[2:], np.nan)))
    assert whole.result()[:2] == mean_and_error(hit)
    assert in_parts.result()[:2] == mean_and_error(hit)


@pytest.mark.parametrize("policy", ["tracking", "schedule"])
def test_the_printed_command_replays_the_worst_season(cli, mine, policy):
    result = stress("late-reports", rules="kalman", policies=policy, seasons=3, seed=7)
    [worst] = result.worst.itertuples()
    write, replay = (shlex.split(part)[1:] for part in worst.command.split(" && "))
    assert cli(*write).code == 0
    dates = find_scenario("baseline").settings.fishery.scored_dates
    rows = [row for row in cli(*replay, "--format", "csv").rows if row["date"][5:] in dates]
    errors = [abs(float(row["total"]) / float(row["actual"]) - 1) for row in rows]
    assert 100 * np.mean(errors) == pytest.approx(worst.mape, rel=1e-5)
