"""Lander (1973)."""

from dataclasses import replace

import pytest

from aafms import cohort
from aafms.cohort import Months, Schedule

MONTHS = Months(7, 7, 5)
ESTIMATORS = {
    "ricker": "ricker",
    "fredin": "fredin",
    "limit_mean": "limit-mean without catch",
    "limit_mean_published": "limit-mean published",
}


def schedule(fishing):
    return Schedule((0.4, 0.06), (fishing,), (0.1,))


def study(scenario, model):
    rows = cohort.bias_study(schedule(0 if scenario == "no_fishery" else 0.3), MONTHS)
    return rows[rows["estimator"] == ESTIMATORS[model]].set_index("quantity")


def test_table_1_forward_model(reproduce):
    def compute(row):
        return cohort.forward(1, schedule(row.F), MONTHS)[row.quantity.removesuffix("/N0")]

    reproduce("lander1973_table1", compute)


def test_table_2_bias_study(reproduce):
    def compute(row):
        if row.model == "truth":
            return study(row.scenario, "limit_mean_published").loc[row.quantity, "truth"]
        return study(row.scenario, row.model).loc[row.quantity, row.kind]

    reproduce("lander1973_table2", compute)


def test_figures_in_the_text(reproduce):
    def compute(row):
        if row.quantity.startswith("fished/unfished"):
            fished, unfished = (cohort.forward(1, schedule(rate), MONTHS) for rate in (0.3, 0))
            return fished["E2"] / unfished["E2"]
        if row.quantity.startswith("limit-mean M2"):
            return study("no_fishery", "limit_mean").loc["M2", "estimate"]
        end, *_, scenario, model = row.quantity.split()
        bias = study(scenario, model)["relative_bias"][["s1s2", "s1", "s2", "m", "N1/N0", "Nr/N0"]]
        return bias.min() if end == "lowest" else bias.max()

    reproduce("lander1973_text", compute)


def test_ricker_and_fredin_rates_and_rickers_bias():
    fished = replace(cohort.expected_cohort(1, schedule(0.3), MONTHS), catches=None)
    assert cohort.ricker(fished, MONTHS)["Z_life"] == pytest.approx(0.232672, abs=1e-6)
    assert cohort.fredin(fished, MONTHS)["Z_life"] == pytest.approx(0.26763, abs=1e-5)
    expected = {"ZT": -0.031539, "M1": -0.167328, "Z2": 0.047672}
    assert cohort.ricker_bias(fished, MONTHS, 0.1) == pytest.approx(expected, abs=1e-6)


def test_both_variants_of_the_limit_mean(table, coho):
    data = {
        "coho_1965": (coho(1965), Months(6, 7.5, 4.5)),
        "coho_1966": (coho(1966), Months(6, 7.5, 4.5)),
        "lander1973_fished": (cohort.expected_cohort(1, schedule(0.3), MONTHS), MONTHS),
    }
    for name, quantity, *expected in table("derived_limit_mean_variants").to_numpy():
        found = [
            cohort.limit_mean(*data[name], variant=variant)[quantity]
            for variant in ("published", "consistent")
        ]
        assert found == pytest.approx(expected, rel=1e-5)


def test_a_true_zero_has_no_relative_bias():
    rows = study("no_fishery", "limit_mean")
    assert rows.index[rows["relative_bias"].isna()].tolist() == ["F", "u"]
