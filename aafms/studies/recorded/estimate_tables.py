"""The estimates of a replay or a forecast, laid out as tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from aafms.season.arrays import Floats
from aafms.season.calendar import describe_years
from aafms.season.estimate import Estimate, Interval
from aafms.season.fishery import WHOLE_FISHERY, Fishery
from aafms.season.observations import Observations
from aafms.studies.recorded.arrival_tables import arrival_table
from aafms.studies.recorded.season_run import SeasonRun

_DRAWS = 500


def _with_ends(name: str) -> list[str]:
    return [name, f"{name}_p10", f"{name}_p90"]


_KEYS = ["year", "date", "rule", "district"]
_FIGURES = [
    *("counted", *_with_ends("total"), "fish_per_index", "lag_days", "mean_date", "actual"),
    *(end for name in ("fish_per_index", "lag_days", "mean_date") for end in _with_ends(name)[1:]),
    *(*_with_ends("to_come"), "change", "index", "count", "preseason", *_with_ends("in_gaps")),
]


@dataclass(frozen=True)
class Results:
    """A replay or a forecast. `rows` has a row for each year, date, rule and district."""

    runs: Sequence[SeasonRun]
    rows: pd.DataFrame

    @property
    def fishery(self) -> Fishery:
        return self.runs[-1].season.fishery

    @property
    def calibration_years(self) -> str:
        """The seasons behind the priors, in words."""
        spans = {describe_years(run.calibration.years) or "no seasons" for run in self.runs}
        return spans.pop() if len(spans) == 1 else "each year's earlier seasons"

    @cached_property
    def arrivals(self) -> pd.DataFrame:
        """The week's arrivals as predicted on each evening, beside what was to come."""
        return self.arrivals_as_of(self.rows["date"], self.by_district)

    @cached_property
    def next_week(self) -> pd.DataFrame:
        """The arrivals expected on the seven days after the last evening."""
        last = self.rows["date"].tail(1)
        return self.arrivals_as_of(last, self.by_district).drop(columns="observed")

    @property
    def by_district(self) -> bool:
        return bool((self.rows["district"] != WHOLE_FISHERY).any())

    def arrivals_as_of(self, evenings: pd.Series, by_district: bool = False) -> pd.DataFrame:
        """The rows of `arrivals` for some evenings alone, which is quicker."""
        table = arrival_table(self.runs, set(evenings.dt.date), by_district)
        if "scored" in self.rows:
            table["scored"] = table["as_of"].isin(self.rows["date"][self.rows["scored"]])
        return table


def tabulate(runs: Sequence[SeasonRun], by_district: bool) -> pd.DataFrame:
    """The rows of `Results`."""
    rows = [row for run in runs for row in _season_rows(run, by_district)]
    dates = dict.fromkeys(["date", *_with_ends("mean_date")], "datetime64[s]")
    table = pd.DataFrame(rows, columns=[*_KEYS, *_FIGURES])
    for name in dates:
        table[name] = pd.to_datetime(table[name])
    table = table.astype(dict.fromkeys(_FIGURES, "float") | dates)
    table["change"] = table.groupby(["year", "rule", "district"])["total"].diff()
    return table


def _season_rows(run: SeasonRun, by_district: bool) -> Iterator[dict[str, object]]:
    final, actual = run.today.seen, {}
    if run.actual is not None and final.has_counts:
        actual = dict(zip(final.season.districts, final.district_counted.sum(axis=1), strict=True))
    for seen, estimates in run.log.evenings.values():
        for rule, estimate in estimates.items():
            keys = {"year": run.season.year, "date": seen.date, "rule": rule}
            yield keys | _fishery_row(seen, estimate) | {"actual": run.actual}
            if not (by_district and seen.season.fishery.districts):
                continue
            totals = estimate.ensemble.district_totals() if estimate and estimate.ensemble else {}
            for row, district in enumerate(seen.season.districts):
                yield {
                    **keys,
                    "district": district,
                    **_fish(seen, seen.district_counted[row].sum(), totals.get(district)),
                    "count": _on(seen.today, seen.district_count[row]),
                    "actual": actual.get(district),
                }


def _fishery_row(seen: Observations, estimate: Estimate | None) -> dict[str, object]:
    row: dict[str, object] = {
        "district": WHOLE_FISHERY,
        **_fish(seen, seen.counted, estimate.total if estimate else None),
        "index": _on(seen.today, seen.index),
        "count": _on(seen.today, seen.count),
        "preseason": seen.preseason,
    }
    if estimate is not None:
        if not seen.has_counts:
            row |= _points("to_come", _still_to_arrive(seen, estimate))
        if estimate.ensemble is not None:
            gaps = _points("in_gaps", estimate.ensemble.in_gaps())
            row |= {column: round(fish) for column, fish in gaps.items()}
        for name in ("fish_per_index", "lag_days"):
            row |= {
                column: float(f"{value:.6g}")
                for column, value in _points(name, getattr(estimate, name)).items()
            }
        for column, day in _points("mean_date", estimate.mean_day).items():
            row[column] = seen.season.calendar.date(day)
    return row


def _fish(seen: Observations, counted: float, total: Interval | None) -> dict[str, float]:
    """Whole fish, but never rounded down below the count."""
    row = {"counted": counted}
    for column, fish in _points("total", total).items():
        row[column] = max(round(fish), counted)
        if seen.has_counts:
            row[column.replace("total", "to_come")] = row[column] - counted
    return row


def _still_to_arrive(seen: Observations, estimate: Estimate) -> Interval | None:
    """Without counts, the fish to come are not the total less the count, but the days to come."""
    rng = np.random.default_rng(0)
    draws = None if estimate.arrivals is None else estimate.arrivals.draw(_DRAWS, rng)
    if draws is None or estimate.total.p10 is None:
        return None
    parts = [draws[:, seen.today + 1 :].sum(axis=1), draws.sum(axis=1)]
    to_come, whole = np.quantile(parts, [0.5, 0.1, 0.9], axis=1).T
    # As shares of the rule's own total, so that chance in the draws cannot exceed it.
    points = np.sort(to_come / np.maximum(whole, 1) * np.array(estimate.total, float)).round()
    return Interval(*points[[1, 0, 2]].tolist())


def _points(name: str, interval: Interval | None) -> dict[str, float]:
    points = zip(_with_ends(name), interval or (), strict=False)
    return {column: point for column, point in points if point is not None}


def _on(day: int, series: Floats) -> float:
    return float(series[day]) if day < len(series) else math.nan
