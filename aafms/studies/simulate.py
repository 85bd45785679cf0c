"""Synthetic seasons as a record, with the truth beside it."""

import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.calibration.file import calibration_text
from aafms.estimators.registry import DEFAULT_RULE, WantedRule, find_rule
from aafms.policies.registry import WantedPolicy
from aafms.records.folder import refuse_to_replace, write_record
from aafms.records.limits import _MOST
from aafms.records.record import Record
from aafms.season.calibration import Calibration
from aafms.studies.synthetic import (
    DEFAULT_POLICY,
    calibration_for,
    check_seasons,
    find_managers,
    fresh,
    play_season,
)
from aafms.text import csv_text
from aafms.world.catalogue import WantedScenario, find_scenario, shipped_scenarios
from aafms.world.synthetic import FIRST_YEAR, World, draw_season

TRUTH_FILE = "truth.csv"
CALIBRATION_FILE = "calibration.toml"


@dataclass(frozen=True)
class Simulation:
    """Synthetic seasons: what was reported, what was true, and what the manager knew before."""

    record: Record
    truth: pd.DataFrame
    """A row a year: `total`, `fish_per_index`, `lag_days`, `mean_date`, and more."""
    calibration: Calibration

    def write(self, folder: str | PathLike[str], force: bool = False) -> None:
        """Save the record, `truth.csv` and `calibration.toml`."""
        check_free(Path(folder), force)
        beside = {
            TRUTH_FILE: csv_text(self.truth),
            CALIBRATION_FILE: calibration_text(self.calibration),
        }
        write_record(self.record, folder, force, extra=beside)


def check_free(folder: Path, force: bool) -> None:
    """Refuse a folder in which a simulation would replace something, unless told to."""
    refuse_to_replace(folder, force)
    for file in (folder / TRUTH_FILE, folder / CALIBRATION_FILE):
        if file.exists() and not force:
            raise InputError("already exists. Use --force to replace it.", file=file)


def list_scenarios() -> pd.DataFrame:
    """The scenarios that ship: `name` and `description`."""
    described = [(name, find_scenario(name).settings.description) for name in shipped_scenarios()]
    return pd.DataFrame(described, columns=["name", "description"])


def simulate(
    scenario: WantedScenario = "baseline",
    *,
    seasons: int = 1,
    seed: int = 1,
    start: int = 1,
    policy: WantedPolicy = DEFAULT_POLICY,
    rule: WantedRule = DEFAULT_RULE,
    risk: float | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Simulation:
    """The seasons that `stress` numbers from `start`, as the years 2001, 2002 and so on.

    `rule` advises a policy that asks for estimates. `changes` are laid over the scenario, as in
    `{"timing": {"days_late": 3}}`.
    """
    check_seasons(seasons, seed, start, most=_MOST["seasons"])
    found = find_scenario(scenario, changes)
    with redirect_stdout(sys.stderr):  # what a user's code prints is not part of the result
        adviser, [manager] = find_rule(rule), find_managers([policy], risk)
    calibration = calibration_for(found)
    worlds = []
    for nth in range(seasons):
        drawn = draw_season(found.settings, seed, start + nth, FIRST_YEAR + nth)
        with redirect_stdout(sys.stderr):
            rules = {adviser.name: fresh(adviser)}
            world, log = play_season(drawn, calibration, rules, fresh(manager))
        date = drawn.season.calendar.date
        if fault := log.policy_failure:
            raise InputError(
                f"the policy '{manager.name}' failed on {date(fault.day)}: {fault.cause}. "
                "Nothing was written."
            )
        for name, fault in log.rule_failures.items():
            warn(f"The rule '{name}' failed on {date(fault.day)}: {fault.cause}.")
        worlds.append((_index(world), _counts(world), _truth(world)))
    index, counts, truths = zip(*worlds, strict=True)
    truth = pd.DataFrame(truths).astype({"mean_date": "datetime64[s]"})
    record = Record(
        found.settings.fishery,
        pd.concat(index, ignore_index=True),
        pd.concat(counts, ignore_index=True),
        truth[["year", "preseason", "total"]].assign(mean_weight_kg=np.nan),
    )
    return Simulation(record, truth.drop(columns="preseason"), calibration)


def _dates(world: World, days: list[int]) -> pd.DatetimeIndex:
    first = np.datetime64(world.drawn.season.calendar.first)
    return pd.DatetimeIndex(first + np.array(days, dtype=int))


def _index(world: World) -> pd.DataFrame:
    sets = [report for reports in world.drawn.boat.reports.values() for report in reports]
    return pd.DataFrame(
        {
            "date": _dates(world, [one.day for one in sets]),
            "station": pd.array([one.station for one in sets], dtype=str),
            "index": np.array([one.index for one in sets], float),
            "mean_weight_kg": np.array([one.mean_weight_kg for one in sets], float),
        }
    )


def _counts(world: World) -> pd.DataFrame:
    sent = [(arrives, row) for arrives, rows in world.inshore.clerk.sent for row in rows]
    rows = [row for _, row in sent]
    return pd.DataFrame(
        {
            "date": _dates(world, [row.day for row in rows]),
            "district": [row.district for row in rows],
            "river": [row.river for row in rows],
            "catch": np.array([row.catch for row in rows], float),
            "escapement": np.array([row.escapement for row in rows], float),
            "count": np.nan,
            "cumulative": np.nan,
            "hours_open": np.array([row.hours_open for row in rows], float),
            "reported": _dates(world, [arrives for arrives, _ in sent]),
        }
    )


def _truth(world: World) -> dict[str, object]:
    truth, drawn, harvest = world.truth(), world.drawn, world.inshore.harvest
    return {
        "year": drawn.season.year,
        "total": truth.total,
        "fish_per_index": round(truth.fish_per_index, 2),
        "lag_days": round(truth.lag_days, 3),
        "mean_date": drawn.season.calendar.date(truth.mean_day),
        "preseason": drawn.returns.preseason,
        "catch": harvest.catch.sum(),
        "escapement": harvest.escapement.sum(),
        "mean_weight_kg": round(drawn.returns.mean_weight_kg, 3),
    }
