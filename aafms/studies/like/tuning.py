"""Correcting a scenario's settings by the gap between its seasons' traits and the real ones."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from aafms.studies.like.first_guess import Tables
from aafms.studies.like.traits import Scatter, Series, Traits
from aafms.world.scenario import Scenario, Stock

_MOST_MILLING_LOG_SD = 1.5  # beyond which more of it does little
_LARGEST_STEP = 2.0  # the factor by which one round may change a setting


def correct(tables: Tables, real: Traits, simulated: Traits) -> None:
    """Move each setting to close the gap in the one trait that it governs most."""
    timing, transit, boat = tables["timing"], tables["transit"], tables["boat"]
    wanted, got = real.run, simulated.run
    _add_variance(timing, "sd_days", wanted.mean_day.sd, got.mean_day.sd)
    _add_variance(timing, "spread_log_sd", wanted.log_spread.sd, got.log_spread.sd)
    _scale(timing, "bunching_log_sd", wanted.unevenness / got.unevenness)
    # Where pulses and waves alone scatter the date too much, the waves must vary less.
    if not timing["sd_days"]:
        _scale(timing, "second_peak_log_sd", wanted.mean_day.sd / got.mean_day.sd)
    _scale(timing, "days_between_peaks", _wider(wanted, got))
    days_later = wanted.mean_day.mean - got.mean_day.mean
    if real.counts and simulated.counts:
        rougher = real.counts.roughness / simulated.counts.roughness
        if transit["milling_log_sd"] * rougher > _MOST_MILLING_LOG_SD:
            _scale(
                transit, "spread_days", rougher**2
            )  # fish that wait longer come in larger surges
        _scale(transit, "milling_log_sd", rougher)
    if (lag := real.lag_days) and (own_lag := simulated.lag_days):
        swim_days = transit["mean_days"]
        transit["mean_days"] = max(swim_days + lag.mean - own_lag.mean, 0.1)
        days_later -= transit["mean_days"] - swim_days
        _add_variance(transit, "mean_log_sd", lag.sd / lag.mean, own_lag.sd / lag.mean)
    if real.index and simulated.index:
        per_point = Scatter.of(real.log_total_over(real.index))
        own = Scatter.of(simulated.log_total_over(simulated.index))
        _scale(boat, "fish_per_index", math.exp(per_point.mean - own.mean))
        _add_variance(boat, "catchability_log_sd", per_point.sd, own.sd)
        for noise in ("day_log_sd", "set_log_sd"):
            _scale(boat, noise, real.index.roughness / simulated.index.roughness)
        if real.counts:
            narrowing = math.log(_wider(real.index, simulated.index) / _wider(wanted, got))
            transit["hurry_per_day"] += narrowing / max(transit["mean_days"], 1)
    for name, stock in tables["stocks"].items():
        stock["days_later"] += days_later
        district, own_district = real.districts.get(name), simulated.districts.get(name)
        if not (district and own_district):
            _scale(stock, "spread_days", _wider(wanted, got))
            continue
        _scale(stock, "spread_days", _wider(district.counts, own_district.counts))
        _scale(stock, "share", math.exp(district.log_share.mean - own_district.log_share.mean))
        stock["days_later"] += district.days_later.mean - own_district.days_later.mean
        _add_variance(stock, "share_log_sd", district.log_share.sd, own_district.log_share.sd)
        _add_variance(stock, "sd_days", district.days_later.sd, own_district.days_later.sd)


def tidy(tables: Tables) -> None:
    """Round every fitted figure to three digits, and hold it within its setting's limits."""
    for name, field in Scenario.model_fields.items():
        model = field.annotation
        if name != "fishery" and isinstance(model, type) and issubclass(model, BaseModel):
            _tidy(tables[name], model)
    for stock in tables["stocks"].values():
        _tidy(stock, Stock)
    for smolts in tables["run"]["smolts"].values():
        smolts["count"] = _rounded(smolts["count"])


def _tidy(table: Tables, model: type[BaseModel]) -> None:
    limits: Mapping[str, Any] = model.model_json_schema()["properties"]
    for name, value in table.items():
        if isinstance(value, float):
            own = limits[name]
            table[name] = float(np.clip(_rounded(value), own.get("minimum"), own.get("maximum")))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _wider(wanted: Series, got: Series) -> float:
    return math.exp(wanted.log_spread.mean - got.log_spread.mean)


def _scale(table: Tables, setting: str, factor: float) -> None:
    if math.isfinite(factor):
        table[setting] *= min(max(factor, 1 / _LARGEST_STEP), _LARGEST_STEP)


def _add_variance(table: Tables, setting: str, wanted_sd: float, got_sd: float) -> None:
    """Independent sources of scatter add as squares."""
    table[setting] = math.sqrt(max(table[setting] ** 2 + wanted_sd**2 - got_sd**2, 0))
