"""The form for a river's season, goals and constraints, which are kept in its `fishery.toml`."""

import calendar
from collections.abc import Mapping
from typing import Any

from htmltools import Tag, TagChild, tags

from aafms.app.kept.fishery_file import save_settings, settings_file
from aafms.app.parts import forms, messages
from aafms.app.parts.fishery_fields import CONSTRAINTS, as_text, settings_from
from aafms.app.visit import Fields, Visit
from aafms.errors import InputError
from aafms.records.folder import SETTINGS_FILE
from aafms.records.saving import writing
from aafms.season.fishery import Fishery
from aafms.season.management import Management
from aafms.season.settings import checked, read_toml

_MONTHS = {"": "Month"} | {f"{month:02}": calendar.month_name[month] for month in range(1, 13)}
_DAYS = {"": "Day"} | {f"{day:02}": str(day) for day in range(1, 32)}


def show_new(visit: Visit) -> TagChild:
    """An empty form, which makes a record's folder."""

    async def create(fields: Fields) -> None:
        settings = settings_from(fields, {})
        if not (name := settings.get("name")):
            raise InputError("the river has no name. Give it one.")
        folder = visit.workspace.unused_folder(name)
        save_settings(folder, settings)
        await visit.go_to("data", record=folder.name)

    lead = "Only the name is needed now. Goals are needed to plan, and can be added later."
    form = _form({}, "Create the river", visit.on("settings", create), is_new=True)
    return [messages.heading("Set up a new river", lead), form]


def show(visit: Visit) -> TagChild:
    """The form, filled in from the record."""
    held = _held(visit)

    async def save(fields: Fields) -> None:
        with writing(visit.folder):
            if _held(visit) != held:
                raise InputError(
                    "these settings were changed elsewhere after this screen was opened, so "
                    "nothing was saved. Reload the screen, and make your change again."
                )
            save_settings(visit.folder, settings_from(fields, held))
        await visit.go_to("settings", saved="yes")

    lead = f"They are kept in {settings_file(visit.folder)}, where every command reads them."
    return [
        messages.heading("Settings", lead),
        messages.done(tags.p("The settings are saved.")) if "saved" in visit.query else None,
        _form(held, "Save the settings", visit.on("settings", save), is_new=False),
    ]


def _held(visit: Visit) -> dict[str, Any]:
    file = settings_file(visit.folder)
    return read_toml(file) if file.is_file() else {}


def _form(held: Mapping[str, Any], action: str, reply: Tag, is_new: bool) -> Tag:
    fishery = checked(Fishery, held, SETTINGS_FILE)
    first, last = fishery.season or ("-", "-")
    about = messages.card(
        "The river",
        forms.row(
            forms.field(
                "Name",
                forms.entry("name", fishery.name, required=is_new, data_takes_focus=is_new),
                "Such as Kenai late-run sockeye.",
            ),
            forms.field(
                "Test fishery",
                forms.entry("index_name", fishery.index_name),
                "Its name, if there is one.",
            ),
        ),
        forms.row(
            _month_day("Season starts", "first", first), _month_day("Season ends", "last", last)
        ),
        messages.caption("If you leave the season empty, it is taken from the data."),
    )
    cards = [about, _districts(fishery), _rivers(fishery), _constraints(fishery.management)]
    return forms.form("settings", cards, reply, forms.button(action, main=True))


def _month_day(label: str, name: str, month_day: str) -> Tag:
    month, day = month_day.split("-")
    return tags.fieldset(
        tags.legend(label),
        forms.select(f"{name}_day", _DAYS, day, aria_label=f"{label}: day"),
        forms.select(f"{name}_month", _MONTHS, month, aria_label=f"{label}: month"),
        class_="month-day",
    )


def _districts(fishery: Fishery) -> Tag:
    headings = ["District", "Lower goal", "Upper goal", "Days to the counter"]
    rows = [
        [name, *_bounds(one.escapement_goal), as_text(one.tower_lag_days or None)]
        for name, one in fishery.districts.items()
    ]
    cells = _cells(headings, ["district", "lower", "upper", "lag"], rows)
    for (first, *_), name in zip(cells, [*fishery.districts, ""], strict=False):
        first.append(forms.entry("was", name, type="hidden"))
    return messages.card(
        "Escapement goals",
        messages.caption(
            "Give a row to each fishing district, named as in your counts. A single river needs "
            "one row, under any name. Goals are in fish, and the upper one may be left empty. "
            "The days are those that fish take from the fishery to the tower, weir or sonar."
        ),
        _growing("Districts", headings, cells, "Add a district"),
    )


def _rivers(fishery: Fishery) -> Tag:
    headings = ["River", "In the district", "Lower goal", "Upper goal"]
    rows = [
        [river, name, *_bounds(goal)]
        for name, district in fishery.districts.items()
        for river, goal in district.river_goals.items()
    ]
    cells = _cells(headings, ["river", "river_district", "river_lower", "river_upper"], rows)
    return tags.details(
        tags.summary("Goals of the rivers within a district"),
        _growing("Rivers", headings, cells, "Add a river"),
        open=bool(rows),
        class_="card",
    )


def _constraints(management: Management) -> Tag:
    fields = []
    for key, (label, hint) in CONSTRAINTS.items():
        text = as_text(getattr(management, key))
        given = key in management.model_fields_set
        box = forms.entry(key, text if given else "", placeholder="" if given else text)
        fields.append(forms.field(label, box, hint))
    return messages.card(
        "Constraints on fishing periods",
        messages.caption("An empty box keeps the usual value, which is shown in grey."),
        tags.div(fields, class_="fields"),
    )


def _bounds(goal: tuple[float, ...] | None) -> list[str]:
    return [*map(as_text, goal or ()), "", ""][:2]


def _cells(headings: list[str], names: list[str], rows: list[list[str]]) -> list[list[list[Tag]]]:
    """A box for each cell. An empty table still has a row to type in."""
    return [
        [
            [forms.entry(name, text, aria_label=heading)]
            for heading, name, text in zip(headings, names, row, strict=True)
        ]
        for row in rows or [[""] * len(names)]
    ]


def _growing(title: str, headings: list[str], cells: list[list[list[Tag]]], add: str) -> Tag:
    button = tags.button(add, type="button", data_adds_row=True)
    hint = tags.span("To remove a row, empty it.", class_="caption")
    return tags.div(forms.grid(title, headings, cells), forms.row(button, hint), class_="growing")
