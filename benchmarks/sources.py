"""What each source of evidence is worth, and how districts and the next week fare.

    python benchmarks/sources.py

For docs/method/accuracy.md. Every season is forecast from earlier ones. A source's worth is the
error without it, less the error with it, paired by season.
"""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from real_data import real_data
from real_seasons import (
    BAY_YEARS,
    bristol_bay,
    by_date,
    by_year,
    paired,
    scored_rows,
    show,
    with_imported,
)

import aafms

WEEK_YEARS, WEEK_DATES = range(2005, 2019), ["06-25", "06-29", "07-03", "07-07"]
BONNEVILLE_YEARS, BONNEVILLE_DATES = range(2011, 2026), ["05-01", "05-15"]
NOISES = 5


def with_noise(record: aafms.Record) -> aafms.Record:
    years = record.seasons["year"].tolist()
    noise = pd.DataFrame(
        {
            "date": pd.to_datetime([f"{year}-05-01" for year in years] * NOISES),
            "name": np.repeat([f"noise {nth}" for nth in range(NOISES)], len(years)),
            "value": np.random.default_rng(1).normal(10, 1, NOISES * len(years)),
        }
    )
    return replace(record, covariates=pd.concat([record.covariates, noise], ignore_index=True))


def district_errors(rows: pd.DataFrame) -> pd.Series:
    rows = rows[rows["district"] != "all"]
    return (100 * (rows["total"] / rows["actual"] - 1).abs()).groupby(rows["year"]).mean()


def bay_sources(record: aafms.Record) -> None:
    unforecast = replace(record, seasons=record.seasons.assign(preseason=np.nan))
    variants = {
        "": record,
        "The preseason forecasts": replace(unforecast, districts=record.districts[:0]),
        "The Port Moller index": replace(record, index=record.index[:0]),
        "The districts' own forecasts": replace(record, districts=record.districts[:0]),
        "The fish's length": replace(record, covariates=record.covariates[:0]),
        "Five covariates of pure noise": with_noise(record),
    }
    replays = (delayed(scored_rows)(one, BAY_YEARS, by_district=True) for one in variants.values())
    rows, *others = Parallel(-1)(replays)
    table = by_date(rows)
    show("Bristol Bay 1992-2018, with every source", table)
    print(f"\nThe three dates in June: {table.filter(like='06-').mean(axis=None):.1f}")
    districts = aafms.score_replay(rows[rows["district"] != "all"]).query("date == 'season'")
    districts = districts.set_index("district")[["mape", "cover80"]] * [1, 100]
    show("Districts", pd.concat([districts, districts.mean().to_frame("All").T]).T)
    worth = {}
    for name, other in zip([*variants][1:], others, strict=True):
        sign = -1 if "noise" in name else 1
        worth[name] = {
            "For the total": paired(sign * (by_year(other) - by_year(rows))),
            "For the districts": paired(sign * (district_errors(other) - district_errors(rows))),
        }
    show("Points of error that each source saves", pd.DataFrame(worth).T)


def week_errors(record: aafms.Record) -> pd.DataFrame:
    """Against the arrivals at the districts, and against the counts as they are dated."""
    with warnings.catch_warnings(action="ignore", category=aafms.AafmsWarning):
        rows = aafms.replay(WEEK_YEARS, record=record, scored_dates=WEEK_DATES, arrivals=True)
    rows = rows[rows["scored"]]
    counted = record.counts.groupby("date")[["catch", "escapement"]].sum().sum(axis=1)
    days = rows.assign(
        counted=rows["date"].map(counted),
        held=100.0 * rows["observed"].between(rows["arrivals_p10"], rows["arrivals_p90"]),
    )
    weeks = days.groupby(["year", "as_of"])
    sums = weeks[["arrivals", "observed", "counted"]].sum()
    errors = 100 * np.log(sums[["observed", "counted"]].div(sums["arrivals"], axis=0)).abs()
    return errors.assign(held=weeks["held"].mean()).groupby("year").mean()


def next_week(record: aafms.Record) -> None:
    records = record, replace(record, index=record.index[:0])
    errors, blind = Parallel(-1)(map(delayed(week_errors), records))
    print(f"\nThe next week, 2005-2018:\n{errors.mean().round(1).to_string()}")
    print(f"The index saves {paired(blind['counted'] - errors['counted'])} against the counts")


def bonneville() -> None:
    river = "rivers/bonneville-spring-chinook"
    record = with_imported(real_data(river), covariates=real_data(f"{river}-covariates.csv"))
    rows = scored_rows(record, BONNEVILLE_YEARS, dates=BONNEVILLE_DATES)
    show("Bonneville spring Chinook 2011-2025, with its covariates", by_date(rows))
    names = record.covariates["name"]
    for left_out in (*([name] for name in names.unique()), names.unique()):
        fewer = replace(record, covariates=record.covariates[~names.isin(left_out)])
        without = by_year(scored_rows(fewer, BONNEVILLE_YEARS, dates=BONNEVILLE_DATES))
        print(f"{' and '.join(left_out)}: saves {paired(without - by_year(rows))}")


if __name__ == "__main__":
    bay = bristol_bay("districts", "covariates")
    bay_sources(bay)
    next_week(bay)
    bonneville()
