"""What looks wrong in whole seasons: gaps, copies, other units, and totals that disagree."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from aafms.records.checks.days import first_of_each_season
from aafms.records.checks.findings import Finding, describe_dates
from aafms.records.checks.series import latest_reports
from aafms.records.importing.days.running_sums import seasons_that_never_fall, steps
from aafms.records.layout import FISH, SPLIT, describe_place
from aafms.records.new_year import unset_winter_season
from aafms.records.record import Record

_LONG_GAP_DAYS = 4  # weather keeps a test boat in for a day or three
_WEEK_DAYS, _STRAY_DAYS = 7, 45
_COPIED_SHARE, _COPIED_RUNS = 0.8, 4
_SEASON_SLIP, _WEIGHT_SLIP = 30, 1.8  # ratios that real seasons seldom reach
_HEAVIEST_KG = 40
_TOTAL_TOLERANCE = 0.05

_Seasons = dict[int, pd.Series]  # each season's figures, by date


def season_faults(record: Record) -> Iterator[Finding]:
    """Gaps, copied seasons, slips of units, totals that disagree and other oddities."""
    if cause := unset_winter_season(record):
        yield Finding("season", "fishery", None, cause)
    counts = latest_reports(record.fish_counts)
    counts = counts.assign(year=record.years_of(counts))
    index = _by_season(record, latest_reports(record.index).groupby("date")["index"].mean())
    fish = _by_season(record, _daily_fish(counts))
    summed = set(record.years_of(counts)[counts["cumulative"].notna()])
    yield from _index_gaps(index)
    yield from _count_gaps({year: fish[year] for year in fish if year not in summed})
    for table, seasons in (("index", index), ("counts", fish)):
        yield from _copies(table, seasons)
        yield from _other_units(table, seasons)
        yield from _odd_dates(record, table, seasons)
    yield from _season_slips(record.seasons)
    yield from _weight_slips("index", record.index.assign(year=record.years_of(record.index)))
    yield from _weight_slips("seasons", record.seasons)
    yield from _totals(record.seasons, fish)
    yield from _running_sums(record, counts)
    is_negative = (counts[list(FISH)] < 0).any(axis=1)
    going_down = "a negative count, which is read as fish going back down"
    yield from first_of_each_season(record, counts[is_negative], going_down)
    too_long = record.counts[record.counts["hours_open"] > 24]
    yield from first_of_each_season(record, too_long, "more than 24 hours open in one day")


def _daily_fish(counts: pd.DataFrame) -> pd.Series:
    """The fish counted on each date. A running sum gives its rise since the last one."""
    rise = steps(counts, "cumulative")["rise"].reindex(counts.index).fillna(counts["cumulative"])
    fish = counts["count"].fillna(counts[list(SPLIT)].sum(axis=1, min_count=1)).fillna(rise)
    return fish.groupby(counts["date"]).sum(min_count=1).dropna()


def _by_season(record: Record, daily: pd.Series) -> _Seasons:
    years = record.years_of(daily.index.to_frame()).to_numpy()
    return {year: daily[years == year] for year in np.unique(years).tolist()}


def _gaps(dates: pd.Index, at_least_days: int) -> str:
    days = dates.to_numpy("datetime64[D]")
    before = np.flatnonzero(np.diff(days).astype(int) > at_least_days)
    return describe_dates(
        [day for at in before for day in np.arange(days[at] + 1, days[at + 1]).tolist()]
    )


def _index_gaps(index: _Seasons) -> Iterator[Finding]:
    for year, season in index.items():
        if gaps := _gaps(season.index, _LONG_GAP_DAYS):
            yield Finding("gap", "index", year, f"No index for {gaps}.")


def _count_gaps(fish: _Seasons) -> Iterator[Finding]:
    """Only while the run is on: agencies publish few rows for its thin ends."""
    for year, season in fish.items():
        so_far = season.abs().cumsum().to_numpy()
        start, stop = np.searchsorted(so_far, [0.01 * so_far[-1], 0.99 * so_far[-1]])
        if gaps := _gaps(season.index[start : stop + 1], 1):
            yield Finding("gap", "counts", year, f"No counts for {gaps}, so they are unknown.")


def _odd_dates(record: Record, table: str, seasons: _Seasons) -> Iterator[Finding]:
    """A mistyped year or month leaves a day far from all others."""
    days = np.array(
        [date for one in seasons.values() for date in one.index.values], "datetime64[D]"
    )
    apart = np.diff(days).astype(int)
    if len(days) < 3:
        return
    if (usual := np.median(apart)) >= _WEEK_DAYS:
        detail = f"The dates are about {usual:.0f} days apart, and each is read as a single day."
        yield Finding("odd", table, None, detail)
        return
    nearest = np.minimum([np.inf, *apart], [*apart, np.inf])
    for day in pd.DatetimeIndex(days[nearest > _STRAY_DAYS]):
        detail = f"{day:%Y-%m-%d} is far from every other date: is it mistyped?"
        yield Finding("odd", table, record.fishery.season_year(day), detail)


def _copies(table: str, seasons: _Seasons) -> Iterator[Finding]:
    """Compares runs of three figures, so a copy is found even if shifted or partly retyped."""
    first_seen: dict[tuple[float, ...], int] = {}
    for year, season in seasons.items():
        figures = [figure for figure in season.round(6).tolist() if figure]
        runs = set(zip(figures, figures[1:], figures[2:], strict=False))
        sources = Counter(first_seen.setdefault(run, year) for run in runs)
        del sources[year]
        for source, shared in sources.most_common(1):
            if shared >= max(_COPIED_RUNS, _COPIED_SHARE * len(runs)):
                detail = f"{year} has the same figures as {source}: is one a copy of the other?"
                yield Finding("copy", table, year, detail)


def _other_units(table: str, seasons: _Seasons) -> Iterator[Finding]:
    # One wrong day is another check's concern, so the second largest stands for the season.
    peaks = pd.Series(
        {year: one.nlargest(2).iloc[-1] for year, one in seasons.items()}, dtype=float
    )
    # A season that has hardly begun is small for a good reason.
    usual_days = np.median([len(season) for season in seasons.values()] or [0])
    full = [year for year, season in seasons.items() if len(season) >= usual_days / 2]
    judged = [year for year in full if peaks[year] > 0]
    yield from _out_of_scale(table, "second largest day", peaks[judged], _SEASON_SLIP)


def _out_of_scale(table: str, what: str, by_year: pd.Series, ratio: float) -> Iterator[Finding]:
    usual = by_year.quantile(0.5, interpolation="lower")
    odd = by_year[(by_year > ratio * usual) | (by_year < usual / ratio)]
    for year, figure in zip(odd.index, odd, strict=True):
        detail = (
            f"The {what} is {figure:,.10g}, against {usual:,.10g} in other seasons: other units?"
        )
        yield Finding("units", table, year, detail)


def _season_slips(seasons: pd.DataFrame) -> Iterator[Finding]:
    by_year = seasons.set_index("year").replace(0, np.nan)
    for figure in ("preseason", "total"):
        yield from _out_of_scale("seasons", figure, by_year[figure].dropna(), _SEASON_SLIP)
    ratio = by_year["preseason"] / by_year["total"]
    if len(odd := ratio[(ratio > _SEASON_SLIP) | (ratio < 1 / _SEASON_SLIP)]) > len(ratio) / 2:
        detail = f"The preseason is about {odd.median():.3g} times the total: other units?"
        yield Finding("units", "seasons", None, detail)


def _weight_slips(table: str, rows: pd.DataFrame) -> Iterator[Finding]:
    weights_kg = rows.groupby("year")["mean_weight_kg"].median().dropna()
    yield from _out_of_scale(table, "mean weight", weights_kg, _WEIGHT_SLIP)
    if weights_kg.median() > _HEAVIEST_KG:
        detail = f"The mean weight is about {weights_kg.median():,.0f} kg: other units?"
        yield Finding("units", table, None, detail)


def _totals(seasons: pd.DataFrame, fish: _Seasons) -> Iterator[Finding]:
    totals = dict(zip(seasons["year"], seasons["total"], strict=True))
    for year in seasons["year"][seasons["total"] == 0]:
        detail = "The run is 0, so the season is left out of priors and of percentage errors."
        yield Finding("total", "seasons", year, detail)
    for year, season in fish.items():
        total, counted = totals.get(year, np.nan), season.sum()
        if abs(total - counted) > _TOTAL_TOLERANCE * total or counted > 1.01 * total:
            detail = f"The total is {total:,.0f}, but the counts add up to {counted:,.0f}."
            yield Finding("total", "seasons", year, detail)


def _running_sums(record: Record, counts: pd.DataFrame) -> Iterator[Finding]:
    for table, rows, figures in (
        ("index", record.index.assign(year=record.years_of(record.index)), ["index"]),
        ("counts", counts, [*SPLIT, "count"]),
    ):
        for figure in figures:
            for year in seasons_that_never_fall(rows, figure):
                detail = f"The {figure} never falls: is it a running sum rather than daily?"
                yield Finding("running", table, year, detail)
    step = steps(counts, "cumulative")
    for _, row in counts.loc[step.index[step["rise"] < 0]].iterrows():
        detail = f"The running sum falls on {describe_place(row)}."
        yield Finding("running", "counts", record.fishery.season_year(row["date"]), detail)
