"""Records and their forecasts, kept in memory until their files change.

Reading a long record and calibrating on it take a second or two, and a slider cannot wait for that.
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec, TypeVar, cast

from aafms.errors import collected_warnings, warn
from aafms.records.folder import read_record, table_file
from aafms.records.record import Record
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.plan.requirements import open_managed_record

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

_KEPT = 8  # enough for a few tabs, each on its own record


class Version(NamedTuple):
    """A record's folder as it stands: any change to one of its files gives another version."""

    folder: Path
    stamps: frozenset[tuple[str, int, int]]


def current_version(folder: Path) -> Version:
    """The folder's version now."""
    stats = {file.name: file.stat() for file in folder.glob("[!.]*") if file.is_file()}
    return Version(folder, frozenset((n, s.st_mtime_ns, s.st_size) for n, s in stats.items()))


def cached(work: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Like `functools.lru_cache`, but every call gives the first call's warnings again."""

    @functools.lru_cache(_KEPT)
    def first_call(*arguments: Any, **keywords: Any) -> tuple[_Value, list[str]]:
        with collected_warnings() as warnings:
            return work(*arguments, **keywords), warnings

    @functools.wraps(work)
    def any_call(*arguments: Any, **keywords: Any) -> _Value:
        value, warnings = first_call(*arguments, **keywords)
        for warning in warnings:
            warn(warning)
        return value

    return cast(Callable[_Arguments, _Value], any_call)


@cached
def record_at(version: Version) -> Record:
    """The record in that folder."""
    return read_record(version.folder)


def current_record(folder: Path) -> Record:
    """The record as it is now, to lay out a screen. The screen's result gives its warnings."""
    with collected_warnings():
        return record_at(current_version(folder))


def has_daily_data(folder: Path) -> bool:
    """Whether there is anything to forecast from. A new river has only its settings."""
    return any(table_file(folder, kind) for kind in ("index", "counts"))


@cached
def forecaster_at(
    version: Version, calibration: str | None, preseason: float | None, to_plan: bool
) -> Forecaster:
    """A forecaster for that record, which calibrates once for each season."""
    record = open_managed_record(record_at(version)) if to_plan else record_at(version)
    return Forecaster(record, calibration=calibration, preseason=preseason)
