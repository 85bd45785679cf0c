import numpy as np
import pytest

from aafms.estimators.transect import transect_index
from aafms.season.calibration import Station
from aafms.season.reports import IndexReport

LEVEL = 50 + 10 * np.arange(12.0)
STRENGTH = {"2": 0.2, "4": 1.0, "6": 2.0, "8": 0.8}
USUAL = [Station(name=name, relative_index=value) for name, value in STRENGTH.items()]


def sets(strength=STRENGTH, missed=()):
    return [
        IndexReport(day, level * value, name)
        for day, level in enumerate(LEVEL)
        for name, value in strength.items()
        if (day, name) not in missed
    ]


def test_a_whole_transect_gives_the_mean_of_its_stations(observe):
    seen = observe(reports=sets())
    np.testing.assert_allclose(transect_index(seen).daily, seen.index)


def test_a_missed_station_stands_at_its_usual_share(observe):
    seen = observe(reports=sets(missed=[(5, "6"), (5, "4")]))
    transect = transect_index(seen, USUAL)
    assert seen.index[5] == LEVEL[5] / 2
    assert transect.daily[5] == pytest.approx(LEVEL[5], rel=0.01)
    assert transect.fished_share[4:6].tolist() == [1, 0.5]


def test_adding_empty_stations_does_not_dilute_the_index(observe):
    seen = observe(reports=sets(STRENGTH | {"10": 0, "12": 0}))
    transect = transect_index(seen, USUAL)
    assert transect.daily[:12] == pytest.approx(LEVEL)
    assert transect.daily[:12] / transect.relative_width == pytest.approx(seen.index[:12])


def test_stations_put_between_the_old_ones_do_not_inflate_it(observe):
    even = dict.fromkeys(map(str, range(2, 25, 2)), 1.0)
    usual = [Station(name=name, relative_index=1) for name in even]
    seen = observe(reports=sets(even | dict.fromkeys(map(str, range(3, 24, 2)), 1.0)))
    assert transect_index(seen, usual).daily[:12] == pytest.approx(LEVEL, rel=0.05)


def test_stations_named_in_words_weigh_alike(observe):
    seen = observe(reports=sets({"North": 0.5, "South": 1.5}))
    assert transect_index(seen, USUAL).daily[:12] == pytest.approx(LEVEL)
