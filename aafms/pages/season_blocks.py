"""What the replay and forecast pages both show of a season."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import Fact, Plot, Slider
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.recorded.estimate_tables import Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BRIEF = "M is millions of fish and k thousands."
ESTIMATES: dict[str, tuple[str, Callable[[Any], str]]] = {
    "total": ("Total run", words.fish),
    "counted": ("Counted", words.fish),
    "to_come": ("Still to come", words.fish),
    "in_gaps": ("Missed on days without a count", words.fish),
    "fish_per_index": ("Fish per index point", words.three_figures),
    "lag_days": ("Lag", words.days),
    "mean_date": ("Mean date", words.day_month),
}
"""By column of a forecast or a replay: its label, and how it is said."""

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
    return words.span(getattr(day, f"{column}_p10", None), getattr(day, f"{column}_p90", None), say)


def day_slider(rows: pd.DataFrame, start: pd.Timestamp) -> Slider:
    """The leading rule's estimates, day by day."""
    led = leading_rule(rows)
    given = [name for name in ("total", *_PARAMETERS) if led[name].notna().any()]
    has_counts = led["counted"].any()

    def facts(day: Any) -> list[Fact]:
        shown = [
            Fact(label, say(getattr(day, name)), interval(day, name, say))
            for name, (label, say) in ESTIMATES.items()
            if name in given
        ]
        if has_counts:
            shown.insert(1, Fact("Counted", words.fish(day.counted), "inshore, so far"))
        return shown

    return Slider(dict(zip(led["date"], map(facts, led.itertuples()), strict=True)), start)


def total_plot(rows: pd.DataFrame) -> Plot:
    caption = "Each day's estimate uses only what had been reported by that evening."
    if len(shaded := rows.dropna(subset="total_p10")):
        caption += f" Shading is the 80% interval of {shaded['rule'].iloc[0]}."
    return Plot("Total run", lambda: figures.season.total_figure(rows, wide=True), caption)


def detail_plots(rows: pd.DataFrame, results: Results, start: pd.Timestamp) -> list[Plot]:
    """Arrivals, the index and the estimates behind the total: those that this season has."""
    plots = _arrivals_plot(rows, results, start)
    if rows["index"].notna().any():
        caption = "If there are stations, their mean."
        plots.append(Plot("Test-fishing index", lambda: figures.season.index_figure(rows), caption))
    return plots + [_parameter_plot(rows, name) for name in _PARAMETERS if rows[name].notna().any()]


def district_plots(rows: pd.DataFrame) -> list[Plot]:
    """Each district's total, by the leading rule."""
    districts = by_district(leading_rule(rows)).groupby("district", sort=False)
    return [_district_plot(str(name), own) for name, own in districts]


def _arrivals_plot(rows: pd.DataFrame, results: Results, start: pd.Timestamp) -> list[Plot]:
    first_evenings = rows.dropna(subset="total").drop_duplicates("rule")["date"]
    sample = results.arrivals_as_of(first_evenings).dropna(subset="arrivals")
    if sample.empty and rows["count"].isna().all():
        return []
    caption = "Catch plus escapement. A gap is a day without a full count."
    if not rows["counted"].any():
        caption = "No fish have been counted, so these are predictions alone."
    rule = next(iter(sample["rule"]), None)
    if rule:
        caption += f" The week ahead is as {rule} predicted it on the chosen day"
        caption += ", with its 80% interval." if sample["arrivals_p10"].notna().any() else "."

    def draw() -> "Figure":
        arrivals = results.arrivals_as_of(rows["date"]).dropna(subset="arrivals")
        arrivals = arrivals[arrivals["rule"] == rule]
        on_the_day = rows.groupby("date")["count"].first()
        counts = arrivals.groupby("date")["observed"].first().combine_first(on_the_day)
        return figures.season.arrivals_figure(counts, arrivals, start, every_day=True)

    return [Plot("Daily arrivals", draw, caption)]


def _parameter_plot(rows: pd.DataFrame, column: str) -> Plot:
    title, caption = _PARAMETERS[column]
    return Plot(title, lambda: figures.season.parameter_figure(rows, column), caption)


def _district_plot(name: str, rows: pd.DataFrame) -> Plot:
    return Plot(f"{name} district", lambda: figures.season.total_figure(rows))
