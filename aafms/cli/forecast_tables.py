"""A forecast in the terminal: today's answer, what moved, and the week to come."""

import textwrap
from collections.abc import Callable
from typing import Any

import pandas as pd

from aafms.cli.cells import FishUnit, number, print_columns, short_date, three_figures
from aafms.cli.output import print_table, say
from aafms.pages import words
from aafms.season.calendar import COMMON_YEAR, Calendar, date_in
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.forecast.study import next_week
from aafms.studies.recorded.estimate_tables import Results

RECENT_DAYS = 7

_YEAR = Calendar(date_in(COMMON_YEAR, "01-01"), 365)
_days = "{:.1f} days".format
_FIGURES: dict[str, tuple[str, Callable[[Any], str]]] = {
    "total": ("Total run", words.fish),
    "counted": ("Counted", words.fish),
    "to_come": ("Still to come", words.fish),
    "fish_per_index": ("Fish per index point", three_figures),
    "lag_days": ("Lag", _days),
    "mean_date": ("Mean date", words.day_month),
}
_PRIORS = _FIGURES | {
    "total": ("Run, without a preseason forecast", words.fish),
    "total_over_preseason": ("Run over its preseason forecast", lambda ratio: f"{ratio:.2f}"),
    "mean_day_of_year": ("Mean date", lambda day: words.day_month(_YEAR.date(day - 1))),
    "spread_days": ("Spread of the run", _days),
}


def show_forecast(results: Results) -> None:
    """Print a forecast. The first rule with an estimate leads."""
    rows = results.rows
    date = rows["date"].max()
    whole = rows[rows["district"] == WHOLE_FISHERY]
    latest = whole[whole["date"] == date]
    say(f"{results.fishery.name or 'Forecast'}, evening of {words.day_month(date)} {date.year}")
    say()
    answered = latest["rule"][latest["total"].notna()]
    if answered.empty:
        say("There is no estimate.")
        return
    rule = answered.iloc[0]
    days = whole[whole["rule"] == rule]
    today = days.iloc[-1]
    yesterday = days.iloc[-2] if len(days) > 1 else None
    unit = FishUnit.for_run(today["total"])
    say(_answer(today))
    say(textwrap.fill(_what_moved(today, yesterday, results), 80))
    say()
    _show_figures(today, yesterday)
    if len(latest) > 1:
        _show_totals(latest, "rule", unit)
    districts = rows[(rows["date"] == date) & (rows["rule"] == rule)]
    if len(districts) > 1:
        _show_totals(pd.concat([districts[1:], districts[:1]]), "district", unit)
    _show_recent_days(days.tail(RECENT_DAYS), unit)
    week = next_week(results)
    _show_week(week[(week["rule"] == rule) & week["arrivals"].notna()], unit)


def show_priors(priors: pd.DataFrame) -> None:
    """Print what a calibration expects of the coming season."""
    rows = []
    for quantity, median, p10, p90 in priors.itertuples(index=False):
        label, cell = _PRIORS[quantity]
        rows.append((label, cell(median), words.span(p10, p90, cell)))
    print_table(["Prior", "Median", "80% interval"], rows)


def _answer(today: pd.Series) -> str:
    answer = f"The run is estimated at {words.fish(today['total'])} fish"
    if interval := words.span(today["total_p10"], today["total_p90"], words.fish):
        answer += f" (80% interval {interval})"
    if today["preseason"] > 0:
        return f"{answer}.\nThe preseason forecast was {words.fish(today['preseason'])}."
    return f"{answer}."


def _what_moved(today: pd.Series, yesterday: pd.Series | None, results: Results) -> str:
    if yesterday is None or pd.isna(today["change"]):
        return "This is the season's first estimate."
    change = today["change"]
    moved = f"{'up' if change > 0 else 'down'} {words.fish(abs(change))}"
    if abs(change) < 0.0005 * today["total"]:
        moved = "unchanged"
    news = []
    if results.runs[0].today.seen.has_index:
        fished = pd.notna(today["index"])
        news.append(f"an index of {today['index']:.1f}" if fished else "no test fishing")
    if results.runs[0].today.seen.has_counts:
        fish = today["counted"] - yesterday["counted"]
        more = f"{words.fish(abs(fish))} {'more' if fish > 0 else 'fewer'} fish counted"
        news.append(more if fish else "no more fish counted")
    after = f", after {words.listed(news)}" if news else ""
    return f"Since yesterday it is {moved}{after}."


def _show_figures(today: pd.Series, yesterday: pd.Series | None) -> None:
    known = {
        name: figure
        for name, figure in _FIGURES.items()
        if pd.notna(today[name]) and (name != "counted" or today[name] > 0)
    }

    def cells(day: pd.Series | None) -> list[str]:
        return [
            "" if day is None or pd.isna(day[name]) else cell(day[name])
            for name, (_, cell) in known.items()
        ]

    intervals = [
        words.span(today[f"{name}_p10"], today[f"{name}_p90"], cell)
        if pd.notna(today.get(f"{name}_p10"))
        else ""
        for name, (_, cell) in known.items()
    ]
    columns = [
        (today["rule"], [label for label, _ in known.values()]),
        ("Today", cells(today)),
        ("80% interval", intervals),
        ("Yesterday", cells(yesterday)),
    ]
    print_columns(columns)


def _show_totals(rows: pd.DataFrame, by: str, unit: FishUnit) -> None:
    finer = by == "district"
    counting = finer and rows["counted"].any()
    ends = rows[["total_p10", "total_p90"]].to_numpy()
    columns = [
        (by.title(), list(rows[by])),
        ("Total", [unit.cell(fish, finer) for fish in rows["total"]]),
        (
            "80% interval",
            [unit.span(low, high, finer) for low, high in ends],
        ),
        ("Since yesterday", [number(fish / unit.size, 2, "+") for fish in rows["change"]]),
        ("Counted", [unit.cell(fish, finer) if counting else "" for fish in rows["counted"]]),
        ("To come", [unit.cell(fish, finer) for fish in rows["to_come"]]),
    ]
    say()
    print_columns(columns, f"By {by}, in {unit.name}")


def _show_recent_days(days: pd.DataFrame, unit: FishUnit) -> None:
    say()
    print_columns(
        [
            ("Date", days["date"].map(short_date)),
            ("Index", days["index"].map(lambda index: number(index, 1))),
            ("Day's count", days["count"].map(lambda fish: unit.cell(fish, finer=True))),
            ("Total", days["total"].map(unit.cell)),
            ("80% interval", map(unit.span, days["total_p10"], days["total_p90"])),
        ],
        f"The last days, in {unit.name}",
    )


def _show_week(week: pd.DataFrame, unit: FishUnit) -> None:
    if week.empty:
        return
    ends = week[["arrivals_p10", "arrivals_p90"]].to_numpy()
    say()
    print_columns(
        [
            ("Date", week["date"].map(short_date)),
            ("Arrivals", week["arrivals"].map(lambda fish: unit.cell(fish, finer=True))),
            ("80% interval", [unit.span(low, high, finer=True) for low, high in ends]),
        ],
        f"The week to come, in {unit.name}",
    )
