"""The tables of one scenario of a stress test."""

from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd

from aafms.pages import words
from aafms.pages.render.page import Table

Column = tuple[str, Callable[[float], str]]

_MOST_FAILURES = 20
_percent = partial(words.percent, decimals=1, whole=100)
_share = partial(words.percent, decimals=1)
_tenths = partial(words.figure, decimals=1)
_hundredths = partial(words.figure, decimals=2)
_ERRORS = "Each ± is one Monte Carlo error."


def rule_table(overall: pd.DataFrame) -> Table:
    """The total's scores, from the whole-season rows of one policy."""
    first = overall["rule"].iloc[0]
    columns: dict[str, Column] = {
        "mape": ("Error", _percent),
        "bias": ("Bias", _percent),
        "wis": ("WIS", _percent),
        "cover80": ("Coverage", words.percent),
        "wis_diff": (f"WIS less {first}'s", _tenths),
    }
    caption = (
        "Error, bias and the weighted interval score (WIS) are in percent of the true run. "
        f"{_ERRORS} Differences are paired season by season."
    )
    return _table("The total run", overall, "rule", columns, caption)


def parameter_table(overall: pd.DataFrame) -> Table:
    """The scores of the estimates behind the total, for the rules that give them."""
    columns: dict[str, Column] = {
        "fish_per_index_mape": ("Catchability error", _percent),
        "fish_per_index_gain": ("Gain on the prior", _tenths),
        "lag_mae": ("Lag error, days", _hundredths),
        "lag_gain": ("Gain on the prior", _hundredths),
        "mean_date_mae": ("Mean date error, days", _hundredths),
    }
    caption = (
        "A gain is the prior's error less the rule's: above 0, the season taught it something."
    )
    return _table("Catchability, lag and timing", overall, "rule", columns, caption)


def policy_table(overall: pd.DataFrame) -> Table:
    """The policies' scores, from the whole-season rows of one rule."""
    first, rule = overall["policy"].iloc[0], overall["rule"].iloc[0]
    columns: dict[str, Column] = {
        "catch": ("Catch", words.brief_fish),
        "below_goal": ("Below goal", _share),
        "above_goal": ("Above goal", _share),
        "catch_diff": (f"Catch less {first}'s", words.brief_fish),
    }
    caption = f"Catch is a season's mean; the others are shares of district-seasons. {_ERRORS}"
    return _table(f"Policies, advised by {rule}", overall, "policy", columns, caption)


def failure_table(failures: pd.DataFrame) -> Table:
    """The first of the seasons in which a rule or a policy failed."""
    rows = [
        [str(one[key]) for key in (one["kind"], "season", "seed", "date", "cause")]
        for one in failures.head(_MOST_FAILURES).to_dict("records")
    ]
    title = words.count(len(failures), "failure")
    if len(failures) > _MOST_FAILURES:
        title += f": the first {_MOST_FAILURES}"
    return Table(title, ["Failed", "Season", "Seed", "Date", "Cause"], rows, folded=True)


def _table(
    title: str, overall: pd.DataFrame, by: str, columns: Mapping[str, Column], caption: str
) -> Table:
    """A row for each rule or policy, leaving out rows and columns that have no score."""
    cells: dict[str, dict[str, str]] = {}
    scores = overall[overall["metric"].isin(list(columns))].dropna(subset="value")
    for score in scores.to_dict("records"):
        say = columns[score["metric"]][1]
        text = say(score["value"])
        if pd.notna(score["mc_error"]):
            text += f" ±\N{NO-BREAK SPACE}{say(score['mc_error']).removesuffix('%')}"
        cells.setdefault(score[by], {})[score["metric"]] = text
    metrics = [metric for metric in columns if metric in set(scores["metric"])]
    rows = [
        [name, *(own.get(metric, words.UNKNOWN) for metric in metrics)]
        for name, own in cells.items()
    ]
    return Table(title, [by.title(), *(columns[metric][0] for metric in metrics)], rows, caption)
