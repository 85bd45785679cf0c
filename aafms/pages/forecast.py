"""The page of a forecast."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from aafms.pages import words
from aafms.pages.render.page import Fact, Page, Plot, Section, Table
from aafms.pages.season_blocks import (
    by_district,
    day_slider,
    detail_plots,
    district_plots,
    interval,
    leading_rule,
    total_plot,
    whole_fishery,
)
from aafms.studies.forecast.study import next_week
from aafms.studies.recorded.estimate_tables import WEEK, Results

_BRIEF = "M is millions of fish and k thousands."


def forecast_page(results: Results, warnings: Sequence[str], inputs: Mapping[str, object]) -> Page:
    """Today's estimate of the run, what is still to come, and how the estimate got here."""
    rows, whole = results.rows, whole_fishery(results.rows)
    as_of = rows["date"].max()
    latest = rows[rows["date"] == as_of]
    (today,) = leading_rule(whole_fishery(latest)).itertuples()
    plots = [total_plot(whole), *detail_plots(whole, results.arrivals, as_of)]
    sections = [Section("The season so far", plots, day_slider(whole, as_of))]
    if not by_district(latest).empty:
        table = _totals_table(by_district(leading_rule(latest)), "district")
        blocks: list[Plot | Table] = [table, *district_plots(rows)]
        sections.append(Section("Districts", blocks))
    sections.append(Section("In figures", _todays_tables(results, whole_fishery(latest))))
    return Page(
        title=f"{results.fishery.name or 'Run'} forecast",
        subtitle=f"From reports up to {words.day_month(as_of)} {as_of.year}",
        answer=_answer(today),
        facts=_facts(today),
        sections=sections,
        warnings=warnings,
        inputs={
            **inputs,
            "Index": results.fishery.index_name or None,
            "Rules": ", ".join(rows["rule"].unique()),
        },
    )


def _answer(today: Any) -> str:
    if pd.isna(today.total):
        return f"There is no estimate of the {today.year} run yet."
    answer = f"The {today.year} run is estimated at {words.fish(today.total)} fish"
    if " to " in (likely := interval(today, "total", words.fish)):
        answer += f", with an 80% chance of {likely}"
    if today.counted:
        return (
            f"{answer}. So far {words.fish(today.counted)} have been counted, "
            f"which leaves about {words.fish(today.to_come)}."
        )
    return f"{answer}. None have been counted yet."


def _facts(today: Any) -> list[Fact]:
    facts = []
    if pd.notna(today.change):
        facts.append(Fact("Since yesterday", _change(today.change), "in the estimate"))
    if pd.notna(today.to_come) and today.counted:
        likely = interval(today, "to_come", words.fish)
        facts.append(Fact("Still to come", words.fish(today.to_come), likely))
    if pd.notna(today.preseason):
        facts.append(Fact("Preseason forecast", words.fish(today.preseason)))
    return facts


def _change(fish: float) -> str:
    if round(fish) == 0:
        return "No change"
    return f"{'Up' if fish > 0 else 'Down'} {words.fish(abs(fish))}"


def _todays_tables(results: Results, latest: pd.DataFrame) -> list[Table]:
    tables = [_totals_table(latest, "rule")] if len(latest) > 1 else []
    week = next_week(results).dropna(subset="arrivals")
    if not week.empty:
        rule = week["rule"].iloc[0]
        days: list[Any] = list(week[week["rule"] == rule].itertuples())
        rows = [
            [
                f"{day.date:%a} {words.day_month(day.date)}",
                words.fish(day.arrivals),
                interval(day, "arrivals", words.fish) or words.UNKNOWN,
            ]
            for day in days
        ]
        caption = f"The fish arriving on each day, caught or not, as {rule} predicts them."
        tables.append(Table("The week ahead", ["Day", "Fish", "80% interval"], rows, caption))
    return [*tables, _last_days_table(leading_rule(whole_fishery(results.rows)))]


def _last_days_table(led: pd.DataFrame) -> Table:
    columns: list[tuple[str, str, Callable[[Any], str]]] = [
        ("Day", "date", words.day_month),
        ("Index", "index", words.three_figures),
        ("Day's count", "count", words.brief_fish),
        ("Total run", "total", words.brief_fish),
        ("Change", "change", partial(words.brief_fish, signed=True)),
    ]
    given = [column for column in columns if led[column[1]].notna().any()]
    days = led.tail(WEEK).to_dict("records")
    rows = [[say(day[column]) for _, column, say in given] for day in days]
    return Table("What moved the estimate", [heading for heading, _, _ in given], rows, _BRIEF)


def _totals_table(latest: pd.DataFrame, by: str) -> Table:
    days: list[Any] = list(latest.itertuples())
    rows = [
        [
            getattr(day, by),
            words.brief_fish(day.total),
            interval(day, "total", words.brief_fish) or words.UNKNOWN,
            words.brief_fish(day.counted),
            words.brief_fish(day.to_come),
        ]
        for day in days
    ]
    headings = [by.title(), "Total run", "80% interval", "Counted", "To come"]
    return Table(f"Total run by {by}", headings, rows, _BRIEF)
