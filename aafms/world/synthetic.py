"""One synthetic season: all of its chance, drawn before any rule acts, and its playing out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import simpy
from numpy.random import SeedSequence

from aafms.season.loop import Office, Process
from aafms.season.observations import Season
from aafms.world.draws.chance import BalancedChance, Chance
from aafms.world.draws.migration import Passage, draw_passage
from aafms.world.draws.mishaps import Mishaps, draw_mishaps
from aafms.world.draws.returns import Returns, draw_returns
from aafms.world.draws.sets import Sets, draw_sets
from aafms.world.draws.storms import Storm, draw_storms
from aafms.world.draws.tides import draw_tides
from aafms.world.processes.boat import TestBoat
from aafms.world.processes.clerk import Clerk, Mailed, RiverShares
from aafms.world.processes.events import EventLog
from aafms.world.processes.inshore import Bay, Inshore
from aafms.world.processes.towers import swim_days
from aafms.world.scenario import Scenario, Stock, days_between

FIRST_YEAR = 2001
WORLD_VERSION = 2
"""Raised whenever a scenario and seed come to give other seasons, so that saved results of two
worlds are never mixed."""

_STREAMS = 7
_PAST = 0  # no scored season has this number


@dataclass(frozen=True)
class SyntheticSeason:
    """The fish, the weather and the mishaps, which are the same whatever the manager does."""

    season: Season
    """What the manager knows beforehand."""
    returns: Returns
    passage: Passage
    sets: Sets
    boat_days: range
    storms: Sequence[Storm]
    bay: Bay
    river_shares: RiverShares
    mishaps: Mishaps


def draw_season(
    scenario: Scenario, seed: int, number: int, year: int = FIRST_YEAR
) -> SyntheticSeason:
    """The season of that seed and number, which counts from 1."""
    streams = SeedSequence(seed, spawn_key=(number,)).spawn(_STREAMS)
    return _draw(scenario, year, [Chance(stream) for stream in streams])


def draw_past_seasons(scenario: Scenario, seasons: int) -> Iterator[SyntheticSeason]:
    """The seasons before `FIRST_YEAR`, oldest first, whose luck evens out.

    Any 30 independent seasons are by chance large or late, or beat their forecasts, and every rule
    that learnt from them would share that bias. So each of these has its mirror image two years
    away: near enough for rules that favour recent years, and as odd or even as itself.
    """
    pairs = 2 * math.ceil(seasons / 4)
    common = SeedSequence(0, spawn_key=(_PAST,)).spawn(_STREAMS)
    for years_before in reversed(range(seasons)):
        block, place = divmod(years_before, 4)
        pair, sign = 2 * block + place % 2, 1 if place < 2 else -1
        own = SeedSequence(1 + years_before, spawn_key=(_PAST,)).spawn(_STREAMS)
        chances = [
            BalancedChance(*seeds, pair, pairs, sign) for seeds in zip(own, common, strict=True)
        ]
        yield _draw(scenario, FIRST_YEAR - 1 - years_before, chances)


def _draw(scenario: Scenario, year: int, chances: Sequence[Chance]) -> SyntheticSeason:
    """Each part has its own stream of chance, so that two scenarios differ only in the parts whose
    settings differ."""
    at_sea, in_transit, in_the_net, inshore, in_the_post, of_weather, of_tides = chances
    calendar, fleet = scenario.fishery.calendar(year), scenario.fleet
    returns = draw_returns(scenario.run, at_sea)
    passage = draw_passage(scenario, returns, calendar, in_transit)
    tides = draw_tides(calendar.n_days, of_tides)
    season = Season(scenario.fishery, year, returns.preseason, tides=tides.table(calendar))
    effort = fleet.power_factor * inshore.luck(fleet.power_log_sd, passage.arrivals.shape)
    effort[:, list(days_between(fleet.tied_up, calendar))] = 0
    boat_days = days_between(scenario.boat.dates, calendar)
    return SyntheticSeason(
        season,
        returns,
        passage,
        draw_sets(scenario, returns, passage, calendar, in_the_net),
        boat_days,
        draw_storms(scenario.boat, calendar.n_days, passage.offshore_mean_day, of_weather),
        Bay(
            season,
            passage.arrivals,
            tides,
            effort,
            fleet.stay_share,
            scenario.processors,
            scenario.towers,
        ),
        {name: _draw_river_shares(scenario.stocks[name], inshore) for name in season.districts},
        draw_mishaps(scenario.reports, season.districts, calendar, in_the_post),
    )


def _draw_river_shares(stock: Stock, chance: Chance) -> dict[str, float]:
    """As the clerk takes them: each of what the rivers before it leave, so the last is 1."""
    usual = list(stock.river_shares.values())
    sizes = (chance.factors(stock.share_log_sd, (len(usual),)) * usual).tolist()
    return {river: sizes[nth] / sum(sizes[nth:]) for nth, river in enumerate(stock.river_shares)}


class Truth(NamedTuple):
    """What the rules try to estimate. Fish are dated as when a run is reconstructed: a caught fish
    on the day of its catch, and one that escaped on its day at the tower, less the tower's lag."""

    total: float
    fish_per_index: float
    lag_days: float
    mean_day: float


class World:
    """A source for the season loop that plays a synthetic season, once."""

    def __init__(self, drawn: SyntheticSeason, log: EventLog | None = None) -> None:
        self.drawn = drawn
        self.inshore = Inshore(drawn.bay, log)
        self.sent: Mailed = []
        """Every report that has been sent to the office."""
        self._log = log

    def processes(self, env: simpy.Environment, office: Office) -> list[Process]:
        drawn = self.drawn
        clerk = Clerk(env, office, drawn.river_shares, drawn.mishaps, self._log)
        self.sent = clerk.sent
        boat = TestBoat(env, drawn.sets, clerk, self._log)
        at_sea = [boat.weather(drawn.storms), boat.fish(drawn.boat_days)] if drawn.boat_days else []
        return [*at_sea, *self.inshore.processes(env, office, clerk)]

    def truth(self) -> Truth:
        """Once the season has been played to its end."""
        drawn, harvest = self.drawn, self.inshore.harvest
        total, whole_index = drawn.returns.total, drawn.sets.whole_index
        fish = (harvest.catch + harvest.past_fleet).sum(axis=0)
        days_moved_back = [lag - swim_days(lag) for lag in drawn.season.tower_lag_days]
        fish_days = fish @ np.arange(len(fish)) - harvest.past_fleet.sum(axis=1) @ days_moved_back
        mean_day = float(fish_days) / (total - drawn.returns.elsewhere)
        if not drawn.boat_days:
            return Truth(total, math.nan, math.nan, mean_day)
        fish_per_index = total / whole_index if whole_index else math.nan
        return Truth(total, fish_per_index, mean_day - drawn.passage.offshore_mean_day, mean_day)
