"""What the replay and forecast pages both show of a season."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from aafms.pages import words
from aafms.pages.figures.season import (
    arrivals_figure,
    index_figure,
    parameter_figure,
    shaded_rule,
    total_figure,
)
from aafms.pages.render.page import Fact, Plot, Slider
from aafms.season.fishery import WHOLE_FISHERY

_MARGIN = pd.Timedelta(days=2)
_PARAMETERS = {
    "fish_per_index": (
        "Catchability",
        "The fish that one index point stands for. More fish per point is a poorer catch rate.",
    ),
    "lag_days": ("Lag", "The swim from the test fishery to the districts."),
    "mean_date": ("Timing", "The run's mean date, as estimated on each day."),
}


def whole_fishery(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["district"] == WHOLE_FISHERY]


def by_district(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["district"] != WHOLE_FISHERY]


def leading_rule(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of the first rule that has an estimate. It speaks for the page."""
    estimated = rows.dropna(subset="total")
    rule: str = (rows if estimated.empty else estimated)["rule"].iloc[0]
    return rows[rows["rule"] == rule]


def while_reported(rows: pd.DataFrame) -> pd.DataFrame:
    """A season's rows without the flat weeks that follow its last report and scored date."""
    days = whole_fishery(rows).drop_duplicates("date")
    has_news = days["index"].notna() | days["counted"].diff().fillna(0).ne(0) | days["scored"]
    last: pd.Timestamp = days["date"][has_news].max() if has_news.any() else days["date"].max()
    return rows[rows["date"] <= last + _MARGIN]


def interval(day: Any, column: str, say: Callable[[Any], str]) -> str:
    """The 80% interval of a row's estimate, or nothing if it has none."""
    return words.span(getattr(day, f"{column}_p10"), getattr(day, f"{column}_p90"), say)


def in_days(days: float) -> str:
    return words.UNKNOWN if pd.isna(days) else f"{words.figure(days, 1)} days"


def day_slider(rows: pd.DataFrame, start: pd.Timestamp) -> Slider:
    """The leading rule's estimates, day by day."""
    led = leading_rule(rows)
    estimates: list[tuple[str, str, Callable[[Any], str]]] = [
        (f"Total run ({led['rule'].iloc[0]})", "total", words.fish),
        ("Fish per index point", "fish_per_index", words.fish),
        ("Lag", "lag_days", in_days),
        ("Mean date", "mean_date", words.day_month),
    ]
    given = [estimate for estimate in estimates if led[estimate[1]].notna().any()]
    has_counts = led["counted"].any()

    def facts(day: Any) -> list[Fact]:
        shown = [
            Fact(label, say(getattr(day, column)), interval(day, column, say))
            for label, column, say in given
        ]
        if has_counts:
            shown.insert(1, Fact("Counted", words.fish(day.counted), "inshore, so far"))
        return shown

    return Slider(dict(zip(led["date"], map(facts, led.itertuples()), strict=True)), start)


def total_plot(rows: pd.DataFrame) -> Plot:
    caption = "Each day's estimate uses only what had been reported by that evening."
    if shaded := shaded_rule(rows, "total"):
        caption += f" Shading is the 80% interval of {shaded}."
    return Plot("Total run", total_figure(rows, wide=True), caption)


def detail_plots(rows: pd.DataFrame, arrivals: pd.DataFrame, start: pd.Timestamp) -> list[Plot]:
    """Arrivals, the index and the estimates behind the total: those that this season has."""
    plots = []
    arrivals = arrivals.dropna(subset="arrivals")
    caption = "Catch plus escapement. A gap is a day without a full count."
    if not rows["counted"].any():
        caption = "No fish have been counted, so these are predictions alone."
    if not arrivals.empty:
        rule = arrivals["rule"].iloc[0]
        arrivals = arrivals[arrivals["rule"] == rule]
        caption += f" The week ahead is as {rule} predicted it on the slider's day"
        caption += ", with its 80% interval." if arrivals["arrivals_p10"].notna().any() else "."
    on_the_day = rows.groupby("date")["count"].first()
    counts = arrivals.groupby("date")["observed"].first().combine_first(on_the_day)
    if not arrivals.empty or counts.notna().any():
        figure = arrivals_figure(counts, arrivals, start, every_day=True)
        plots.append(Plot("Daily arrivals", figure, caption))
    if rows["index"].notna().any():
        plots.append(
            Plot("Test-fishing index", index_figure(rows), "If there are stations, their mean.")
        )
    return plots + [
        Plot(title, parameter_figure(rows, column), caption)
        for column, (title, caption) in _PARAMETERS.items()
        if rows[column].notna().any()
    ]


def district_plots(rows: pd.DataFrame) -> list[Plot]:
    """Each district's total, by the leading rule."""
    districts = by_district(rows)
    if districts.empty:
        return []
    return [
        Plot(f"{name} district", total_figure(own))
        for name, own in leading_rule(districts).groupby("district", sort=False)
    ]
