"""The latest days beside what was expected of them, and how many days were missed."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from aafms.estimators.kalman.outlook import Outlook
from aafms.estimators.transect import transect_index
from aafms.season.arrays import Floats
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations
from aafms.studies.recorded.arrival_tables import WEEK
from aafms.studies.recorded.season_run import SeasonRun

_FIGURES = ["expected", "expected_p10", "expected_p90", "came"]
_UNKNOWN = np.full(3, np.nan)


def recent_days(run: SeasonRun, rule: str) -> pd.DataFrame:
    """The last week of each series that has been reported."""
    rows = [*_index_rows(run, rule), *_arrival_rows(run, rule)]
    table = pd.DataFrame(rows, columns=["series", "date", *_FIGURES, "complete"])
    return table.astype(
        {"date": "datetime64[s]", "complete": "bool"} | dict.fromkeys(_FIGURES, "float")
    )


def days_reported(seen: Observations) -> pd.DataFrame:
    """A series that has been silent for a week has ended, and misses no more days."""
    rows, date = [], seen.season.calendar.date
    for name, series in (("index", seen.index), ("counts", seen.cumulative_count)):
        if len(days := np.flatnonzero(np.isfinite(series))):
            first, last = days[0], _last_day(seen, series)
            rows.append((name, date(first), date(last), last - first + 1, len(days)))
    table = pd.DataFrame(rows, columns=["series", "first", "last", "days", "reported"])
    return table.astype(dict.fromkeys(["first", "last"], "datetime64[s]"))


def _last_day(seen: Observations, series: Floats) -> int:
    last, today = int(np.flatnonzero(np.isfinite(series))[-1]), min(seen.today, len(series) - 1)
    return today if today - last < WEEK else last


def _last_week(seen: Observations, series: Floats) -> range:
    if not len(days := np.flatnonzero(np.isfinite(series))):
        return range(0)
    last = _last_day(seen, series)
    return range(max(days[0], last - WEEK + 1), last + 1)


def _index_rows(run: SeasonRun, rule: str) -> Iterator[tuple[object, ...]]:
    seen = run.today.seen
    transect = transect_index(seen, run.calibration.transect)
    for day in _last_week(seen, seen.index):
        evening, expected = run.log.evenings.get(day - 1), _UNKNOWN
        estimate = evening.estimates[rule] if evening else None
        knows_the_net = evening and (evening.seen.has_index or run.calibration.fish_per_index)
        if estimate and knows_the_net and isinstance(estimate.arrivals, Outlook):
            # The filter expects the whole transect, but the user reads the stations fished.
            came, whole = seen.index[day], transect.daily[day]
            as_read = came / whole if whole > 0 else 1 / transect.relative_width
            expected = estimate.arrivals.index_quantiles(day) * as_read
        date, index = seen.season.calendar.date(day), seen.index[day]
        yield "index", date, *(float(f"{one:.4g}") for one in expected), index, math.isfinite(index)


def _arrival_rows(run: SeasonRun, rule: str) -> Iterator[tuple[object, ...]]:
    seen = run.today.seen
    inshore = inshore_run(seen)
    for day in _last_week(seen, seen.cumulative_count):
        evening, expected = run.log.evenings.get(day - 1), _UNKNOWN
        estimate = evening.estimates[rule] if evening else None
        if estimate and estimate.arrivals:
            expected = estimate.arrivals.quantiles(range(day, day + 1))[0].round()
        came = inshore.counted[:, day].sum() if inshore.reported_share[:, day].any() else math.nan
        complete = not inshore.days_behind[:, day].any()
        yield "arrivals", seen.season.calendar.date(day), *expected, np.round(came), complete
