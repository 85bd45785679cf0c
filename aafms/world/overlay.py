"""Laying a shipped stress, which is written for `baseline`, over another fishery's scenario.

The stress does to that scenario what it does to `baseline`: what it doubles there, it doubles here.
Over `baseline` itself, it is therefore unchanged.
"""

import math
from collections.abc import Mapping
from typing import Any

from aafms.season.calendar import COMMON_YEAR
from aafms.world.scenario import LARGEST_LOG_SD, WIDEST_DAYS, Scenario, days_between

Tables = dict[str, Any]


def needs_an_index(stress: Tables) -> bool:
    """Whether all that the stress changes is seen only by a test boat."""
    changed = {name: set(table) for name, table in stress.items() if isinstance(table, Mapping)}
    return changed.keys() == {"boat"} or changed == {"run": {"weight_factor"}}


def adapted(stress: Tables, baseline: Scenario, target: Scenario) -> Tables:
    """The stress's settings in the terms of `target`."""
    # Each of the target's districts is treated like the one that ranks the same by size.
    ranked, usual_ranked = (
        sorted(one.stocks, key=lambda name: -one.stocks[name].share) for one in (target, baseline)
    )
    twin = {name: usual_ranked[min(nth, len(usual_ranked) - 1)] for nth, name in enumerate(ranked)}
    changes = {
        table: _in_proportion(settings, getattr(baseline, table), getattr(target, table))
        for table, settings in stress.items()
        if isinstance(settings, Mapping) and table != "stocks"
    }
    changes["stocks"] = {
        name: _in_proportion(stress["stocks"][usual], baseline.stocks[usual], target.stocks[name])
        for name, usual in twin.items()
        if usual in stress.get("stocks", ())
    }
    stretch = _spread_days(target) / _spread_days(baseline)
    if "days_between_peaks" in changes.get("timing", ()):
        changes["timing"]["days_between_peaks"] *= stretch
    for table, setting in (("fleet", "tied_up"), ("reports", "tower_outage")):
        if dates := stress.get(table, {}).get(setting):
            changes[table][setting] = _moved(dates, baseline, target, stretch)
    if districts := stress.get("reports", {}).get("outage_districts"):
        changes["reports"]["outage_districts"] = [
            name for name in ranked if twin[name] in districts
        ]
    return changes


def _in_proportion(settings: Mapping[str, Any], usual: object, own: object) -> Tables:
    """A figure that is 0 in `baseline`, such as `days_late`, has no proportion and is set as is."""
    changes = dict(settings)
    for name, value in settings.items():
        if isinstance(value, float) and getattr(usual, name):
            most = LARGEST_LOG_SD if name.endswith("log_sd") else math.inf
            most = WIDEST_DAYS if name.endswith("days") else most
            changes[name] = min(value * (getattr(own, name) / getattr(usual, name)), most)
    return changes


def _spread_days(scenario: Scenario) -> float:
    stocks = scenario.stocks.values()
    return sum(one.share * one.spread_days for one in stocks) / sum(one.share for one in stocks)


def _moved(dates: list[str], baseline: Scenario, target: Scenario, stretch: float) -> list[str]:
    """As many days, at the same stage of the run."""
    usual, own = (one.fishery.calendar(COMMON_YEAR) for one in (baseline, target))
    usual_peak, own_peak = (
        calendar.day_of(one.timing.mean_date) + one.transit.mean_days
        for calendar, one in ((usual, baseline), (own, target))
    )
    days = days_between(tuple(dates), usual)
    middle = (days[0] + days[-1]) / 2
    shift = round(own_peak + stretch * (middle - usual_peak) - middle)
    ends = (min(max(day + shift, 0), own.n_days - 1) for day in (days[0], days[-1]))
    return [f"{own.date(day):%m-%d}" for day in ends]
