"""A replay's scores, by date or by year."""

from typing import Literal

import pandas as pd

from aafms.studies import scoring

WHOLE_SEASON = "season"


def score_replay(rows: pd.DataFrame, by: Literal["date", "year"] = "date") -> pd.DataFrame:
    """Score a replay's rows, on their scored dates, for each rule and district.

    There is a row for each year, or for each date (`MM-DD`, then `season` for all of them).
    `mape`, `bias` and `wis` are in percent of the actual run, and `cover80` is a share. A rule
    cannot gain by keeping silent: each of its `missing` estimates is scored as an error of 100%
    and a miss of its interval, and only `bias` leaves it out.
    """
    scored = rows[rows["scored"] & (rows["actual"] > 0)]
    missing = scored["total"].isna()
    total, actual = scored["total"].fillna(0), scored["actual"]
    ends = scored["total_p10"], scored["total_p90"]
    gives_intervals = scored["rule"].isin(scored["rule"][ends[0].notna()])
    covered = pd.Series(scoring.covered(*ends, actual), scored.index)
    each = scored[["rule", "district", "year"]].assign(
        date=scored["date"].dt.strftime("%m-%d"),
        mape=scoring.absolute_percentage_error(total, actual),
        bias=scoring.percentage_error(scored["total"], actual),
        wis=100 * scoring.weighted_interval_score(total, *ends, actual) / actual,
        cover80=covered.fillna(0).where(gives_intervals),
        missing=missing,
    )
    if by == "date":
        each = pd.concat([each, each.assign(date=WHOLE_SEASON)])
    for key in ("rule", "district"):  # keep the replay's order
        each[key] = pd.Categorical(each[key], rows[key].unique())
    summary = each.groupby(["rule", "district", by], as_index=False).agg(
        mape=("mape", "mean"),
        bias=("bias", "mean"),
        wis=("wis", "mean"),
        cover80=("cover80", "mean"),
        seasons=("year", "nunique"),
        missing=("missing", "sum"),
    )
    return summary.astype({"rule": str, "district": str})
