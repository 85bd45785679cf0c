"""Does the loop correct catchability, lag and timing on real seasons, and how much is chance?

    python benchmarks/feedback.py

For docs/method/accuracy.md. A finished season's own values come from its counts and its index, with
the days that the boat missed filled from the fish that arrived one lag later. The prior is the
first evening's estimate.
"""

from dataclasses import replace

import pandas as pd
from real_seasons import BAY_YEARS, bristol_bay, scored_rows, show

from aafms.estimators.calibration.completion import complete
from aafms.estimators.calibration.hindsight import hindsight
from aafms.estimators.kalman.rule import Kalman
from aafms.estimators.kalman.settings import SETTINGS
from aafms.records.season_reports import past_seasons

FIRST, PEAK = "06-10", "07-05"


def own_values(record) -> pd.DataFrame:
    past = past_seasons(record.only(BAY_YEARS), record.fishery, BAY_YEARS.stop)
    seasons = complete([*map(hindsight, past)], with_gaps=True)
    rows = {one.year: (one.fish_per_index, one.lag_days, one.inshore.mean_day) for one in seasons}
    return pd.DataFrame(rows, index=["fish_per_index", "lag_days", "mean_date"]).T


def main() -> None:
    record = bristol_bay()
    truth, rows = own_values(record), scored_rows(record, BAY_YEARS, dates=[FIRST, PEAK])
    first_days = pd.to_datetime(rows["year"].astype(str) + f"-{FIRST}")
    for column in ("mean_date", "mean_date_p10", "mean_date_p90"):
        rows[column] = (rows[column] - first_days).dt.days
    prior, peak = (rows[nth::2].set_index("year") for nth in (0, 1))
    table = {}
    for name, own in truth.items():
        errors = [(one[name] - own).abs() for one in (prior, peak)]
        errors = [100 * one / own for one in errors] if name == "fish_per_index" else errors
        held = 100 * own.between(peak[f"{name}_p10"], peak[f"{name}_p90"]).mean()
        table[name] = {
            "Prior's error": errors[0].mean(),
            "On 5 July": errors[1].mean(),
            "Held": held,
        }
    show("In percent for fish_per_index, and otherwise in days", pd.DataFrame(table).T)

    seeds = {"rules": ["kalman", Kalman(replace(SETTINGS, seed=1))]}
    totals = scored_rows(record, BAY_YEARS, **seeds).pivot(
        index="date", columns="rule", values="total"
    )
    print(f"\nAnother seed moves a total by {totals.pct_change(axis=1).abs().mean().max():.2%}.")


if __name__ == "__main__":
    main()
