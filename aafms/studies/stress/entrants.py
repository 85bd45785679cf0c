"""Checking everything that a stress test names, before any work starts."""

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from os import PathLike
from typing import Any, NamedTuple

from aafms.errors import InputError
from aafms.estimators.registry import WantedRule
from aafms.season.plugins import Plugin, describe_fault
from aafms.studies.stress.watch import watched
from aafms.world.catalogue import NamedScenario, WantedScenario, each_scenario, find_scenario

Wanted = WantedRule | Iterable[WantedRule] | Mapping[str, WantedRule]
"""One rule or policy, several, or several under names of the caller's choosing."""


class Entrants(NamedTuple):
    """The rules, or the policies, on trial."""

    plugins: tuple[Plugin, ...]
    typed: dict[str, str]
    """What to type at the shell for each name, where the shell can name it."""

    @property
    def names(self) -> list[str]:
        return [plugin.name for plugin in self.plugins]


def find_scenarios(
    wanted: WantedScenario | Iterable[WantedScenario], changes: Mapping[str, Any] | None
) -> list[NamedScenario]:
    """Find each scenario once, in order."""
    found: dict[str, NamedScenario] = {}
    for one in [wanted] if isinstance(wanted, str | PathLike) else wanted:
        for name in each_scenario(one):
            scenario = find_scenario(name, changes)
            if found.setdefault(scenario.name, scenario).settings != scenario.settings:
                found[scenario.wanted] = replace(scenario, name=scenario.wanted)
    if not found:
        raise InputError("no scenario was given. Name one from 'aafms scenarios', or 'all'.")
    return list(found.values())


def find_entrants(
    kind: str, wanted: Wanted, find: Callable[[list[WantedRule]], Iterable[Plugin]]
) -> Entrants:
    """Find each rule or policy once, in order, and start it to see that it can be started."""
    if isinstance(wanted, str) or callable(wanted):
        wanted = [wanted]
    given = list(wanted.values() if isinstance(wanted, Mapping) else wanted)
    found: dict[str, Plugin] = {}
    typed: dict[str, str] = {}
    with redirect_stdout(sys.stderr):  # a user's file may print as it loads
        files = [one for one in given if isinstance(one, str) and ".py:" in one]
        who = f"the {kind} '{files[0]}'" if len(files) == 1 else f"a {kind}'s file"
        plugins = watched(who, lambda: "loading", lambda: list(find(given)))
        names = wanted if isinstance(wanted, Mapping) else [one.name for one in plugins]
        for name, one, plugin in zip(names, given, plugins, strict=True):
            if name in found and (found[name].code == plugin.code or typed.get(name) == one):
                continue
            if name in found and not isinstance(one, str):
                raise InputError(f"more than one {kind} is named '{name}'. Name them in a dict.")
            name = str(one) if name in found else name
            found[name] = _started(kind, replace(plugin, name=name))
            if isinstance(one, str):
                typed[name] = one
    if not found:
        raise InputError(f"no {kind} was given. Name at least one.")
    return Entrants(tuple(found.values()), typed)


def _started(kind: str, plugin: Plugin) -> Plugin:
    try:
        watched(f"the {kind} '{plugin.name}'", lambda: "starting", plugin.for_season)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"the {kind} '{plugin.name}' cannot start: {describe_fault(error)}. "
            "A class is called without arguments."
        ) from error
    return plugin
