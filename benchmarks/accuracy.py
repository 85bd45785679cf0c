"""Every rule's accuracy on real seasons, each forecast from earlier ones: docs/method/accuracy.md.

    python benchmarks/accuracy.py BRISTOL_BAY [KUSKOKWIM]

BRISTOL_BAY is the folder that `aafms fetch bristol-bay` builds. docs/method/accuracy.md says how
to make KUSKOKWIM. Exits 1 if a target is missed.
"""

import argparse
import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import aafms
from aafms.estimators.registry import RULES
from aafms.records.record import Record

YEARS = "1992-2018"
SPANS = {"2005-2018": range(2005, 2019), "1992-2004": range(1992, 2005)}
KUSKOKWIM_DATES = ["06-10", "06-17", "06-24", "07-01", "07-08", "07-15"]
RECENT_YEARS = (3, 5, 10)
HEADINGS = {"mape": "Error", "bias": "Bias", "wis": "WIS", "cover80": "Coverage"}

Targets = Iterator[tuple[str, bool]]


def show(title: str, table: pd.DataFrame) -> None:
    names = HEADINGS | {rule: f"`{rule}`" for rule in RULES}
    table = table.rename(index=names, columns=names)
    print(f"\n{title}\n\n| | {' | '.join(map(str, table.columns))} |")
    print(f"|---|{'--:|' * table.shape[1]}")
    for name, row in table.iterrows():
        cells = ["" if np.isnan(value) else f"{value:.1f}" for value in row]
        print(f"| {name} | {' | '.join(cells)} |")


def by_date(rows: pd.DataFrame) -> pd.DataFrame:
    """Each rule's error on each scored date, then its mean scores."""
    scores = aafms.score_replay(rows[rows["district"] == "all"])
    errors = scores.pivot(index="rule", columns="date", values="mape").drop(columns="season")
    mean = scores[scores["date"] == "season"].set_index("rule")
    mean["cover80"] *= 100
    return errors.join(mean[["mape", "bias", "wis", "cover80"]]).sort_values("mape")


def by_year(rows: pd.DataFrame) -> pd.DataFrame:
    scores = aafms.score_replay(rows[rows["district"] == "all"], by="year")
    return scores.pivot(index="year", columns="rule", values="mape")


def paired(name: str, gain: pd.Series) -> None:
    print(f"{name}: {gain.mean():.1f} points, standard error {gain.sem():.1f}")


def whole_bay(record: Record, rows: pd.DataFrame) -> Targets:
    errors = by_year(rows)
    for (span, years), most in zip(SPANS.items(), (11.0, 17.5), strict=True):
        table = by_date(rows[rows["year"].isin(years)])
        show(f"Bristol Bay {span}", table)
        own = errors.loc[years]
        runner_up = own.drop(columns="kalman").mean().idxmin()
        paired(f"\nGain over {runner_up}", own[runner_up] - own["kalman"])
        yield f"{span}: error at most {most}", table.loc["kalman", "mape"] <= most
        yield f"{span}: ahead of every rule", table.index[0] == "kalman"
        behind = (table.loc["kalman"] - table.loc["preseason"]).filter(like="-").max()
        yield f"{span}: never a point behind the preseason forecast", behind <= 1
    lost = errors[errors["kalman"] > errors["preseason"]][["kalman", "preseason"]]
    show("Seasons in which the preseason forecast was the better", lost.T)

    cover = by_date(rows).loc["kalman", "cover80"]
    print(f"\nCoverage over {YEARS}: {cover:.1f}%")
    yield "coverage within 73-87%", 73 <= cover <= 87
    blind = by_year(aafms.replay(YEARS, record=replace(record, index=record.index.iloc[:0])))
    print(
        f"Error without the index {blind['kalman'].mean():.1f}, with {errors['kalman'].mean():.1f}"
    )
    paired("The index is worth", worth := blind["kalman"] - errors["kalman"])
    for span, years in SPANS.items():
        paired(f"  in {span}", worth.loc[years])
    yield "the index is worth 1.5 points", worth.mean() >= 1.5


def district_runs(record: Record) -> pd.DataFrame:
    """(year, district)."""
    counts = record.counts
    fish = counts["catch"].fillna(0) + counts["escapement"].fillna(0)
    return fish.groupby([counts["date"].dt.year.rename("year"), counts["district"]]).sum().unstack()


def districts(record: Record, rows: pd.DataFrame) -> Targets:
    rows = rows[rows["scored"] & (rows["rule"] == "kalman")]
    bay = rows[rows["district"] == "all"].set_index("date")["total"]
    rows = rows[rows["district"] != "all"]
    runs = district_runs(record)
    totals = {"kalman": rows["total"]}
    for years in RECENT_YEARS:
        recent = runs.div(runs.sum(axis=1), axis=0).rolling(years).mean().shift().stack()
        share = recent.loc[list(zip(rows["year"], rows["district"], strict=True))].to_numpy()
        totals[f"shares of the last {years} years"] = rows["date"].map(bay) * share
    errors = 100 * (pd.DataFrame(totals).div(rows["actual"], axis=0) - 1).abs()
    table = errors.groupby(rows["district"]).mean().T
    for span, years in SPANS.items():
        table[span] = errors[rows["year"].isin(years)].mean()
    table[YEARS] = errors.mean()
    show("Error of district totals", table)
    cover = rows["actual"].between(rows["total_p10"], rows["total_p90"]).mean()
    print(f"\nCoverage: {cover:.1%}")
    best_split = table[YEARS].drop("kalman").min()
    yield "districts: 20% less error than a split", table.loc["kalman", YEARS] <= 0.8 * best_split


def districts_as_rivers(record: Record) -> None:
    """Each district as a fishery of its own, with counts alone and no preseason forecast."""
    table = {}
    for name, total in district_runs(record).items():
        river = replace(
            record,
            index=record.index.iloc[:0],
            counts=record.counts[record.counts["district"] == name],
            seasons=record.seasons.assign(
                total=record.seasons["year"].map(total), preseason=np.nan
            ),
            fishery=record.fishery.model_copy(
                update={"districts": {name: record.fishery.districts[name]}}
            ),
        )
        rules = ["kalman", "regression", "proportion"]
        scores = by_date(aafms.replay(YEARS, record=river, rules=rules))
        table[name] = {**scores.loc[rules, "mape"], "cover80": scores.loc["kalman", "cover80"]}
    show("Each district forecast alone", pd.DataFrame(table))


def kuskokwim(folder: str) -> Targets:
    rules = [rule for rule in RULES if rule != "proportion"]
    rows = aafms.replay("2008-2017", record=folder, rules=rules, scored_dates=KUSKOKWIM_DATES)
    show("Kuskokwim 2008-2017", table := by_date(rows))
    yield "Kuskokwim: error at most 20", table.loc["kalman", "mape"] <= 20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("bristol_bay")
    parser.add_argument("kuskokwim", nargs="?")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    record = aafms.read_record(arguments.bristol_bay)
    targets = [
        *whole_bay(record, aafms.replay(YEARS, record=record, rules=RULES)),
        *districts(record, aafms.replay(YEARS, record=record, by_district=True)),
        *(kuskokwim(arguments.kuskokwim) if arguments.kuskokwim else ()),
    ]
    districts_as_rivers(record)
    print()
    for name, met in targets:
        print(f"{name:56}{'met' if met else 'MISSED'}")
    return 0 if all(met for _, met in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
