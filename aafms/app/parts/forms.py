"""Forms and their fields.

They are the browser's own controls, which work by keyboard and on a tablet. `static/app.js` hands a
form's fields to Shiny together, as one input, so the server never sees a form half sent.
"""

import datetime as dt
import json
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from htmltools import Tag, TagAttrs, TagAttrValue, TagChild, tags

from aafms.app.visit import Fields
from aafms.errors import InputError, unknown_name
from aafms.pages import words

_UNBOUND: TagAttrs = {"data-shiny-no-bind-input": True}  # or Shiny would send each one by itself


def form(name: str, *fields: TagChild, **attributes: TagAttrValue) -> Tag:
    """A form that is sent when one of its buttons is pressed."""
    return tags.form(*fields, data_sends=name, autocomplete="off", **attributes)


def live_form(*fields: TagChild, **attributes: TagAttrValue) -> Tag:
    """Fields that go into the tab's address at every change, where `Visit.setting` reads them."""
    return tags.form(*fields, autocomplete="off", data_live=True, **attributes)


def field(label: str, control: TagChild, hint: str = "") -> Tag:
    """A control under its label."""
    return tags.label(tags.span(label), control, hint and tags.small(hint), class_="field")


def row(*fields: TagChild) -> Tag:
    """Fields or buttons side by side, as far as they fit."""
    return tags.div(*fields, class_="row")


def entry(name: str, value: str = "", **attributes: TagAttrValue) -> Tag:
    """A box to type in."""
    return tags.input(_UNBOUND, name=name, value=value, **attributes)


def text_box(name: str) -> Tag:
    """A box for a few lines of text."""
    return tags.textarea(_UNBOUND, name=name, rows=2)


def select(
    name: str, choices: Mapping[str, str], chosen: str = "", **attributes: TagAttrValue
) -> Tag:
    """A list of labels, by the values that they send."""
    options = [
        tags.option(label, value=value, selected=value == chosen)
        for value, label in choices.items()
    ]
    return tags.select(_UNBOUND, *options, name=name, **attributes)


def ticks(
    title: str,
    name: str,
    choices: Mapping[str, TagChild],
    chosen: Collection[str],
    *,
    one_only: bool = False,
) -> Tag:
    """Boxes to tick, or with `one_only` radio buttons."""
    kind = "radio" if one_only else "checkbox"
    boxes = [
        tags.label(
            entry(name, value, type=kind, checked=value in chosen, required=one_only),
            tags.span(label),
        )
        for value, label in choices.items()
    ]
    return tags.fieldset(tags.legend(title), tags.div(*boxes), class_="ticks")


def described(descriptions: Mapping[str, str]) -> dict[str, TagChild]:
    """Labels for `ticks`: each name, over its description."""
    return {name: [tags.b(name), tags.small(text)] for name, text in descriptions.items()}


def button(label: str, action: str = "", *, main: bool = False, **attributes: TagAttrValue) -> Tag:
    """A button that sends its form, with `action` among the fields."""
    look = "main" if main else None
    return tags.button(label, name="action", value=action, class_=look, **attributes)


def slider(label: str, name: str, stops: Mapping[str, str], chosen: str) -> Tag:
    """A slider over labels, by the values that they send."""
    return tags.label(
        tags.span(label, " ", tags.output(stops[chosen])),
        tags.input(
            _UNBOUND,
            type="range",
            min=0,
            max=len(stops) - 1,
            value=list(stops).index(chosen),
            aria_label=label,
            aria_valuetext=stops[chosen],
            data_stops=json.dumps(list(stops.items())),
        ),
        entry(name, chosen, type="hidden"),
        class_="field stops",
    )


def date_slider(label: str, name: str, dates: Sequence[dt.date], chosen: dt.date) -> Tag:
    """A slider over dates."""
    stops = {str(date): f"{date:%a} {words.full_date(date)}" for date in dates}
    return slider(label, name, stops, str(chosen))


def grid(title: str, headings: Sequence[TagChild], rows: Iterable[Sequence[TagChild]]) -> Tag:
    """A table of controls, whose first column names the rows."""
    body = [
        tags.tr(tags.th(first, scope="row"), [tags.td(cell) for cell in others])
        for first, *others in rows
    ]
    head = tags.tr([tags.th(heading, scope="col") for heading in headings])
    return tags.div(tags.table(tags.thead(head), tags.tbody(body), aria_label=title), class_="grid")


def offered(kind: str, name: str, choices: Collection[str]) -> str:
    """`name`, if the form offered it. The studies would take any other for a file to open."""
    if name not in choices:
        raise InputError(unknown_name(kind, name, choices))
    return name


def ticked(fields: Fields, name: str, choices: Collection[str]) -> list[str]:
    """The boxes that were ticked, of which there must be one."""
    if not (names := fields.getlist(name)):
        raise InputError(f"no {name} is ticked. Tick at least one.")
    return [offered(name, one, choices) for one in names]


def number(label: str, text: str) -> float:
    """What was typed in a field that takes a number, with or without commas between thousands."""
    try:
        value = float(re.sub(r"(?<=\d)[, ](?=\d{3}(?!\d))", "", text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"cannot read '{text}' as {label}. Write a number, as 1,500 or 0.5.")
    return value


def whole_number(label: str, text: str) -> int:
    """What was typed in a field that takes a whole number."""
    if not (value := number(label, text)).is_integer():
        raise InputError(f"{label} must be a whole number, not {text}.")
    return int(value)
