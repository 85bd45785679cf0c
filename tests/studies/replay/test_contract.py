"""What every rule must do, whatever its method."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from aafms.estimators.registry import RULES
from aafms.studies.forecast.study import forecast
from aafms.studies.replay.study import replay

CUT = pd.Timestamp("2009-07-04")
DAY = pd.Timedelta(days=1)


def changed(river):
    index, counts, seasons = river.values()
    index.loc[index["date"] > CUT, "index"] *= 3
    counts.loc[counts["reported"] > CUT, ["catch", "escapement"]] *= 2
    seasons.loc[seasons["year"] >= CUT.year, "total"] *= 2
    return river


def removed(river):
    index, counts, seasons = river.values()
    seasons.loc[seasons["year"] >= CUT.year, "total"] = None
    return river | {
        "index": index[index["date"] <= CUT],
        "counts": counts[counts["reported"] <= CUT],
    }


def added(river):
    """A new station, a new district, a longer season, and revisions of this year and the last."""
    index, counts, _ = river.values()
    station = pd.DataFrame({"date": [CUT + DAY], "station": "9", "index": 500.0})
    revised = counts[counts["date"].isin([CUT - 5 * DAY, CUT - 365 * DAY])]
    more = pd.DataFrame(
        {
            "date": [CUT + DAY, CUT + 40 * DAY, CUT - 30 * DAY],
            "district": ["North", "East", "East"],
            "catch": 1e5,
            "escapement": 1e5,
            "reported": [CUT + DAY, CUT + 40 * DAY, CUT + DAY],
        }
    )
    return river | {
        "index": pd.concat([index, station]),
        "counts": pd.concat([counts, revised.assign(catch=9e5, reported=CUT + DAY), more]),
    }


def through_cut(rows):
    return rows[rows["date"] <= CUT].drop(columns="actual").reset_index(drop=True)


@pytest.mark.parametrize("settings", [{}, {"settings": None}], ids=["settings", "no settings"])
def test_no_rule_looks_ahead(river, save, settings):
    def rows(tables):
        return replay(CUT.year, record=save(tables, **settings), rules=RULES, by_district=True)

    before = rows(river)
    assert before[before["date"] == CUT]["total"].notna().all()
    for alter in (changed, removed, added):
        after = rows(alter({name: table.copy() for name, table in river.items()}))
        assert_frame_equal(
            through_cut(after), through_cut(before), check_exact=True, obj=alter.__name__
        )
        assert not after["counted"].equals(before["counted"])


def test_a_first_season_does_not_look_ahead_either(river, save):
    first = {
        name: table[(table["year"] if name == "seasons" else table["date"].dt.year) == CUT.year]
        for name, table in river.items()
    }
    whole = replay(record=save(first, None), rules=RULES)
    cut = replay(record=save(removed(first), None), rules=RULES)
    assert_frame_equal(through_cut(cut), through_cut(whole), check_exact=True)


def test_a_forecast_is_the_replay_so_far(record):
    replayed = through_cut(replay(CUT.year, record=record, rules=RULES)).drop(columns="scored")
    assert_frame_equal(forecast(record, CUT, rules=RULES), replayed, check_exact=True)


def test_totals_stay_above_the_count_in_a_run_far_beyond_its_forecast(river, save):
    counts = river["counts"]
    counts.loc[counts["date"].dt.year == 2010, ["catch", "escapement"]] *= 5
    rows = replay(2010, record=save(river), rules=RULES, by_district=True).dropna(subset="total")
    assert set(rows["rule"]) == set(RULES)
    assert (rows["total"] >= rows["counted"]).all()
    ranged = rows.dropna(subset="total_p10")
    assert (ranged["counted"] <= ranged["total_p10"]).all()
    assert ranged["total"].between(ranged["total_p10"], ranged["total_p90"]).all()


@pytest.mark.parametrize("lacking", ["index", "counts", "seasons"])
def test_no_rule_fails_on_a_record_that_lacks_a_table(river, save, cli, lacking):
    del river[lacking]
    rules = [word for rule in RULES for word in ("--rule", rule)]
    outcome = cli("replay", 2010, "--record", save(river), *rules, "--format", "csv")
    assert outcome.code == 0
    assert "failed" not in outcome.err
    assert any(row["total"] for row in outcome.rows if row["rule"] == "kalman")
    if lacking != "seasons":
        assert not any(row["lag_days"] for row in outcome.rows)
