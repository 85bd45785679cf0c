"""Periods as regulations write them."""

import pandas as pd
import pytest

import aafms

pytestmark = pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")
AS_OF = "2017-07-01"


@pytest.fixture
def east(record, tmp_path):
    """East's recommended periods, around those announced in `text`."""

    def plan(text):
        (tmp_path / "announced.csv").write_text(text)
        return aafms.plan(record, AS_OF, announced=tmp_path / "announced.csv").query(
            "district == 'East'"
        )

    return plan


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("opens,hours", "1830,36"),
        ("opens,closes", "6:30 p.m.,2017-07-04 06:30"),
        ("opens,closes", "18:30,7/4/2017 0630"),
        ("opens,closes,hours", "1830,0630,36"),
    ],
)
def test_a_period_of_36_hours(east, headings, cells):
    first, second, _ = east(f"district,date,{headings}\nEast,2017-07-02,{cells}\n").itertuples()
    assert (first.opens, first.hours) == ("18:30", 36)
    assert (second.hours, second.closes) == (0, pd.Timestamp("2017-07-04 06:30"))
    assert second.expected_catch > first.expected_catch


def test_a_closing_time_before_the_opening_is_next_day(east):
    assert east("district,date,opens,closes\nEast,2 July 2017,2200,0600\n")["hours"].iloc[0] == 8


@pytest.mark.parametrize(
    "date", ["7/2/17", "2/7/2017", "02.07.2017", "2-Jul-17", "Sunday 2nd July", "July 2", "7/2"]
)
def test_a_date_is_spelled_as_in_any_other_file(east, date):
    first = east(f"district,date,hours\nEast,{date},7\n").iloc[0]
    assert (first["date"], first["hours"]) == (pd.Timestamp("2017-07-02"), 7)


def test_a_time_beside_the_date_is_not_passed_over(east):
    with pytest.raises(aafms.InputError, match="cannot be sure of the date"):
        east("district,date,hours\nEast,2 July 2017 18:00,7\n")


def test_a_period_that_has_begun_is_fished_to_its_end(east, cli, record, tmp_path):
    text = "district,date,opens,hours\nEast,2017-06-29,0600,8\nEast,2017-07-01,1800,30\n"
    tomorrow = east(text).iloc[0]
    assert (tomorrow["hours"], tomorrow["closes"]) == (0, pd.Timestamp("2017-07-03"))
    assert tomorrow["expected_catch"] > 0
    done = cli("plan", record, "--as-of", AS_OF, "--announced", tmp_path / "announced.csv")
    assert "East is still open until 00:00 on Monday" in " ".join(done.out.split())
    assert "left out the periods that have ended" in done.err


@pytest.mark.parametrize("closure", ["0", "closed"])
def test_a_closure_for_a_range_of_dates(east, closure):
    periods = east(f"district,date,hours\nEast,2017-07-03 to 2017-07-05,{closure}\n")
    assert periods["expected_catch"].gt(0).tolist() == [True, False, False, False]


@pytest.mark.parametrize(
    "closed", ['"2017-07-03"', "2017-07-03", '"07-03 to 07-03"', '"2017-07-03..2017-07-03"']
)
def test_closed_days_take_a_year_and_a_range(river, closed):
    record = river(more=f"[management]\nclosed_days = [{closed}, 2016-07-02]")
    assert aafms.plan(record, AS_OF)["hours"].gt(0).tolist() == [True, False, True] * 2


def test_a_plans_own_csv_can_be_announced(east, cli, record):
    planned = aafms.plan(record, AS_OF).query("district == 'East'")
    again = east(cli("plan", record, "--as-of", AS_OF, "--format", "csv").out)
    pd.testing.assert_frame_equal(again[["opens", "closes"]], planned[["opens", "closes"]])


def test_hours_that_disagree_with_the_closing_time_are_refused(east):
    with pytest.raises(aafms.InputError, match=r"row 2.*closes after 8 hours, but 'hours' is 6"):
        east("district,date,opens,closes,hours\nEast,2017-07-02,0600,1400,6\n")
