import pandas as pd
import pytest

from aafms.errors import InputError, collected_warnings
from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.records.season_reports import Archive, past_seasons
from aafms.studies.calibrate import calibrate
from aafms.studies.recorded.season_start import History, open_record
from aafms.studies.replay.study import replay


def settle_season(record, year, calibration=None):
    return History(open_record(record), calibration).settle(year)


def one_season(first="2011-06-20", days=10):
    return {"index": pd.DataFrame({"date": pd.date_range(first, periods=days), "index": 30.0})}


def test_without_settings_the_season_is_the_span_of_earlier_ones(river, save):
    season, _ = settle_season(save(river, None), 2010)
    assert season.fishery.season == ("06-15", "07-24")
    assert season.districts == ("East", "West")


@pytest.mark.parametrize(
    ("first", "window"),
    [("2011-06-20", ("06-20", "09-27")), ("2011-11-01", ("11-01", "12-31"))],
)
def test_a_first_season_gets_a_long_window_from_its_first_day(save, first, window):
    assert settle_season(save(one_season(first), None), 2011)[0].fishery.season == window


def test_a_calibration_lends_its_settings_and_keeps_its_dates(record, save):
    fitted = calibrate(record)
    season, calibration = settle_season(save(one_season("2011-06-10"), None), 2011, fitted)
    assert season.fishery.season == ("06-10", "07-24")
    assert season.tower_lag_days == (2, 1)
    assert season.fishery.scored_dates == fitted.fishery.scored_dates
    assert calibration.timing.mean_day.mean == pytest.approx(fitted.timing.mean_day.mean + 5)


def test_counts_for_the_whole_fishery_need_no_districts_though_the_settings_have_them(river, save):
    counts = river["counts"].groupby("date", as_index=False)[["catch", "escapement"]].sum()
    rows = replay(2010, record=save(river | {"counts": counts}))
    assert rows["total"].iloc[-1] == pytest.approx(rows["actual"].iloc[-1], rel=0.02)


def test_past_seasons_are_built_once_and_calibrate_as_if_built_afresh(record, monkeypatch):
    built, whole_season = [], Archive.whole_season

    def spy(archive, season, before_day):
        built.append(season.year)
        return whole_season(archive, season, before_day)

    monkeypatch.setattr(Archive, "whole_season", spy)
    history = History(open_record(record))
    for year in (2008, 2009, 2010):
        season, calibration = history.settle(year)
    assert built == list(range(2001, 2010))
    afresh = past_seasons(history.record, season.fishery, 2010)
    assert calibration == calibrate_seasons(afresh, season.fishery)


@pytest.mark.parametrize(
    ("through", "settings", "expected"),
    [
        (2009, "", None),
        (2010, "", "in-sample"),
        (2007, "", "is old"),
        (2009, "gear_changes = [2010]", "2010 change of gear"),
        (2009, "gear_changes = [2009, 2011]", None),
        (2009, 'name = "Other River"', "is for 'Test River'"),
    ],
)
def test_a_doubtful_calibration_draws_a_warning(river, record, save, through, settings, expected):
    calibration = calibrate(record, through)
    with collected_warnings() as warnings:
        settle_season(save(river, settings), 2010, calibration)
    assert [expected in warning for warning in warnings] == ([True] if expected else [])


def test_calibrate_leaves_out_a_season_under_way(river, save):
    river["seasons"].loc[9, "total"] = None
    assert calibrate(save(river)).years == tuple(range(2001, 2010))


def test_a_year_with_nothing_to_place_its_season_is_refused(save):
    with pytest.raises(InputError, match="nothing tells when the 2010 season runs"):
        settle_season(save(one_season(), None), 2010)
