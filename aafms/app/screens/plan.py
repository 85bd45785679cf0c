"""The recommended periods, the manager's edits beside them, and their announcement."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from htmltools import Tag, TagChild, tags
from shiny import reactive

from aafms.app.kept import announced, log
from aafms.app.kept.notice import notice, withdrawal_notice
from aafms.app.opened import has_daily_data
from aafms.app.parts import calendar, forms, messages, results, season
from aafms.app.parts.results import Result, Show, command_line
from aafms.app.visit import Fields, Visit
from aafms.errors import InputError, collected_warnings
from aafms.pages import words
from aafms.pages.plan import district_outcome, plan_page
from aafms.policies.risk import DEFAULT_RISK
from aafms.records.saving import writing
from aafms.season.calendar import parse_date
from aafms.studies.plan.study import RECOMMENDED, WHAT_IF, Outlook, Plan, outlook_on
from aafms.text import csv_text

_RISKS = {f"{r:g}": words.limit(r) for r in (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)}
_DAYS = {str(days): words.count(days, "day") for days in range(1, 8)}
_USUAL_DAYS = "3"
_WHAT_IF_FILE, _STANDING_FILE = "what-if.csv", "standing.csv"


@dataclass(frozen=True)
class Evening:
    """What stays the same while the risk and the periods are changed."""

    outlook: Outlook
    warnings: list[str]
    announced: pd.DataFrame


class Planned(NamedTuple):
    """A plan's tables, and the same as its command would give it."""

    plan: Plan
    result: Result


def show(visit: Visit) -> TagChild:
    """The answer, a calendar with each district's outcome beside it, and then the whole page."""
    if not has_daily_data(visit.folder):
        return season.no_data_yet(visit, "Plan")
    chosen = season.choose_season(visit, to_plan=True)
    if not any(one.escapement_goal for one in chosen.record.fishery.districts.values()):
        return _no_goals_yet(visit)

    @reactive.calc
    def evening() -> Evening:
        with collected_warnings() as warnings:
            outlook = outlook_on(chosen.forecaster(to_plan=True), chosen.as_of)
        return Evening(outlook, warnings, announced.read_announced(chosen.folder))

    @reactive.calc
    def recommended() -> Planned:
        return _plan(chosen, evening(), None)

    @reactive.calc
    def edited() -> Planned:
        edits = calendar.what_if(visit.setting("edits"), chosen.as_of)
        return _plan(chosen, evening(), edits) if len(edits) else recommended()

    def days() -> TagChild:
        return calendar.calendar(recommended().plan, evening().announced)

    def outcomes(show: Show) -> TagChild:
        try:
            plan = edited().plan
        except InputError:  # which the verdict explains
            plan = recommended().plan
        return [
            tags.div(show([district_outcome(plan, name)]), class_="outcome", style=f"order: {at}")
            for at, name in enumerate(plan.districts["district"].unique())
        ]

    def verdict() -> TagChild:
        usual = recommended()
        try:
            return _verdict(usual, edited())
        except InputError as error:
            return messages.error(str(error), _undo_all())

    async def announce(fields: Fields) -> None:
        with writing(chosen.folder):
            if not announced.read_announced(chosen.folder).equals(evening().announced):
                raise InputError(
                    "periods were announced elsewhere after this plan was made, so nothing was "
                    "saved. Reload the screen to plan around them."
                )
            if fields["action"] == "withdraw":
                entry = _withdraw(chosen, recommended().plan, evening().announced)
            else:
                entry = _accept(chosen, edited(), evening().announced, fields)
        await visit.go_to("log", entry=entry)

    def announcing() -> TagChild:
        return _announcement_form(edited().plan, evening().announced)

    editing = tags.section(
        tags.h2("Fishing periods"),
        messages.caption(
            "Change a period's time or hours, and its district's chances follow. 0 hours closes "
            "the day. In each bar, blue is the recommendation and orange is your edit."
        ),
        forms.live_form(forms.entry("edits", visit.setting("edits"), type="hidden")),
        tags.div(
            visit.output("calendar", days, quiet=True),
            results.with_plots(visit, "outcomes", outcomes),
            class_="calendar",
        ),
        visit.output("verdict", verdict, quiet=True),
        class_="editing",
    )
    risk = forms.slider("Risk limit", "risk", _RISKS, _risk(visit))
    span = forms.field("Plan for", forms.select("days", _DAYS, _days(visit)))
    return [
        forms.live_form(*chosen.date_fields(), risk, span, class_="controls"),
        results.answer(visit, lambda: recommended().result),
        forms.live_form(chosen.prior_fields(), class_="choices"),
        editing,
        visit.output("announcing", announcing, quiet=True),
        visit.on("announce", announce),
        tags.details(
            tags.summary("The whole plan: reasons, rivers, and catch against risk"),
            results.sections(visit, lambda: edited().result),
            class_="card",
        ),
        results.take_away(visit, lambda: edited().result),
    ]


def _risk(visit: Visit) -> str:
    return forms.offered("risk", visit.setting("risk") or f"{DEFAULT_RISK:g}", _RISKS)


def _days(visit: Visit) -> str:
    return forms.offered("number of days", visit.setting("days") or _USUAL_DAYS, _DAYS)


def _plan(chosen: season.SeasonChoice, evening: Evening, edits: pd.DataFrame | None) -> Planned:
    risk, days = float(_risk(chosen.visit)), int(_days(chosen.visit))
    fixed = announced.not_over(
        evening.announced, chosen.as_of, evening.outlook.seen.season.calendar.last
    )
    with collected_warnings() as warnings:
        plan = evening.outlook.plan(risk, days, edits, fixed if len(fixed) else None)
    tables = {_WHAT_IF_FILE: edits, _STANDING_FILE: fixed}
    needs = {name: table for name, table in tables.items() if table is not None and len(table)}
    command = command_line(
        "plan",
        chosen.folder,
        **chosen.options,
        risk=risk,
        days=days,
        announced=_STANDING_FILE if _STANDING_FILE in needs else None,
        what_if=_WHAT_IF_FILE if _WHAT_IF_FILE in needs else None,
    )
    warnings = list(dict.fromkeys([*evening.warnings, *warnings]))
    stem = f"plan-{plan.as_of}"
    return Planned(plan, Result(plan_page(plan), plan.periods, warnings, command, stem, needs))


def _verdict(usual: Planned, edited: Planned) -> Tag | None:
    """What the edits do to the catch, and the warnings that they bring."""
    if edited is usual:
        return None
    catch = edited.plan.districts.groupby("plan")["expected_catch"].sum().map(words.fish)
    news = [text for text in edited.result.warnings if text not in usual.result.warnings]
    return messages.hint(
        tags.p(
            f"With your edits the expected catch is {catch[WHAT_IF]}, against "
            f"{catch[RECOMMENDED]} as recommended."
        ),
        _undo_all(),
        messages.warnings(news),
    )


def _undo_all() -> Tag:
    return tags.button("Undo all edits", type="button", data_undoes=True)


def _final_periods(plan: Plan) -> pd.DataFrame:
    """The what-if if there is one, or else the recommendation."""
    rows = plan.periods
    return announced.as_periods(rows[rows["plan"] == rows["plan"].iloc[-1]])


def _standing(earlier: pd.DataFrame, as_of: dt.date) -> pd.DataFrame:
    return earlier[earlier["date"] > pd.Timestamp(as_of)]


def _announcement_form(plan: Plan, earlier: pd.DataFrame) -> Tag:
    dates = {f"{date:%Y-%m-%d}": words.weekday(date) for date in sorted({*plan.periods["date"]})}
    withdraw = forms.button(
        "Withdraw what is announced",
        "withdraw",
        data_asks="Withdraw every period announced for the days ahead?",
    )
    return messages.card(
        "Announce",
        tags.p(
            "Accepting saves the periods in the calendar as announced, for later plans to build "
            "on, and writes a notice for you to send out."
        ),
        forms.form(
            "announce",
            forms.row(
                forms.field("Announce up to", forms.select("through", dates, max(dates))),
                forms.field("Remarks for the notice", forms.text_box("remark")),
            ),
            forms.row(
                forms.button("Accept this plan", main=True),
                withdraw if len(_standing(earlier, plan.as_of)) else None,
            ),
        ),
    )


def _accept(
    chosen: season.SeasonChoice, planned: Planned, earlier: pd.DataFrame, fields: Fields
) -> str:
    plan, result = planned
    periods = _final_periods(plan)
    periods = periods[periods["date"] <= pd.Timestamp(parse_date(fields["through"]))]
    days = words.span(periods["date"].min(), periods["date"].max(), words.day_month)
    how = "with the manager's edits" if _WHAT_IF_FILE in result.command_needs else "as recommended"
    entry = log.Entry(
        kind="plan", as_of=plan.as_of, answer=f"Announced {days}, {how}.", command=result.command
    )
    files = {name: make() for name, make in result.files().items()}
    files[log.NOTICE_FILE] = notice(plan, periods, earlier, entry.issued, fields["remark"])
    files["periods.csv"] = csv_text(periods)
    with log.keeping(chosen.folder, entry, files) as kept:
        announced.announce(chosen.folder, periods)
    return kept.name


def _withdraw(chosen: season.SeasonChoice, plan: Plan, earlier: pd.DataFrame) -> str:
    periods = _standing(earlier, plan.as_of)
    days = words.span(periods["date"].min(), periods["date"].max(), words.day_month)
    entry = log.Entry(kind="withdrawal", as_of=plan.as_of, answer=f"Withdrew {days}.")
    files = {log.NOTICE_FILE: withdrawal_notice(plan.fishery_name, periods, entry.issued)}
    with log.keeping(chosen.folder, entry, files) as kept:
        announced.withdraw(chosen.folder, periods)
    return kept.name


def _no_goals_yet(visit: Visit) -> TagChild:
    return [
        messages.heading("Plan"),
        messages.hint(
            tags.p(
                "A plan needs an escapement goal, and this river has none yet. It also needs "
                "catch and escapement to be counted apart."
            ),
            messages.link_button("Set the goals", visit.link("settings"), main=True),
        ),
    ]
