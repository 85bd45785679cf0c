"""Typing in a day's figures. They become a small CSV file, which is imported like any other."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
from htmltools import Tag, TagChild, tags

from aafms.app.parts import forms, messages
from aafms.app.visit import Fields
from aafms.errors import InputError
from aafms.records.layout import Kind
from aafms.records.record import Record
from aafms.season.calendar import parse_date
from aafms.text import csv_text

_LABELS = {
    "catch": "Catch",
    "escapement": "Escapement",
    "count": "Fish counted",
    "cumulative": "Fish so far this season",
    "hours_open": "Hours open",
    "index": "Index",
    "preseason": "Preseason forecast",
    "total": "Final run",
}
_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class Sheet:
    """A blank form for one of a record's tables."""

    title: str
    kind: Kind
    places: Sequence[tuple[Mapping[str, str], Sequence[str]]]
    """For each row, the names of its place, and the figures that it takes."""
    when: str
    """The date, or for `seasons` the year, that the form starts with."""

    def form(self) -> Tag:
        """Folded away until it is wanted."""
        figures = [name for name in _LABELS if any(name in taken for _, taken in self.places)]
        rows: list[list[TagChild]] = []
        for at, (names, taken) in enumerate(self.places):
            place = ", ".join(filter(None, names.values())) or "Whole fishery"
            label = {name: f"{place}: {_LABELS[name]}" for name in taken}
            boxes = {
                name: forms.entry(f"{name}-{at}", inputmode="decimal", aria_label=label[name])
                for name in taken
            }
            rows.append([place, *map(boxes.get, figures)])
        if self.kind == "seasons":
            when = forms.field("Year", forms.entry("when", self.when, inputmode="numeric"))
        else:
            when = forms.field("Date", forms.entry("when", self.when, type="date", required=True))
        form = forms.form(
            "typed",
            forms.row(when),
            forms.grid(self.title, ["", *(_LABELS[name] for name in figures)], rows),
            messages.caption("An empty box is unknown, which is not the same as 0."),
            forms.button("Check these figures", self.kind, main=True),
        )
        return tags.details(tags.summary(self.title), form)

    def csv(self, fields: Fields) -> str:
        """What was typed, without the rows that were left empty."""
        if self.kind == "seasons":
            when: dict[str, object] = {"year": forms.whole_number("the year", fields["when"])}
        else:
            when = {"date": str(parse_date(fields["when"]))}
        rows = []
        for at, (names, taken) in enumerate(self.places):
            texts = {name: fields.get(f"{name}-{at}", "").strip() for name in taken}
            typed = {
                name: forms.number(f"'{_LABELS[name]}'", text)
                for name, text in texts.items()
                if text
            }
            if typed:
                rows.append({**when, **{key: name for key, name in names.items() if name}, **typed})
        if not rows:
            raise InputError("no figure was typed. Fill in at least one box.")
        return csv_text(pd.DataFrame(rows))


def blank_sheets(record: Record) -> list[Sheet]:
    """Forms with the places and figures of the latest season, for the day after its last."""
    counts = _places(record, "counts", ["district", "river"]) or [
        ({"district": name}, ["catch", "escapement", "hours_open"])
        for name in record.fishery.districts
    ]
    counts = counts or [({}, ["count"])]
    stations = _places(record, "index", ["station"]) or [({}, ["index"])]
    year = record.fishery.season_year(
        _next_day(record.counts if len(record.counts) else record.index)
    )
    return [
        Sheet("Daily counts", "counts", counts, str(_next_day(record.counts))),
        Sheet("Test-fishery index", "index", stations, str(_next_day(record.index))),
        Sheet(
            "A season's forecast or final run", "seasons", [({}, ["preseason", "total"])], str(year)
        ),
    ]


def _places(record: Record, kind: Kind, keys: list[str]) -> list[tuple[dict[str, str], list[str]]]:
    rows = record.table(kind)
    years = record.years_of(rows)
    places = []
    for _, own in rows[years == years.max()].groupby(keys):
        taken = [name for name in _LABELS if name in own and own[name].notna().any()]
        if "catch" in taken and "hours_open" not in taken:
            taken.append("hours_open")
        places.append(({key: own[key].iloc[0] for key in keys}, taken))
    return places


def _next_day(rows: pd.DataFrame) -> dt.date:
    today = dt.date.today()
    return min(rows["date"].max().date() + _DAY, today) if len(rows) else today
