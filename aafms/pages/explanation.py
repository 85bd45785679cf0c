"""The answers to what a manager asks next, which follow the forecast on its page."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from aafms.pages import words
from aafms.pages.description import Column, PageOnly, Section, Table
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.forecast.explanation import Explanation

PAST_ERRORS = "How far off it has been"
_LEAST_CHANCE_SHOWN = 0.005
_TOTAL = [Column("Total run", "total", words.brief_fish), Column.interval("total")]


def sections(why: Explanation, today: Any, above: Sequence[tuple[str, float]]) -> list[Section]:
    """`today` is the forecast's last row for the whole fishery."""
    return [
        Section("What was expected, and what came", [_days_missed(why), *_recent_days(why)]),
        Section("What the forecast rests on", [_sources(why), _timing(why)]),
        Section(
            "The chance of passing a figure",
            [
                _chances(why, above)
                if above
                else PageOnly(lambda: _chances(why, _round_figures(today)))
            ],
        ),
        Section(PAST_ERRORS, [PageOnly(lambda: _past_errors(why))]),
    ]


def _past_errors(why: Explanation) -> Table:
    """The forecast on today's date in each recent season, beside the run that came."""
    rows = why.past_errors
    if rows.empty:
        return Table("", [], [])
    caption = (
        f"On this date in {words.count(len(rows), 'earlier season')}, {why.rule} was off by "
        f"{words.percent(rows['error'].abs().mean(), whole=100)} of the final run on average."
    )
    if rows["held"].notna().all():
        caption += f" Its 80% interval held the run in {rows['held'].sum()} of them."
    columns = [
        Column("Season", "year", str),
        Column("Forecast", "total", words.brief_fish),
        Column.interval("total"),
        Column("Final run", "actual", words.brief_fish),
        Column("Error", "error", lambda error: words.percent(error, whole=100, signed=True)),
    ]
    caption += " Each season was forecast from the seasons before it."
    return Table.of("", rows[::-1], columns, caption)


def _days_missed(why: Explanation) -> str:
    verbs = {"index": "Fished", "counts": "Counted on"}
    rows: list[Any] = list(why.days_reported.itertuples())
    return " ".join(
        f"{verbs[one.series]} {one.reported} of {words.count(one.days, 'day')} "
        f"({words.span(one.first, one.last, words.day_month)})."
        for one in rows
    )


def _recent_days(why: Explanation) -> list[Table]:
    def table(series: str, title: str, say: Any, caption: str) -> Table:
        def came(figure: float, complete: bool) -> str:
            if pd.isna(figure):
                return "not fished" if series == "index" else "no count"
            return f"{say(figure)}{'' if complete else ' so far'}"

        columns = [
            Column("Day", "date", words.weekday),
            Column("Expected", "expected", say),
            Column.interval("expected", say),
            Column("Came", ("came", "complete"), came),
        ]
        return Table.of(title, days[days["series"] == series], columns, caption)

    days = why.recent_days
    partial = ~days["complete"] & days["came"].notna()
    caption = "Each day is beside what was expected of it the evening before."
    so_far = " A day is incomplete until its fish have passed every counter." * int(partial.any())
    return [
        table("index", "The index", words.three_figures, caption),
        table("arrivals", "Arrivals", words.brief_fish, caption + so_far),
    ]


def _sources(why: Explanation) -> Table:
    columns = [
        Column("Source", "source", lambda name: name[0].upper() + name[1:]),
        Column("Moves the total", "moves", words.change),
        Column("Total without it", "total", words.brief_fish),
        Column.interval("total"),
    ]
    caption = "Each source is left out in turn. They overlap, so their moves do not add up."
    return Table.of("How much each source moves it", why.sources, columns, caption)


def _timing(why: Explanation) -> Table:
    def case(days_late: float) -> str:
        if math.isinf(days_late):
            return f"Over 5 days {'late' if days_late > 0 else 'early'}"
        if days_late == 0:
            return "On time"
        return f"{abs(days_late):.0f} days {'late' if days_late > 0 else 'early'}"

    rows = why.timing
    rows = rows[rows["mean_date"].notna() | (rows["chance"] >= _LEAST_CHANCE_SHOWN)]
    columns = [
        Column("If the run is", "days_late", case),
        Column("Mean date", "mean_date", words.short_date),
        Column("Chance", "chance", words.chance),
        *_TOTAL,
    ]
    caption = "The chance is that of a mean date within a day of the one shown."
    return Table.of("If the run is early or late", rows, columns, caption)


def _chances(why: Explanation, figures: Sequence[tuple[str, float]]) -> Table:
    columns = [
        Column("Run", "district", lambda name: "The whole run" if name == WHOLE_FISHERY else name),
        Column("Passes", "above", words.fish),
        Column("Chance", "chance", words.chance),
    ]
    return Table.of("", why.chances(figures), columns)


def _round_figures(today: Any) -> list[tuple[str, float]]:
    """A few round numbers across the interval, for a reader who has named none."""
    if not today.total_p90 - today.total_p10 > 0.01 * today.total:
        return []
    reach = (today.total_p90 - today.total_p10) / 5
    power = 10.0 ** math.floor(math.log10(reach))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= reach)
    first, last = math.floor(today.total_p10 / step), math.ceil(today.total_p90 / step)
    figures = (step * at for at in range(first, last + 1))
    return [(WHOLE_FISHERY, fish) for fish in figures if fish > today.counted]
