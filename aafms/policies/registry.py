"""The policies by name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from aafms.policies.fixed import Closed, Schedule
from aafms.policies.foresight import Foresight
from aafms.policies.risk import DEFAULT_RISK, Risk, check_risk
from aafms.policies.tracking import Tracking
from aafms.season.plugins import Plugin, find_plugin

WantedPolicy = str | Callable[..., Any]

POLICIES: dict[str, Callable[..., Any]] = {
    "risk": Risk,
    "tracking": Tracking,
    "schedule": Schedule,
    "closed": Closed,
    "foresight": Foresight,
}


@dataclass(frozen=True)
class _RiskPlugin(Plugin):
    risk: float

    def for_season(self) -> Risk:
        return Risk(self.risk)


def find_policy(wanted: WantedPolicy, risk: float = DEFAULT_RISK) -> Plugin:
    """A shipped policy, `path/to/file.py:name`, or a callable. `risk` is that policy's limit."""
    check_risk(risk)
    plugin = find_plugin("policy", wanted, POLICIES)
    return _RiskPlugin(plugin.name, Risk, risk) if plugin.code is Risk else plugin
