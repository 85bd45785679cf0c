"""What must hold for any cohort."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aafms import cohort
from aafms.cohort import Cohort, Months, Schedule
from aafms.errors import AafmsWarning, InputError

COHO = Cohort(2293531, (7630, 20405), (84645,))
COHO_MONTHS = Months(6, 7.5, 4.5)

rates = st.floats(0.005, 0.4)
any_months = st.builds(Months, st.floats(1, 20), st.just(0) | st.floats(0.1, 8), st.floats(1, 8))


@st.composite
def schedules(draw, most_ages=5):
    years = draw(st.integers(1, most_ages - 1))
    late, fished, maturities = (
        draw(st.lists(values, min_size=years, max_size=years))
        for values in (st.just(0.0) | rates, st.just(0.0) | rates, st.floats(0.01, 0.95))
    )
    return Schedule([draw(rates), *late], fished, maturities)


def assert_recovers(found, truth):
    shared = {name: value for name, value in found.quantities.items() if name in truth}
    assert len(shared) >= 8
    assert shared == pytest.approx({name: truth[name] for name in shared}, rel=1e-7, abs=1e-9)


@given(schedules(), any_months)
def test_fish_are_conserved(schedule, months):
    deaths = cohort.forward(1e6, schedule, months)["deaths"]
    assert sum(cohort.expected_cohort(1e6, schedule, months).recoveries) + deaths == pytest.approx(
        1e6
    )


@given(schedules(), any_months)
def test_either_true_assumption_inverts_the_forward_model(schedule, months):
    truth, seen = (run(1e6, schedule, months) for run in (cohort.forward, cohort.expected_cohort))
    assert_recovers(cohort.given_maturity(seen, months, schedule.maturities), truth)
    assert_recovers(cohort.given_mortality(seen, months, schedule.natural[1:]), truth)
    limits = cohort.admissible_range(seen, months).quantities
    for name in [name.removesuffix("_min") for name in limits if name.endswith("_min")]:
        assert limits[f"{name}_min"] - 1e-9 <= truth[name] <= limits[f"{name}_max"] + 1e-9


@given(schedules(), any_months)
def test_one_rate_for_life_is_recovered(schedule, months):
    schedule = replace(schedule, natural=[schedule.natural[0]] * len(schedule.natural))
    unfished = replace(schedule, fishing=[0] * len(schedule.fishing))
    for estimator, true in [(cohort.equal_mortality, schedule), (cohort.fredin, unfished)]:
        found = estimator(cohort.expected_cohort(1e6, true, months), months)
        assert_recovers(found, cohort.forward(1e6, true, months))


@given(rates, st.floats(0.01, 0.9))
def test_ricker_and_limit_mean_are_exact_where_their_assumptions_are(rate, maturity):
    months = Months(12, 6, 6)
    for estimator, share in [
        (cohort.ricker, 0),
        (partial(cohort.limit_mean, max_s2=math.exp(-12 * rate)), maturity),
    ]:
        model = 1e6, Schedule((rate, rate), (0,), (share,)), months
        assert_recovers(estimator(cohort.expected_cohort(*model), months), cohort.forward(*model))


@given(schedules(most_ages=2), any_months)
def test_errors_in_survival_and_maturity_have_landers_signs(schedule, months):
    rows = cohort.bias_study(schedule, months)
    for _, errors in rows.set_index("quantity").groupby("estimator")["relative_bias"]:
        if abs(errors["s2"]) > 1e-6:
            signs = np.sign(errors[["s1s2", "s2", "m", "s1", "N1/N0"]] * errors["s2"])
            assert signs.tolist() == [1, 1, 1, -1, -1]


def test_random_recoveries_have_the_multinomials_mean_and_variance():
    model = 10_000, Schedule((0.2, 0.05, 0.03), (0.1, 0.2), (0.1, 0.5)), Months(7, 7, 5)
    drawn = np.hstack(cohort.draw_recoveries(*model, 20_000, np.random.default_rng(1)))
    expected = np.array(cohort.expected_cohort(*model).recoveries)
    assert drawn.mean(axis=0) == pytest.approx(expected, rel=0.005)
    assert drawn.var(axis=0) == pytest.approx(expected * (1 - expected / 10_000), rel=0.05)


def test_the_bootstrap_agrees_with_the_binomial_error_of_the_jacks():
    estimator = partial(cohort.given_maturity, months=COHO_MONTHS, maturity=0.04)
    ends = cohort.bootstrap(COHO, estimator, np.random.default_rng(1), draws=1500)
    standard_error = math.sqrt(1 / 7630 - 1 / 2293531) / 6  # of M1 = -ln(e1 / m) / t1
    assert ends.high["M1"] - ends.low["M1"] == pytest.approx(2 * 1.96 * standard_error, rel=0.08)
    assert ends.low["M1"] < estimator(COHO)["M1"] < ends.high["M1"]


def test_the_bootstrap_owns_up_to_draws_that_broke_a_bound():
    estimator = partial(cohort.given_maturity, months=COHO_MONTHS, maturity=0.0677)
    with pytest.warns(AafmsWarning, match="of 200 bootstrap draws broke a bound"):
        ends = cohort.bootstrap(COHO, estimator, np.random.default_rng(1), draws=200)
    assert 70 < ends.refused_draws < 130


def test_an_unknown_catch_leaves_fishing_absent_rather_than_zero():
    found = cohort.given_maturity(replace(COHO, catches=None), COHO_MONTHS, 0.04)
    assert not {"F", "M2", "u"} & found.quantities.keys()
    assert found["s2"] == pytest.approx(cohort.late_survival(7630, 20405, 0.04))


sizes = st.sampled_from([0, 1e-300, 1e-50, 1e-9, 0.3, 1, 1 - 1e-16, 7, 1e9, 1e49, 1e300])


@settings(max_examples=300)
@given(st.lists(sizes | st.floats(0, 30), min_size=8, max_size=8), st.sampled_from([100, 1e50]))
def test_any_input_gives_finite_figures_or_a_refusal(numbers, smolts):
    jacks, catch, adults, *months, assumed, ceiling = numbers
    for estimator in [
        cohort.ricker,
        cohort.fredin,
        cohort.cleaver,
        cohort.limit_mean,
        cohort.equal_mortality,
        cohort.admissible_range,
        partial(cohort.limit_mean, max_s2=ceiling),
        partial(cohort.given_maturity, maturity=assumed),
        partial(cohort.given_mortality, mortality=assumed),
        partial(cohort.given_mortality, mortality=assumed, mid_season=True),
    ]:
        try:
            found = estimator(Cohort(smolts, (jacks, adults), (catch,)), Months(*months))
        except InputError:
            continue
        assert all(0 <= value < math.inf for value in found.quantities.values()), found


@pytest.mark.parametrize(
    ("call", "bound"),
    [
        (lambda: Cohort(100, (10, 50), (40,)), "fewer than the 100 smolts, not 100"),
        (lambda: Cohort(100, (-1, 50)), "jacks must be at least 0, not -1"),
        (lambda: Cohort(100, (1, 5), (math.nan,)), "catch must be a finite number"),
        (lambda: Cohort(0, (1, 5)), "smolts must be above 0"),
        (lambda: Cohort(100, (1, 5, 3), (4,)), "2, not 1"),
        (lambda: Months(6, 7.5, 1e-40), r"\(t3\) must be at least 0.001"),
        (lambda: Schedule((0.4, -0.1), (0,), (0.1,)), "M2 must be at least 0"),
        (lambda: cohort.given_maturity(COHO, COHO_MONTHS, 0.0678), "ceiling of 0.06771388"),
        (lambda: cohort.given_maturity(COHO, COHO_MONTHS, 0.0033), "at least 0.003326748"),
        (lambda: cohort.given_mortality(COHO, COHO_MONTHS, 0.32), "at most 0.3100701"),
        (lambda: cohort.given_mortality(COHO, COHO_MONTHS, -0.01), "at least 0"),
        (
            lambda: cohort.limit_mean(Cohort(100, (1, 2), (60,)), COHO_MONTHS),
            "M2 would be negative",
        ),
        (
            lambda: cohort.limit_mean(Cohort(100, (0, 2), (6,)), COHO_MONTHS),
            "jacks must be above 0",
        ),
        (lambda: cohort.limit_mean(Cohort(100, (1, 9)), COHO_MONTHS, max_s2=0.2), "from 0.305"),
        (lambda: cohort.limit_mean(Cohort(1000, (300, 1), (100,)), COHO_MONTHS), "s1 <= 1"),
        (lambda: cohort.fredin(Cohort(100, (1, 0)), COHO_MONTHS), "adults must be above 0"),
        (lambda: cohort.cleaver(Cohort(100, (1, 2)), COHO_MONTHS), "needs the offshore catch"),
        (lambda: cohort.compare_recoveries([[0, 0], [3, 4]]), "more than 0"),
    ],
)
def test_an_inadmissible_input_is_refused_with_its_bound(call, bound):
    with pytest.raises(InputError, match=bound):
        call()
