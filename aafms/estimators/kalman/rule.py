"""Interim batch version of the bank."""

import numpy as np

from aafms.season.estimate import Estimate, Interval
from aafms.season.inshore import inshore_run
from aafms.season.outlook import usual_shares
from aafms.timing.densities import skewed_cdf


class _Arrivals:
    def __init__(self, w, mu, root, uncounted, n0):
        self.w, self.mu, self.root, self.uncounted, self.n0 = w, mu, root, uncounted, n0

    def _days(self, draws, rng):
        z = self.mu[rng.choice(len(self.w), draws, p=self.w)]
        z = z + rng.standard_normal(z.shape) @ self.root.T
        return np.maximum(np.exp(z) - 0.012, 1e-9) * self.n0

    def draw(self, draws, rng):
        return self._days(draws, rng) * self.uncounted

    def quantiles(self, days):
        q = np.quantile(self._days(300, np.random.default_rng(0)), [0.5, 0.1, 0.9], axis=0).T
        return np.array([q[d] if d < len(q) else [0, 0, 0] for d in days]).reshape(-1, 3)


class Kalman:
    """The filter bank."""

    def __call__(self, seen, cal):
        n = seen.season.calendar.n_days
        t = np.arange(n)
        if seen.preseason:
            n0, vn = seen.preseason * cal.total_over_preseason.median, cal.total_over_preseason.log_sd**2
        elif cal.total:
            n0, vn = cal.total.median, cal.total.log_sd**2
        else:
            return None
        vn = max(vn - 0.03, 0.02)
        k0, vc = (cal.fish_per_index.median, cal.fish_per_index.log_sd**2) if cal.fish_per_index else (n0 / 1000, 9)
        dens = lambda m, s: np.diff(skewed_cdf(np.arange(n + 1) - 0.5, m, s), axis=-1)
        z = np.linspace(-2.6, 2.6, 15)[:, None]
        m0, s0, lag = cal.timing.mean_day.mean, cal.timing.spread_days.median, cal.lag_days.mean
        m = m0 + z * cal.timing.mean_day.sd
        mu = np.hstack([np.log(dens(m, s0) + 0.012), np.log(dens(m - lag, s0 * 1.25) + 0.04)])
        f, g = dens(m0, s0 * 1.15), dens(m0 - lag, s0 * 1.44)
        a = np.sqrt(np.r_[f / (f + 0.012), g / (g + 0.04)])
        tt, off = np.r_[t, t + lag], np.r_[t * 0, t * 0 + 1]
        d = np.abs(tt[:, None] - tt)
        c = vn + 0.08 * 0.7**d + np.outer(1 - off, 1 - off) * 0.08 * 0.7**d + np.outer(off, off) * (vc + 0.06 * 0.88**d + 0.075 * (d == 0))
        c = np.outer(a, a) * c + 0.004 * np.eye(2 * n)
        run = inshore_run(seen)
        usual = usual_shares(cal, seen.season)
        unc = (usual * run.uncounted_share).sum(0) / usual.sum(0)
        count = np.where(unc < 0.9, np.maximum(run.counted.sum(0), 0) / np.maximum(1 - unc, 0.1), np.nan)
        y = np.r_[np.log(count / n0 + 0.012), np.log(seen.index * k0 / n0 + 0.04)]
        o = np.flatnonzero(np.isfinite(y))
        inv = np.linalg.inv(c[np.ix_(o, o)] + np.diag(np.r_[unc**2, t * 0][o]))
        r = y[o] - mu[:, o]
        ll = -0.5 * z[:, 0] ** 2 - 0.5 * ((r @ inv) * r).sum(1)
        w = np.exp(ll - ll.max())
        w /= w.sum()
        gain = inv @ c[o][:, :n]
        arrivals = _Arrivals(w, mu[:, :n] + r @ gain, np.linalg.cholesky(c[:n, :n] - c[:n][:, o] @ gain + 1e-9 * np.eye(n)), unc, n0)
        rest = arrivals.draw(400, np.random.default_rng(0)).sum(1)
        total = Interval(*(seen.counted + np.quantile(rest, [0.5, 0.1, 0.9])).tolist())
        cc = float(w @ r @ inv @ (a * off * vc)[o])
        day = float(w @ m[:, 0])
        return Estimate(total, Interval.lognormal(k0 * np.exp(-cc), 0.2), Interval(lag, lag - 1, lag + 1), Interval(day, day - 2, day + 2), arrivals)
