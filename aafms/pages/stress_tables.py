"""The tables of a stress test. Each takes the rows of the whole season."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from aafms.pages import words
from aafms.pages.description import Column, Table
from aafms.studies.stress.ranking import TIE_ERRORS

_KEYS = ["scenario", "rule", "policy"]
_NAMES = [Column(key.title(), key) for key in _KEYS]
_MOST_INCIDENTS = 20
_ERRORS = "Each ± is one Monte Carlo error, and differences are paired season by season."
_share = partial(words.percent, decimals=1)
_tenths = partial(words.figure, decimals=1)
_hundredths = partial(words.figure, decimals=2)


def rule_table(overall: pd.DataFrame, ranking: pd.DataFrame, warnings: pd.DataFrame) -> Table:
    """The total's scores."""
    columns = [
        *_NAMES[: 3 if overall["policy"].nunique() > 1 else 2],
        _score("Error", "mape", words.score),
        _score("Bias", "bias", words.score),
        _score("WIS", "wis", words.score),
        _score("WIS less first", "wis_diff", _tenths),
        _score("Coverage", "cover80", words.percent),
        Column("Failed", "failed", lambda seasons: str(seasons or "")),
        Column("Warned", "warned", lambda seasons: words.figure(seasons) if seasons > 0 else ""),
    ]
    caption = (
        "Error, bias and the weighted interval score (WIS) are in percent of the true run; nearer "
        f"0 is better. Coverage is how often the 80% interval held the run. {_ERRORS}"
    )
    if overall["rule"].nunique() > 1:
        columns.append(Column("Best", "best_or_tied", lambda best: "*" * (best is True)))
        caption += f" * marks the best WIS, and any within {TIE_ERRORS} paired errors of it."
    scores = _by_metric(overall).merge(ranking[[*_KEYS, "best_or_tied"]], how="left")
    if len(warnings):
        warned = warnings[warnings["kind"] == "rule"].groupby(_KEYS)["season"].nunique()
        scores = scores.join(warned.rename("warned"), on=_KEYS)
    if len(warnings) or scores["failed"].any():
        caption += " Failures and warnings are counted in seasons."
    return Table.of("Rules: the total run over the scored dates", scores, columns, caption)


def shared_seasons_table(ranking: pd.DataFrame) -> Table:
    """The rules that failed, each against its strongest rival on the seasons that both finished."""
    failed = ranking[(ranking["failed"] > 0) & (ranking["shared_seasons"] > 0)]
    columns = [
        *_NAMES[: 3 if ranking["policy"].nunique() > 1 else 2],
        Column("Rival", "rival"),
        Column("Shared seasons", "shared_seasons"),
        Column("WIS", "shared_wis", words.score),
        Column("Rival's WIS", ("shared_wis", "behind"), lambda own, gap: words.score(own - gap)),
    ]
    caption = (
        "A rule's scores above leave out the seasons in which it failed, and those may be the hard "
        "ones. So it is compared only on shared seasons, and is never marked best."
    )
    return Table.of(
        "Rules that failed, on the seasons that both finished", failed, columns, caption
    )


def parameter_table(overall: pd.DataFrame) -> Table:
    """The scores of the estimates behind the total, for the rules that give them."""
    columns = [
        _score("Catchability error", "fish_per_index_mape", words.score),
        _score("Gain on the prior", "fish_per_index_gain", _tenths),
        _score("Lag error, days", "lag_mae", _hundredths),
        _score("Gain on the prior", "lag_gain", _hundredths),
        _score("Mean date error, days", "mean_date_mae", _hundredths),
    ]
    given = overall[overall["metric"].isin([column.source[0] for column in columns])]
    scores = _by_metric(given.dropna(subset="value"))
    caption = (
        "A gain is the prior's error less the rule's: above 0, the season taught it something."
    )
    return Table.of("Catchability, lag and timing", scores, [_NAMES[1], *columns], caption)


def policy_table(overall: pd.DataFrame) -> Table:
    """The policies' scores, under the rule that advised them."""
    columns = [
        *_NAMES,
        _score("Catch", "catch", words.brief_fish),
        _score("Catch less first", "catch_diff", words.brief_fish),
        _score("Below goal", "below_goal", _share),
        _score("When in reach", "below_goal_in_reach", _share),
        _score("Above goal", "above_goal", _share),
    ]
    caption = f"Catch is a season's mean; the others are shares of district-seasons. {_ERRORS}"
    return Table.of("Policies", _by_metric(overall), columns, caption)


def incident_table(incidents: pd.DataFrame, noun: str, last_column: str) -> Table:
    """The first of the failures, or of the warnings, of the rules and policies."""
    keys = ("kind", "rule", "policy", "season", "seed", "date", last_column)
    title = words.count(len(incidents), noun)
    if len(incidents) > _MOST_INCIDENTS:
        title += f": the first {_MOST_INCIDENTS}"
    columns = [Column(key.title(), key) for key in keys]
    return Table.of(title, incidents.head(_MOST_INCIDENTS), columns, folded=True)


def _by_metric(overall: pd.DataFrame) -> pd.DataFrame:
    """A row for each scenario, rule and policy, with columns for each metric and its error."""
    wide = overall.drop_duplicates(_KEYS).set_index(_KEYS)[["failed"]]
    for metric, own in overall.set_index(_KEYS).groupby("metric"):
        wide[str(metric)], wide[f"{metric}_error"] = own["value"], own["mc_error"]
    return wide.reset_index()


def _score(heading: str, metric: str, say: Callable[[float], str]) -> Column:
    def with_error(value: float, error: float) -> str:
        return say(value) + ("" if pd.isna(error) else f" ±{say(error).removesuffix('%')}")

    return Column(heading, (metric, f"{metric}_error"), with_error)
