"""The rules that ship, by name."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from aafms.errors import InputError
from aafms.estimators.baselines.best_fit import best_fit
from aafms.estimators.baselines.mundy import mundy
from aafms.estimators.baselines.preseason import preseason
from aafms.estimators.baselines.proportion import proportion
from aafms.estimators.baselines.ratio import ratio
from aafms.estimators.baselines.regression import regression
from aafms.estimators.kalman.rule import Kalman
from aafms.season.plugins import Plugin, find_plugin

WantedRule = str | Callable[..., Any]
"""A shipped name, `path/to/file.py:name`, or the function or class itself."""

DEFAULT_RULE = "kalman"


class ShippedRule(NamedTuple):
    code: Callable[..., Any]
    method: str
    needs: str


CATALOGUE = {
    "kalman": ShippedRule(
        Kalman,
        "An ensemble Kalman filter over whole seasons (the default)",
        "a preseason forecast, earlier totals or counts",
    ),
    "mundy": ShippedRule(
        mundy,
        "Mundy's least squares, catchability from weight, then counts",
        "an index, and counts or an earlier season's index and total",
    ),
    "ratio": ShippedRule(
        ratio,
        "Index so far / its usual share x a fixed catchability",
        "an index, and an earlier season's index and total",
    ),
    "preseason": ShippedRule(
        preseason, "The preseason forecast, floored at the count", "a preseason forecast"
    ),
    "proportion": ShippedRule(
        proportion, "Count so far / its usual share by that date", "counts, now and in the past"
    ),
    "regression": ShippedRule(
        regression,
        "Regression on index and count, weighted with the preseason forecast",
        "several earlier seasons with totals",
    ),
    "best-fit": ShippedRule(
        best_fit,
        "The five past seasons whose curves fit the index best",
        "an index, now and in earlier seasons",
    ),
}
RULES = {name: rule.code for name, rule in CATALOGUE.items()}


def find_rule(wanted: WantedRule) -> Plugin:
    """The rule that `wanted` names, or is."""
    return find_plugin("rule", wanted, RULES)


def find_rules(
    wanted: WantedRule | Iterable[WantedRule], also: dict[str, Callable[..., Any]] | None = None
) -> list[Plugin]:
    """Each rule once, in order. `also` holds rules known by name to this study alone."""
    found: dict[str, Plugin] = {}
    for one in [wanted] if isinstance(wanted, str) or callable(wanted) else wanted:
        rule = find_plugin("rule", one, RULES | (also or {}))
        if found.setdefault(rule.name, rule) != rule:
            raise InputError(f"two different rules are named '{rule.name}'. Rename one of them.")
    if not found:
        raise InputError(f"no rule was given. Choose from: {', '.join(RULES)}.")
    return list(found.values())
