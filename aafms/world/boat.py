"""The test boat: a gillnet set at stations across a wandering band of fish."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.random import Generator

from aafms.season.arrays import Flags, Floats
from aafms.season.calendar import Calendar
from aafms.season.reports import IndexReport
from aafms.world.chance import luck, spells
from aafms.world.migration import Passage
from aafms.world.returns import Returns
from aafms.world.scenario import Boat, Scenario

STORM_SPELL_DAYS = 1.0
BAND_SPELL_DAYS = 3.0
FISH_WEIGHT_CV = 0.2  # between the fish of one set
_EMPTY_SEA = 1e-6  # a band so narrow that it slips between the stations


@dataclass(frozen=True)
class BoatSeason:
    """What the boat caught, and would have caught."""

    reports: dict[int, list[IndexReport]]
    """For each day that it fished."""
    whole_index: float
    """The index summed as if every station had been fished on every day of the run."""


def draw_boat_season(
    scenario: Scenario, returns: Returns, passage: Passage, calendar: Calendar, rng: Generator
) -> BoatSeason:
    """Every set of the season. One index point is one fish in the net."""
    boat, crowding, mean_weight_kg = scenario.boat, scenario.crowding, returns.mean_weight_kg
    days_after_mean = passage.days - passage.offshore_mean_day
    met = (
        (passage.offshore * _catchability(boat, mean_weight_kg, days_after_mean, rng))[:, None]
        * crowding.catchability_factor ** crowding.doublings(returns.total)
        * _band(boat, days_after_mean, rng)
        * luck(rng, boat.set_log_sd, (len(passage.days), len(boat.stations)))
    )
    fished = _fished(boat, passage, calendar, rng)
    scale_error = rng.standard_normal(met.shape)
    # Last, since how much chance a Poisson draw uses up depends on its mean.
    caught = rng.poisson(met / (1 + met / boat.full_net_index)).astype(float)
    weighed_kg = mean_weight_kg * np.exp(FISH_WEIGHT_CV * scale_error / np.sqrt(caught.clip(1)))

    names = [f"{station:g}" for station in boat.stations]
    reports: dict[int, list[IndexReport]] = {}
    rows, stations = np.nonzero(fished)
    for day, station, index, kg in zip(
        passage.days[rows].astype(int).tolist(),
        stations.tolist(),
        caught[fished].tolist(),
        weighed_kg[fished].round(3).tolist(),
        strict=True,
    ):
        report = IndexReport(day, index, names[station], kg if index else None)
        reports.setdefault(day, []).append(report)
    return BoatSeason(reports, float(caught.mean(axis=1).sum()))


def _catchability(
    boat: Boat, mean_weight_kg: float, days_after_mean: Floats, rng: Generator
) -> Floats:
    """(day,): index points per fish passing. Heavy fish are the easier to catch."""
    by_weight = (mean_weight_kg / boat.at_weight_kg) ** boat.weight_exponent
    seasons = by_weight / boat.fish_per_index * rng.lognormal(0, boat.catchability_log_sd)
    drift = boat.drift_log_sd * spells(rng, boat.drift_days, days_after_mean.shape)
    trend = boat.catchability_trend_per_day * days_after_mean
    return np.asarray(seasons * np.exp(drift + trend) * luck(rng, boat.day_log_sd, trend.shape))


def _band(boat: Boat, days_after_mean: Floats, rng: Generator) -> Floats:
    """(day, station): the density of fish, averaging 1 when the band lies mid-transect."""
    stations = np.array(boat.stations)
    centre = (
        rng.normal(boat.band_centre, boat.band_sd)
        + boat.band_daily_sd * spells(rng, BAND_SPELL_DAYS, days_after_mean.shape)
        + boat.band_shift_per_day * days_after_mean
    )

    def density(distance: Floats) -> Floats:
        return np.exp(-((distance / boat.band_width) ** 2) / 2)

    centred = float(density(stations - np.median(stations)).mean())
    return density(stations - centre[:, None]) / max(centred, _EMPTY_SEA)


def _fished(boat: Boat, passage: Passage, calendar: Calendar, rng: Generator) -> Flags:
    """(day, station): the sets that weather and the boat's dates allow."""
    days = passage.days
    first, last = [calendar.day_of(date) for date in boat.dates] or (0, -1)
    weather = spells(rng, STORM_SPELL_DAYS, days.shape)
    calm = np.array([NormalDist().cdf(wind) >= boat.storm_share for wind in weather.tolist()])
    storm_starts = round(passage.offshore_mean_day - (boat.storm_days_at_peak - 1) / 2)
    calm &= (days < storm_starts) | (days >= storm_starts + boat.storm_days_at_peak)
    at_sea = calm & (first <= days) & (days <= last)
    made = rng.random((len(days), len(boat.stations))) >= boat.missed_set_share
    return np.asarray(at_sea[:, None] & made)
