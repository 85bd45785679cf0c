"""Marine mortality and maturity of salmon cohorts.

After Lander (1973), Lander & Henry (1973), Henry (1978) and McGurk (1996). Smolts, catches and
returns never determine the rates, so every `Solution` names the assumption that closed it.
"""

from aafms.cohort.allometry import FIVE_SPECIES, SOCKEYE, Growth, SurvivalCurve
from aafms.cohort.bias import bias_study, ricker_bias
from aafms.cohort.generator import LifeHistory, Runs, brood_returns, generate_runs
from aafms.cohort.model import Cohort, Months, Schedule
from aafms.cohort.point_estimators import cleaver, fredin, limit_mean, ricker
from aafms.cohort.projection import draw_recoveries, expected_cohort, forward
from aafms.cohort.resampling import ChiSquare, Intervals, bootstrap, compare_recoveries
from aafms.cohort.schedules import (
    admissible_range,
    equal_mortality,
    given_maturity,
    given_mortality,
    late_survival,
    maturity_grid,
)
from aafms.cohort.solution import Solution
from aafms.cohort.survival_fit import SurvivalFit, fit_survival

__all__ = [
    "FIVE_SPECIES",
    "SOCKEYE",
    "ChiSquare",
    "Cohort",
    "Growth",
    "Intervals",
    "LifeHistory",
    "Months",
    "Runs",
    "Schedule",
    "Solution",
    "SurvivalCurve",
    "SurvivalFit",
    "admissible_range",
    "bias_study",
    "bootstrap",
    "brood_returns",
    "cleaver",
    "compare_recoveries",
    "draw_recoveries",
    "equal_mortality",
    "expected_cohort",
    "fit_survival",
    "forward",
    "fredin",
    "generate_runs",
    "given_maturity",
    "given_mortality",
    "late_survival",
    "limit_mean",
    "maturity_grid",
    "ricker",
    "ricker_bias",
]
