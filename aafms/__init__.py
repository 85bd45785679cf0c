"""In-season salmon run forecasts, stress tests and fishing-period plans.

The names below, with `aafms.timing` and `aafms.cohort`, are the public API. Every other module is
private. They load on first use, so that `aafms --help` needs no scientific library.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from aafms.errors import AafmsWarning, InputError
    from aafms.records.folder import read_record
    from aafms.reports.plot import plot
    from aafms.season.estimate import Estimate, Interval
    from aafms.season.openings import Opening
    from aafms.studies.calibrate import calibrate
    from aafms.studies.cohort_tables import solve_cohorts
    from aafms.studies.forecast import forecast
    from aafms.studies.plan import plan, plan_in_full
    from aafms.studies.policy_replay import replay_policies
    from aafms.studies.records import check, fetch, import_file
    from aafms.studies.replay import replay
    from aafms.studies.scores import score_replay
    from aafms.studies.simulate import simulate
    from aafms.studies.stress.study import stress
    from aafms.studies.timing import run_timing
    from aafms.studies.timing_prior import timing_prior

__all__ = [
    "AafmsWarning",
    "Estimate",
    "InputError",
    "Interval",
    "Opening",
    "calibrate",
    "check",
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
    "score_replay",
    "simulate",
    "solve_cohorts",
    "stress",
    "timing_prior",
]

_HOMES = {
    "errors": ("AafmsWarning", "InputError"),
    "records.folder": ("read_record",),
    "reports.plot": ("plot",),
    "season.estimate": ("Estimate", "Interval"),
    "season.openings": ("Opening",),
    "studies.calibrate": ("calibrate",),
    "studies.cohort_tables": ("solve_cohorts",),
    "studies.forecast": ("forecast",),
    "studies.plan": ("plan", "plan_in_full"),
    "studies.policy_replay": ("replay_policies",),
    "studies.records": ("check", "fetch", "import_file"),
    "studies.replay": ("replay",),
    "studies.scores": ("score_replay",),
    "studies.simulate": ("simulate",),
    "studies.stress.study": ("stress",),
    "studies.timing": ("run_timing",),
    "studies.timing_prior": ("timing_prior",),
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
