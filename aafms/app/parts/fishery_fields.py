"""Turning the settings form into the contents of `fishery.toml`, and values into its text."""

import copy
import re
from collections.abc import Iterator, Mapping
from typing import Any

from aafms.app.parts import forms
from aafms.app.visit import Fields
from aafms.errors import InputError, unknown_name
from aafms.season.management import Management

CONSTRAINTS = {
    "opening_times": ("Periods may open at", "Such as 06:00, 18:00. With a tide table, high-2:00."),
    "closing_times": ("Periods may close at", "Leave it empty for any time."),
    "closed_days": ("Closed days", "Such as Sunday, 07-04, 07-10 to 07-12."),
    "shortest_period_hours": ("Shortest period, in hours", ""),
    "longest_period_hours": ("Longest period, in hours", ""),
    "periods_per_day": ("Most periods in a day", "1 or 2."),
    "notice_hours": ("Hours of notice", "From the evening's decision to the first opening."),
    "aim": ("Where in the goal to aim", "0 is the lower goal, and 1 the upper."),
    "binding_rivers": ("Rivers whose goals bind the plan", "Their risk is held to the limit too."),
    "daily_capacity_fish": ("Processors' limit, in fish a day", "For each district."),
    "fishing_power_per_hour": (
        "Fishing power, per hour",
        "At 0.1, 12 hours take 70% of the fish present. Leave it empty to have it estimated.",
    ),
}
"""The label and the hint of each setting under `[management]` that the form offers."""

Table = dict[str, Any]


def as_text(value: object) -> str:
    """A setting as the form shows it."""
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return "" if value is None else f"{value:,.15g}"


def settings_from(fields: Fields, held: Mapping[str, Any]) -> Table:
    """The settings `held`, with the form's. Those that the form does not offer are kept."""
    settings = copy.deepcopy(dict(held))
    for key in ("name", "index_name"):
        _put(settings, key, fields[key].strip())
    _put(settings, "season", _season(fields))
    management = settings.get("management", {})
    for key, (label, _) in CONSTRAINTS.items():
        text = fields[key].strip()
        if isinstance(Management.model_fields[key].default, tuple):
            _put(management, key, [part for part in re.split(r"\s*[,;]\s*", text) if part])
        else:
            _put(management, key, _number(f"'{label}'", text))
    _put(settings, "management", management)
    _put(settings, "districts", _districts(fields, settings.get("districts", {})))
    return settings


def _put(table: Table, key: str, value: object) -> None:
    """An empty field leaves the setting out, so that its default holds."""
    if value in (None, "", [], {}):
        table.pop(key, None)
    else:
        table[key] = value


def _number(label: str, text: str) -> float | None:
    if not text:
        return None
    value = forms.number(label, text)
    return int(value) if value.is_integer() else value


def _season(fields: Fields) -> list[str]:
    ends = [(fields[f"{end}_month"], fields[f"{end}_day"]) for end in ("first", "last")]
    if not any(part for end in ends for part in end):
        return []
    if not all(part for end in ends for part in end):
        raise InputError("the season needs a day and a month at both ends, or none at all.")
    return ["-".join(end) for end in ends]


def _rows(fields: Fields, kind: str, *others: str) -> Iterator[list[str]]:
    """The rows of a table that are not empty. The first column names each."""
    names = set()
    for row in zip(*(fields.getlist(column) for column in (kind, *others)), strict=True):
        name, *cells = (cell.strip() for cell in row)
        typed = [cell for column, cell in zip(others, cells, strict=True) if column != "was"]
        if not name and any(typed):
            raise InputError(f"a {kind} has figures but no name. Name it, or empty its row.")
        if kind == "district" and name in names:
            raise InputError(f"the {kind} {name} has two rows. Remove one.")
        if name:
            names.add(name)
            yield [name, *cells]


def _goal(place: str, lower: str, upper: str) -> list[float | None]:
    if upper and not lower:
        raise InputError(f"{place} has an upper goal but no lower one. Give that too.")
    return [_number(f"a goal for {place}", text) for text in (lower, upper) if text]


def _districts(fields: Fields, held: Table) -> Table:
    districts, renamed = {}, {}
    for name, was, lower, upper, lag in _rows(fields, "district", "was", "lower", "upper", "lag"):
        own = districts[name] = held.get(was, {})
        _put(own, "escapement_goal", _goal(name, lower, upper))
        _put(own, "tower_lag_days", _number(f"the days to the counter in {name}", lag))
        if was and was != name:  # its counts still bear the old name
            renamed[was] = name
            earlier = [*own.get("former_names", []), was]
            _put(own, "former_names", [one for one in earlier if one != name])
    goals: dict[str, Table] = {name: {} for name in districts}
    for river, district, *goal in _rows(
        fields, "river", "river_district", "river_lower", "river_upper"
    ):
        district = renamed.get(district, district) or next(iter(districts), "") * (
            len(districts) == 1
        )
        if district not in districts:
            raise InputError(
                f"for the river {river}, {unknown_name('district', district, districts)}"
            )
        goals[district][river] = _goal(river, *goal)
    for name, own in districts.items():
        _put(own, "river_goals", goals[name])
    return districts
