"""The plots. A module loads on first use, since matplotlib is slow and a terminal needs none."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from aafms.pages.figures import cohort, plan, scores, season, stress, timeline, timing

__all__ = ["cohort", "plan", "scores", "season", "stress", "timeline", "timing"]


def __getattr__(name: str) -> object:
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(name)
