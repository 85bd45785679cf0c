"""Refusing a number with the bound that it broke."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aafms.errors import InputError

Floats = NDArray[np.float64]

ROUND_OFF = 1e-12
"""How far past a bound arithmetic alone may carry a result."""
_SMALLEST, _LARGEST = 1e-50, 1e50  # within these, no ratio or square overflows
_MOST_WHOLE_FISH = 1e15  # beyond this a float no longer counts single fish


def figure(value: float) -> str:
    """A number for a message: enough digits to tell it from a bound that it only just breaks."""
    return f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.7g}"


def require_at_least(name: str, value: float, bound: float = 0) -> None:
    if not bound <= value < math.inf:
        raise InputError(_cause(name, value, f"at least {figure(bound)}"))
    _require_workable(name, value)


def require_above(name: str, value: float, bound: float = 0) -> None:
    if not bound < value < math.inf:
        raise InputError(_cause(name, value, f"above {figure(bound)}"))
    _require_workable(name, value)


def require_finite(name: str, value: float) -> None:
    if not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}.")


def require_strict_share(name: str, value: float) -> None:
    if not 0 < value < 1:
        raise InputError(_cause(name, value, "a share above 0 and below 1"))


def require_share(name: str, value: float) -> None:
    if not 0 <= value <= 1:
        raise InputError(_cause(name, value, "from 0 to 1"))


def positive_array(name: str, given: ArrayLike, *, or_zero: bool = False) -> Floats:
    """`given` as an array, all of it finite and above 0, or at least 0."""
    values = np.asarray(given, dtype=float)
    if values.size:
        require = require_at_least if or_zero else require_above
        require(name, values.min())
        require(name, values.max())
    return values


def require_whole_fish(smolts: ArrayLike) -> None:
    """Refuse smolts that cannot be followed one by one."""
    fish = np.asarray(smolts, dtype=float)
    if (faulty := (fish % 1 != 0) | (fish > _MOST_WHOLE_FISH)).any():
        raise InputError(
            f"to draw whole fish, smolts must be a whole number of at most {_MOST_WHOLE_FISH:g}, "
            f"not {fish[faulty][0]:.15g}."
        )


def _require_workable(name: str, value: float) -> None:
    if value and not _SMALLEST <= value <= _LARGEST:
        raise InputError(_cause(name, value, f"of a size from {_SMALLEST:g} to {_LARGEST:g}"))


def _cause(name: str, value: float, bound: str) -> str:
    finite = "" if math.isfinite(value) else "a finite number, "
    return f"{name} must be {finite}{bound}, not {figure(value)}."
