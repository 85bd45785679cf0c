"""Refusing a number with the bound that it broke."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aafms.errors import InputError

Floats = NDArray[np.float64]

ROUND_OFF = 1e-12
"""How far past a bound arithmetic alone may carry a result."""


def figure(value: float) -> str:
    """A number for a message: enough digits to tell it from a bound that it only just breaks."""
    return f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.7g}"


def require_at_least(name: str, value: float, bound: float = 0) -> None:
    if not bound <= value < math.inf:
        raise InputError(_cause(name, value, f"at least {figure(bound)}"))


def require_above(name: str, value: float, bound: float = 0) -> None:
    if not bound < value < math.inf:
        raise InputError(_cause(name, value, f"above {figure(bound)}"))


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


def _cause(name: str, value: float, bound: str) -> str:
    finite = "" if math.isfinite(value) else "a finite number, "
    return f"{name} must be {finite}{bound}, not {figure(value)}."
