"""Each rule's error in 1975-77 beside Mundy's own: the tables of docs/how-to/replay.md.

Usage: python benchmarks/mundy_seasons.py

The first table needs no data but the bundled seasons.
"""

import warnings
from dataclasses import replace

import pandas as pd
from real_data import real_data

from aafms.errors import AafmsWarning
from aafms.estimators.registry import RULES
from aafms.records.folder import read_record
from aafms.studies.replay.mundy_seasons import PRINTED, MundySeasons
from aafms.studies.replay.score_tables import score_replay
from aafms.studies.replay.study import replay

YEARS = (1975, 1976, 1977)
COMPARED = (PRINTED, *RULES)
LATE_JUNE_ON = [f"{date:%m-%d}" for date in pd.date_range("1975-06-25", "1975-07-06")]


def print_errors(title: str, rows: pd.DataFrame) -> None:
    """A Markdown table. A star marks an error that includes days without an estimate."""
    scores = score_replay(rows, by="year")
    days = rows[rows["scored"]].groupby("year")["date"].nunique()
    print(f"{title}\n\n| Rule | {' | '.join(map(str, YEARS))} |\n|---|{'--:|' * len(YEARS)}")
    for rule, own in scores.groupby("rule", sort=False):
        cells = [
            "none" if one.missing == days[one.year] else f"{one.mape:.1f}{'*' * (one.missing > 0)}"
            for one in own.itertuples()
        ]
        print(f"| `{rule}` | {' | '.join(cells)} |")
    print()


def main() -> None:
    warnings.simplefilter("ignore", AafmsWarning)
    print_errors("Mundy's counts and totals, on the days he printed", replay(rules=COMPARED))
    rows = replay([1976, 1977], rules="kalman")
    rows = rows[rows["counted"].diff().gt(0) & (rows["date"].dt.strftime("%m-%d") <= "07-13")]
    held = rows["actual"].between(rows["total_p10"], rows["total_p90"])
    print(f"In 1976-77 the interval held on {held.sum()} of {len(held)} days with counts.\n")
    record = read_record(real_data("bristol-bay/record"))
    print_errors(
        "The agency's counts and totals, priors from its earlier seasons, on the same days",
        replay(YEARS, record=record, rules=COMPARED),
    )

    paper = MundySeasons()
    weights = paper.record.seasons.set_index("year")["mean_weight_kg"]
    seasons = record.seasons.assign(mean_weight_kg=record.seasons["year"].map(weights))
    weighed = replace(record, seasons=seasons)
    rows = [
        replay(year, record=weighed, calibration=paper.settle(year)[1], scored_dates=LATE_JUNE_ON)
        for year in YEARS
    ]
    print_errors(
        "The agency's counts and totals, the bundled priors and weights, 25 June to 6 July",
        pd.concat(rows, ignore_index=True),
    )


if __name__ == "__main__":
    main()
