"""What past seasons say about the fish behind one index point."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aafms.estimators.calibration.completion import WholeSeason
from aafms.estimators.calibration.hindsight import Hindsight
from aafms.estimators.calibration.trend import predict_lognormal, recency, slope_on
from aafms.estimators.kalman.settings import SETTINGS
from aafms.estimators.transect import station_widths
from aafms.season.calibration import Lognormal, Normal, Station, WeightLine
from aafms.season.fishery import Fishery

_CATCHABILITY_LOG_SD = 0.35
_SATURATION = Normal(mean=0.25, sd=0.4)  # a full net catches a smaller share, never a larger
_LOWEST_EXPONENT = 0.4
_STATION_HALF_LIFE_YEARS = 5.0
_FEWEST_WEIGHED_SEASONS = 6


class Catchability(NamedTuple):
    """The parts of a calibration that concern the net."""

    fish_per_index: Lognormal | None
    index_exponent: float
    weight_line: WeightLine | None
    transect: tuple[Station, ...]


def fit_catchability(
    seasons: Sequence[WholeSeason], fishery: Fishery, usual_total: Lognormal | None
) -> Catchability:
    """Fish per index point on the latest transect, for a run of the usual size."""
    indexed = [one.observed for one in seasons if one.observed.index]
    transect = _usual_transect(indexed)
    fish_per_index = {
        one.year: one.fish_per_index / relative_width(one.observed, transect)
        for one in seasons
        if one.fish_per_index
    }
    log_totals = {one.year: math.log(one.total) for one in indexed if one.total}
    if not fish_per_index or usual_total is None:
        return Catchability(None, 1 - _SATURATION.mean, None, transect)

    logs = {year: math.log(fish) for year, fish in fish_per_index.items()}
    saturation = min(max(slope_on(log_totals, logs, _SATURATION), 0), 1 - _LOWEST_EXPONENT)
    at_usual_size = {
        year: fish * (usual_total.median / math.exp(log_totals[year])) ** saturation
        for year, fish in fish_per_index.items()
    }
    scale = _to_latest_gear(at_usual_size, fishery.gear_changes)
    prior = predict_lognormal(
        {year: fish * scale[year] for year, fish in at_usual_size.items()}, _CATCHABILITY_LOG_SD
    )
    weighed = [
        (one.seen.mean_weight_kg, fish_per_index[one.year] * scale[one.year])
        for one in indexed
        if one.seen.mean_weight_kg and one.year in fish_per_index
    ]
    return Catchability(prior, 1 - saturation, _weight_line(weighed, prior.log_sd), transect)


def relative_width(season: Hindsight, usual: Sequence[Station]) -> float:
    """That season's transect over the usual one; 1 where they cannot be compared."""
    names = tuple(station.name for station in usual)
    if set(names).isdisjoint(season.transect.stations):
        return 1.0
    return float(station_widths(season.transect.stations).sum() / station_widths(names).sum())


def _usual_transect(indexed: Sequence[Hindsight]) -> tuple[Station, ...]:
    """The latest season's stations, each with its usual share."""
    if not indexed or len(indexed[-1].transect.stations) < 2:
        return ()
    weights = recency(np.array([one.year for one in indexed], float), _STATION_HALF_LIFE_YEARS)
    stations = []
    for name in indexed[-1].transect.stations:
        pairs = [
            (one.transect.relative_index[one.transect.stations.index(name)], weight)
            for one, weight in zip(indexed, weights, strict=True)
            if name in one.transect.stations
        ]
        relative, weight = np.transpose(pairs)
        stations.append(Station(name=name, relative_index=np.average(relative, weights=weight)))
    return tuple(stations)


def _to_latest_gear(
    fish_per_index: Mapping[int, float], gear_changes: Sequence[int]
) -> dict[int, float]:
    """By year, the factor that brings a season's figure to the latest gear.

    The step at a known change is the one observed, trusted more as seasons follow it.
    """
    scale = dict.fromkeys(fish_per_index, 1.0)
    changes = sorted(set(gear_changes))
    for change, following in zip(changes, [*changes[1:], math.inf], strict=False):
        before = {
            year: fish * scale[year] for year, fish in fish_per_index.items() if year < change
        }
        after = [fish for year, fish in fish_per_index.items() if change <= year < following]
        if before and after:
            expected = predict_lognormal(before, _CATCHABILITY_LOG_SD)
            trust = 1 / (1 + (expected.log_sd / SETTINGS.gear_change_log_sd) ** 2 / len(after))
            step = math.exp(trust * (np.log(after).mean() - math.log(expected.median)))
            scale.update({year: scale[year] * step for year in before})
    return scale


def _weight_line(weighed: Sequence[tuple[float, float]], to_beat: float) -> WeightLine | None:
    """Mundy's line, if it predicts seasons left out of its fit better than `to_beat` (a log sd)."""
    if len({weight for weight, _ in weighed}) < _FEWEST_WEIGHED_SEASONS:
        return None
    weight_kg, fish = np.transpose(weighed)
    slope, intercept = np.polyfit(weight_kg, fish, 1)
    centred = weight_kg - weight_kg.mean()
    leverage = 1 / len(fish) + centred**2 / (centred @ centred)
    left_out = fish - (fish - intercept - slope * weight_kg) / (1 - leverage)
    if (left_out <= 0).any():
        return None
    log_sd = max(math.sqrt(np.mean(np.log(fish / left_out) ** 2)), 0.05)
    if log_sd >= to_beat:
        return None
    return WeightLine(
        intercept=intercept,
        slope_per_kg=slope,
        lightest_kg=weight_kg.min(),
        heaviest_kg=weight_kg.max(),
        log_sd=log_sd,
    )
