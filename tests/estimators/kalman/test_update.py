"""The update, against the exact Gaussian posterior. benchmarks/filter_speed.py adds a library."""

import numpy as np
import pytest

from aafms.estimators.kalman.chance import Chance, spells
from aafms.estimators.kalman.update import kalman_update, quantiles

RNG = np.random.default_rng(1)
MEAN, ROOT = RNG.normal(size=4), RNG.normal(size=(4, 4))
OBSERVE, OBSERVED, ERROR_SD = RNG.normal(size=(3, 4)), RNG.normal(size=3), np.array([0.5, 1, 2])


def linear_case(n_members):
    chance = Chance(0, n_members)
    return MEAN[:, None] + ROOT @ chance.major(4), chance.major(3)


def test_a_linear_gaussian_update_is_the_exact_posterior():
    state, noise = linear_case(2000)
    moved = kalman_update(OBSERVE @ state, OBSERVED, ERROR_SD, noise).moved(state)
    # The information form shares no step with the gain form.
    prior_precision, weighted = np.linalg.inv(ROOT @ ROOT.T), OBSERVE.T / ERROR_SD**2
    covariance = np.linalg.inv(prior_precision + weighted @ OBSERVE)
    mean = covariance @ (prior_precision @ MEAN + weighted @ OBSERVED)
    assert moved.mean(axis=1) == pytest.approx(mean, abs=2e-3)
    assert np.cov(moved) == pytest.approx(covariance, abs=2e-3)


def test_weighted_quantiles_are_those_of_the_weighted_distribution():
    values = np.linspace(-6, 6, 4001)
    weight = np.exp(-0.5 * (values - 1) ** 2)
    points = quantiles(values[None, ::-1], weight[::-1] / weight.sum())
    assert points[0] == pytest.approx([1, 1 - 1.2816, 1 + 1.2816], abs=0.015)


def test_spells_have_the_stated_variance_and_correlation():
    noise = spells(Chance(0, 20_000), (30,), 0.3, 0.7, day_variance=0.01)
    assert np.cov(noise[10], noise[12])[0] == pytest.approx([0.1, 0.09 * 0.7**2], abs=0.005)
