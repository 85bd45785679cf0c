"""How well a plan foresees real escapements, by district and by river. For docs/method/policies.md.

    python benchmarks/fleet.py [--years 2016-2018] [--river-years 2005-2018]

Districts: each plan is told the hours that were really fished until 20 July, and learns the fleet
from the hours before its date alone. The rival ignores hours, and takes the share of the district's
forecast that escaped in the five years before.

Rivers: no hours are needed. The district's real escapement from each day on is divided among its
rivers as the plan would divide it. The rival divides it as in the five years before.
"""

import argparse
import warnings

import numpy as np
import pandas as pd
from real_data import real_data
from real_seasons import with_imported

import aafms
from aafms.season.calendar import parse_years
from aafms.studies.plan.study import prepare_plan

DATES, LAST_DATE, PAST_YEARS = ("06-26", "07-03"), "07-20", 5


def districts(record, hours: pd.DataFrame, years: list[int]) -> pd.DataFrame:
    counts = record.counts.assign(year=record.counts["date"].dt.year)
    final = counts.groupby(["district", "year"])[["catch", "escapement"]].sum()
    rows = []
    for year in years:
        for date in (f"{year}-{day}" for day in DATES):
            fished = hours[hours["date"].between(date, f"{year}-{LAST_DATE}", inclusive="right")]
            plan = aafms.plan_in_full(record, date, what_if=fished)
            runs = (
                aafms.forecast(record, date, by_district=True).groupby("district")["total"].last()
            )
            for one in plan.districts.query("plan == 'what-if'").itertuples():
                if one.district in set(hours["district"]):
                    own = final.loc[one.district]
                    shares, real = own["escapement"] / own.sum(axis=1), own["escapement"][year]
                    counted = own.sum(axis=1)[year]
                    blind = runs[one.district] * shares.loc[year - PAST_YEARS : year - 1].mean()
                    rows.append(
                        {
                            "Plan's error": abs(one.expected_escapement / real - 1),
                            "Held": one.escapement_p10 <= real <= one.escapement_p90,
                            "Error ignoring hours": abs(blind / real - 1),
                            "Error of the district's run": abs(runs[one.district] / counted - 1),
                        }
                    )
    return pd.DataFrame(rows)


def rivers(record, years: list[int]) -> pd.DataFrame:
    counts = record.counts.assign(year=record.counts["date"].dt.year)
    final = counts.groupby(["district", "river", "year"])["escapement"].sum()
    daily = counts.groupby(["district", "date"])["escapement"].sum()
    rows = []
    for year in years:
        for day in DATES:
            outlook = prepare_plan(record, f"{year}-{day}")
            calendar, prospects = outlook.seen.season.calendar, outlook.prospects
            for district, in_transit in zip(prospects.districts, prospects.in_transit, strict=True):
                first = prospects.today + 1 + district.settings.tower_lag_days
                dates = pd.date_range(calendar.date(first), periods=len(prospects.arrivals))
                later = daily[district.name].reindex(dates).fillna(0).to_numpy()[:, None]
                left = later.sum() + np.median(in_transit)
                past = final[district.name].unstack().loc[:, year - PAST_YEARS : year - 1]
                usual = (past / past.sum()).mean(axis=1)
                for name, goal in district.settings.river_goals.items():
                    real = final.get((district.name, name, year), 0)
                    if real and (river := prospects.rivers.get((district.name, name))):
                        draws = river.final(np.broadcast_to(later, river.shares.shape))
                        low, median, high = np.percentile(draws, [10, 50, 90])
                        rival = np.nan_to_num(river.counted) + usual[name] * left
                        is_short = real < goal[0]
                        rows.append(
                            {
                                "Error": abs(median / real - 1),
                                "Held": low <= real <= high,
                                "Error of the usual shares": abs(rival / real - 1),
                                "Mean chance of a miss": np.mean(draws < goal[0]),
                                "Missed": is_short,
                                "Brier score": (np.mean(draws < goal[0]) - is_short) ** 2,
                                "Brier score of the usual shares": (rival < goal[0]) != is_short,
                            }
                        )
    return pd.DataFrame(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--years", type=parse_years, default="2016-2018")
    parser.add_argument("--river-years", type=parse_years, default="2005-2018")
    options = parser.parse_args()
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    hours_file = real_data("bristol-bay/more/hours.csv")
    hours = pd.read_csv(hours_file).rename(columns={"hours_open": "hours"})
    folder = real_data("bristol-bay/record")
    more = {kind: real_data(f"bristol-bay/more/{kind}.csv") for kind in ("districts", "covariates")}
    plain, record = (with_imported(folder, counts=hours_file, **files) for files in ({}, more))
    tables = {
        "Districts": districts(plain, hours, options.years),
        "Districts, with their forecasts and the lengths": districts(record, hours, options.years),
        "Rivers": rivers(record, options.river_years),
    }
    for title, table in tables.items():
        print(f"\n{title} ({len(table)} cases)\n{table.mean().map('{:.1%}'.format).to_string()}")


if __name__ == "__main__":
    main()
