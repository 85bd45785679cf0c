"""The rules' accuracy on real seasons, each forecast from earlier ones: docs/method/accuracy.md.

    python benchmarks/accuracy.py [FOLDER]

FOLDER is any record, or a folder of records. Without it, the script scores the 24 rivers, Bristol
Bay and the Kuskokwim, under AAFMS_DATA.
"""

import argparse
from pathlib import Path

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
    records_in,
    scored_rows,
    scored_years,
    show,
)

import aafms
from aafms.estimators.registry import RULES

RIVER_RULES = ["kalman", "regression", "proportion"]
POOR_SHARE, POOR_YEARS = 0.62, 5
SPANS = [range(2005, 2019), range(1992, 2005), range(1978, 1992)]
KUSKOKWIM_DATES = ["06-10", "06-17", "06-24", "07-01", "07-08", "07-15"]


def river_rows(folder: Path) -> pd.DataFrame:
    """A poor season is below 0.62 of its forecast, or else of the five years before."""
    record = aafms.read_record(folder)
    if not (years := scored_years(record)):
        print(f"{folder.name} is left out: it has no finished season with six before it.")
        return pd.DataFrame()
    seasons = record.seasons[record.seasons["total"] > 0].set_index("year").sort_index()
    usual = np.exp(np.log(seasons["total"]).rolling(POOR_YEARS).mean().shift())
    is_poor = seasons["total"] < POOR_SHARE * seasons["preseason"].fillna(usual)
    rows = scored_rows(record, years, RIVER_RULES)
    nth_date = rows.groupby(["year", "rule"]).cumcount() + 1
    return rows.assign(river=folder.name, poor=rows["year"].map(is_poor), nth_date=nth_date)


def rivers(folder: Path) -> None:
    rows = pd.concat(Parallel(-1)(map(delayed(river_rows), records_in(folder))), ignore_index=True)
    each = pd.concat({name: by_date(own) for name, own in rows.groupby("river")})
    kalman, rival = (each.xs(rule, level=1) for rule in RIVER_RULES[:2])
    table = kalman[["mape", "wis", "cover80"]].assign(
        **{"Error of `regression`": rival["mape"], "Its WIS": rival["wis"]}
    )
    show("kalman on each river", table)
    scores = ["mape", "bias", "wis", "cover80"]
    show("All rivers, equally weighted", each[scores].groupby(level=1).mean().loc[RIVER_RULES])
    wins = (kalman["wis"] < rival["wis"]).sum()
    print(f"\nIts WIS is below regression's on {wins} of {len(rival)}.")
    print(f"Its error less regression's: {paired(kalman['mape'] - rival['mape'])}")
    is_third = np.arange(len(kalman)) % 3 == 2
    for name, part in (("Every third river", is_third), ("The others", ~is_third)):
        ours, theirs = (one["mape"][part].mean() for one in (kalman, rival))
        print(f"{name}: {ours:.1f}, regression {theirs:.1f}")

    rows["mape"] = 100 * (rows["total"] / rows["actual"] - 1).abs().fillna(1)
    rows["cover80"] = 100.0 * rows["actual"].between(rows["total_p10"], rows["total_p90"])
    own = rows[rows["rule"] == "kalman"].groupby(["nth_date", "river"])[["mape", "cover80"]].mean()
    show("kalman on the first scored date, the second, and so on", own.groupby(level=0).mean().T)
    poor = rows[rows["poor"]]
    count = len(poor.drop_duplicates(["river", "year"]))
    show(f"The {count} poor seasons", poor.groupby("rule")[["mape", "cover80"]].mean())


def bay() -> None:
    rows = scored_rows(bristol_bay(), range(1978, 2019), [*RULES])
    for years in (BAY_YEARS, *SPANS):
        own = rows[rows["year"].isin(years)]
        table = by_date(own)
        show(
            f"Bristol Bay {years[0]}-{years[-1]}",
            table if years is BAY_YEARS else table.iloc[:, -4:],
        )
        rival = table.index.drop("kalman")[0]
        print(f"\nkalman less {rival}: {paired(by_year(own) - by_year(own, rival))}")
    errors = pd.DataFrame({rule: by_year(rows, rule) for rule in ("kalman", "preseason")})
    lost = errors.loc[BAY_YEARS].query("kalman > preseason")
    show("Seasons of 1992-2018 in which the preseason forecast was the better", lost.T)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    rivers(folder or real_data("rivers"))
    if folder is None:
        bay()
        record = aafms.read_record(real_data("kuskokwim/record"))
        rules = [rule for rule in RULES if rule != "proportion"]
        rows = scored_rows(record, range(2008, 2018), rules, KUSKOKWIM_DATES)
        show("Kuskokwim 2008-2017", by_date(rows))


if __name__ == "__main__":
    main()
