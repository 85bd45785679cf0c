"""`aafms plan`, as a manager uses it."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import aafms

AS_OF = "2017-07-01"
EAST_GOAL = "escapement_goal = [500_000, 1_100_000]"
WEST_GOAL = "escapement_goal = [200_000, 500_000]"


@pytest.fixture(scope="module")
def full(record):
    return aafms.plan_in_full(record, AS_OF)


def schedule(*rows):
    return pd.DataFrame(rows, columns=["district", "date", "hours", "opens"][: len(rows[0])])


EXACT_POWER = "[management]\nfishing_power_per_hour = 0.2\nfishing_power_log_sd = 0"


def warnings_of(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan = aafms.plan_in_full(*arguments, **options)
    return plan, "\n".join(str(one.message) for one in caught)


def test_each_district_has_a_row_for_each_day(cli, river):
    record = river(more='[districts.West.management]\nclosed_days = ["Monday"]')
    rows = cli("plan", record, "--as-of", AS_OF, "--days", 2, "--format", "csv").rows
    assert ",".join(rows[0]).startswith(
        "district,date,opens,hours,expected_catch,expected_escapement,p_below_goal,p_above_goal"
    )
    assert [(row["district"], row["date"], row["opens"]) for row in rows] == [
        ("East", "2017-07-02", "06:00"),
        ("East", "2017-07-03", "06:00"),
        ("West", "2017-07-02", "06:00"),
        ("West", "2017-07-03", ""),
    ]
    assert float(rows[-1]["hours"]) == float(rows[-1]["expected_catch"]) == 0
    assert "except closed days" in rows[-1]["why"]


def test_the_table_and_the_page_say_what_is_not_considered(cli, record, tmp_path):
    page = tmp_path / "plan.html"
    outcome = cli("plan", record, "--as-of", AS_OF, "--report", page)
    for text in (outcome.out, page.read_text(encoding="utf-8")):
        assert "other species, the shares of gear groups, or genetics" in " ".join(text.split())


def test_later_reports_change_nothing(river, full):
    so_far = river(counts=lambda table: table[table["date"] <= AS_OF])
    assert_frame_equal(aafms.plan(so_far), full.periods)


def test_fish_in_transit_are_those_that_the_towers_count_next(tables, full):
    counts = tables[0].groupby(["district", "date"])["escapement"].sum()
    for name, next_days in (("East", "2017-07-04"), ("West", "2017-07-02")):
        district = full.districts.set_index("district").loc[name]
        assert district["escapement_counted"] == counts[name]["2017":AS_OF].sum()
        later = counts[name]["2017-07-02":next_days].sum()
        assert district["in_transit"] == pytest.approx(later, rel=0.25)


def test_a_plan_ends_near_the_aim_and_within_the_risk(full):
    districts = full.districts
    assert districts["aim"].tolist() == [800_000, 350_000]
    assert (districts["expected_escapement"] / districts["aim"]).between(1, 1.15).all()
    assert (districts["p_below_goal"] <= 0.05).all()


def test_a_lower_risk_never_opens_longer(river):
    record = river(more="[management]\naim = 0")
    hours = [aafms.plan(record, "2017-06-26", risk=risk)["hours"] for risk in (0.01, 0.1, 0.4)]
    assert (np.diff(hours, axis=0) >= 0).all()
    assert (hours[-1] > hours[0]).all()


def test_a_goal_out_of_reach_closes_the_district_with_a_warning(river):
    plan, said = warnings_of(river((WEST_GOAL, "escapement_goal = [3_000_000]")), AS_OF)
    west = plan.periods[plan.periods["district"] == "West"]
    assert not west["hours"].any()
    assert west["p_above_goal"].isna().all()
    assert "West: even a closure cannot meet the 5% limit." in said
    assert "East:" not in said


def test_a_river_left_short_is_named(river):
    plan, said = warnings_of(river(("Creek = [50_000]", "Creek = [300_000], Lost = [1]")), AS_OF)
    assert "may leave the river Creek (East) short" in said
    assert "The river Lost (East) has a goal but no counts" in said
    assert "Main" not in said
    final = plan.rivers.set_index("river")["expected_escapement"]
    east = plan.districts["expected_escapement"][0]
    assert final[["Main", "Creek"]].tolist() == pytest.approx([0.8 * east, 0.2 * east], rel=0.05)


@pytest.mark.parametrize(
    ("more", "dropped", "note"),
    [
        ("", [], "12 hours take 57% of the fish present: estimated from hours_open"),
        ("", ["hours_open"], "12 hours take 70% of the fish present: a default"),
        (EXACT_POWER, [], "is 0.2 an hour, so that 24 hours take 99% and 12 hours take 91%"),
    ],
)
def test_fishing_power_is_set_or_estimated_or_a_stated_default(river, more, dropped, note):
    record = river(more=more, counts=lambda table: table.drop(columns=dropped))
    plan, said = warnings_of(record, AS_OF)
    assert note in plan.assumptions[0]
    assert (note in said) == bool(dropped)


def test_the_recommended_schedule_as_a_what_if_has_the_same_outcome(record, full):
    rows = aafms.plan(record, AS_OF, what_if=full.periods).drop(columns="why")
    recommended, what_if = (own.drop(columns="plan") for _, own in rows.groupby("plan"))
    assert_frame_equal(recommended, what_if.reset_index(drop=True))


def test_the_fish_that_a_what_if_spares_are_escapement(record):
    closure = schedule(*(("east", f"7/{day}/2017", 0) for day in range(2, 25)))
    plan = aafms.plan_in_full(record, AS_OF, what_if=closure)
    (recommended, closed), (west, same_west) = (
        own.to_dict("records") for _, own in plan.districts.groupby("district")
    )
    assert closed["season_catch"] == 0
    spared = closed["expected_escapement"] - recommended["expected_escapement"]
    assert spared == pytest.approx(recommended["season_catch"], rel=0.15)
    assert "fewer fish" in closed["why"]
    assert west["expected_escapement"] == same_west["expected_escapement"]


def test_a_what_if_may_break_a_constraint_but_is_told(record):
    _, said = warnings_of(record, AS_OF, what_if=schedule(("East", "2017-07-02", 2, "09:15")))
    assert "a period lasts 4 to 24 hours, not 2; 09:15 is not an allowed opening time" in said


def test_days_too_near_for_notice_keep_what_was_announced(river):
    record = river(more="[management]\nnotice_hours = 24")
    announced = schedule(("West", "2017-07-02", 7))
    hours = aafms.plan(record, AS_OF, announced=announced).set_index(["date", "district"])["hours"]
    assert hours["2017-07-02"].tolist() == [0, 7]
    assert hours["2017-07-03"].all()


@pytest.mark.parametrize("as_of", ["2017-06-15", "2017-06-16", "2017-07-22", "2017-07-23"])
def test_the_seasons_first_and_last_evenings_can_be_planned(record, as_of):
    plan = aafms.plan_in_full(record, as_of)
    assert plan.periods["date"].between(as_of, "2017-07-24", inclusive="right").all()
    assert plan.periods.drop(columns=["opens", "closes"]).notna().all(axis=None)
    assert (plan.fans.dropna(subset="p50").groupby("district")["p50"].diff().dropna() >= 0).all()


def test_a_silent_tower_is_not_taken_for_an_empty_river(river, full):
    def silenced(table):
        outage = table["date"].between("2017-06-27", AS_OF)
        return table.assign(escapement=table["escapement"].mask(outage))

    blind = aafms.plan_in_full(river(counts=silenced), AS_OF).districts
    escaped, usual = (
        one["escapement_counted"] + one["in_transit"] for one in (blind, full.districts)
    )
    assert (blind["escapement_counted"] < full.districts["escapement_counted"] / 2).all()
    assert escaped.tolist() == pytest.approx(usual.tolist(), rel=0.2)


def test_one_district_needs_no_name_in_the_counts(river):
    def west(table):
        return table[table["district"] == "West"].drop(columns=["district", "river"])

    record = river(counts=west)
    (record / "fishery.toml").write_text(f"[districts.Mine]\ntower_lag_days = 1\n{WEST_GOAL}")
    (record / "seasons.csv").unlink()
    rows = aafms.plan(record, AS_OF)
    assert set(rows["district"]) == {"Mine"}
    assert rows["expected_escapement"].between(350_000, 500_000).all()


def refusal(outcome):
    assert (outcome.code, outcome.out) == (2, "")
    return " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (WEST_GOAL, "", "the district 'West' has no escapement goal"),
        (
            EAST_GOAL,
            "escapement_goal = [900, 500]",
            "East.escapement_goal: the goal is upside down",
        ),
        ("Creek = [50_000]", "Creek = [5, 2]", "Creek: the goal is upside down"),
        (WEST_GOAL, "management.aim = 50", "aim: Input should be less than or equal to 1"),
        (WEST_GOAL, 'management.opening_times = ["dawn"]', "cannot read 'dawn' as a time of day"),
        (WEST_GOAL, 'management.closed_days = ["Sundy"]', 'cannot read "Sundy" as a day'),
        (WEST_GOAL, "management.notice = 6", "notice_hours"),
        (
            WEST_GOAL,
            "management = { shortest_period_hours = 9, longest_period_hours = 8 }",
            "is longer than the longest",
        ),
    ],
)
def test_bad_settings_are_refused(cli, river, old, new, message):
    assert message in refusal(cli("plan", river((old, new)), "--as-of", AS_OF))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--as-of 2017-06-01", "before the season, which starts on 2017-06-15"),
        ("--as-of 2017-07-24", "the season runs from 2017-06-15 to 2017-07-24"),
        ("--as-of 2017-12-01", "the season runs from 2017-06-15 to 2017-07-24"),
        (f"--as-of {AS_OF} --risk 5", "For 5%, give 0.05"),
        (f"--as-of {AS_OF} --risk nan", "For 5%, give 0.05"),
        (f"--as-of {AS_OF} --days 0", "at least 1 day"),
        (f"--as-of {AS_OF} --rule ratio", "rule 'ratio' has no estimate"),
    ],
)
def test_bad_options_are_refused(cli, record, options, message):
    assert message in refusal(cli("plan", record, *options.split()))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Eastt,2017-07-02,6", "Did you mean 'East'?"),
        ("East,2017-07-01,6", "2017-07-01 is not in the rest of the season"),
        ("East,tomorrow,6", "Write it as 2017-07-02"),
        ("East,2017-07-02,250", "from 0 (closed) to 168"),
        ("East,2017-07-02,6\nEast,2017-07-02,6", "row 3: this period overlaps"),
    ],
)
def test_a_bad_what_if_is_refused_by_row(cli, record, tmp_path, rows, message):
    (tmp_path / "mine.csv").write_text(f"district,date,hours\n{rows}\n")
    said = refusal(cli("plan", record, "--as-of", AS_OF, "--what-if", tmp_path / "mine.csv"))
    assert "mine.csv, row" in said
    assert message in said


def test_counts_that_do_not_tell_catch_from_escapement_are_refused(cli, river):
    def summed(table):
        return table[["date", "district", "river"]].assign(count=table.eval("catch + escapement"))

    said = refusal(cli("plan", river(counts=summed), "--as-of", AS_OF))
    assert "do not tell catch from escapement" in said
