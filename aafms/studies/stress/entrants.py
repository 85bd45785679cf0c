"""Checking everything that a stress test names, before any work starts."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from aafms.errors import InputError
from aafms.estimators.registry import WantedRule, find_rule
from aafms.season.plugins import Plugin, describe_fault
from aafms.studies.synthetic import find_managers
from aafms.world.catalogue import NamedScenario, WantedScenario, find_scenario, shipped_scenarios

ALL_SCENARIOS = "all"

Wanted = WantedRule | Iterable[WantedRule] | Mapping[str, WantedRule]
"""One rule or policy, several, or several under names of the caller's choosing."""


@dataclass(frozen=True)
class Entrants:
    """The rules and policies on trial."""

    rules: tuple[Plugin, ...]
    policies: tuple[Plugin, ...]
    typed: dict[tuple[str, str], str]
    """By kind and name: what to type at the shell, for those that can be named there."""


def find_scenarios(
    wanted: WantedScenario | Iterable[WantedScenario], changes: Mapping[str, Any] | None
) -> list[NamedScenario]:
    """Each scenario once, in order."""
    found: dict[str, NamedScenario] = {}
    for one in [wanted] if isinstance(wanted, str | PathLike) else wanted:
        for name in shipped_scenarios() if one == ALL_SCENARIOS else [one]:
            scenario = find_scenario(name, changes)
            if found.setdefault(scenario.name, scenario).settings != scenario.settings:
                found[scenario.wanted] = replace(scenario, name=scenario.wanted)
    if not found:
        raise InputError("no scenario was given. Name one from 'aafms scenarios', or 'all'.")
    return list(found.values())


def find_entrants(rules: Wanted, policies: Wanted, risk: float | None) -> Entrants:
    """Each rule and policy once, in order, loaded and started to see that it can be."""
    named_rules, named_policies = _named(rules), _named(policies)
    typed: dict[tuple[str, str], str] = {}

    def distinct(
        kind: str, named: list[tuple[str | None, WantedRule]], plugins: list[Plugin]
    ) -> tuple[Plugin, ...]:
        found: dict[str, Plugin] = {}
        for (name, wanted), plugin in zip(named, plugins, strict=True):
            name = name or plugin.name
            if name in found and (
                found[name].code == plugin.code or typed.get((kind, name)) == wanted
            ):
                continue
            if name in found and not isinstance(wanted, str):
                raise InputError(f"more than one {kind} is named '{name}'. Name them in a dict.")
            name = str(wanted) if name in found else name
            found[name] = _started(kind, replace(plugin, name=name))
            if isinstance(wanted, str):
                typed[kind, name] = wanted
        if not found:
            raise InputError(f"no {kind} was given. Name at least one.")
        return tuple(found.values())

    with redirect_stdout(sys.stderr):  # a user's file may print as it loads
        return Entrants(
            distinct("rule", named_rules, [find_rule(wanted) for _, wanted in named_rules]),
            distinct(
                "policy", named_policies, find_managers([one for _, one in named_policies], risk)
            ),
            typed,
        )


def _named(wanted: Wanted) -> list[tuple[str | None, WantedRule]]:
    if isinstance(wanted, Mapping):
        return list(wanted.items())
    if isinstance(wanted, str) or callable(wanted):
        return [(None, wanted)]
    return [(None, one) for one in wanted]


def _started(kind: str, plugin: Plugin) -> Plugin:
    try:
        plugin.for_season()
    except (Exception, SystemExit) as error:
        raise InputError(
            f"the {kind} '{plugin.name}' cannot start: {describe_fault(error)}. "
            "A class is called without arguments."
        ) from error
    return plugin
