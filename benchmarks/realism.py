"""Does `baseline` look like the real Bristol Bay of 1990-2018?

    python benchmarks/realism.py [--seasons N]

Both columns of the first table are measured by the same code, on what each record reports. It
names any figure that is over 20% out (a date, over a day), and any rule whose error differs by more
than a factor of 1.5.
"""

import argparse
import warnings

import numpy as np
import pandas as pd
from real_data import real_data

from aafms.errors import AafmsWarning
from aafms.records.folder import read_record
from aafms.records.record import Record
from aafms.studies.replay.score_tables import score_replay
from aafms.studies.replay.study import replay
from aafms.studies.simulate import simulate
from aafms.studies.stress.study import stress
from aafms.timing.densities import Skewed

REAL_YEARS = range(1990, 2019)
SCORED_YEARS = "1992-2018"
RULES = ["kalman", "proportion"]
N_DAYS = 58  # 10 June, which is day 0, to 6 August
MEAN_DATE = "Mean date of counts (day of July)"


def by_year_and_day(table: pd.DataFrame, values: pd.Series, how: str) -> pd.DataFrame:
    year = table["date"].dt.year
    day = (table["date"].dt.day_of_year - table["date"].dt.is_leap_year - 161).clip(0, N_DAYS - 1)
    return values.groupby([year, day]).agg(how).unstack().reindex(columns=range(N_DAYS))


def daily_change(series: pd.DataFrame, first_day: int, last_day: int) -> float:
    """The sd of the day-to-day change in logs within a season, for the median season."""
    logs = np.log(series.where(series > 0).loc[:, first_day:last_day])
    return logs.diff(axis=1).std(axis=1).median()


def figures(record: Record, years: range) -> dict[str, float]:
    """What a record says of its seasons."""
    counts, days = record.counts, np.arange(N_DAYS)
    fish = counts["catch"].fillna(0) + counts["escapement"].fillna(0)
    count = by_year_and_day(counts, fish, "sum").loc[years].fillna(0)
    index = by_year_and_day(record.index, record.index["index"], "mean").loc[years]
    seasons = record.seasons.set_index("year").loc[years]
    total = seasons["total"]
    shares = count.div(count.sum(axis=1), axis=0)
    mean_day = shares @ days
    spread_days = np.sqrt(shares @ days**2 - mean_day**2)
    # The days not fished are filled from the counts' curve, a week earlier and a quarter wider.
    offshore = np.array(
        [
            np.diff(Skewed(mean - 7, 1.25 * spread).cdf(np.arange(N_DAYS + 1) - 0.5))
            for mean, spread in zip(mean_day, spread_days, strict=True)
        ]
    )
    log_fish_per_index = np.log(total * (offshore * index.notna()).sum(axis=1) / index.sum(axis=1))
    return {
        "Total run, geometric mean (million)": np.exp(np.log(total).mean()) / 1e6,
        "Total run, sd of log": np.log(total).std(),
        "Preseason forecast, sd of log error": np.log(total / seasons["preseason"]).std(),
        MEAN_DATE: mean_day.mean() - 20,
        "Mean date, sd between years (days)": mean_day.std(),
        "Spread of counts (days)": spread_days.mean(),
        "Spread, sd between years (days)": spread_days.std(),
        "Largest day (% of run)": 100 * shares.max(axis=1).mean(),
        "Largest day, sd between years": 100 * shares.max(axis=1).std(),
        "Fish per index point, geometric mean": np.exp(log_fish_per_index.mean()),
        "Fish per index point, sd of log": log_fish_per_index.std(),
        "Correlation of log total with mean date": np.log(total).corr(mean_day),
        "Correlation of log total with log fish per point": np.log(total).corr(log_fish_per_index),
        "Days fished": index.notna().sum(axis=1).mean(),
        "Daily change in log count, sd (27 June-12 July)": daily_change(count, 17, 32),
        "Daily change in log index, sd (18 June-6 July)": daily_change(index, 8, 26),
    }


def escapement_over_goal(record: Record, years: range) -> dict[str, float]:
    counts = record.counts[record.counts["date"].dt.year.isin(years)]
    escaped = counts.groupby(["district", counts["date"].dt.year])["escapement"].sum()
    return {
        f"{name}, median": escaped[name].median() / district.escapement_goal[0]
        for name, district in record.fishery.districts.items()
    }


def errors_of(scores: pd.DataFrame, column: str) -> dict[str, float]:
    return scores[scores["date"] == "season"].set_index("rule")[column].to_dict()


def compare(title: str, real: dict[str, float], baseline: dict[str, float]) -> pd.DataFrame:
    table = pd.DataFrame({"real": real, "baseline": baseline})
    table["ratio"] = table["baseline"] / table["real"]
    print(f"\n{title}\n{table.to_string(float_format='{:,.2f}'.format)}")
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seasons", type=int, default=300)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", AafmsWarning)
    real = read_record(real_data("bristol-bay/record"))
    synthetic = simulate("baseline", seasons=arguments.seasons, seed=1).record
    years = range(2001, 2001 + arguments.seasons)

    look = compare("The seasons", figures(real, REAL_YEARS), figures(synthetic, years))
    alike = look["ratio"].between(0.8, 1.2)
    alike[look.index.str.startswith("Correlation")] = True  # 29 seasons hardly pin these down
    alike[MEAN_DATE] = abs(look.loc[MEAN_DATE, "baseline"] - look.loc[MEAN_DATE, "real"]) <= 1
    compare(
        "Escapement over the lower goal (real: 2005-2018)",
        escapement_over_goal(real, range(2005, 2019)),
        escapement_over_goal(synthetic, years),
    )
    scores = stress("baseline", rules=RULES, seasons=arguments.seasons, jobs=-1).rows
    errors = compare(
        f"Error in percent (real: {SCORED_YEARS}, each season calibrated on those before it)",
        errors_of(score_replay(replay(SCORED_YEARS, record=real, rules=RULES)), "mape"),
        errors_of(scores[scores["metric"] == "mape"], "value"),
    )
    misses = [*look.index[~alike], *errors.index[~errors["ratio"].between(1 / 1.5, 1.5)]]
    print("\nOut of bounds:", "; ".join(misses) or "nothing")


if __name__ == "__main__":
    main()
