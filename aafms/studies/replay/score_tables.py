"""A replay's scores, by date or by year, and those of its predicted arrivals."""

from typing import Literal

import numpy as np
import pandas as pd

from aafms.studies import scoring
from aafms.studies.saved_rows import with_dates

WHOLE_SEASON = "season"


def score_replay(rows: pd.DataFrame, by: Literal["date", "year"] = "date") -> pd.DataFrame:
    """Score a replay on its scored dates.

    A rule cannot gain by keeping silent. Each of its `missing` estimates is scored as an error of
    100% and a miss of its interval, and only `bias` leaves it out.

    Args:
        rows: What `replay` returns, even if read back from CSV.
        by: Whether to give a row for each `year`, or for each `date` (`MM-DD`, then `season` for
            all of them).

    Returns:
        The scores of each rule and district. `mape`, `bias` and `wis` are in percent of the actual
        run, and `cover80` is a share.

    Examples:
        >>> aafms.score_replay(aafms.replay(1976), by="year")["rule"].tolist()
        ['kalman', 'mundy', 'printed']
    """
    rows = with_dates(rows)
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


def score_arrivals(rows: pd.DataFrame) -> pd.DataFrame:
    """Score the next week's arrivals, as a replay predicted them on its scored dates.

    Args:
        rows: What `replay(..., arrivals=True)` returns. Days without a full count are left out.

    Returns:
        A row for each rule, district and date (`MM-DD`, then `season` for all of them). `error` is
        100 times the absolute log of the week's predicted fish over those that came, which is near
        to a percentage while it is small. `bias` is the same with its sign. `cover80` is the share
        of single days that their intervals held, and `weeks` is how many weeks were scored.

    Examples:
        >>> scores = aafms.score_arrivals(aafms.replay(2006, record="bay", arrivals=True))
        >>> scores["date"].iloc[-1]
        'season'
    """
    days = rows[rows["scored"]].dropna(subset=["arrivals", "observed"])
    held = scoring.covered(days["arrivals_p10"], days["arrivals_p90"], days["observed"])
    weeks = (
        days.assign(held=held)
        .groupby(["rule", "district", "as_of"], sort=False, as_index=False)
        .agg(arrivals=("arrivals", "sum"), observed=("observed", "sum"), cover80=("held", "mean"))
    )
    weeks = weeks[weeks["observed"] > 0]
    bias = 100 * np.log(weeks["arrivals"].clip(lower=1) / weeks["observed"])
    weeks = weeks.assign(
        date=pd.to_datetime(weeks["as_of"]).dt.strftime("%m-%d"), error=np.abs(bias), bias=bias
    )
    each = pd.concat([weeks, weeks.assign(date=WHOLE_SEASON)])
    return each.groupby(["rule", "district", "date"], sort=False, as_index=False).agg(
        error=("error", "mean"),
        bias=("bias", "mean"),
        cover80=("cover80", "mean"),
        weeks=("error", "size"),
    )
