"""Lander & Henry (1973)."""

import math

import pytest

from aafms import cohort
from aafms.cohort import Months, Schedule
from aafms.errors import InputError

MONTHS = Months(6, 7.5, 4.5)
SECTIONS = ("Lower", "Middle", "Upper", "Uppermost")


def as_printed(solution, quantity):
    return 4.5 * solution["F"] if quantity == "4.5F" else solution[quantity]


def test_tables_1_and_2_totals(reproduce, coho, coho_releases):
    def compute(row):
        group = coho(row.brood, row.section)
        from_cohort = {
            "ocean_catch": group.catches[0],
            "river_total": sum(group.returns),
            "grand_total": sum(group.recoveries),
            "percent_recovered": 100 * sum(group.recoveries) / group.smolts,
        }
        listed = coho_releases.groupby(["brood", "section"]).sum().loc[row.brood, row.section]
        return (listed.to_dict() | from_cohort)[row.quantity]

    reproduce("landerhenry1973_table1_2_totals", compute)


def test_tables_3_and_4_given_mortality(reproduce, coho):
    def combined(row):
        found = cohort.given_mortality(coho(row.brood), MONTHS, row.annual_M2 / 12)
        return as_printed(found, row.quantity)

    def by_section(row):
        found = cohort.given_mortality(coho(row.brood, row.section), MONTHS, row.monthly_M2)
        return as_printed(found, row.quantity)

    reproduce("landerhenry1973_table3", combined)
    reproduce("landerhenry1973_table4", by_section)


def test_table_5_given_maturity(reproduce, coho):
    def compute(row):
        group = coho(row.brood)
        limits = cohort.admissible_range(group, MONTHS)
        maturity = {
            "M1=0": limits["m_min"],
            "M2=0": limits["m_max"],
            "M1=M2": cohort.equal_mortality(group, MONTHS)["m"],
            "fixed_m": row.m_used,
        }[row.row_kind]
        assert maturity == pytest.approx(row.m_used, rel=1e-9)
        return cohort.given_maturity(group, MONTHS, maturity)[row.quantity]

    reproduce("landerhenry1973_table5", compute)


def test_cleavers_limits_and_the_range_are_the_ends_of_table_5(table, coho):
    for (brood, kind), rows in table("landerhenry1973_table5").groupby(["brood", "row_kind"]):
        end = rows.set_index("quantity")["recomputed"]
        limits = cohort.admissible_range(coho(brood), MONTHS)
        if kind == "M1=0":
            found = [limits["M2_max"], limits["F_min"], limits["ZT_max"]]
            assert found == pytest.approx(end[["M2", "F", "ZT"]].tolist(), rel=1e-5)
        if kind == "M2=0":
            for bounds in (limits, cohort.cleaver(coho(brood), MONTHS)):
                found = [bounds["m_max"], bounds["M1_max"], bounds["F_max"]]
                assert found == pytest.approx(end[["m", "M1", "F"]].tolist(), rel=1e-5)


def test_table_6_by_section(reproduce, coho):
    def compute(row):
        return cohort.given_maturity(coho(row.brood, row.section), MONTHS, row.m)[row.quantity]

    reproduce("landerhenry1973_table6", compute)


def test_table_7_limit_mean(reproduce, coho):
    reproduce(
        "landerhenry1973_table7",
        lambda row: cohort.limit_mean(coho(row.brood), MONTHS)[row.quantity],
    )


def test_table_8_chi_square(reproduce, table):
    counts = table("landerhenry1973_table8_counts").groupby(["brood", "state"])

    def compute(row):
        cells = counts.get_group((row.brood, row.state))[["lower_river", "upper_river"]]
        test = cohort.compare_recoveries(cells)
        return test.statistic if row.quantity == "chi_square" else float(test.p_value < 0.05)

    reproduce("landerhenry1973_table8", compute)


def test_tables_9_and_10_add_up(reproduce, table):
    ports = table("landerhenry1973_table9").groupby(["brood", "port", "section"])["percent"].sum()
    river = table("landerhenry1973_table10").groupby(["brood", "section"])["percent"].sum()

    def compute(row):
        if row.table == 9:
            return ports[row.brood, row.place, row.section]
        return river[row.brood, row.section]

    reproduce("landerhenry1973_table9_10_sums", compute)


def test_appendix_bias_examples(reproduce):
    fishing = (-math.log(0.1) - 0.06 * 12) / 4.5

    def compute(row):
        s1 = 0.1 if row.example == "all" else row.true_s1
        schedule = Schedule((-math.log(s1) / 6, 0.06), (fishing,), (0.035,))
        truth = cohort.forward(1, schedule, MONTHS)
        found = cohort.limit_mean(cohort.expected_cohort(1, schedule, MONTHS), MONTHS)
        name = row.quantity.replace("/N0", "").replace(" lower", "_min").replace(" upper", "_max")
        if row.kind == "percent_bias":  # the paper rounds first
            return 100 * (round(found[name], 3) / round(truth[name] + 1e-12, 3) - 1)
        return (truth if row.kind == "actual" else found)[name]

    reproduce("landerhenry1973_appendix_table1", compute)


def test_figures_in_the_text(reproduce, coho):
    groups = [coho(brood, section) for brood in (1965, 1966) for section in SECTIONS]
    ranges = [cohort.admissible_range(group, MONTHS) for group in groups]
    floor, ceiling = max(one["m_min"] for one in ranges), min(one["m_max"] for one in ranges)

    def compute(row):
        if row.quantity.endswith("at M2=0.03"):
            return cohort.given_mortality(coho(row.brood), MONTHS, 0.03)[row.quantity[:2]]
        if row.quantity == "E1/N0":
            return cohort.admissible_range(coho(row.brood), MONTHS)["m_min"]
        if row.quantity == "limit-mean u":
            return cohort.limit_mean(coho(row.brood), MONTHS)["u"]
        if "caption" in row.quantity:
            with pytest.raises(InputError, match="at least"):
                cohort.given_maturity(groups[0], MONTHS, row.printed)
            return math.ceil(1000 * floor) / 1000
        return 0.781 / 0.169 if "pink" in row.quantity else ceiling

    reproduce("landerhenry1973_text", compute)
