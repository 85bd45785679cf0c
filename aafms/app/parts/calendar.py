"""A plan's periods as a calendar that can be edited, and those edits as a what-if schedule.

`static/calendar.js` keeps the edits in one field: a row of district, date, opening time and hours
for each period of each day that differs from the recommendation.
"""

import datetime as dt
import json

import pandas as pd
from htmltools import Tag, tags

from aafms.app.kept.announced import PERIOD_COLUMNS, as_periods, on_the_days_of
from aafms.app.parts import forms
from aafms.errors import InputError
from aafms.pages import words
from aafms.studies.plan.study import Plan

_USUAL_OPENING = "06:00"


def calendar(plan: Plan, announced: pd.DataFrame) -> list[Tag]:
    """A row of days for each district, over the reason for them."""
    periods = as_periods(plan.periods).assign(closes=plan.periods["closes"].to_numpy())
    reasons = plan.districts.set_index("district")["why"]
    periods["announced"] = on_the_days_of(periods, announced)
    return [
        tags.section(
            tags.h3(str(name)),
            tags.div(
                [_day(day, _usually_opens(own, periods)) for _, day in own.groupby("date")],
                class_="days",
            ),
            tags.p(reasons[str(name)]),
            class_="district",
            style=f"order: {at}",
        )
        for at, (name, own) in enumerate(periods.groupby("district", sort=False))
    ]


def what_if(edits: str, as_of: dt.date) -> pd.DataFrame:
    """The edits of the days after `as_of`."""
    try:
        rows = as_periods(pd.DataFrame(json.loads(edits or "[]"), columns=PERIOD_COLUMNS))
    except (ValueError, TypeError):
        raise InputError("the edits in this address cannot be read. Undo them all.") from None
    return rows[rows["date"] > pd.Timestamp(as_of)].reset_index(drop=True)


def _usually_opens(own: pd.DataFrame, everywhere: pd.DataFrame) -> str:
    """The time with which a closed day's boxes start."""
    return next(filter(None, [*own["opens"], *everywhere["opens"]]), _USUAL_OPENING)


def _day(periods: pd.DataFrame, usually_opens: str) -> Tag:
    district, date, announced = periods[["district", "date", "announced"]].iloc[0]
    fished = periods[periods["hours"] > 0]
    advised = list(zip(fished["opens"], fished["hours"], strict=True))
    said = " and ".join(f"{hours:g} h from {opens}" for opens, hours in advised)
    until = periods["closes"].iloc[0]
    said = said or ("closed" if pd.isna(until) else f"still open until {until:%a %H:%M}")
    place = f"{district}, {words.weekday(date)}"
    period = tags.div(
        forms.entry("opens", type="time", aria_label=f"{place}: opens"),
        forms.entry("hours", type="number", min=0, step="any", aria_label=f"{place}: hours"),
        tags.span("h", aria_hidden="true"),
        class_="period",
    )
    return tags.fieldset(
        tags.legend(words.weekday(date)),
        tags.div(class_="track", aria_hidden="true"),
        tags.div(period, class_="periods"),
        tags.small(f"{'Announced' if announced else 'Recommended'}: {said}"),
        tags.div(
            _small_button("Add a period", place, data_adds_period=True),
            _small_button("Undo", place, data_undoes=True),
        ),
        class_="day announced" if announced else "day",
        data_district=district,
        data_date=f"{date:%Y-%m-%d}",
        data_usually_opens=usually_opens,
        data_advised=json.dumps(advised),
    )


def _small_button(label: str, place: str, **marks: bool) -> Tag:
    return tags.button(
        label, type="button", class_="small", aria_label=f"{label}: {place}", **marks
    )
