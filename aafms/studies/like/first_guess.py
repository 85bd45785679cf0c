"""A fishery's traits as a scenario's settings, before any season has been simulated."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from aafms.cohort.generator import LifeHistory, brood_returns
from aafms.season.arrays import Floats
from aafms.season.calendar import COMMON_YEAR
from aafms.season.fishery import WHOLE_FISHERY, District, Fishery
from aafms.season.management import DEFAULT_FISHING_POWER_PER_HOUR, Management
from aafms.season.observations import PastSeason
from aafms.studies.like.traits import Scatter, Series, Traits
from aafms.studies.like.waves import fit_waves, second_wave_log_sd
from aafms.world.catalogue import BASELINE, find_scenario

Tables = dict[str, Any]

ONE_DISTRICT = "Whole"
_SCORED_SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
_LEAST_LARGEST_SET = 100  # fish in the net; with fewer, counting them would make the index rough
_ALL_COUNTED = 0.97  # of the total, above which the rest is taken for missed days


def first_guess(real: Traits, past: Sequence[PastSeason]) -> Tables:
    """Every setting of a scenario. What a record cannot tell is `baseline`'s."""
    tables = find_scenario(BASELINE).settings.model_dump(mode="json", exclude={"calibrated_on"})
    fishery = _fishery(real, past)
    tables["fishery"] = fishery.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    tables["run"] |= _run(real, tables["boat"]["at_weight_kg"])
    tables["crowding"] = _crowding(real)
    tables["fleet"]["stay_share"] = fishery.management.stay_share
    tables["reports"]["lost_share"] = 0.0 if real.counts else 1.0
    tables["transit"] |= {"mean_log_sd": 0.0, "hurry_per_day": 0.0, "milling_days": 1.0}
    if lag_days := real.lag_days:
        tables["transit"] |= {"mean_days": lag_days.mean, "mean_log_sd": 0.1}
    tables["boat"] |= _boat(real, past, fishery) if real.index else {"dates": []}

    run, waves, calendar = real.run, fit_waves(real), fishery.calendar(COMMON_YEAR)
    spread_days = math.exp(run.log_spread.mean)
    offshore_day = run.mean_day.mean - tables["transit"]["mean_days"] * bool(real.counts)
    mean_day = min(max(round(offshore_day), 0), calendar.n_days - 1)
    tables["timing"] |= {
        "mean_date": f"{calendar.date(mean_day):%m-%d}",
        "sd_days": run.mean_day.sd / 2,
        "spread_log_sd": run.log_spread.sd / 2,
        "skew": waves.skew,
        "second_peak_share": waves.second_share,
        "second_peak_log_sd": second_wave_log_sd(run, waves),
        "days_between_peaks": waves.between * spread_days,
        "second_peak_spread_factor": waves.second_spread_factor,
        "bunching_days": spread_days / 2,
    }
    tables["stocks"] = {}
    for name in fishery.districts:
        own = real.districts.get(name)
        log_share, days_later, series = own or (Scatter(0.0, 0.0), Scatter(0.0, 0.0), run)
        tables["stocks"][name] = {
            "share": math.exp(log_share.mean),
            "share_log_sd": log_share.sd,
            "days_later": days_later.mean + offshore_day - mean_day,
            "sd_days": days_later.sd,
            "spread_days": waves.spread * math.exp(series.log_spread.mean),
            "river_shares": _river_shares(name, past),
        }
    return tables


def _fishery(real: Traits, past: Sequence[PastSeason]) -> Fishery:
    """The record's own, with a district for each that has fish, and a goal for each district."""
    own = past[-1].seen.season.fishery
    calendar, districts = own.calendar(COMMON_YEAR), {}
    has_catch = any((one.seen.catch > 0).any() for one in past)
    for name in real.districts or [WHOLE_FISHERY]:
        district = own.districts.get(name, District())
        if district.escapement_goal is None:
            goal = np.quantile(_escapements(name, real, past, has_catch), [0.25, 0.75])
            update = {"escapement_goal": tuple(float(f"{fish:.2g}") for fish in goal)}
            district = district.model_copy(update=update)
        districts[ONE_DISTRICT if name == WHOLE_FISHERY else name] = district
    days = sorted({min(real.run.usual_day(share), calendar.n_days - 1) for share in _SCORED_SHARES})
    unsaid = {"fishing_power_per_hour": DEFAULT_FISHING_POWER_PER_HOUR}
    if not has_catch:  # fish that a weir has counted do not stay to be counted again
        unsaid["stay_share"] = 0.0
    return Fishery(
        name=f"Simulated {own.name or 'fishery'}",
        season=own.season,
        scored_dates=tuple(sorted(set(own.scored_dates), key=calendar.day_of))
        or tuple(f"{calendar.date(day):%m-%d}" for day in days),
        districts=districts,
        management=Management.model_validate(unsaid).overridden_by(own.management),
    )


def _escapements(name: str, real: Traits, past: Sequence[PastSeason], has_catch: bool) -> Floats:
    if name not in real.districts:
        return real.totals
    counts = real.districts[name].counts
    row = past[-1].seen.season.districts.index(name)
    caught = [np.nansum(past[nth].seen.catch[row]) * has_catch for nth in counts.seasons]
    return np.asarray((counts.daily.sum(axis=1) - caught).clip(1))


def _run(real: Traits, weight_kg: float) -> Tables:
    """One age of fish, so that the run's scatter and its forecast's follow in closed form."""
    total, surprise = real.log_total, real.log_surprise
    # The forecast knows the smolts and not their survival, and adds an error of its own.
    foreseen = error = 0.0
    if surprise:
        known = np.isfinite(real.forecasts)
        foreseen = np.cov(np.log([real.totals[known], real.forecasts[known]]))[0, 1]
        foreseen = min(max(foreseen, total.sd**2 - surprise.sd**2, 0), total.sd**2)
        error = max(surprise.sd**2 - (total.sd**2 - foreseen), 0)
    bias = surprise.mean if surprise else 0
    weight_g, ocean_weights_g = 6.0, (1000 * weight_kg,)
    survival = brood_returns(1, LifeHistory(1, weight_g, ocean_weights_g, (1.0,))).sum()
    smolts = {
        "count": math.exp(total.mean - bias) / survival,
        "weight_g": weight_g,
        "ocean_weights_g": list(ocean_weights_g),
        "maturities": [1.0],
    }
    settings = {
        "smolts": {"1": smolts},
        "smolt_log_sd": math.sqrt(foreseen),
        "survival_factor": math.exp(bias),
        "survival_log_sd": math.sqrt(max(total.sd**2 - foreseen, 0)),
        "forecast_log_sd": math.sqrt(error),
        "has_forecast": surprise is not None,
    }
    if (
        real.counts
        and np.median(counted := np.exp(-real.log_total_over(real.counts))) < _ALL_COUNTED
    ):
        odds = Scatter.of(np.log(1 / counted.clip(max=_ALL_COUNTED) - 1))
        settings |= {"elsewhere_share": 1 / (1 + math.exp(-odds.mean)), "elsewhere_log_sd": odds.sd}
    return settings


def _crowding(real: Traits) -> Tables:
    def per_doubling(series: Series, values: Floats) -> float:
        """The slope, shrunk to nothing unless it stands clear of its standard error."""
        doublings = np.log2(real.totals[series.seasons])
        if np.ptp(doublings) == 0 or len(values) < 5:
            return 0.0
        (slope, _), cov = np.polyfit(doublings, values, 1, cov=True)
        return float(slope * max(1 - cov[0, 0] / slope**2, 0)) if slope else 0.0

    crowded = per_doubling(real.index, real.log_total_over(real.index)) if real.index else 0
    return {
        "usual_run": math.exp(real.log_total.mean),
        "days_later": per_doubling(real.run, real.run.mean_days),
        "catchability_factor": math.exp(-crowded),
    }


def _boat(real: Traits, past: Sequence[PastSeason], fishery: Fishery) -> Tables:
    assert real.index is not None
    calendar, fished = fishery.calendar(COMMON_YEAR), np.isfinite(real.index.known)
    first, last = np.median([np.flatnonzero(days)[[0, -1]] for days in fished], axis=0).round()
    sets = [past[nth].seen.station_index for nth in real.index.seasons]
    stations = round(np.median([np.isfinite(one).sum() for one in sets] / fished.sum(axis=1)))
    largest = max(float(np.nanmax(one)) for one in sets)
    settings = {
        "dates": [f"{calendar.date(day):%m-%d}" for day in (first, last)],
        "stations": np.linspace(2, 10, stations).round(2).tolist() if stations > 1 else [6.0],
        "fish_per_index": math.exp(real.log_total_over(real.index).mean()),
        "index_per_fish": min(1.0, 10 ** math.floor(math.log10(largest / _LEAST_LARGEST_SET))),
        "full_net_index": 2 * largest,
        "storm_share": max(1 - real.index.days_reported / (last - first + 1), 0),
        "missed_set_share": 0.0,
    }
    # A lone station shows nothing of a band, and the day's noise is fitted as one.
    return settings | (
        {} if stations > 1 else {"band_sd": 0.0, "band_daily_sd": 0.0, "set_log_sd": 0.0}
    )


def _river_shares(district: str, past: Sequence[PastSeason]) -> dict[str, float]:
    """Of the rivers that are still counted, over the seasons in which each was."""
    usual = {}
    for place in past[-1].seen.river_escapement:
        fish = [np.nansum(one.seen.river_escapement.get(place, 0)) for one in past]
        if place[0] == district and max(fish) > 0:
            usual[place[1]] = np.mean([one for one in fish if one > 0])
    return {river: float(f"{fish / sum(usual.values()):.2g}") for river, fish in usual.items()}
