"""What a forecast says. To add a column, in the terminal and on the page, add it to a list here."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from aafms.pages import explanation, words
from aafms.pages.description import Block, Column, Fact, Page, PageOnly, Section, Table
from aafms.pages.season_blocks import (
    BRIEF,
    ESTIMATES,
    by_district,
    day_slider,
    detail_plots,
    district_plots,
    interval,
    leading_rule,
    total_plot,
    whole_fishery,
)
from aafms.studies.forecast.explanation import Explanation
from aafms.studies.recorded.arrival_tables import WEEK
from aafms.studies.recorded.estimate_tables import Results

_TOTALS = [
    Column("Total run", "total", words.brief_fish),
    Column.interval("total"),
    Column("Since yesterday", "change", words.change),
    Column("Counted", "counted", words.brief_fish),
    Column("To come", "to_come", words.brief_fish),
]
_LAST_DAYS = [
    Column("Day", "date", words.weekday),
    Column("Index", "index", words.three_figures),
    Column("Day's count", "count", words.brief_fish),
    Column("Total run", "total", words.brief_fish),
    Column.interval("total"),
    Column("Change", "change", words.change),
]
_NEXT_WEEK = [
    Column("Day", "date", words.weekday),
    Column("Arrivals", "arrivals", words.brief_fish),
    Column.interval("arrivals"),
]


def forecast_page(
    results: Results,
    why: Explanation | None = None,
    above: Sequence[tuple[str, float]] = (),
) -> Page:
    """Today's estimate of the run, what is still to come, and how the estimate got here.

    `above` are the districts and figures whose chance of being passed is wanted.
    """
    rows, whole = results.rows, whole_fishery(results.rows)
    as_of = rows["date"].max()
    latest = rows[rows["date"] == as_of]
    rule = leading_rule(whole_fishery(latest))["rule"].iloc[0]
    led = whole[whole["rule"] == rule]
    days: list[Any] = list(led.tail(2).itertuples())
    rules = Table.of("By rule", whole_fishery(latest), [Column("Rule", "rule"), *_TOTALS], BRIEF)
    districts = by_district(latest[latest["rule"] == rule])
    plots = [total_plot(whole), *detail_plots(whole, results, as_of)]
    last_days = Table.of("The last days", led.tail(WEEK), _LAST_DAYS, BRIEF)
    by_place = Table.of(
        "The run by district", districts, [Column("District", "district"), *_TOTALS]
    )
    sections = [
        Section(
            "Today",
            [_what_moved(days, results), _today(days), rules if len(rules.rows) > 1 else ""],
        ),
        Section("The season so far", [*plots, last_days], day_slider(whole, as_of)),
        Section("Districts", [by_place, *district_plots(rows)]),
        Section("The week to come", _week_to_come(results.next_week, rule)),
    ]
    if why:
        sections += explanation.sections(why, days[-1], above)
    return Page(
        title=f"{results.fishery.name or 'Run'} forecast",
        subtitle=f"From reports up to {words.full_date(as_of)}",
        answer=_answer(days[-1]),
        facts=_facts(days[-1]),
        sections=sections,
        inputs={
            "Rules": ", ".join(rows["rule"].unique()),
            "Priors from": results.calibration_years,
            "Index": results.fishery.index_name or None,
        },
    )


def _week_to_come(week: pd.DataFrame, rule: str) -> list[Block]:
    week = week[week["rule"] == rule].dropna(subset="arrivals")
    caption = f"The fish arriving on each day, caught or not, as {rule} predicts them."
    blocks: list[Block] = [Table.of("", whole_fishery(week), _NEXT_WEEK, caption)]
    districts = by_district(week)
    grid = districts.pivot_table("arrivals", "date", "district", sort=False)
    rows = [[words.weekday(date), *map(words.brief_fish, grid.loc[date])] for date in grid.index]
    blocks.append(Table("Arrivals by district", ["Day", *grid.columns], rows))
    columns = [Column("District", "district"), *_NEXT_WEEK]
    ranges = Table.of("Arrivals by district, with intervals", districts, columns, folded=True)
    return [*blocks, PageOnly(ranges)]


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
    facts = [
        Fact("Since yesterday", words.fish(today.change, signed=True), "in the estimate"),
        Fact("Still to come", words.fish(today.to_come), interval(today, "to_come", words.fish)),
        Fact("Preseason forecast", words.fish(today.preseason)),
    ]
    return [fact for fact in facts if fact.value != words.UNKNOWN]


def _what_moved(days: list[Any], results: Results) -> str:
    today, seen = days[-1], results.runs[-1].today.seen
    before = ""
    if pd.notna(today.preseason):
        before = f"The preseason forecast was {words.fish(today.preseason)}. "
    if pd.isna(today.change):
        return before if pd.isna(today.total) else f"{before}This is the season's first estimate."
    moved = f"{'up' if today.change > 0 else 'down'} {words.fish(abs(today.change))}"
    if abs(today.change) <= 0.0005 * today.total:
        moved = "unchanged"
    news = []
    if seen.has_index:
        index = f"an index of {words.three_figures(today.index)}"
        news.append("no test fishing" if pd.isna(today.index) else index)
    if seen.has_counts:
        fish = today.counted - days[0].counted
        more = f"{words.fish(abs(fish))} {'more' if fish > 0 else 'fewer'} fish counted"
        news.append(more if fish else "no more fish counted")
    after = f", after {words.listed(news)}" if news else ""
    return f"{before}Since yesterday the estimate is {moved}{after}."


def _today(days: list[Any]) -> Table:
    """The leading rule's figures, beside yesterday's if there are any."""
    today = days[-1]
    rows = [
        {
            "label": label,
            "today": say(getattr(today, name)),
            "interval": interval(today, name, say),
            "yesterday": say(getattr(days[0], name)) if len(days) > 1 else "",
        }
        for name, (label, say) in ESTIMATES.items()
        if pd.notna(getattr(today, name)) and (name != "counted" or today.counted)
    ]
    headings = {
        "label": today.rule,
        "today": "Today",
        "interval": "80% interval",
        "yesterday": "Yesterday",
    }
    return Table.of("", pd.DataFrame(rows), map(Column, headings.values(), headings))
