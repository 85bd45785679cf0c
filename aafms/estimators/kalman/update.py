"""The ensemble Kalman update, with perturbed observations (Burgers and others 1998).

Each member is a season that could be this one. It predicts the sums that were observed, and holds
the figures that are wanted. Across the members the two vary together, and the gain is the
regression of the one on the other. Every member then moves by the gain times its own surprise:

    gain      = cov(wanted, predicted) (cov(predicted) + R)^-1
    wanted_m += gain (observed + noise_m - predicted_m)

If everything is linear and Gaussian, the moved members are draws from the exact posterior. Real
seasons come close to that in logs.
"""

from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats, Places

# Each point of an interval is the mean of a narrow band of members, which chance moves less.
_BANDS = np.array([[0.5], [0.1], [0.9]]) + np.outer([0.1, 0.03, 0.03], np.linspace(-1, 1, 15))


class Update(NamedTuple):
    """One evening's update, ready to move any figure that the members hold."""

    anomaly: Floats
    """(sum, member): each prediction less the mean, over the number of members."""
    pull: Floats
    """(sum, member): each member's surprise, divided by the covariance of surprises."""
    misfit: float
    """The mean surprise's squared Mahalanobis length. One for each sum is as expected."""

    def moved(self, wanted: Floats, members: Places | slice = slice(None)) -> Floats:
        """(figure, member): the posterior of `wanted`, for those members."""
        covariance = wanted @ self.anomaly.T.astype(wanted.dtype, copy=False)
        moved: Floats = covariance @ self.pull[:, members]
        moved += wanted[:, members]
        return moved


def kalman_update(predicted: Floats, observed: Floats, error_sd: Floats, noise: Floats) -> Update:
    """`predicted` and `noise`, a standard normal, are (sum, member). R is `error_sd` squared."""
    mean = predicted.mean(axis=1)
    centred = predicted - mean[:, None]
    anomaly = centred / (predicted.shape[1] - 1)
    precision = np.linalg.inv(anomaly @ centred.T + np.diag(error_sd**2))
    surprise = observed - mean
    pull = precision @ (surprise[:, None] + error_sd[:, None] * noise - centred)
    return Update(anomaly, pull, float(surprise @ precision @ surprise))


def ranked(values: Floats, weight: Floats, levels: Floats) -> Places:
    """The members that stand at those `levels`, from 0 to 1, when ranked by `values`."""
    order = values.argsort()
    return order[weight[order].cumsum()[:-1].searchsorted(levels)]


def quantiles(values: Floats, weight: Floats) -> Floats:
    """(figure, 3): the median, 10% and 90% points of weighted members."""
    bands = np.reshape([one[ranked(one, weight, _BANDS)] for one in values], (-1, *_BANDS.shape))
    points: Floats = bands.mean(axis=2)
    return points
