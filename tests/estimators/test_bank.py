"""The bank against the joint Gaussian, worked longhand for each hypothesis."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax
from scipy.stats import multivariate_normal, norm

from aafms.estimators.kalman.bank import Bank, Measurements
from aafms.estimators.kalman.remainder import mixture_quantiles

EVERY = slice(None)


def measurements(model, rng):
    """Single days of both series in any order, and two sums of several days."""
    rows = rng.permutation([*range(8, 20), *range(52, 75)])
    first, last = np.append(rows, [0, 21]), np.append(rows, [7, 24])
    summed = [model.usual_level[a : b + 1].sum() for a, b in zip(first, last, strict=True)]
    value = np.log(summed) + rng.normal(0, 0.3, len(first))
    return Measurements(first, last, value, rng.uniform(0, 0.1, len(first)))


def longhand(model, measured):
    lags, rows, curves = model.level.shape
    design = np.zeros((len(measured.value), rows))
    spans = [slice(a, b + 1) for a, b in zip(measured.first, measured.last, strict=True)]
    for line, span in zip(design, spans, strict=True):
        line[span] = model.usual_level[span] / model.usual_level[span].sum()
    log_weight, means, covariances = model.log_prior.copy(), np.empty(model.level.shape), []
    for lag in range(lags):
        prior = model.covariance[lag]
        joint = design @ prior @ design.T + np.diag(measured.variance)
        gain = prior @ design.T @ np.linalg.inv(joint)
        covariances.append(prior - gain @ design @ prior)
        density = multivariate_normal(cov=joint)
        for curve in range(curves):
            level = model.level[lag, :, curve]
            surprise = measured.value - np.log([level[span].sum() for span in spans])
            log_weight[lag, curve] += density.logpdf(surprise)
            means[lag, :, curve] = np.log(level) + gain @ surprise
    return softmax(log_weight), means, np.array(covariances)


def assert_exact(posterior, measured):
    weight, mean, covariance = longhand(posterior.model, measured)
    assert_allclose(posterior.weight, weight, rtol=0, atol=1e-8)
    assert_allclose(posterior.mean(EVERY, EVERY), mean, rtol=0, atol=1e-8)
    assert_allclose(posterior.covariance(EVERY), covariance, rtol=0, atol=1e-8)


def test_taking_one_measurement_at_a_time_gives_the_joint_gaussian(model):
    measured, bank = measurements(model, np.random.default_rng(1)), Bank(model)
    for count in range(len(measured.value) + 1):
        posterior = bank.update(Measurements(*(part[:count] for part in measured)))
    assert_exact(posterior, measured)


def test_revised_and_withdrawn_measurements_leave_no_trace(model):
    measured, bank = measurements(model, np.random.default_rng(2)), Bank(model)
    bank.update(measured)
    revised = Measurements(*(np.delete(part, 20) for part in measured))
    revised.value[3] += 1
    revised.variance[15] = 0
    assert_exact(bank.update(revised), revised)


def test_a_mixtures_quantiles_hold_their_shares():
    weight, mean, sd = np.array([0.6, 0.4]), np.array([0.0, 1.5]), np.array([0.5, 0.8])
    points = mixture_quantiles(weight, mean, sd**2)
    assert norm.cdf(points[:, None], mean, sd) @ weight == pytest.approx([0.5, 0.1, 0.9], abs=0.01)
