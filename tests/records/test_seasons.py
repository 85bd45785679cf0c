"""A record's seasons reach the rules on the days they were reported, and no sooner."""

import numpy as np
import pytest
import simpy

from aafms.records.folder import read_record
from aafms.records.season_reports import RecordedSeason, past_seasons, season_in
from aafms.season.logbook import Logbook
from aafms.season.loop import Office


@pytest.fixture
def record(folder):
    path = folder(
        'season = ["06-20", "06-29"]',
        index="date,index|2014-06-21,4|2017-06-20,0|2017-06-22,3",
        counts="date,count,cumulative,reported"
        "|2015-06-21,,10,|2015-06-25,,70,"
        "|2016-06-21,100,,|2016-06-21,110,,2017-06-19|2016-06-21,120,,2017-06-20"
        "|2017-06-21,9,,2017-06-24|2017-06-21,5,,2017-06-22|2017-05-01,1,,",
        seasons="year,preseason,total|2012,5,|2013,,50|2017,20,30",
    )
    return read_record(path)


def test_reports_arrive_on_their_days(record):
    season = season_in(record, record.fishery, 2017)
    env, logbook = simpy.Environment(), Logbook(season)
    for process in RecordedSeason(record, season).processes(env, Office(env, logbook)):
        env.process(process)
    evenings = []
    for day in range(5):
        env.run(until=24 * (day + 1))
        evenings.append(logbook.observations(day))
    assert season.preseason == 20
    assert [seen.counted for seen in evenings] == [1, 1, 6, 6, 10]
    np.testing.assert_array_equal(evenings[1].index[:3], [0, np.nan, np.nan])
    np.testing.assert_array_equal(evenings[2].index[:3], [0, np.nan, 3])


def test_past_seasons_are_as_known_when_the_season_began(record):
    past = past_seasons(record, record.fishery, 2017)
    found = [
        (one.seen.season.year, one.total, one.seen.has_index, one.seen.counted) for one in past
    ]
    assert found == [
        (2013, 50, False, 0),
        (2014, None, True, 0),
        (2015, None, False, 70),
        (2016, None, False, 110),
    ]
