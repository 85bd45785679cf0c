"""What the test boat's gillnet would catch at each station, across a wandering band of fish."""

from dataclasses import dataclass

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.world.draws.chance import Chance
from aafms.world.draws.migration import MARGIN_DAYS, Passage
from aafms.world.draws.returns import Returns
from aafms.world.scenario import Boat, Scenario

BAND_SPELL_DAYS = 3.0
FISH_WEIGHT_CV = 0.2  # between the fish of one set
_EMPTY_SEA = 1e-6  # a band so narrow that it slips between the stations


@dataclass(frozen=True)
class Sets:
    """Every set that could be made. Whether it is made depends on the weather."""

    stations: tuple[str, ...]
    fish: Floats
    """(day, station), in index points. NaN where the crew skips the set."""
    mean_weight_kg: Floats
    """(day, station)."""
    whole_index: float
    """The index summed as if every station had been fished on every day of the run."""


def draw_sets(
    scenario: Scenario, returns: Returns, passage: Passage, calendar: Calendar, chance: Chance
) -> Sets:
    """The catch of each station on each day."""
    boat, crowding, mean_weight_kg = scenario.boat, scenario.crowding, returns.mean_weight_kg
    days_after_mean = passage.days - passage.offshore_mean_day
    catchability = _catchability(boat, mean_weight_kg, days_after_mean, chance)
    if boat.catchability_step:
        date, factor = boat.catchability_step
        catchability[passage.days >= calendar.day_of(date)] *= factor
    met = (
        (passage.offshore * catchability)[:, None]
        * crowding.catchability_factor ** crowding.doublings(returns.total)
        * _band(boat, days_after_mean, chance)
        * chance.luck(boat.set_log_sd, (len(passage.days), len(boat.stations)))
    )
    skipped = chance.rng.random(met.shape) < boat.missed_set_share
    scale_error = chance.scores(met.shape)
    # Last, since how much chance a Poisson draw uses up depends on its mean.
    netted = chance.rng.poisson(met / (1 + met / boat.full_net_index) / boat.index_per_fish)
    caught = (netted * boat.index_per_fish).round(9)
    weighed_kg = mean_weight_kg * np.exp(FISH_WEIGHT_CV * scale_error / np.sqrt(netted.clip(1)))
    in_season = slice(MARGIN_DAYS, -MARGIN_DAYS)
    return Sets(
        tuple(f"{station:g}" for station in boat.stations),
        np.where(skipped, np.nan, caught)[in_season],
        weighed_kg[in_season].round(3),
        float(caught.mean(axis=1).sum()) if boat.dates else 0,
    )


def _catchability(
    boat: Boat, mean_weight_kg: float, days_after_mean: Floats, chance: Chance
) -> Floats:
    """(day,): index points per fish passing. Heavy fish are the easier to catch."""
    by_weight = (mean_weight_kg / boat.at_weight_kg) ** boat.weight_exponent
    seasons = by_weight / boat.fish_per_index * chance.factors(boat.catchability_log_sd)
    drift = boat.drift_log_sd * chance.spells(boat.drift_days, days_after_mean.shape)
    trend = boat.catchability_trend_per_day * days_after_mean
    return np.asarray(seasons * np.exp(drift + trend) * chance.luck(boat.day_log_sd, trend.shape))


def _band(boat: Boat, days_after_mean: Floats, chance: Chance) -> Floats:
    """(day, station): the density of fish, averaging 1 when the band lies mid-transect."""
    stations = np.array(boat.stations)
    centre = (
        chance.normal(boat.band_centre, boat.band_sd)
        + boat.band_daily_sd * chance.spells(BAND_SPELL_DAYS, days_after_mean.shape)
        + boat.band_shift_per_day * days_after_mean
    )

    def density(distance: Floats) -> Floats:
        return np.exp(-((distance / boat.band_width) ** 2) / 2)

    centred = float(density(stations - np.median(stations)).mean())
    return density(stations - centre[:, None]) / max(centred, _EMPTY_SEA)
