"""The pages' plots for Python users, by name."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from aafms.errors import InputError, unknown_name
from aafms.pages.figures import plan, scores, season, stress
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.plan.study import Plan
from aafms.studies.replay.score_tables import WHOLE_SEASON
from aafms.studies.saved_rows import with_dates


class _Kind(NamedTuple):
    draw: Callable[[pd.DataFrame], Figure]
    source: str
    needs: set[str]
    """The columns that mark a table as coming from `source`."""
    one: tuple[str, ...]
    """The columns of which a plot shows just one value."""


def _scores(draw: Callable[[pd.DataFrame], Figure], metric: str, rows: pd.DataFrame) -> Figure:
    if "metric" in rows:
        rows = rows[rows["metric"] == metric].rename(columns={"value": metric})
    return draw(rows[rows["date"] != WHOLE_SEASON] if "date" in rows else rows)


def _heat_map(rows: pd.DataFrame) -> Figure:
    return stress.heat_map(rows[rows["date"] == WHOLE_SEASON])


def _arrivals(rows: pd.DataFrame) -> Figure:
    counts = rows.reindex(columns=["date", "observed"]).groupby("date")["observed"].first()
    evenings = rows["as_of"].unique()
    return season.arrivals_figure(counts, rows, evenings[len(evenings) // 2])


def _of_season(draw: Callable[[pd.DataFrame], Figure]) -> _Kind:
    return _Kind(draw, "replay or forecast", {"total", "counted"}, ("year", "district"))


def _of_scores(draw: Callable[[pd.DataFrame], Figure], metric: str) -> _Kind:
    one = ("scenario", "policy", "district")
    return _Kind(partial(_scores, draw, metric), "score_replay or stress", {"seasons"}, one)


_KINDS = {
    "total": _of_season(partial(season.total_figure, wide=True)),
    "catchability": _of_season(partial(season.parameter_figure, column="fish_per_index")),
    "lag": _of_season(partial(season.parameter_figure, column="lag_days")),
    "timing": _of_season(partial(season.parameter_figure, column="mean_date")),
    "index": _of_season(season.index_figure),
    "arrivals": _Kind(
        _arrivals,
        "replay or forecast with arrivals=True",
        {"arrivals"},
        ("year", "rule", "district"),
    ),
    "error": _of_scores(scores.error_figure, "mape"),
    "coverage": _of_scores(scores.coverage_figure, "cover80"),
    "heat-map": _Kind(_heat_map, "stress", {"metric"}, ("policy", "metric")),
    "policies": _Kind(stress.policy_figure, "stress", {"metric"}, ("scenario", "rule")),
    "calendar": _Kind(plan.calendar_figure, "plan", {"opens"}, ()),
    "outcomes": _Kind(
        plan.outcomes_figure, "replay_policies", {"actual_escapement"}, ("district",)
    ),
}
_OF_A_FULL_PLAN = {
    "escapement": plan.escapement_figure,
    "tradeoff": plan.tradeoff_figure,
}


def plot(result: pd.DataFrame | Plan, kind: str = "total", **where: object) -> Figure:
    """Draw one of the pages' plots.

    Args:
        result: The rows that another function returned, even if read back from CSV, or a `Plan`.
        kind: For a season, `total`, `catchability`, `lag`, `timing`, `index` or `arrivals`. For
            scores, `error` or `coverage`. For a stress test, `heat-map` or `policies`. For a plan,
            `calendar`, `escapement` or `tradeoff`. For replayed policies, `outcomes`.
        **where: Keeps the rows with those values, as in `year=1976`. Where a plot shows one year,
            district or scenario and none is given, it is the table's first.

    Returns:
        A matplotlib figure. A notebook shows it by itself, and a script with its `show` method.

    Examples:
        >>> aafms.plot(aafms.replay(1976), "lag").savefig("lag.png")
    """
    if kind in _OF_A_FULL_PLAN:
        if not isinstance(result, Plan):
            raise InputError(f"the {kind} plot needs the result of plan_in_full.")
        return _OF_A_FULL_PLAN[kind](result, _select(result.districts, where)["district"].iloc[0])
    if kind not in _KINDS:
        raise InputError(unknown_name("plot", kind, [*_KINDS, *_OF_A_FULL_PLAN]))
    draw, source, needs, one = _KINDS[kind]
    rows = result.periods if isinstance(result, Plan) else result
    if not isinstance(rows, pd.DataFrame) or not needs <= set(rows.columns):
        raise InputError(f"the {kind} plot needs the rows of {source}.")
    rows = _select(with_dates(rows), where)
    for column in rows.columns.intersection(list(one)):
        values = list(rows[column].unique())
        whole = column == "district" and WHOLE_FISHERY in values
        rows = rows[rows[column] == (WHOLE_FISHERY if whole else values[0])]
    return draw(rows)


def _select(rows: pd.DataFrame, where: dict[str, object]) -> pd.DataFrame:
    if rows.empty:
        raise InputError("the table has no rows to plot.")
    for column, value in where.items():
        if column not in rows:
            raise InputError(unknown_name("column", column, rows.columns))
        texts = rows[column].astype(str)
        if not texts.eq(str(value)).any():
            raise InputError(unknown_name(column, str(value), texts.dropna().unique()))
        rows = rows[texts == str(value)]
    return rows
