"""The fish that each evening expects on the days of the next week, laid out as a table."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pandas as pd

from aafms.estimators.kalman.outlook import Outlook
from aafms.season.arrays import Floats
from aafms.season.fishery import WHOLE_FISHERY
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations
from aafms.studies.recorded.season_run import SeasonRun

WEEK = 7
_FISH = ["arrivals", "arrivals_p10", "arrivals_p90", "observed"]
_COLUMNS = ["year", "rule", "as_of", "date", "days_ahead", *_FISH, "district"]


def arrival_table(
    runs: Sequence[SeasonRun], evenings: Collection[dt.date], by_district: bool
) -> pd.DataFrame:
    """A row for each of those evenings, rule, district and day ahead."""
    rows = [row for run in runs for row in _rows(run, evenings, by_district)]
    types = dict.fromkeys(_FISH, "float") | dict.fromkeys(["as_of", "date"], "datetime64[s]")
    return pd.DataFrame(rows, columns=_COLUMNS).astype(types)


def _rows(
    run: SeasonRun, evenings: Collection[dt.date], by_district: bool
) -> Iterator[tuple[object, ...]]:
    calendar, observed = run.season.calendar, _observed(run.today.seen)
    for today, (seen, estimates) in run.log.evenings.items():
        days = range(today + 1, min(today + 1 + WEEK, calendar.n_days))
        if not days or seen.date not in evenings:
            continue
        for rule, estimate in estimates.items():
            if estimate is None or (arrivals := estimate.arrivals) is None:
                continue
            places = {WHOLE_FISHERY: arrivals.quantiles(days)}
            if by_district and seen.season.fishery.districts and isinstance(arrivals, Outlook):
                places |= zip(seen.season.districts, arrivals.district_quantiles(days), strict=True)
            for place, points in places.items():
                for day, fish in zip(days, points.round(), strict=True):
                    when = (seen.date, calendar.date(day), day - today)
                    came = observed[place][day] if place in observed else np.nan
                    yield (calendar.year, rule, *when, *fish, came, place)


def _observed(seen: Observations) -> dict[str, Floats]:
    """(day,): catch plus escapement, dated at the districts, on the days that are complete."""
    inshore = inshore_run(seen)
    complete = np.isfinite(seen.district_count) & (inshore.days_behind == 0)
    fish = np.where(complete, inshore.counted, np.nan)
    return dict(zip(seen.season.districts, fish, strict=True)) | {WHOLE_FISHERY: fish.sum(axis=0)}
