"""A rule or a policy for one season of a stress test, with a note of all that it warns of."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from aafms.season.observations import Observations
from aafms.season.plugins import Plugin
from aafms.studies.stress.watch import watched
from aafms.studies.synthetic import fresh

Heard = list[warnings.WarningMessage]

# These speak of the code or the machine, and would differ from one worker to the next.
_NOT_OF_THE_SEASON = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)


@contextmanager
def hearing_warnings() -> Iterator[Heard]:
    """Gather Python's warnings instead of showing them."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        for category in _NOT_OF_THE_SEASON:
            warnings.simplefilter("ignore", category)
        yield heard


class Player:
    """Stands in for a fresh copy of the plugin. `season` says where it is, should it stall."""

    def __init__(self, kind: str, plugin: Plugin, season: str, heard: Heard) -> None:
        self._who, self._season, self._heard = f"the {kind} '{plugin.name}'", season, heard
        self._is_policy = kind == "policy"
        self.code = watched(self._who, lambda: f"starting {season}", fresh, plugin)
        self.needs_estimate = bool(getattr(self.code, "needs_estimate", True))
        self.warnings: dict[str, set[int]] = {}
        """The days on which each was given, in an `Estimate` or by `warnings.warn`."""

    def __call__(self, *given: Any) -> Any:
        seen: Observations = given[-2]
        self._heard.clear()
        answer = None
        try:
            answer = watched(
                self._who, lambda: f"on {seen.date:%m-%d} in {self._season}", self._ask, given
            )
            return answer
        finally:
            own = getattr(answer, "warnings", None) or ()
            issued = [one.message for one in self._heard]
            for warning in (*([own] if isinstance(own, str) else own), *issued):
                self.warnings.setdefault(str(warning), set()).add(seen.today)

    def _ask(self, given: tuple[Any, ...]) -> Any:
        answer = self.code(*given)
        return list(answer) if self._is_policy else answer  # a generator works as it is read
