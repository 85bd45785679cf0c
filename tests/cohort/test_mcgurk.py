"""McGurk (1996), and the generator built on his curve."""

import functools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from aafms import cohort
from aafms.cohort import SOCKEYE, Growth, LifeHistory, SurvivalCurve
from aafms.errors import AafmsWarning, InputError

ONE_YEAR = LifeHistory(1, 6, (600, 2300, 3100), (0.02, 0.55, 1))
TWO_YEARS = LifeHistory(2, 10.6, (650, 2400, 3200), (0.03, 0.6, 1))


@pytest.fixture(scope="module")
def fit(table):
    @functools.cache
    def fitted(data_set, percent=0, beta=None):
        rows = table("mcgurk1996_table1")
        rows = rows[rows["species"] == "sockeye"] if data_set == "sockeye" else rows
        adult_g = rows["adult_weight_g"] * (1 + percent / 100)
        return cohort.fit_survival(
            rows["smolt_weight_g"],
            adult_g,
            rows["mean_ln_survival"],
            rows["n_brood_years"],
            beta=beta,
        )

    return fitted


def test_table_2_refits(reproduce, fit):
    def compute(row):
        found = fit(row.data_set, row.percent_change_adult_weight)
        name, _, end = row.quantity.partition("_")
        pair = {"lower95": found.low, "upper95": found.high}.get(end)
        return pair[name == "beta"] if pair else getattr(found.curve, name)

    reproduce("mcgurk1996_table2", compute)


def test_figures_in_the_text(reproduce, table, fit):
    stocks = table("mcgurk1996_table1")

    def figures(data_set):
        found = fit(data_set)
        text = {"weighted r2": found.r2, "weighted r2 adjusted": found.adjusted_r2}
        text |= {f"x at b={b}": b - found.curve.beta for b in (0.33, 0.37, 0.41)}
        for name, error in zip(("alpha", "beta"), found.standard_errors, strict=True):
            value, sd = getattr(found.curve, name), error * math.sqrt(found.residuals.size)
            text |= {
                name: value,
                f"SD of {name}": sd,
                f"CV percent of {name}": 100 * sd / abs(value),
            }
            for percent in (-25, 25):
                change = (getattr(fit(data_set, percent).curve, name) - value) / abs(value)
                text[f"percent change of {name} at adult weight {percent:+}%"] = 100 * change
        return text

    pooled = fit("combined")
    species = stocks["species"].to_numpy()
    anova = stats.f_oneway(*(pooled.residuals[species == one] for one in set(species)))
    shifts = [abs(fit("combined", percent).curve.beta - pooled.curve.beta) for percent in (-25, 25)]
    text = {name: figures(name) for name in ("sockeye", "combined")}
    text["combined"] |= {
        "residual ANOVA F(4,47)": anova.statistic,
        "residual ANOVA P": anova.pvalue,
        "largest change of beta for adult weight +-25%": max(shifts),
        "rows": pooled.residuals.size,
        "brood years": stocks["n_brood_years"].sum(),
        "distinct nursery system names": stocks["nursery_system"].nunique(),
    }
    reproduce("mcgurk1996_text", lambda row: text[row.data_set][row.quantity])


def test_the_shipped_curves_are_the_fits(fit):
    for shipped, data_set in [(SOCKEYE, "sockeye"), (cohort.FIVE_SPECIES, "combined")]:
        found = fit(data_set).curve
        assert (shipped.alpha, shipped.beta) == pytest.approx((found.alpha, found.beta), abs=5e-4)
        assert shipped.smolt_range_g == found.smolt_range_g
        assert shipped.adult_range_g == found.adult_range_g


def test_alpha_must_be_refitted_when_beta_is_dropped(fit):
    assert SurvivalCurve(0.528, 0).survival(6, 2500) == pytest.approx(0.041, abs=5e-4)
    assert fit("combined").curve.survival(6, 2500) == pytest.approx(0.084, abs=5e-4)
    assert fit("combined", beta=0).curve.alpha == pytest.approx(0.419, abs=5e-4)


@pytest.mark.parametrize("beta", [-0.05, 0, 1e-14, 0.12])
def test_survival_is_mortality_integrated_along_the_growth_curve(beta):
    curve, growth = SurvivalCurve(0.3, beta), Growth.between(6, 2500, days=790)
    assert growth.weight_g(6, 790) == pytest.approx(2500)
    lost, _ = integrate.quad(
        lambda t: curve.mortality_per_day(growth.weight_g(6, t), growth), 0, 790
    )
    assert curve.survival(6, 2500) == pytest.approx(math.exp(-lost))
    assert curve.mean_mortality_per_day(6, 2500, 790) == pytest.approx(lost / 790)


def test_weights_outside_the_fit_draw_a_warning():
    with pytest.warns(AafmsWarning, match="smolt weight of 0.3 g is outside the 2.96 to 44.48"):
        SOCKEYE.warn_outside_fit(0.3, 2500)


def test_synthetic_sockeye_example(table):
    expected = table("derived_synthetic_sockeye")
    returns = cohort.brood_returns(1e6, ONE_YEAR)
    assert returns == pytest.approx(expected["returns"].to_numpy(), rel=1e-6)
    unfished = cohort.Cohort(1e6, returns, (0, 0))
    found = cohort.given_maturity(unfished, cohort.Months(14, 6, 6), (0.02, 0.55))
    assert [found[f"M{age}"] for age in (1, 2, 3)] == pytest.approx(expected["monthly_M"], rel=1e-6)
    runs = cohort.generate_runs([1e6] * 3, [ONE_YEAR])
    assert runs.mean_weight_kg == pytest.approx([2.539], abs=5e-4)


def test_each_age_returns_in_its_own_year_and_only_complete_years_are_kept():
    smolts = np.zeros((2, 7))
    smolts[:, 3] = 1e6  # the brood of 2003 alone
    runs = cohort.generate_runs(smolts, [ONE_YEAR, TWO_YEARS], first_brood_year=2000)
    assert runs.years.tolist() == [2006, 2007, 2008, 2009]
    returned = dict(zip(runs.ages, runs.years[runs.fish.argmax(axis=0)].tolist(), strict=True))
    assert returned == {
        "1.1": 2006,
        "1.2": 2007,
        "1.3": 2008,
        "2.1": 2007,
        "2.2": 2008,
        "2.3": 2009,
    }
    by_brood = [cohort.brood_returns(1e6, history).sum() for history in (ONE_YEAR, TWO_YEARS)]
    assert runs.total.sum() == pytest.approx(sum(by_brood))


def test_random_broods_centre_on_the_curve_and_never_outnumber_their_smolts():
    rng, smolts = np.random.default_rng(1), np.full(4000, 1e5)
    expected = cohort.brood_returns(1e5, ONE_YEAR)
    whole = cohort.brood_returns(smolts, ONE_YEAR, whole_fish=True, rng=rng)
    assert not (whole % 1).any()
    assert whole.mean(axis=0) == pytest.approx(expected, rel=0.005)
    scatter = np.log(cohort.brood_returns(smolts, ONE_YEAR, log_sd=0.5, rng=rng) / expected)
    assert (np.median(scatter), scatter.std()) == pytest.approx((0, 0.5), abs=0.03)
    wild = cohort.brood_returns(smolts, ONE_YEAR, log_sd=3, whole_fish=True, rng=rng)
    assert wild.sum(axis=1).max() < 1e5


@pytest.mark.parametrize(
    ("call", "bound"),
    [
        (lambda: SOCKEYE.survival(6, 5), "at least the earlier one, 6 g"),
        (lambda: SOCKEYE.survival([6, math.nan], 2500), "finite"),
        (lambda: SurvivalCurve(-0.1, 0), "alpha must be at least 0"),
        (lambda: Growth.between(6, 2500, 0), "days must be above 0"),
        (lambda: cohort.fit_survival([5, 6], 2500, [-2, -3]), "at least 3 stocks"),
        (lambda: cohort.fit_survival([5, 6, 7], 2500, [-2, -3, 0.1]), "at most 0"),
        (
            lambda: cohort.fit_survival([5, 6, 7], 2500, [-2, -3, -1], 0),
            "brood years must be above",
        ),
        (lambda: cohort.fit_survival(6, 2500, [-2, -3, -1]), "singular"),
        (lambda: LifeHistory(1, 6, (600, 2300), (0.1, 0.9)), "last maturity must be 1"),
        (lambda: cohort.brood_returns(1e6, ONE_YEAR, log_sd=0.5), "need rng"),
        (lambda: cohort.generate_runs([1e6] * 2, [ONE_YEAR]), "at least 3 brood years"),
    ],
)
def test_refusals_name_the_bound(call, bound):
    with pytest.raises(InputError, match=bound):
        call()
