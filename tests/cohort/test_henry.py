"""Henry (1978)."""

import math
import re

import numpy as np
import pytest

from aafms import cohort
from aafms.cohort import Months
from aafms.errors import InputError

MONTHS = Months(18, 6, 6)


def as_printed(solution, quantity):
    """The paper multiplies rates by their months, and calls N1, N2, N3 by age: R3, R4, R5."""
    months, name = re.fullmatch(r"(\d*)(.+)", quantity).groups()
    return int(months or 1) * solution[f"N{int(name[1]) - 2}" if name[0] == "R" else name]


def test_table_2(reproduce, chinook):
    group = chinook()

    def compute(row):
        if math.isnan(row.m3):  # a block's heading, which m3 does not bear on
            return cohort.given_maturity(group, MONTHS, (row.m1, row.m2, 0.8))[row.quantity]
        if row.quantity in ("M4", "F3"):
            return cohort.given_maturity(group, MONTHS, (row.m1, row.m2, row.m3))[row.quantity]
        # These are printed even where the last year is inadmissible, so leave that year out.
        returns = (*group.returns[:2], group.returns[2] / row.m3)
        younger = cohort.Cohort(group.smolts, returns, group.catches[:2])
        return cohort.given_maturity(younger, MONTHS, (row.m1, row.m2))[row.quantity]

    reproduce("henry1978_table2", compute)


def test_the_grid_regenerates_table_2_without_its_inadmissible_lines(table, chinook):
    last_years = table("henry1978_table2").query("quantity == 'M4'")
    for (m1, m2), block in last_years.groupby(["m1", "m2"]):
        grid = cohort.maturity_grid(chinook(), MONTHS, [[m1], [m2], block["m3"].tolist()])
        expected = block["recomputed"].dropna().tolist()
        assert [found["M4"] for found in grid] == pytest.approx(expected, rel=1e-5)


def test_table_3_needs_mid_season_abundance(reproduce, table, chinook):
    def compute(row, mid_season=True):
        found = cohort.given_mortality(chinook(), MONTHS, row.annual_M / 12, mid_season=mid_season)
        return as_printed(found, row.quantity)

    reproduce("henry1978_table3", compute)
    for row in table("derived_henry1978_table3_exact").itertuples():
        assert compute(row, mid_season=False) == pytest.approx(row.value, rel=1e-5)


@pytest.mark.parametrize("name", ["henry1978_table4", "henry1978_text"])
def test_table_4_and_the_text(reproduce, chinook, name):
    def compute(row):
        maturities = row.m1, row.m2, row.m3
        found = cohort.given_maturity(chinook(row.brood, row.group), MONTHS, maturities)
        return as_printed(found, row.quantity)

    reproduce(name, compute)


@pytest.mark.parametrize(
    ("group", "unknown", "known"),
    [
        ((1962, "spring_creek"), ("M4", "F3"), ("M1", "M2", "M3", "F2")),
        ((1961, "kalama"), ("M1", "M2", "F1"), ("M3", "M4", "F3")),
    ],
)
def test_an_empty_return_leaves_only_its_own_years_open(chinook, group, unknown, known):
    found = cohort.given_maturity(chinook(*group), MONTHS, (0.001, 0.02, 0.6))
    assert found.not_estimable == unknown
    assert not any(name in found for name in unknown)
    assert np.all([found[name] > 0 for name in known])


def test_bounds_still_hold_across_an_empty_return(chinook):
    with pytest.raises(InputError, match=r"m3 must be at most its ceiling of 0\.8955"):
        cohort.given_maturity(chinook(1962, "spring_creek"), MONTHS, (0.001, 0.3, 0.9))
    with pytest.raises(InputError, match=r"m2 must be at least 0\.000107"):
        cohort.given_maturity(chinook(1961, "kalama"), MONTHS, (0.001, 0.0001, 0.6))
