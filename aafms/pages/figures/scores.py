"""Figures of scores, for replays and stress tests alike."""

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from aafms.pages.figures import style
from aafms.season.calendar import COMMON_YEAR

_NOMINAL_COVERAGE = 0.8
_WILD = 4.0  # a rule with over this many times the best one's worst error may run off the plot


def error_figure(scores: pd.DataFrame) -> Figure:
    """Each rule's error, in percent, by date or by year: whichever the scores have."""
    figure = _score_figure(scores, "mape", "Error in the total", {})
    (axes,) = figure.axes
    limit = _WILD * scores.groupby("rule")["mape"].max().min()
    axes.set_ylim(0, min(axes.get_ylim()[1], limit) if limit > 0 else None)
    style.percent_axis(axes.yaxis, whole=100)
    return figure


def coverage_figure(scores: pd.DataFrame) -> Figure:
    """How often each rule's 80% interval held the final run."""
    figure = _score_figure(scores, "cover80", "Seasons covered", {"Ideal": _NOMINAL_COVERAGE})
    (axes,) = figure.axes
    axes.set_ylim(-0.03, 1.03)
    style.percent_axis(axes.yaxis)
    return figure


def scored_date(month_day: str) -> pd.Timestamp:
    """`MM-DD` as a date, in no particular year."""
    return pd.Timestamp(f"{COMMON_YEAR}-{month_day}")


def _score_figure(
    scores: pd.DataFrame, column: str, ylabel: str, levels: dict[str, float]
) -> Figure:
    """A line for each rule, with a bar of one Monte Carlo error each way where there is one."""
    by = "year" if "year" in scores else "date"
    figure, axes = style.new_figure(ylabel=ylabel, wide=by == "year", height_inches=2.9)
    legend: dict[str, Artist] = {}
    for position, (rule, own) in enumerate(scores.groupby("rule", sort=False)):
        if own[column].isna().all():
            continue
        look = style.series_style(position, markers=True)
        if by == "year":  # years not replayed break the line
            own = own.set_index(by).reindex(range(own[by].min(), own[by].max() + 1)).reset_index()
        along = own[by] if by == "year" else own[by].map(scored_date)
        (legend[str(rule)],) = axes.plot(along, own[column], **look)
        if "mc_error" in own:
            bars = {"fmt": "none", "ecolor": look["color"], "elinewidth": 0.8, "alpha": 0.6}
            axes.errorbar(along, own[column], own["mc_error"], **bars)
    for name, level in levels.items():
        legend[name] = axes.axhline(level, color=style.INK, linewidth=0.8, zorder=1)
    if by == "year":
        style.year_axis(axes.xaxis)
    else:
        style.date_axis(axes.xaxis)
    style.add_legend(figure, legend)
    return figure
