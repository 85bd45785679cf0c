"""The policies by name."""

from collections.abc import Callable
from typing import Any

from aafms.policies.fixed import Closed, Schedule
from aafms.policies.tracking import Tracking
from aafms.season.plugins import Plugin, find_plugin

POLICIES: dict[str, Callable[..., Any]] = {
    "tracking": Tracking,
    "schedule": Schedule,
    "closed": Closed,
}


def find_policy(wanted: str | Callable[..., Any]) -> Plugin:
    """A shipped policy, `path/to/file.py:name`, or a callable itself."""
    return find_plugin("policy", wanted, POLICIES)
