"""A record's seasons as empirical time densities, lined up by calendar day."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from aafms.errors import InputError, require_known, unknown_name, warn
from aafms.records.record import Record
from aafms.records.season_reports import whole_season
from aafms.season.arrays import Flags, Floats
from aafms.season.calendar import COMMON_YEAR, describe_years
from aafms.season.fishery import WHOLE_FISHERY, District, Fishery
from aafms.season.inshore import inshore_run
from aafms.season.observations import Observations, Season
from aafms.timing import Empirical, pool

SERIES = ("counts", "index")
_CUT_OFF = 0.25  # of the peak day: a series that ends this high has missed part of the run
_USUAL_END = 0.95
_NOTABLE_GAP = 0.02  # of the run, if the days missing were like their neighbours


@dataclass(frozen=True)
class YearRun:
    """One year's run. Days count from the first of the season."""

    density: Empirical
    total: float
    """As reported: filled gaps are not in it."""
    last_day: int
    days_missing: int
    unknown_days: Flags
    """Which of the density's days had no report, and were not filled."""
    missing_share: float
    cut_off: bool
    complete: bool = True


@dataclass(frozen=True)
class Seasons:
    """One series of a record, for one place and some of its years."""

    fishery: Fishery
    series: str
    district: str
    at_district: bool
    fill_gaps: bool
    seen: dict[int, Observations]
    runs: dict[int, YearRun]

    @property
    def complete(self) -> dict[int, Empirical]:
        """The runs that are over, which alone may be pooled or averaged."""
        return {year: run.density for year, run in self.runs.items() if run.complete}

    @property
    def pooled(self) -> Empirical:
        if not self.complete:
            raise InputError(
                f"the run of {describe_years(self.runs)} is not over, so it cannot be pooled. "
                "If it is, give its total in seasons.csv."
            )
        return pool(list(self.complete.values()), equal_weight=self.series == "index")

    def date(self, day: float, year: int = COMMON_YEAR) -> dt.date:
        return self.fishery.calendar(year).date(day)

    def day_of_year(self, day: float, year: int = COMMON_YEAR) -> float:
        return self.date(0, year).timetuple().tm_yday + day

    def of_district(self, district: str) -> "Seasons":
        runs = _runs(self.seen, self.series, district, self.at_district, self.fill_gaps)
        unfinished = self.runs.keys() - self.complete.keys()
        runs = {year: replace(run, complete=year not in unfinished) for year, run in runs.items()}
        return replace(self, district=district, runs=runs)


def read_seasons(
    record: Record,
    years: Collection[int] | None = None,
    *,
    series: str | None = None,
    district: str | None = None,
    at_district: bool = False,
    fill_gaps: bool = False,
) -> Seasons:
    """The runs of those years, from the counts if the record has any, or else from its index."""
    series = series or ("index" if record.counts.empty else "counts")
    require_known("series", series, SERIES)
    dates = (record.fish_counts if series == "counts" else record.index)["date"]
    if dates.empty:
        raise InputError(f"the record has no daily {series}. Add some with 'aafms import'.")
    fishery = _settled(record, dates)
    place = _find_district(fishery, district, series, at_district)

    held = record.years_with("counts" if series == "counts" else "index")
    seen = {year: _reported(record, fishery, year) for year in held if not years or year in years}
    runs = _runs(seen, series, place, at_district, fill_gaps)
    where = f"in the {series}" + ("" if place == WHOLE_FISHERY else f" of {place}")
    if not runs:
        asked = describe_years(years or held)
        raise InputError(
            f"there are no fish {where} for {asked}. It covers {describe_years(held)}."
        )
    if empty := set(years or held) - runs.keys():
        warn(f"Left out {describe_years(empty)}: there are no fish {where}.")

    latest = max(record.years)
    has_total = record.seasons["total"][record.seasons["year"] == latest].notna().any()
    if latest in runs and not has_total and _under_way(runs, latest):
        runs[latest] = replace(runs[latest], complete=False)
    _warn_of_flaws(runs, series, fill_gaps)
    return Seasons(fishery, series, place, at_district, fill_gaps, seen, runs)


def _settled(record: Record, dates: pd.Series) -> Fishery:
    """Unlike a forecast, this looks back over every year, so all of them may set the season."""
    days = pd.Series(dates.unique()).dt.strftime("%m-%d").replace("02-29", "02-28")
    named = sorted(set(record.fish_counts["district"]) - {"", WHOLE_FISHERY})
    own = record.fishery
    districts = own.districts | {name: District() for name in named if name not in own.districts}
    season = own.season or (days.min(), days.max())
    return own.model_copy(update={"season": season, "districts": districts})


def _find_district(fishery: Fishery, district: str | None, series: str, at_district: bool) -> str:
    if series == "index" and (at_district or district not in (None, WHOLE_FISHERY)):
        raise InputError("the index has no districts or towers. Those options are for the counts.")
    if district is None or district == WHOLE_FISHERY:
        return WHOLE_FISHERY
    for name in fishery.districts:
        if name.casefold() == district.casefold():
            return name
    raise InputError(unknown_name("district", district, [*fishery.districts, WHOLE_FISHERY]))


def _reported(record: Record, fishery: Fishery, year: int) -> Observations:
    places = record.only([year]).fish_counts["district"]
    if places.isin(["", WHOLE_FISHERY]).any():  # that year was counted as a whole
        fishery = fishery.model_copy(update={"districts": {}})
    return whole_season(record, Season(fishery, year))


def _runs(
    seen: dict[int, Observations], series: str, district: str, at_district: bool, fill_gaps: bool
) -> dict[int, YearRun]:
    runs = {}
    for year, one in seen.items():
        daily = one.index if series == "index" else _daily_counts(one, district, at_district)
        if np.nansum(daily) > 0:
            runs[year] = _year_run(daily, fill_gaps)
    return runs


def _daily_counts(seen: Observations, district: str, at_district: bool) -> Floats:
    """(day,): NaN on a day without a report."""
    rows = [district in (name, WHOLE_FISHERY) for name in seen.season.districts]
    fish = (inshore_run(seen).counted if at_district else seen.district_counted)[rows].sum(axis=0)
    reported = np.isfinite(seen.cumulative_count) | (fish != 0)
    if np.isfinite(seen.running_sum).any():  # a step that spans skipped days is shared among them
        days = np.flatnonzero(reported)
        running_sum = np.interp(np.arange(fish.size), days, fish.cumsum()[days], left=0)
        fish = np.diff(running_sum, prepend=0)
        reported[days[0] : days[-1]] = True
    if (fish < 0).any() and fish.sum() > 0:
        warn("A negative daily count was taken off the days before it.")
        running_sum = np.minimum.accumulate(fish.cumsum()[::-1])[::-1]
        fish = np.diff(np.maximum(running_sum, 0), prepend=0)
    return np.where(reported, fish, np.nan)


def _year_run(daily: Floats, fill_gaps: bool) -> YearRun:
    known = np.flatnonzero(np.isfinite(daily))
    first, last = int(known[0]), int(known[-1])
    reported = np.nan_to_num(daily[first : last + 1])
    filled = np.interp(np.arange(first, last + 1), known, daily[known])
    return YearRun(
        Empirical(filled if fill_gaps else reported, first),
        total=float(reported.sum()),
        last_day=last,
        days_missing=reported.size - known.size,
        unknown_days=np.isnan(filled if fill_gaps else daily[first : last + 1]),
        missing_share=float(1 - reported.sum() / filled.sum()),
        cut_off=max(reported[0], reported[-1]) > _CUT_OFF * reported.max(),
    )


def _under_way(runs: dict[int, YearRun], year: int) -> bool:
    """Whether a season ends still running strongly, or before most others were nearly over."""
    fish = runs[year].density.counts
    others = [run.density.quantile(_USUAL_END) for other, run in runs.items() if other != year]
    early = bool(others) and runs[year].last_day < np.median(others)
    return bool(early or fish[-1] > _CUT_OFF * fish.max())


def _warn_of_flaws(runs: dict[int, YearRun], series: str, fill_gaps: bool) -> None:
    if years := [year for year, run in runs.items() if not run.complete]:
        warn(
            f"{describe_years(years)} seems to be under way: its figures are for the run so far, "
            "and it is left out across years. If it is over, give its total in seasons.csv."
        )
    if years := [year for year, run in runs.items() if run.cut_off and run.complete]:
        warn(
            f"In {describe_years(years)} the {series} began or ended with the run in full flow, "
            "so the figures describe only the days sampled."
        )
    gaps = [year for year, run in runs.items() if run.missing_share > _NOTABLE_GAP]
    if gaps and not fill_gaps:
        warn(
            f"In {describe_years(gaps)} days without a report may hide over {_NOTABLE_GAP:.0%} of "
            "the run. --fill-gaps interpolates them."
        )
