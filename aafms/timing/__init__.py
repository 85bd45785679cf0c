"""Migratory time densities and their statistics, after Mundy (1979)."""

from aafms.timing.daily import apportion_catch, daily_run, shift_to_district
from aafms.timing.densities import Empirical, Logistic, Mixture, Normal, Skewed, TimeDensity
from aafms.timing.fits import CurveFit, fit_curve
from aafms.timing.periods import Overlap, Period, management_period, overlap, pool
from aafms.timing.years import AcrossYears, TimingRegression, across_years, regress_timing

__all__ = [
    "AcrossYears",
    "CurveFit",
    "Empirical",
    "Logistic",
    "Mixture",
    "Normal",
    "Overlap",
    "Period",
    "Skewed",
    "TimeDensity",
    "TimingRegression",
    "across_years",
    "apportion_catch",
    "daily_run",
    "fit_curve",
    "management_period",
    "overlap",
    "pool",
    "regress_timing",
    "shift_to_district",
]
