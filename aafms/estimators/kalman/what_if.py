"""What the filter would say without one of its sources, or if the run's timing were known."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.outlook import Outlook
from aafms.estimators.kalman.priors import whole_preseason
from aafms.estimators.kalman.rule import Kalman
from aafms.estimators.kalman.update import quantiles
from aafms.season.estimate import Interval
from aafms.season.observations import Observations

_DAYS_LATE = (-math.inf, -4, -2, 0, 2, 4, math.inf)
_EDGES_DAYS = (-5, -3, -1, 1, 3, 5)
_FEWEST_MEMBERS = 10  # for a total that is more than chance
_UNKNOWN = Interval(math.nan, math.nan, math.nan)


class TimingCase(NamedTuple):
    """The members whose mean date is within a day of `mean_day`."""

    days_late: float
    mean_day: float
    chance: float
    total: Interval


def early_or_late(outlook: Outlook) -> list[TimingCase]:
    """The posterior, sorted by how much later than usual each member's run is."""
    posterior, usual_day = outlook.posterior, outlook.members.curves.prior.mean_day
    case_of = np.digitize(posterior.mean_day - usual_day, _EDGES_DAYS)
    cases = []
    for case, days_late in enumerate(_DAYS_LATE):
        totals, weight = posterior.total[case_of == case], posterior.weight[case_of == case]
        total = _UNKNOWN
        if len(totals) >= _FEWEST_MEMBERS:
            total = Interval(*quantiles(totals[None], weight / weight.sum())[0])
        cases.append(TimingCase(days_late, usual_day + days_late, float(weight.sum()), total))
    return cases


def without_each_source(outlook: Outlook) -> dict[str, Interval]:
    """The total when each source is left out in turn. NaN if nothing else tells the run's size."""
    rule, totals = Kalman(outlook.members.settings), {}
    for source, seen in _without_each(outlook):
        estimate = rule(seen, outlook.calibration)
        totals[source] = estimate.total.at_least(seen.counted) if estimate else _UNKNOWN
    return totals


def _without_each(outlook: Outlook) -> Iterator[tuple[str, Observations]]:
    seen = outlook.seen
    if whole_preseason(seen.season):
        season = replace(seen.season, preseason=None, district_preseason={})
        yield "preseason forecast", replace(seen, season=season)
    if seen.has_index:
        yield "index", replace(seen, stations=(), station_index=seen.station_index[:0])
    if seen.has_counts:
        unknown = np.full_like(seen.catch, np.nan)
        yield (
            "counts",
            replace(
                seen,
                catch=unknown,
                escapement=unknown,
                district_count=unknown,
                district_counted=np.zeros_like(unknown),
                river_escapement={},
                running_sum=unknown[0],
            ),
        )
    for name, values in seen.covariates.items():
        if np.isfinite(values).any():
            others = {other: one for other, one in seen.covariates.items() if other != name}
            yield f"covariate {name}", replace(seen, covariates=others)
