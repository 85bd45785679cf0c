"""Putting rules and a policy into the simulated world, and teaching them its ordinary seasons."""

import copy
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from aafms.errors import InputError, collected_warnings, warn
from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.estimators.kalman.lending import with_ensemble
from aafms.policies.fixed import Closed
from aafms.policies.foresight import Foresight
from aafms.policies.registry import WantedPolicy, find_policy
from aafms.policies.tracking import Tracking
from aafms.season.calibration import Calibration
from aafms.season.loop import SeasonLog, run_season
from aafms.season.observations import PastSeason
from aafms.season.plugins import Plugin, describe_fault
from aafms.season.protocols import Policy, Rule
from aafms.world.catalogue import NamedScenario, find_scenario
from aafms.world.processes.events import EventLog
from aafms.world.scenario import Scenario
from aafms.world.synthetic import SyntheticSeason, World, draw_past_seasons

DEFAULT_POLICY = "tracking"
CALIBRATION_SEASONS = 30
LAST_SEASON = 10**9
_UNFISHED_SEASONS = 8


def play_season(
    drawn: SyntheticSeason,
    calibration: Calibration,
    rules: Mapping[str, Rule],
    policy: Policy,
    days: Collection[int] = (),
    events: EventLog | None = None,
) -> tuple[World, SeasonLog]:
    """Run a season to its end, keeping the evenings of `days`."""
    show_the_run(policy, drawn)
    world = World(drawn, events)
    rules = {name: with_ensemble(rule) for name, rule in rules.items()}
    return world, run_season(world, drawn.season, calibration, rules, policy=policy, days=days)


def show_the_run(policy: Policy, drawn: SyntheticSeason) -> None:
    """Tell `foresight` the truth. No other policy learns anything."""
    if isinstance(policy, Foresight):
        policy.reveal(drawn.passage.arrivals)


def fresh(plugin: Plugin) -> Any:
    """The plugin with no memory of other seasons. If it cannot start, it fails when first asked."""
    try:
        return copy.deepcopy(plugin.for_season())
    except (Exception, SystemExit) as error:
        cause = describe_fault(error)

    def unstarted(*_: object) -> None:
        raise RuntimeError(f"it could not start: {cause}")

    return unstarted


def calibration_for(scenario: NamedScenario) -> Calibration:
    """What rules and policies know of the past: 30 ordinary seasons, the same for every seed."""
    fishery = scenario.settings.fishery
    ordinary = find_scenario(scenario.settings.calibrated_on)
    if set(ordinary.settings.fishery.districts) != set(fishery.districts):
        raise InputError(
            f"its districts are not those of '{ordinary.name}', on which rules are calibrated. "
            "Set calibrated_on to the file that describes this fishery's ordinary seasons.",
            file=scenario.wanted,
        )
    return _calibrate(ordinary.settings.model_dump_json(exclude_unset=True)).aligned_to(fishery)


def find_managers(wanted: Sequence[WantedPolicy], risk: float | None) -> list[Plugin]:
    """The policies named, with `risk` (if given) as the ceiling of the policy `risk`."""
    if risk is None:
        return [find_policy(one) for one in wanted]
    if "risk" not in wanted:
        warn("--risk changed nothing: it is a setting of --policy risk, which was not named.")
    return [find_policy(one, risk=risk) for one in wanted]


def check_seasons(seasons: int, seed: int, start: int = 1, *, most: int) -> None:
    """Refuse a count of seasons, a seed or a first season that cannot be drawn."""
    if not 1 <= seasons <= most:
        raise InputError(f"cannot draw {seasons:,} seasons. Ask for 1 to {most:,}.")
    if seed < 0:
        raise InputError(f"the seed {seed} is negative. Give 0 or more.")
    if not 1 <= start <= LAST_SEASON - seasons + 1:
        raise InputError(f"seasons are numbered from 1 to {LAST_SEASON:,}. Stay within those.")


def first_calibration(scenario: Scenario) -> Calibration:
    """The usual curve that the manager of past seasons needs, learnt from a few unfished ones."""
    with collected_warnings():
        drawn = draw_past_seasons(scenario, _UNFISHED_SEASONS)
        unfished = managed_seasons(drawn, calibrate_seasons([], scenario.fishery), Closed)
        return calibrate_seasons(unfished, scenario.fishery)


def managed_seasons(
    seasons: Iterable[SyntheticSeason], calibration: Calibration, policy: type[Policy] = Tracking
) -> list[PastSeason]:
    """Play each season out, and keep what its manager knew at the end."""
    past = []
    for drawn in seasons:
        last_day = drawn.season.calendar.n_days - 1
        _, log = play_season(drawn, calibration, {}, policy(), [last_day])
        if log.policy_failure:
            raise RuntimeError(f"the manager of past seasons failed: {log.policy_failure.cause}")
        past.append(PastSeason(log.evenings[last_day].seen, drawn.returns.total))
    return past


@lru_cache(maxsize=8)
def _calibrate(scenario_json: str) -> Calibration:
    scenario = Scenario.model_validate_json(scenario_json)
    drawn = draw_past_seasons(scenario, CALIBRATION_SEASONS)
    return calibrate_seasons(managed_seasons(drawn, first_calibration(scenario)), scenario.fishery)
