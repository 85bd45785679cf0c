"""Figures of run timing."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from aafms.pages.figures import style
from aafms.studies.timing.prior import TimingPrior
from aafms.studies.timing.seasons import Seasons

_NAMED_YEARS = 6  # more than these cannot be told apart, so only the latest is
_TAIL = 0.0005


def densities_figure(seasons: Seasons, cumulative: bool) -> Figure:
    """Each year's daily or cumulative shares, on one calendar."""
    figure, axes = style.new_figure("", "Share of the run" + ("" if cumulative else " a day"))
    named = list(seasons.runs)[-1:] if len(seasons.runs) > _NAMED_YEARS else list(seasons.runs)
    legend: dict[str, Artist] = {}
    for year, run in seasons.runs.items():
        density = run.density
        daily = np.where(run.unknown_days, np.nan, density.shares)
        points = (
            _on_calendar(seasons) + density.days,
            density.cumulative_shares if cumulative else daily,
        )
        if year in named:
            look = style.series_style(named.index(year), markers=bool(run.unknown_days.any()))
            (legend[str(year)],) = axes.plot(*points, zorder=3, **look)
        else:
            (legend["Earlier years"],) = axes.plot(*points, color=style.GREY, linewidth=0.6)
    if len(seasons.complete) > _NAMED_YEARS:
        pooled = seasons.pooled
        (legend["Pooled"],) = axes.plot(
            _on_calendar(seasons) + pooled.days,
            pooled.cumulative_shares if cumulative else pooled.shares,
            color=style.INK,
            linestyle="--",
        )
    first = min(run.density.quantile(_TAIL) for run in seasons.runs.values())
    last = max(run.density.quantile(1 - _TAIL) for run in seasons.runs.values())
    axes.set_xlim(_on_calendar(seasons) + first - 1, _on_calendar(seasons) + last + 1)
    axes.set_ylim(bottom=0)
    style.date_axis(axes.xaxis)
    style.percent_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def years_figure(seasons: Seasons) -> Figure:
    """Each year's mean date, with a standard deviation of its run either side."""
    figure, axes = style.new_figure("", "Mean date", wide=True)
    runs = seasons.complete
    means = _on_calendar(seasons) + np.array([run.mean_day for run in runs.values()])
    spreads = np.array([run.spread_days for run in runs.values()])
    bars = axes.vlines(list(runs), means - spreads, means + spreads, color=style.GREY)
    (points,) = axes.plot(list(runs), means, "o", color=style.BLUE, markersize=4)
    average = axes.axhline(means.mean(), color=style.INK, linestyle="--", linewidth=1)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:.0f}")
    style.date_axis(axes.yaxis)
    style.add_legend(figure, {"Mean date": points, "± one spread": bars, "Average": average})
    return figure


def periods_figure(seasons: Seasons, periods: pd.DataFrame) -> Figure:
    """The management periods as bars, grouped by coverage."""
    figure, axes = style.new_figure("", "Share to be covered", wide=True)
    year = seasons.date(0).year
    coverages = periods["coverage"].unique().tolist()
    legend: dict[str, Artist] = {}
    for place, (method, rows) in enumerate(periods.groupby("method", sort=False)):
        for coverage, first, days in rows[["coverage", "first_date", "days"]].to_numpy().tolist():
            start = date2num(pd.Timestamp(f"{year}-{first}"))  # type: ignore[no-untyped-call]
            height = coverages.index(coverage) + 0.22 * (place - 1)
            look = style.series_style(place, markers=True)
            look.update(linewidth=2, markersize=5)
            line = axes.plot([start, start + days - 1], [height, height], **look)
            legend[str(method).capitalize()] = line[0]
    axes.set_yticks(range(len(coverages)), [f"{100 * share:g}%" for share in coverages])
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.grid(axis="x", color=style.RULED, linewidth=0.7)
    style.date_axis(axes.xaxis)
    style.add_legend(figure, legend)
    return figure


def regression_figure(fitted: TimingPrior) -> Figure:
    """Past mean dates against the covariate, the line through them, and the prior."""
    figure, axes = style.new_figure(style.short(fitted.name), "Mean date", wide=True)
    start, line = _on_calendar(fitted.seasons), fitted.regression
    days = start + np.array(list(fitted.mean_days.values()))
    (points,) = axes.plot(line.covariate, days, "o", color=style.BLUE, markersize=4)
    ends = np.quantile([*line.covariate, fitted.value], [0, 1])
    (fit,) = axes.plot(ends, start + line.intercept + line.slope * ends, color=style.INK)
    band = [start + fitted.prior.quantile(share) for share in (0.1, 0.9)]
    axes.vlines(fitted.value, band[0], band[1], color=style.VERMILION, linewidth=2)
    (prior,) = axes.plot(fitted.value, start + fitted.prior.mean_day, "D", color=style.VERMILION)
    style.date_axis(axes.yaxis)
    style.add_legend(figure, {"Past seasons": points, "Fit": fit, f"{fitted.year} prior": prior})
    return figure


def _on_calendar(seasons: Seasons) -> float:
    """Day 0 of the season, as matplotlib numbers dates."""
    return float(date2num(seasons.date(0)))  # type: ignore[no-untyped-call]
