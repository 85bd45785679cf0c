"""Each answer is checked against a forecast or a replay that asks for it the long way."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import aafms

pytestmark = pytest.mark.filterwarnings("ignore::aafms.AafmsWarning")
DATE = "2010-07-03"


@pytest.fixture
def why(record):
    return aafms.explain(record, DATE)


def today(record, **options):
    return aafms.forecast(record, DATE, **options).set_index("date").loc[DATE]


def test_leaving_a_source_out_is_forecasting_without_this_years(record, why):
    whole = aafms.read_record(record)
    past = {name: whole.table(name).query("date < '2010'") for name in ("index", "counts")}
    seasons = whole.seasons.assign(preseason=lambda rows: rows["preseason"][rows["year"] < 2010])
    for source, without in {
        "index": replace(whole, index=past["index"]),
        "counts": replace(whole, counts=past["counts"]),
        "preseason forecast": replace(whole, seasons=seasons),
    }.items():
        row = why.sources.set_index("source").loc[source]
        assert row["total"] == pytest.approx(today(without)["total"], rel=1e-4)
        assert row["total"] + row["moves"] == today(whole)["total"]


def test_the_chances_agree_with_the_intervals(record, why):
    for row in today(record, by_district=True).itertuples():
        chances = [why.chance_above(x, row.district) for x in (row.total_p10, row.total)]
        assert chances == pytest.approx([0.9, 0.5], abs=0.04)
        assert why.chance_above(row.counted - 1, row.district) == 1


def test_a_later_run_is_a_larger_one_and_the_cases_cover_every_run(record):
    timing = aafms.explain(record, "2010-06-28").timing
    assert timing["chance"].sum() == pytest.approx(1)
    assert timing["days_late"].tolist()[1:-1] == [-4, -2, 0, 2, 4]
    likely = timing[timing["chance"] > 0.05]
    assert len(likely) > 1
    assert likely["total"].is_monotonic_increasing


def test_past_errors_are_those_of_a_replay(record, why):
    replayed = aafms.replay("2005-2009", record=record, scored_dates=["07-03"]).query("scored")
    past = why.past_errors.query("year >= 2005")
    assert past["total"].tolist() == replayed["total"].tolist()
    assert past["error"].abs().mean() == pytest.approx(aafms.score_replay(replayed)["mape"][0])


def test_a_days_expectation_is_the_evening_befores(record, why):
    expected = why.recent_days.query("series == 'arrivals'")["expected"].iloc[-1]
    week = aafms.forecast(record, "2010-07-02", arrivals=True)
    assert expected == pytest.approx(week["arrivals"][0], rel=0.15)  # a week's are raised alike
    index = why.recent_days.query("series == 'index'").dropna()
    assert np.abs(np.log(index["came"] / index["expected"])).mean() < 0.5


def test_another_rule_has_chances_but_no_inside(record):
    why = aafms.explain(record, DATE, rule=lambda seen, _: aafms.Interval(9e6, 8e6, 1e7))
    assert why.chance_above(1e7) == pytest.approx(0.1, abs=0.01)
    assert why.sources.empty
    assert why.timing.empty


def test_the_districts_arrivals_add_up_to_the_whole(record):
    week = aafms.forecast(record, DATE, arrivals=True, by_district=True)
    fish = week.pivot(index="date", columns="district", values="arrivals")
    assert (fish["East"] + fish["West"]).tolist() == pytest.approx(fish["all"].tolist(), abs=1)


def test_a_weeks_score_by_hand():
    rows = pd.DataFrame(
        {
            "arrivals": [10, 30, 99],
            "arrivals_p10": 5,
            "arrivals_p90": 40,
            "observed": [20, 60, None],
        }
    ).assign(rule="a", district="all", as_of="2010-07-01", scored=True)
    score = aafms.score_arrivals(rows).iloc[-1]
    assert [score["bias"], score["cover80"]] == pytest.approx([-100 * np.log(2), 0.5])


def test_above_gives_the_chances_and_refuses_an_unknown_district(cli, record):
    given = ["forecast", record, "--as-of", DATE, "--above"]
    rows = cli(*given, "1,000", "--above", "east=1e9", "--format", "csv").rows
    assert [(row["district"], float(row["chance"])) for row in rows] == [("all", 1), ("East", 0)]
    assert "Choose from: all, East, West" in cli(*given, "North=5").err


def test_a_covariate_dated_after_today_changes_nothing(river, save):
    totals = river["seasons"].set_index("year")["total"]

    def forecast(*more):
        known = [(f"{year}-06-20", "jacks", total / 900) for year, total in totals.items()]
        table = pd.DataFrame([*known, *more], columns=["date", "name", "value"])
        return aafms.forecast(save(river | {"covariates": table}), "2010-06-25")

    pd.testing.assert_frame_equal(forecast(("2010-06-26", "jacks", 9000)), forecast())
    assert not forecast(("2010-06-25", "jacks", 9000)).equals(forecast())
