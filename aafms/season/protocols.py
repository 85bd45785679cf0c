"""The doors through which rules and policies, shipped or a user's own, enter the season loop."""

from collections.abc import Iterable
from typing import Protocol

from aafms.season.calibration import Calibration
from aafms.season.estimate import Answer, Estimate
from aafms.season.observations import Observations
from aafms.season.openings import Opening


class Rule(Protocol):
    """Estimates the run from what has been reported.

    A function will do. A class is called without arguments once a season, so that its instance
    can remember earlier days. A rule may be asked on only some of the days.
    """

    def __call__(self, seen: Observations, calibration: Calibration, /) -> Answer: ...


class Policy(Protocol):
    """Orders fishing periods for the days after `seen.today`. A function or a class, like a rule.

    `estimate` is None when the rule has none, or when the policy sets `needs_estimate = False`
    to save the cost of one.
    """

    def __call__(
        self, estimate: Estimate | None, seen: Observations, calibration: Calibration, /
    ) -> Iterable[Opening]: ...
