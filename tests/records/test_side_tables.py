import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import aafms
from aafms.records.season_reports import past_seasons, season_in, whole_season
from aafms.season.tides import Tide

FISHERY = 'season = ["07-01", "07-05"]|[districts.East]|[districts.West]'
COUNTS = (
    "date,district,catch,escapement|2017-07-01,East,5,1|2017-07-01,West,3,2|2017-07-02,East,8,4"
)
NAN = np.nan


@pytest.fixture
def record(folder):
    return folder(FISHERY, counts=COUNTS)


def seen_in(path, year=2017, before_day=np.inf):
    record = aafms.read_record(path)
    return whole_season(record, season_in(record, record.fishery, year), before_day)


@pytest.mark.parametrize(
    "text",
    [
        "year,district,preseason|2017,East,2000|2017,west,3000|2017,Total,5000|2018,East,",
        "Year,East,West,Total|2017,2000,3000,5000",
        "Year;District;Forecast (thousands)|2017;East;2|2017;West;3",
    ],
)
def test_district_forecasts_reach_this_season_and_past_ones(record, save, text):
    aafms.import_file(save(text), "districts", record)
    opened = aafms.read_record(record)
    (past,) = past_seasons(opened, opened.fishery, 2018)
    assert past.seen.season.district_preseason == {"East": 2000, "West": 3000}
    assert season_in(opened, opened.fishery, 2018).district_preseason == {}


@pytest.mark.parametrize(
    "text",
    [
        "date,name,value|2016-12-30,jacks,1|2017-01-01,jacks,9"
        "|2017-07-02,length,500|2017-07-04,length,-2",
        "date,jacks,length|2016-12-30,1,|2017-01-01,9,|2017-07-02,,500|2017-07-04,,-2",
    ],
)
def test_a_covariate_stands_from_its_date_until_its_next_value(record, save, text):
    aafms.import_file(save(text), "covariates", record)
    assert aafms.read_record(record).years == [2017]
    assert_array_equal(seen_in(record).covariates["jacks"], [9] * 5)
    assert_array_equal(seen_in(record).covariates["length"], [NAN, 500, 500, -2, -2])
    assert_array_equal(
        seen_in(record, before_day=3).covariates["length"], [NAN, 500, 500, 500, 500]
    )
    assert list(seen_in(record, before_day=1).covariates) == ["jacks"]


@pytest.mark.parametrize(
    "table",
    [
        "time,height|2017-07-01 17:05,-0.4|2017-07-01T00:30,6.1",
        "Date,Time,Pred(Ft),High/Low|2017/07/01,12:30 AM,6.1,H|2017/07/01,5:05 PM,-0.4,L",
        pd.DataFrame(
            {
                "time": pd.to_datetime(["2017-07-01 00:30", "2017-07-01 17:05"]),
                "height": [6.1, -0.4],
            }
        ),
    ],
)
def test_tides_keep_their_time_of_day(record, save, table):
    aafms.import_file(save(table) if isinstance(table, str) else table, "tides", record)
    assert seen_in(record).season.tides == (
        Tide(dt.datetime(2017, 7, 1, 0, 30), 6.1),
        Tide(dt.datetime(2017, 7, 1, 17, 5), -0.4),
    )


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("tides", "time,height|2017-07-01,6", "row 2: cannot read the time of day"),
        ("tides", "time,height|2017-07-01 05:00Z,6", "row 2: cannot read the time of day"),
        ("covariates", "year,name,value|2017,jacks,6", "no column 'date'"),
        ("covariates", "date,value|2017-07-01,6", "no column 'name'"),
        ("covariates", "date,name,value|2017-07-01,a,6|2017-07-01,a,7", "row 3: duplicate"),
        ("districts", "year,district,preseason|2017,East,-5", "row 2: the preseason cannot be"),
        ("districts", "year,district,preseason|2017,,5", "row 2: the district is missing"),
    ],
)
def test_a_faulty_side_table_is_refused(record, save, kind, text, cause):
    with pytest.raises(aafms.InputError, match=cause):
        aafms.import_file(save(text), kind, record)


def test_hours_alone_make_no_count_zero_or_season(record, save):
    before = seen_in(record)
    hours = "date,district,hours_open|2017-07-01,East,6|2017-07-04,West,0|2019-07-01,East,12"
    aafms.import_file(save(hours), "counts", record)
    aafms.import_file(save("date,district,catch|2017-07-02,East,8"), "counts", record)
    after = seen_in(record)
    assert_array_equal(after.hours_open, [[6, NAN, NAN, NAN, NAN], [NAN, NAN, NAN, 0, NAN]])
    for name in ("catch", "escapement", "district_count", "cumulative_count"):
        assert_array_equal(getattr(after, name), getattr(before, name))
    assert aafms.read_record(record).years == [2017]
    assert "last day 2017-07-02" in aafms.check(record)["detail"][0]


def test_a_district_that_gives_only_hours_in_mid_run_is_unknown(folder):
    rows = "2017-07-01,East,5,1,|2017-07-01,West,3,2,|2017-07-02,East,8,4,|2017-07-02,West,,,12"
    seen = seen_in(folder(FISHERY, counts=f"date,district,catch,escapement,hours_open|{rows}"))
    assert_array_equal(seen.district_count[:, 1], [12, NAN])


def test_an_index_is_unknown_until_it_is_reported(record, save):
    text = "date,index,reported|2017-07-01,10,2017-07-03|2017-07-01,12,2017-07-05|2017-07-04,7,"
    aafms.import_file(save(text), "index", record)
    assert not seen_in(record, before_day=2).has_index
    assert_array_equal(seen_in(record, before_day=3).index, [10, NAN, NAN, NAN, NAN])
    assert_array_equal(seen_in(record).index, [12, NAN, NAN, 7, NAN])
