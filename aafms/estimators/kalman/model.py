"""The model that the bank filters: its hypotheses, their curves, and the noise about them.

A season is one vector of rows, first a count row for each day and then an index row for each:

    log(count[t] / N0      + floor) = log(f[t] + floor) + a[t] (n + pulse[t] + inshore[t])
    log(index[t] K0 / N0   + floor) = log(g[t] + floor) + b[t] (e (n + pulse[t + lag]) + c + drift[t])

The first term on the right depends on the hypothesis. The second is Gaussian and depends only on
the lag, which is what lets all the filters of one lag share a covariance and a gain.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from aafms.estimators.kalman.priors import Prior
from aafms.estimators.passage import offshore_shares
from aafms.season.arrays import Floats
from aafms.timing.densities import skewed_cdf

COUNT_ROUGHNESS = 0.025
INDEX_ROUGHNESS = 0.07

P = dict(fl=0.084, gl=0.28, vp=0.08, rp=0.7, vi=0.08, ri=0.7, vd=0.06, rd=0.88, ve=0.075, v0=0.004, early=0.3,
         minfl=1.25, df=0, nodes=1, tail=0.1, d=2.0, vcx=1.0, vnmin=0.01, ssdx=1.0, noise=0.0, vnx=1.0, ve1=0.05, pend=1.0, beta=1.0, lagadd=0, widex=1.0, corr=0.0, lsdx=1.0, vw=0.0, jen=1.0, vn=0, proj=0, jn=0.0, vt=0.0, rt=0.8, te=0.0, ml=0.0, vs=0.0, ls=8.0, vo=0.0, ts=1.0, rw=0, emp=0, al=0, clip=3, tp=0, tpi=0, key=0)
TPL = {}


@dataclass(frozen=True)
class Model:
    """Hypotheses are (lag, curve); a curve is a mean day, a spread and a size."""

    n_days: int
    lag_days: Floats
    """(lag,)."""
    mean_day: Floats
    """(curve,)."""
    log_prior: Floats
    """(lag, curve)."""
    level: Floats
    """(lag, row, curve): each row's expected share of the prior run, plus the floor."""
    log_level: Floats
    usual_level: Floats
    """(row,): the same for the prior curve."""
    floor: Floats
    """(row,)."""
    loading: Floats
    """(row,): a and b."""
    covariance: Floats
    """(lag, row, row)."""


def _log_weight(z):
    return -0.5 * z**2 if not P["df"] else -(P["df"] + 1) / 2 * np.log1p(z**2 / P["df"])


@lru_cache(maxsize=4)
def build_model(prior: Prior) -> Model:
    """The model for a season's priors."""
    n = prior.n_days
    day = np.arange(n)
    m0, s0, widening = prior.mean_day.mean, prior.spread_days.median, prior.index_widening * P["widex"]
    beta = prior.settings.index_exponent ** P["beta"]
    msd = prior.mean_day.sd * P["minfl"]
    reach = 2.8 if not P["df"] else 3.6
    count = int(np.clip(math.ceil(2 * reach * msd / (0.2 * s0)), 9, 31)) | 1
    sizes = np.array([-1.0, 0, 1]) if P["nodes"] == 3 else np.zeros(1)
    zm, zs, zn = (a.ravel() for a in np.meshgrid(np.linspace(-reach, reach, count), np.linspace(-2.4, 2.4, 5), sizes, indexing="ij"))
    mean_day = m0 + zm * msd
    spread = s0 * np.exp(zs * prior.spread_days.log_sd * P["ssdx"])
    log_size = zn * P["d"] * prior.total_log_sd + P["corr"] * zm * prior.total_log_sd
    log_curve = _log_weight(zm) + _log_weight(zs) + np.log(np.where(zn, P["tail"] / 2, 1 - P["tail"]))
    if prior.lag_days is None:
        lags, log_lag, lag0 = np.zeros(1), np.zeros(1), 0.0
    else:
        z = np.arange(-3.0, 4.0)
        lag0 = prior.lag_days.mean + P["lagadd"]
        lags = lag0 + z * prior.lag_days.sd * P["lsdx"] * 0.9
        lags, log_lag = lags[lags >= 0], _log_weight(0.9 * z)[lags >= 0]
    edges = np.arange(n + 1)[:, None] - 0.5

    def inshore(mean, spread):
        return np.diff(skewed_cdf(edges[1:-1], mean, spread), axis=0, prepend=0, append=1)

    def offshore(mean, spread):
        if prior.lag_days is None:
            return inshore(mean, spread)
        return offshore_shares(n, np.atleast_1d(mean), spread * widening)

    floor = np.repeat([P["fl"] / s0, P["gl"] / s0], n)
    f = inshore(mean_day, spread) * np.exp(log_size)
    level = np.array([np.vstack([f, offshore(mean_day - lag, spread) * np.exp(beta * log_size)]) for lag in lags]) + floor[:, None]
    wide = math.hypot(s0, prior.mean_day.sd * 1.25)
    usual = np.vstack([inshore(m0, wide), offshore(m0 - lag0, wide)])[:, 0]
    loading = np.sqrt(usual / (usual + floor))

    apart = np.abs(day[:, None] - day)
    cn, ino = prior.settings.count_noise ** P["noise"], prior.settings.index_noise ** P["noise"]
    holding = np.exp(-P["early"] * np.clip((day - m0) / s0, -2, 2))
    own = cn * np.outer(holding, holding) * (P["vi"] * P["ri"] ** apart + P["vw"] * np.eye(n))
    f0 = usual[:n]
    warp = np.zeros((n, n))
    held = (f0[:-1] + f0[1:]) / 2 * np.exp(-P["te"] * np.clip((day[:-1] - m0) / s0, -2, 2))
    warp[day[:-1], day[:-1]] = -held
    warp[day[1:], day[:-1]] = held
    warp /= ((usual + floor) * loading)[:n, None]
    kern = (1 + apart * -np.log(P["rt"])) * P["rt"] ** apart if P["ts"] else P["rt"] ** apart
    own = own + P["vt"] * warp @ kern @ warp.T
    vp = P["vp"] * cn
    w = (usual + floor)[:n] * loading[:n]
    carried = w @ (own + vp * P["rp"] ** apart) @ w
    total_var = prior.total_log_sd**2 * (1 - (P["tail"] * P["d"] ** 2 if P["nodes"] == 3 else 0) - P["corr"] ** 2)
    vn = max((total_var - carried) / w.sum() ** 2, P["vnmin"]) * P["vnx"]
    vn = P["vn"] or vn
    shared = vn + vp * P["rp"] ** apart
    net = prior.catchability_log_sd**2 * P["vcx"] + P["vd"] * P["rd"] ** apart + ino * P["ve"] * np.eye(n)
    covariance = []
    for lag in lags:
        cross = beta * (vn + vp * P["rp"] ** np.abs(day[:, None] - day - lag))
        covariance.append(np.block([[shared + own, cross], [cross.T, beta**2 * shared + net]]))
    covariance = np.array(covariance) * np.outer(loading, loading) + P["v0"] * np.eye(2 * n)
    if P["proj"]:
        wt = np.r_[(usual + floor)[:n], np.zeros(n)]
        load = np.r_[loading[:n], beta * loading[n:]]
        load = load / (wt @ load)
        rest = covariance - vn * np.outer(load, load) * w.sum() ** 2
        T = np.eye(2 * n) - np.outer(load, wt)
        covariance = T @ rest @ T.T + total_var * P["vnx"] * np.outer(load, load)
    var = np.diagonal(covariance[0]) - (1 - P["jn"]) * (total_var * P["vnx"] / w.sum() ** 2 if P["proj"] else vn) * np.r_[loading[:n], beta * loading[n:]] ** 2
    var[n:] -= prior.catchability_log_sd**2 * P["vcx"] * loading[n:] ** 2
    level = level * np.exp(-P["jen"] * var / 2)[:, None]
    if P["tp"] or P["tpi"]:
        zg, rz, rc, ri = TPL["now"]
        if P["tp"] == 1: level[:, :n] *= np.exp(np.interp((day[:, None] - mean_day) / spread, zg, rz))
        if P["tp"] == 2: level[:, :n] *= np.exp(rc)[:, None]
        if P["tpi"]: level[:, n:] *= np.exp(ri)[:, None]
    log_prior = log_lag[:, None] + log_curve
    if P["ml"] and len(lags) > 1:
        zl = (lags - lag0)[:, None] / (prior.lag_days.sd * P["lsdx"])
        log_prior = log_curve + _log_weight((zl - P["ml"] * zm) / math.sqrt(1 - P["ml"] ** 2))
    return Model(n, lags, mean_day, log_prior - np.log(np.exp(log_prior).sum()), level, np.log(level), usual + floor, floor, loading, covariance)
