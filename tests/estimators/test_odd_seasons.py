"""No record, however thin or strange, may break a calibration or a rule."""

import datetime as dt

import numpy as np
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.estimators.kalman.lending import with_ensemble
from aafms.estimators.registry import RULES, find_rule
from aafms.season.estimate import as_estimate
from aafms.season.fishery import District, Fishery
from aafms.season.observations import PastSeason
from aafms.season.reports import CountReport, IndexReport, RunningSumReport


def odd_series(rng, n_days):
    day = np.arange(n_days)
    bell = np.exp(-(((day - rng.uniform(0, n_days)) / rng.uniform(0.5, n_days)) ** 2))
    shape = [bell, bell, bell * rng.lognormal(0, 2, n_days), 0 * day, 0 * day + 1, day == 1]
    values = np.round(shape[rng.integers(6)] * 10 ** rng.uniform(0, 7))
    reported = rng.random(n_days) < rng.choice([0, 0.1, 0.8, 1, 1])
    return zip(day[reported].tolist(), values[reported].tolist(), strict=True)


def odd_reports(rng, n_days, districts):
    reports = [
        IndexReport(day, index, station, rng.uniform(1, 4))
        for station in ("2", "4", "x")[: rng.integers(4)]
        for day, index in odd_series(rng, n_days)
    ]
    summed = rng.random() < 0.2
    for name in districts:
        so_far = 0
        for day, fish in odd_series(rng, n_days):
            so_far += fish
            escapement = [fish, fish, fish, -fish / 10, None][rng.integers(5)]
            daily = CountReport(day, name, "", fish, escapement)
            reports.append(RunningSumReport(day, so_far, name) if summed else daily)
    return reports


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    seed=st.integers(0, 10**6),
    n_days=st.sampled_from([1, 2, 6, 25, 70]),
    n_districts=st.integers(0, 2),
    n_past=st.sampled_from([0, 1, 2, 7]),
)
@example(seed=513915, n_days=25, n_districts=2, n_past=1)  # the index's curve precedes the season
def test_every_rule_gives_a_sound_answer_or_none(observe, seed, n_days, n_districts, n_past):
    rng = np.random.default_rng(seed)
    last = dt.date(2001, 6, 1) + dt.timedelta(n_days - 1)
    districts = {name: District(tower_lag_days=rng.integers(5)) for name in "AB"[:n_districts]}
    fishery = Fishery(season=("06-01", f"{last:%m-%d}"), districts=districts, gear_changes=(1999,))

    def size():
        return 10 ** rng.uniform(1, 8) if rng.random() < 0.7 else None

    def season(year, today):
        reports = odd_reports(rng, n_days, districts or ["all"])
        return observe(reports=reports, today=today, fishery=fishery, year=year, preseason=size())

    past = [PastSeason(season(year, n_days - 1), size()) for year in range(2001 - n_past, 2001)]
    calibration = calibrate_seasons(past, fishery)
    seen = season(2001, int(rng.integers(n_days + 2)))
    for name in RULES:
        rule = with_ensemble(find_rule(name).for_season())
        estimate = as_estimate(rule(seen, calibration), seen.counted)
        if estimate is not None:
            parts = estimate.ensemble.district_totals().values()
            assert np.isclose(sum(part.median for part in parts), estimate.total.median)
            assert np.isfinite(estimate.ensemble.arrivals(10)).all()
