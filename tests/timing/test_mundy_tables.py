"""Mundy (1979), Tables 1 to 9. His day 1 is 15 June."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from aafms import timing


def table(start):
    (file,) = (Path(__file__).parent / "tables").glob(f"{start}_*.csv")
    return pd.read_csv(file)


def day_of_run(month, day):
    return (dt.date(1975, month, day) - dt.date(1975, 6, 14)).days


@pytest.fixture(scope="module")
def bay():
    return timing.Empirical(table("table06")["daily_run_fish"], first_day=1)


@pytest.mark.parametrize("number", range(1, 6))
def test_tables_1_to_5_summaries(number):
    printed = table("table01-05").set_index("table").loc[number]
    found = timing.across_years(table(f"table0{number}")["mean_day_of_run"])
    assert found.years == printed.n_years
    assert found.sd == pytest.approx(printed.sd_days, abs=0.004 if number == 4 else 0.001)
    days = found.average, found.average_low, found.average_high, found.year_low, found.year_high
    assert days == pytest.approx(printed.filter(regex="_day$").tolist(), abs=0.01)


def test_table_6_time_density(bay):
    printed = table("table06")
    assert bay.total == 331_635_067
    assert (bay.mean_day, bay.variance) == pytest.approx((20.739, 35.977), abs=0.0005)
    assert bay.shares == pytest.approx(printed["daily_proportion"], abs=1e-4)
    assert bay.cdf(printed["day_of_run"]) == pytest.approx(
        printed["cumulative_proportion"], abs=1e-4
    )


def test_table_7_periods_differ_only_in_the_two_known_dates(bay):
    differences = {}
    for percent, method, *dates in table("table07").to_numpy():
        printed = day_of_run(*dates[:2]), day_of_run(*dates[2:])
        found = timing.management_period(bay, percent / 100, method)
        if found != printed:
            differences[percent, method] = tuple(np.subtract(found, printed))
    assert differences == {(95, "chebyshev"): (-1, 0), (95, "empirical"): (0, -1)}


@pytest.mark.parametrize(
    ("method", "a", "b"), [("logit", -5.550, 0.363), ("least-squares", -4.952, 0.322)]
)
def test_logistic_refits_of_table_8(method, a, b):
    index = timing.Empirical(table("table08").iloc[:, 1])
    curve = timing.fit_curve(index, "logistic", method).curve
    # Mundy's t is the end of a day, which is half a day on from its middle.
    assert (curve.a + curve.b / 2, curve.b) == pytest.approx((a, b), abs=0.001)


def test_table_9_curve():
    printed = table("table09").filter(regex="expected|logistic|curve").squeeze()
    curve = timing.Logistic(-5.6911, 0.37071, origin_day=day_of_run(6, 13))
    days = day_of_run(6, 13) + np.arange(len(printed))
    assert curve.cdf(days) == pytest.approx(printed, abs=0.00002)
    assert curve.variance == pytest.approx(23.9, abs=0.05)
