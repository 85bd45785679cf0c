"""In-season salmon run forecasts, stress tests and fishing-period plans.

The names below, with `aafms.timing` and `aafms.cohort`, are the public API. Every other module is
private. They load on first use, so that `aafms --help` needs no scientific library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from aafms.errors import AafmsWarning, InputError
    from aafms.pages.figures.plot import plot
    from aafms.records.folder import read_record
    from aafms.records.importing.adding import Imported
    from aafms.records.importing.choices import AmbiguousFileError
    from aafms.records.record import Record
    from aafms.season.calendar import Calendar
    from aafms.season.calibration import Calibration
    from aafms.season.estimate import Arrivals, Ensemble, Estimate, Interval
    from aafms.season.fishery import District, Fishery
    from aafms.season.management import Management
    from aafms.season.observations import Observations, Season
    from aafms.season.openings import Opening
    from aafms.season.tides import Tide
    from aafms.studies.calibrate import calibrate
    from aafms.studies.cohort.tables import solve_cohorts
    from aafms.studies.forecast.explanation import Explanation
    from aafms.studies.forecast.study import explain, forecast
    from aafms.studies.like.study import FittedScenario, scenario_like
    from aafms.studies.plan.policy_replay import replay_policies
    from aafms.studies.plan.study import Plan, plan, plan_in_full
    from aafms.studies.records import check, fetch, import_file
    from aafms.studies.replay.score_tables import score_arrivals, score_replay
    from aafms.studies.replay.study import replay
    from aafms.studies.simulate import Simulation, simulate
    from aafms.studies.stress.result import StressResult
    from aafms.studies.stress.study import stress
    from aafms.studies.timing.prior import timing_prior
    from aafms.studies.timing.tables import run_timing

__all__ = [
    "AafmsWarning",
    "AmbiguousFileError",
    "Arrivals",
    "Calendar",
    "Calibration",
    "District",
    "Ensemble",
    "Estimate",
    "Explanation",
    "Fishery",
    "FittedScenario",
    "Imported",
    "InputError",
    "Interval",
    "Management",
    "Observations",
    "Opening",
    "Plan",
    "Record",
    "Season",
    "Simulation",
    "StressResult",
    "Tide",
    "calibrate",
    "check",
    "explain",
    "fetch",
    "forecast",
    "import_file",
    "plan",
    "plan_in_full",
    "plot",
    "read_record",
    "replay",
    "replay_policies",
    "run_timing",
    "scenario_like",
    "score_arrivals",
    "score_replay",
    "simulate",
    "solve_cohorts",
    "stress",
    "timing_prior",
]

_HOMES = {
    "errors": ("AafmsWarning", "InputError"),
    "pages.figures.plot": ("plot",),
    "records.folder": ("read_record",),
    "records.importing.adding": ("Imported",),
    "records.importing.choices": ("AmbiguousFileError",),
    "records.record": ("Record",),
    "season.calendar": ("Calendar",),
    "season.calibration": ("Calibration",),
    "season.estimate": ("Arrivals", "Ensemble", "Estimate", "Interval"),
    "season.fishery": ("District", "Fishery"),
    "season.management": ("Management",),
    "season.observations": ("Observations", "Season"),
    "season.openings": ("Opening",),
    "season.tides": ("Tide",),
    "studies.calibrate": ("calibrate",),
    "studies.cohort.tables": ("solve_cohorts",),
    "studies.forecast.explanation": ("Explanation",),
    "studies.forecast.study": ("explain", "forecast"),
    "studies.like.study": ("FittedScenario", "scenario_like"),
    "studies.plan.policy_replay": ("replay_policies",),
    "studies.plan.study": ("Plan", "plan", "plan_in_full"),
    "studies.records": ("check", "fetch", "import_file"),
    "studies.replay.score_tables": ("score_arrivals", "score_replay"),
    "studies.replay.study": ("replay",),
    "studies.simulate": ("Simulation", "simulate"),
    "studies.stress.result": ("StressResult",),
    "studies.stress.study": ("stress",),
    "studies.timing.prior": ("timing_prior",),
    "studies.timing.tables": ("run_timing",),
}


def __getattr__(name: str) -> object:
    if name in ("timing", "cohort"):
        return import_module(f"{__name__}.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "cohort", "timing"]
