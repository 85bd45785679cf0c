"""How often the checks of single figures doubt a real season, and how many slips they name.

    python benchmarks/false_alarms.py

The records are the 24 rivers and Bristol Bay, whose figures are all taken to be right, so every
finding is a false alarm. A season is judged when it is finished, and also on each of its evenings,
from what was known then. A slip is planted by multiplying one day's figure at one place, chosen
among those for which that adds a quarter of the place's run. It is judged on its own evening.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from real_data import real_data

import aafms
from aafms.records.checks.days import doubts_about
from aafms.records.checks.series import Daily, daily_counts, daily_index

FACTORS = (10, 100)
SLIPS_A_SEASON = 2


def as_of(daily: Daily, season: int, day: int, first_season: int = 0) -> Daily:
    """The figures known on one evening."""
    known = daily.only(slice(first_season, season + 1))
    known.values[-1, day + 1 :] = np.nan
    return known


def is_doubted_on_its_evening(daily: Daily, season: int, day: int, first_season: int = 0) -> bool:
    (date,) = daily.dates(season, [day])
    doubts = doubts_about(as_of(daily, season, day, first_season), {daily.years[season]})
    return any(doubt.date == date or doubt.kind == "zeros" for doubt in doubts)


def evenings_at_risk(daily: Daily, season: int) -> Iterator[int]:
    """The days on which a doubt might arise that later days would lift: the rest need no run."""
    values = daily.values[season]
    so_far = np.fmax.accumulate(np.append(0, values[:-1]))
    after_gap = np.isnan(np.append(0, values[:-1])) & (values > 0)
    last_zero = (values == 0) & (np.append(values[1:], 1) > 0)
    long_silence = last_zero & (np.convolve(values > 0, np.ones(5))[: len(values)] == 0)
    yield from np.flatnonzero((values > 20 * so_far) | after_gap | long_silence).tolist()


def judge(series: list[Daily], rng: np.random.Generator) -> Counter[str]:
    """One record's tallies."""
    doubted: dict[str, set[int]] = {"finished": set(), "any evening": set(), "alone": set()}
    tally: Counter[str] = Counter()
    for daily in series:
        doubted["finished"] |= {doubt.year for doubt in doubts_about(daily, set(daily.years))}
        for season, year in enumerate(daily.years):
            for name, first_season in (("any evening", 0), ("alone", season)):
                if year not in doubted[name] and any(
                    is_doubted_on_its_evening(daily, season, day, first_season)
                    for day in evenings_at_risk(daily, season)
                ):
                    doubted[name].add(year)
            values = daily.values[season]
            for factor in FACTORS:
                days = np.flatnonzero((factor - 1) * values > np.nansum(values) / 4)
                for day in rng.permutation(days)[:SLIPS_A_SEASON]:
                    slipped = daily.only(slice(None))
                    slipped.values[season, day] *= factor
                    tally[f"planted {factor}"] += 1
                    tally[f"named {factor}"] += is_doubted_on_its_evening(slipped, season, day)
    doubted["any evening"] |= doubted["finished"]
    tally.update({name: len(years) for name, years in doubted.items()})
    tally["seasons"] = len({year for daily in series for year in daily.years})
    return tally


def main() -> None:
    rivers = sorted(folder for folder in real_data("rivers").iterdir() if folder.is_dir())
    groups = {f"{len(rivers)} rivers": rivers, "Bristol Bay": [real_data("bristol-bay/record")]}
    rng = np.random.default_rng(0)
    headings = ["Records", "Seasons", "Doubted when finished", "On any evening"]
    headings += ["With no past seasons", *(f"Slips of {factor} times named" for factor in FACTORS)]
    print(f"| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for name, folders in groups.items():
        tally: Counter[str] = Counter()
        for record in map(aafms.read_record, folders):
            tally += judge([daily_index(record), *daily_counts(record)], rng)
        cells = [name, tally["seasons"]]
        for alarms in (tally["finished"], tally["any evening"], tally["alone"]):
            cells.append(f"{alarms} ({alarms / tally['seasons']:.1%})")
        cells += [f"{tally[f'named {n}'] / tally[f'planted {n}']:.0%}" for n in FACTORS]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
