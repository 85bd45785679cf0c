"""The plain-text notice of fishing periods, to be sent to the fleet or read over the radio."""

import datetime as dt
import textwrap
from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from aafms.pages import words
from aafms.season.period_times import parse_clock
from aafms.studies.plan.study import RECOMMENDED, Plan
from aafms.text import for_terminal

_WIDTH = 72  # which no mail program wraps again


def notice(
    plan: Plan, periods: pd.DataFrame, earlier: pd.DataFrame, issued: dt.datetime, remark: str
) -> str:
    """The notice of `periods`. `earlier` were announced before, and `remark` is the manager's."""
    lines = _opening(plan.fishery_name, "Fishing periods", issued)
    for district in plan.districts[plan.districts["plan"] == RECOMMENDED].to_dict("records"):
        name = district["district"]
        own, before = (table[table["district"] == name] for table in (periods, earlier))
        lines += [name, *(f"  {line}" for line in _days(own, before))]
        lines += [f"  {_escapement(district, plan.as_of)}", ""]
    likely = words.span(plan.total.p10, plan.total.p90, words.fish)
    lines.append(
        f"From reports up to {words.day_month(plan.as_of)}, the total run is estimated at "
        f"{words.fish(plan.total.median)} fish"
        + (f", with an 80% chance of {likely}." if " to " in likely else ".")
    )
    return _text([*lines, "", *remark.splitlines()])


def withdrawal_notice(fishery_name: str, periods: pd.DataFrame, issued: dt.datetime) -> str:
    """The notice that `periods` no longer stand."""
    lines = _opening(fishery_name, "Announcement withdrawn", issued)
    lines += ["What was announced for these days no longer stands.", ""]
    for name, own in periods.groupby("district", sort=False):
        lines += [str(name), *(f"  Withdrawn: {line}" for line in _days(own, own.iloc[:0])), ""]
    return _text(lines)


def _opening(fishery_name: str, subject: str, issued: dt.datetime) -> list[str]:
    title = f"{fishery_name}: {subject.lower()}" if fishery_name else subject
    return [title, f"Issued on {_day(issued)} {issued.year} at {issued:%H:%M}", ""]


def _days(periods: pd.DataFrame, earlier: pd.DataFrame) -> Iterator[str]:
    """A sentence for each period or closed day of one district."""
    standing = pd.concat([earlier[earlier["date"] < periods["date"].min()], periods])
    for date in periods["date"].drop_duplicates():
        spans = _spans(periods[periods["date"] == date])
        for opens, closes in spans:
            hours = (closes - opens) / pd.Timedelta(hours=1)
            until = f"{closes:%H:%M}" + (f" on {_day(closes)}" * (closes.date() != opens.date()))
            yield f"{_day(date)}: open from {opens:%H:%M} until {until} ({words.hours(hours)})."
        if not spans:
            ends = [closes for opens, closes in _spans(standing) if opens < date < closes]
            yield f"{_day(date)}: {_closure(date, max(ends, default=None))}."
        before = earlier[earlier["date"] == date]
        if len(before) and _spans(before) != spans:
            yield f"This changes what was announced earlier for {words.day_month(date)}."


def _closure(date: pd.Timestamp, last_period_closes: pd.Timestamp | None) -> str:
    if last_period_closes is None:
        return "closed"
    if last_period_closes.date() > date.date():
        return "the period already open continues all day"
    return f"closed from {last_period_closes:%H:%M}, when the period already open ends"


def _spans(periods: pd.DataFrame) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    spans = []
    for period in periods[periods["hours"] > 0].to_dict("records"):
        opens = period["date"] + pd.Timedelta(hours=parse_clock(period["opens"] or "00:00"))
        spans.append((opens, opens + pd.Timedelta(minutes=round(60 * period["hours"]))))
    return sorted(spans)


def _escapement(district: dict[Hashable, Any], as_of: dt.date) -> str:
    counted, lower, upper = (
        district[key] for key in ("escapement_counted", "goal_lower", "goal_upper")
    )
    goal = words.span(lower, upper, words.figure) or f"at least {words.figure(lower)}"
    return f"Escapement through {words.day_month(as_of)}: {words.figure(counted)}. Goal: {goal}."


def _day(date: dt.date) -> str:
    return f"{date:%A} {words.day_month(date)}"


def _text(lines: list[str]) -> str:
    wrapped = [
        textwrap.fill(for_terminal(line), _WIDTH, subsequent_indent="    " * line.startswith(" "))
        for line in lines
    ]
    return "\n".join(wrapped).rstrip() + "\n"
