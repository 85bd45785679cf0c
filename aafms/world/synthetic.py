"""One synthetic season: all of its chance, drawn before any rule acts, and its playing out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import simpy
from numpy.random import Generator, SeedSequence

from aafms.season.arrays import Floats
from aafms.season.loop import BOAT_HOUR, Office, Process, wait_until
from aafms.season.observations import Season
from aafms.world.boat import BoatSeason, draw_boat_season
from aafms.world.chance import luck
from aafms.world.clerk import Clerk, Mishaps, days_between, draw_mishaps
from aafms.world.fishing import Inshore
from aafms.world.migration import Passage, draw_passage
from aafms.world.returns import Returns, draw_returns
from aafms.world.scenario import Scenario, Stock

FIRST_YEAR = 2001
WORLD_VERSION = 1
"""Raised whenever a scenario and seed come to give other seasons, so that saved results of two
worlds are never mixed."""


@dataclass(frozen=True)
class SyntheticSeason:
    """The fish, the weather and the mishaps, which are the same whatever the manager does."""

    season: Season
    """What the manager knows beforehand."""
    returns: Returns
    passage: Passage
    boat: BoatSeason
    stay_share: float
    effort: Floats
    """(district, day): the fleet's fishing power, over its usual."""
    river_shares: Mapping[str, Mapping[str, float]]
    mishaps: Mishaps


def draw_season(
    scenario: Scenario, seed: int, number: int, year: int = FIRST_YEAR
) -> SyntheticSeason:
    """The season of that seed and number. Each part has its own stream of chance, so that two
    scenarios differ only in the parts whose settings differ."""
    run_rng, passage_rng, boat_rng, inshore_rng, report_rng = map(
        np.random.default_rng, SeedSequence(seed, spawn_key=(number,)).spawn(5)
    )
    returns = draw_returns(scenario.run, run_rng)
    season = Season(scenario.fishery, year, returns.preseason)
    calendar = season.calendar
    passage = draw_passage(scenario, returns.total, calendar, passage_rng)
    effort = luck(inshore_rng, scenario.fleet.power_log_sd, passage.arrivals.shape)
    effort *= scenario.fleet.power_factor
    effort[:, list(days_between(scenario.fleet.tied_up, calendar))] = 0
    return SyntheticSeason(
        season,
        returns,
        passage,
        draw_boat_season(scenario, returns, passage, calendar, boat_rng),
        scenario.fleet.stay_share,
        effort,
        {name: _draw_river_shares(scenario.stocks[name], inshore_rng) for name in season.districts},
        draw_mishaps(scenario.reports, season.districts, calendar, report_rng),
    )


def _draw_river_shares(stock: Stock, rng: Generator) -> dict[str, float]:
    """As the clerk takes them: each of what the rivers before it leave, so the last is 1."""
    sizes = [share * rng.lognormal(0, stock.share_log_sd) for share in stock.river_shares.values()]
    return {river: sizes[nth] / sum(sizes[nth:]) for nth, river in enumerate(stock.river_shares)}


class Truth(NamedTuple):
    """What the rules try to estimate. A fish is dated on the day it is caught or leaves the
    district, as when a run is reconstructed from catch and lagged escapement."""

    total: float
    fish_per_index: float
    lag_days: float
    mean_day: float


class World:
    """A source for the season loop that plays a synthetic season, once."""

    def __init__(self, drawn: SyntheticSeason) -> None:
        self.drawn = drawn
        clerk = Clerk(drawn.season.districts, drawn.river_shares, drawn.mishaps)
        arrivals = drawn.passage.arrivals
        self.inshore = Inshore(drawn.season, arrivals, drawn.stay_share, drawn.effort, clerk)

    def processes(self, env: simpy.Environment, office: Office) -> list[Process]:
        return [self._test_boat(env, office), *self.inshore.processes(env, office)]

    def _test_boat(self, env: simpy.Environment, office: Office) -> Process:
        for day, reports in self.drawn.boat.reports.items():
            yield wait_until(env, day, BOAT_HOUR)
            office.post(reports, day)

    def truth(self) -> Truth:
        """Once the season has been played to its end."""
        drawn, harvest = self.drawn, self.inshore.harvest
        total, whole_index = drawn.returns.total, drawn.boat.whole_index
        fish = (harvest.catch + harvest.past_fleet).sum(axis=0)
        mean_day = float(fish @ np.arange(len(fish))) / total
        fish_per_index = total / whole_index if whole_index else math.nan
        return Truth(total, fish_per_index, mean_day - drawn.passage.offshore_mean_day, mean_day)
