"""Figures of a plan: the calendar, each district's escapement, and catch against risk."""

from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from aafms.pages import words
from aafms.pages.figures import style
from aafms.season.period_times import parse_clock
from aafms.studies.plan.study import Plan

_ROW_INCHES = 0.36
_MOST_NAMED_DAYS = 4  # that fit across a phone, each with its weekday
_DISTRICT_LETTERS = 16


def calendar_figure(periods: pd.DataFrame) -> Figure:
    """A bar for each fishing period. A what-if plan's lie under the recommended ones."""
    districts = list(periods["district"].unique())
    plans = periods["plan"].nunique()
    height_inches = 0.75 + _ROW_INCHES * len(districts) * (1 + (plans - 1) / 2)
    figure, axes = style.new_figure(wide=True, height_inches=height_inches)
    legend: dict[str, Artist] = {}
    thickness = 0.6 / plans
    for position, (plan, own) in enumerate(periods.groupby("plan", sort=False)):
        fished = _with_closings(own).dropna(subset="closes").drop_duplicates(["district", "closes"])
        opens = fished["date"] + pd.to_timedelta(
            fished["opens"].fillna("00:00").astype(str) + ":00"
        )
        bars = axes.barh(
            [districts.index(name) - 0.3 + thickness * position for name in fished["district"]],
            _day_number(fished["closes"]) - _day_number(opens),
            thickness,
            _day_number(opens),
            align="edge",
            color=style.COLOURS[position],
            edgecolor="white",
            linewidth=0.5,
            hatch="////" * position,
        )
        if bars:
            legend[f"Open, {plan}" if plans > 1 else "Open"] = bars[0]
    days = pd.date_range(periods["date"].min(), periods["date"].max())
    midnights = [*_day_number(days), _day_number(days[-1]) + 1]
    axes.set_xlim(midnights[0], max(midnights[-1], axes.dataLim.x1))  # a period may pass midnight
    axes.vlines(midnights, -0.5, len(districts) - 0.5, color=style.GREY, linewidth=0.7, zorder=0.9)
    named = days[:: 1 + (len(days) - 1) // _MOST_NAMED_DAYS]
    axes.set_xticks(_day_number(named) + 0.5, [f"{day:%a}\n{day.day} {day:%b}" for day in named])
    names = [style.plain(style.short(name, _DISTRICT_LETTERS)) for name in districts]
    axes.set_yticks(range(len(districts)), names)
    axes.set_ylim(len(districts) - 0.5, -0.5)
    axes.tick_params(length=0, labelcolor=style.INK)
    style.add_legend(figure, legend)
    return figure


def _with_closings(periods: pd.DataFrame) -> pd.DataFrame:
    """Plans saved by an earlier aafms have no column for them."""
    if "closes" in periods:
        return periods
    hours = periods["opens"].dropna().map(parse_clock) + periods["hours"]
    return periods.assign(closes=periods["date"] + pd.to_timedelta(hours.astype(float), unit="h"))


def escapement_figure(plan: Plan, district: str) -> Figure:
    """A district's escapement, counted and then projected, against its goal."""
    fans = plan.fans[plan.fans["district"] == district]
    figure, axes = style.new_figure(ylabel="Escapement (fish)", height_inches=2.7)
    days = fans.drop_duplicates("date")
    legend: dict[str, Artist] = {}
    (legend["Counted"],) = axes.plot(days["date"], days["counted"], color=style.INK, linewidth=2)
    for position, (name, own) in enumerate(fans.dropna(subset="p50").groupby("plan", sort=False)):
        look = style.series_style(position)
        if position:  # one shading over another would be mud
            axes.plot(own["date"], own[["p10", "p90"]], "--", color=look["color"], linewidth=0.6)
        else:
            shade = {"color": look["color"], "alpha": style.BAND_ALPHA, "linewidth": 0}
            for low, high in (("p10", "p90"), ("p25", "p75")):
                axes.fill_between(own["date"], own[low], own[high], **shade)
        (legend[str(name).capitalize()],) = axes.plot(own["date"], own["p50"], **look)
    legend["Goal"] = _draw_goal(axes, plan.districts[plan.districts["district"] == district])
    axes.margins(x=0)
    axes.set_ylim(bottom=0)
    style.date_axis(axes.xaxis)
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def tradeoff_figure(plan: Plan, district: str) -> Figure:
    """A district's chance of missing its goal as more is caught, with each plan's point."""
    tradeoff = plan.tradeoff[plan.tradeoff["district"] == district]
    outcomes = plan.districts[plan.districts["district"] == district]
    figure, axes = style.new_figure("Catch from now on (fish)", "Chance", height_inches=2.9)
    legend: dict[str, Artist] = {}
    for column, name, colour, dashes in (
        ("p_below_goal", "Below goal", style.INK, "-"),
        ("p_above_goal", "Above goal", style.MUTED, "--"),
    ):
        if tradeoff[column].notna().any():
            (legend[name],) = axes.plot(
                tradeoff["season_catch"], tradeoff[column], dashes, color=colour, linewidth=1.4
            )
    limit = f"{words.limit(plan.risk)} limit"
    legend[limit] = axes.axhline(plan.risk, color=style.INK, linewidth=1, linestyle=":")
    for position, outcome in enumerate(outcomes.to_dict("records")):
        look = style.series_style(position, markers=True)
        look |= {"linestyle": "none", "markersize": 6, "zorder": 3}
        if position:  # hollow, lest it hide the recommended plan's
            look |= {"markersize": 9, "markerfacecolor": "none"}
        point = outcome["season_catch"], outcome["p_below_goal"]
        (legend[outcome["plan"].capitalize()],) = axes.plot(*point, **look, clip_on=False)
    axes.set_xlim(left=0)
    axes.set_ylim(-0.02, 1.02)
    style.fish_axis(axes.xaxis)
    style.percent_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def outcomes_figure(rows: pd.DataFrame) -> Figure:
    """A district's real escapement by year, beside what each policy would have left."""
    figure, axes = style.new_figure(ylabel="Escapement (fish)", height_inches=2.7)
    real = rows.drop_duplicates("year")
    bars = axes.bar(real["year"], real["actual_escapement"], color=style.GREY)
    legend: dict[str, Artist] = {"What happened": bars[0]}
    for position, (policy, own) in enumerate(rows.groupby("policy", sort=False)):
        look = style.series_style(position, markers=True)
        look |= {"linestyle": "none", "markersize": 5}
        (legend[str(policy)],) = axes.plot(own["year"], own["escapement"], **look)
    legend["Goal"] = _draw_goal(axes, rows)
    style.year_axis(axes.xaxis)
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def _draw_goal(axes: Axes, rows: pd.DataFrame) -> Artist:
    lower, upper = rows["goal_lower"].iloc[0], rows["goal_upper"].iloc[0]
    look: dict[str, Any] = {"color": style.INK, "linewidth": 0.9, "linestyle": (0, (4, 3))}
    if pd.notna(upper):
        axes.axhspan(lower, upper, color=style.GREY, alpha=0.2, linewidth=0, zorder=0)
        axes.axhline(upper, **look)
    return axes.axhline(lower, **look)


def _day_number(dates: object) -> Any:
    return date2num(dates)  # type: ignore[no-untyped-call]
