import pytest

from aafms.policies.registry import find_policy
from aafms.studies.synthetic import calibration_for, play_season
from aafms.world.catalogue import find_scenario
from aafms.world.synthetic import draw_season


@pytest.fixture(scope="session")
def draw():
    """Seasons 1 to `seasons` of a scenario, unplayed. Keywords are tables laid over it."""

    def seasons_of(name="baseline", seasons=1, seed=1, **changes):
        scenario = find_scenario(name, changes).settings
        return [draw_season(scenario, seed, number) for number in range(1, seasons + 1)]

    return seasons_of


@pytest.fixture(scope="session")
def play():
    """The world after a season under a policy, and what was seen on each of `days`."""
    calibration = calibration_for(find_scenario("baseline"))

    def played(drawn, policy="tracking", days=()):
        world, log = play_season(drawn, calibration, {}, find_policy(policy).for_season(), days)
        assert log.policy_failure is None
        return world, [log.evenings[day].seen for day in days]

    return played
