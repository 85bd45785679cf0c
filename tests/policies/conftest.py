import numpy as np
import pandas as pd
import pytest

from aafms.policies.managed_district import managed_districts
from aafms.policies.planner.fleet import Fleet
from aafms.policies.planner.prospects import Prospects
from aafms.season.fishery import Fishery
from aafms.season.observations import Season
from aafms.studies.synthetic import calibration_for, play_season
from aafms.world.catalogue import find_scenario
from aafms.world.synthetic import draw_season


@pytest.fixture(scope="session")
def prospects_of():
    """One district with a goal of 1,000 to 3,000, and `arrivals`: (day to come, draw)."""

    def build(arrivals, counted=0, in_transit=0, today=4, tides=(), **management):
        last = pd.Timestamp("2017-06-01") + pd.Timedelta(days=today + len(arrivals))
        fishery = Fishery(
            season=("06-01", f"{last:%m-%d}"),
            districts={"Bay": {"escapement_goal": (1000, 3000)}},
            management=management,
        )
        each = np.ones((1, arrivals.shape[1]))
        districts = managed_districts(Season(fishery, 2017, tides=tides))
        counts = np.array([counted], dtype=float)
        return Prospects(
            *(districts, today, counts, in_transit * each, 0 * each, arrivals[:, None]),
            *(0.1 * each, [Fleet(0.1)]),
        )

    return build


@pytest.fixture(scope="session")
def calibration():
    return calibration_for(find_scenario("baseline"))


@pytest.fixture(scope="session")
def play(calibration):
    """A simulated season's world and log. Keywords are tables laid over the scenario."""

    def played(policy, rule=None, number=1, days=(), scenario="baseline", **changes):
        drawn = draw_season(find_scenario(scenario, changes).settings, 11, number)
        world, log = play_season(drawn, calibration, {"rule": rule} if rule else {}, policy, days)
        assert log.policy_failure is None
        assert not log.rule_failures
        return world, log

    return played
