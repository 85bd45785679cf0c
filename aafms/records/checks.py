"""What looks wrong in a record that can be read."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from aafms.records.importing.days.running_sums import seasons_that_never_fall, steps
from aafms.records.layout import FISH, SPLIT, describe_place, names_of
from aafms.records.record import Record

_LONG_GAP_DAYS = 4  # weather keeps a test boat in for a day or three
_WEEK_DAYS, _STRAY_DAYS = 7, 45
_COPIED_SHARE, _COPIED_RUNS = 0.8, 4
_SEASON_SLIP, _DAY_SLIP, _WEIGHT_SLIP = 30, 20, 1.8  # ratios that real seasons do not reach
_HEAVIEST_KG = 40
_TOTAL_TOLERANCE = 0.05
_PLACEHOLDERS = (-99, -999, -9999)


class Finding(NamedTuple):
    finding: str
    table: str
    year: int | None
    detail: str


def find_faults(record: Record) -> Iterator[Finding]:
    """Gaps, copied seasons, slips of units, totals that disagree and other oddities."""
    counts = latest_counts(record.counts)
    fish = daily_fish(counts)
    index = latest_counts(record.index).groupby("date")["index"].mean()
    yield from _index_gaps(index)
    yield from _count_gaps(counts, fish)
    for table, daily in (("index", index), ("counts", fish)):
        yield from _copies(table, daily)
        yield from _slips(table, daily)
        yield from _odd_dates(table, daily)
    yield from _season_slips(record.seasons)
    yield from _weight_slips("index", record.index.assign(year=record.index["date"].dt.year))
    yield from _weight_slips("seasons", record.seasons)
    yield from _totals(record.seasons, fish)
    yield from _running_sums(record.index, counts)
    yield from _odd_counts(counts)


def latest_counts(counts: pd.DataFrame) -> pd.DataFrame:
    """Counts with only the last report of each day and place."""
    in_order = counts.sort_values(["date", "reported"], kind="stable")
    return in_order.drop_duplicates(["date", *names_of(counts)], keep="last")


def daily_fish(counts: pd.DataFrame) -> pd.Series:
    """The fish counted on each date. A running sum gives its rise since the last one."""
    rise = steps(counts, "cumulative")["rise"].reindex(counts.index).fillna(counts["cumulative"])
    fish = counts["count"].fillna(counts[list(SPLIT)].sum(axis=1, min_count=1)).fillna(rise)
    return fish.groupby(counts["date"]).sum(min_count=1).dropna()


def _by_year(daily: pd.Series) -> Iterator[tuple[int, pd.Series]]:
    years = pd.DatetimeIndex(daily.index).year.to_numpy()
    found, starts = np.unique(years, return_index=True)
    for year, start, stop in zip(found, starts, [*starts[1:], len(daily)], strict=False):
        yield int(year), daily.iloc[start:stop]


def _gaps(dates: pd.Index, at_least_days: int) -> str:
    days = dates.to_numpy("datetime64[D]")
    gaps = [
        (days[at] + 1, days[at + 1] - 1)
        for at in np.flatnonzero(np.diff(days).astype(int) > at_least_days)
    ]
    listed = [str(first) if first == last else f"{first} to {last}" for first, last in gaps[:4]]
    return ", ".join(listed) + (f" and {len(gaps) - 4} more" if len(gaps) > 4 else "")


def _index_gaps(index: pd.Series) -> Iterator[Finding]:
    for year, season in _by_year(index):
        if gaps := _gaps(season.index, _LONG_GAP_DAYS):
            yield Finding("gap", "index", year, f"No index for {gaps}.")


def _count_gaps(counts: pd.DataFrame, fish: pd.Series) -> Iterator[Finding]:
    """Only while the run is on: agencies publish few rows for its thin ends."""
    summed = set(counts["date"][counts["cumulative"].notna()].dt.year)
    for year, season in _by_year(fish):
        so_far = season.abs().cumsum().to_numpy()
        start, stop = np.searchsorted(so_far, [0.01 * so_far[-1], 0.99 * so_far[-1]])
        if year not in summed and (gaps := _gaps(season.index[start : stop + 1], 1)):
            yield Finding("gap", "counts", year, f"No counts for {gaps}, so they are unknown.")


def _odd_dates(table: str, daily: pd.Series) -> Iterator[Finding]:
    """A mistyped year or month leaves a day far from all others."""
    days = daily.index.to_numpy("datetime64[D]")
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
        yield Finding("odd", table, day.year, detail)


def _copies(table: str, daily: pd.Series) -> Iterator[Finding]:
    """Compares runs of three figures, so a copy is found even if shifted or partly retyped."""
    first_seen: dict[tuple[float, ...], int] = {}
    for year, season in _by_year(daily):
        figures = [figure for figure in season.round(6).tolist() if figure]
        runs = set(zip(figures, figures[1:], figures[2:], strict=False))
        sources = Counter(first_seen.setdefault(run, year) for run in runs)
        del sources[year]
        for source, shared in sources.most_common(1):
            if shared >= max(_COPIED_RUNS, _COPIED_SHARE * len(runs)):
                detail = f"{year} has the same figures as {source}: is one a copy of the other?"
                yield Finding("copy", table, year, detail)


def _slips(table: str, daily: pd.Series) -> Iterator[Finding]:
    seasons = dict(_by_year(daily))
    peaks = pd.Series({year: season.max() for year, season in seasons.items()}, dtype=float)
    spikes = set()
    for year, season in seasons.items():
        largest = season.nlargest(2)
        if (season > 0).sum() >= 5 and largest.iloc[0] > _DAY_SLIP * largest.iloc[1]:
            spikes.add(year)
            detail = (
                f"{largest.index[0]:%Y-%m-%d} has {largest.iloc[0]:,.10g}, and no other day more "
                f"than {largest.iloc[1]:,.10g}: is it in other units, or a typing slip?"
            )
            yield Finding("units", table, year, detail)
    # A season that has hardly begun is small for a good reason.
    usual_days = np.median([len(season) for season in seasons.values()] or [0])
    full = [year for year, season in seasons.items() if len(season) >= usual_days / 2]
    judged = [year for year in full if year not in spikes and peaks[year] > 0]
    yield from _out_of_scale(table, "largest day", peaks[judged], _SEASON_SLIP)


def _out_of_scale(table: str, what: str, by_year: pd.Series, ratio: float) -> Iterator[Finding]:
    usual = by_year.quantile(0.5, interpolation="lower")
    odd = by_year[(by_year > ratio * usual) | (by_year < usual / ratio)]
    for year, figure in zip(odd.index, odd, strict=True):
        detail = (
            f"The {what} is {figure:,.10g}, against {usual:,.10g} in other seasons: other units?"
        )
        yield Finding("units", table, year, detail)


def _season_slips(seasons: pd.DataFrame) -> Iterator[Finding]:
    by_year = seasons.set_index("year")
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


def _totals(seasons: pd.DataFrame, fish: pd.Series) -> Iterator[Finding]:
    totals = dict(zip(seasons["year"], seasons["total"], strict=True))
    for year, season in _by_year(fish):
        total, counted = totals.get(year, np.nan), season.sum()
        if abs(total - counted) > _TOTAL_TOLERANCE * total or counted > 1.01 * total:
            detail = f"The total is {total:,.0f}, but the counts add up to {counted:,.0f}."
            yield Finding("total", "seasons", year, detail)


def _running_sums(index: pd.DataFrame, counts: pd.DataFrame) -> Iterator[Finding]:
    for table, rows, figures in (
        ("index", index, ["index"]),
        ("counts", counts, [*SPLIT, "count"]),
    ):
        for figure in figures:
            for year in seasons_that_never_fall(rows, figure):
                detail = f"The {figure} never falls: is it a running sum rather than daily?"
                yield Finding("running", table, year, detail)
    step = steps(counts, "cumulative")
    for _, row in counts.loc[step.index[step["rise"] < 0]].iterrows():
        detail = f"The running sum falls on {describe_place(row)}."
        yield Finding("running", "counts", row["date"].year, detail)


def _odd_counts(counts: pd.DataFrame) -> Iterator[Finding]:
    fish = counts[list(FISH)]
    oddities = {
        "a code such as -999, which is read as fish. Leave unknowns empty": (
            fish.isin(_PLACEHOLDERS).any(axis=1)
        ),
        "a negative count, which is read as fish going back down": (fish < 0).any(axis=1),
        "more than 24 hours open in one day": counts["hours_open"] > 24,
    }
    for what, odd in oddities.items():
        for _, rows in counts[odd].groupby(counts["date"].dt.year):
            first, more = rows.iloc[0], f" (and {len(rows) - 1} more)" * (len(rows) > 1)
            detail = f"{describe_place(first)}{more} has {what}."
            yield Finding("odd", "counts", first["date"].year, detail)
