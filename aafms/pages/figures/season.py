"""Figures of one season, replayed or under way. Each takes one year and one district's rows."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aafms.pages.figures import style
from aafms.studies.replay.mundy_seasons import PRINTED

_HEADROOM = 1.06
_WILD = 3.5  # a rule that ever gives this many times the last estimates runs off the plot
_ROOM_FOR_WILD = 1.8
_HALF_DAY = pd.Timedelta(hours=12)
_LABELS = {
    "fish_per_index": "Fish per index point",
    "lag_days": "Days",
    "mean_date": "Mean date of the run",
}


def total_figure(rows: pd.DataFrame, *, wide: bool = False) -> Figure:
    """Each rule's total by day, over the fish counted, against the preseason and final figures."""
    figure, axes = _season_figure("Total run (fish)", rows["date"], wide=wide)
    legend = _draw_rules(axes, rows, "total")
    days = rows.drop_duplicates("date")
    if days["counted"].any():
        legend["Counted"] = axes.fill_between(
            days["date"], days["counted"], color=style.GREY, alpha=0.5, linewidth=0, zorder=0.9
        )
    levels = []
    for column, name, colour, dashes in (
        ("actual", "Final run", style.INK, "-"),
        ("preseason", "Preseason forecast", style.MUTED, ":"),
    ):
        if column in days and pd.notna(level := days[column].iloc[-1]):
            legend[name] = axes.axhline(level, color=colour, linestyle=dashes, linewidth=1)
            levels.append(level)
    _fit_above_zero(axes, rows, "total", [*levels, days["counted"].max()])
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def parameter_figure(rows: pd.DataFrame, column: str) -> Figure:
    """Each rule's `fish_per_index`, `lag_days` or `mean_date`, by the day it was estimated."""
    figure, axes = _season_figure(_LABELS[column], rows["date"])
    legend = _draw_rules(axes, rows, column)
    if column == "mean_date":
        style.date_axis(axes.yaxis)
    else:
        _fit_above_zero(axes, rows, column)
        style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def index_figure(rows: pd.DataFrame) -> Figure:
    """The daily index. A dot marks each day fished, so an empty net differs from a lost day."""
    figure, axes = _season_figure("Index points", rows["date"])
    fished = rows.drop_duplicates("date").dropna(subset="index")
    axes.vlines(fished["date"], 0, fished["index"], color=style.GREY, linewidth=1.5)
    (dots,) = axes.plot(
        fished["date"], fished["index"], "o", color=style.INK, markersize=2.5, clip_on=False
    )
    axes.set_ylim(bottom=0)
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, {"Day fished": dots})
    return figure


def arrivals_figure(
    counts: pd.Series, arrivals: pd.DataFrame, as_of: pd.Timestamp, *, every_day: bool = False
) -> Figure:
    """Daily counts against one rule's predictions: each evening's for the morrow, and one week's.

    The week is that after `as_of`. With `every_day`, all weeks are drawn for a slider to pick from.
    """
    dates = pd.concat([counts.index.to_series(), arrivals["date"]])
    figure, axes = _season_figure("Fish a day", dates, wide=True)
    legend: dict[str, Artist] = {}
    if counts.notna().any():
        legend["Counted"] = axes.fill_between(
            [edge for date in counts.index for edge in (date - _HALF_DAY, date + _HALF_DAY)],
            counts.repeat(2),
            color=style.GREY,
            alpha=0.6,
            linewidth=0,
        )
    if not arrivals.empty:
        morrow = arrivals[arrivals["days_ahead"] == 1]
        (legend["Predicted a day ahead"],) = axes.plot(
            morrow["date"], morrow["arrivals"], color=style.INK, linewidth=1, linestyle=(0, (2, 1))
        )
    weeks = arrivals if every_day else arrivals[arrivals["as_of"] == as_of]
    for made_on, week in weeks.groupby("as_of"):
        line, band = _draw_week(axes, week)
        for artist in (line, band):
            artist.set_gid(f"made-on-{made_on:%Y-%m-%d}{' at-first' * (made_on == as_of)}")
            artist.set_in_layout(False)
        legend["The week ahead"] = line
    axes.set_ylim(bottom=0)
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def shaded_rule(rows: pd.DataFrame, column: str) -> str | None:
    """The first rule with an interval. Shading every rule's would hide them all."""
    return next(iter(rows.dropna(subset=f"{column}_p10")["rule"]), None)


def _draw_week(axes: Axes, week: pd.DataFrame) -> tuple[Artist, Artist]:
    days, fish, low, high = (
        week[column].to_numpy() for column in ("date", "arrivals", "arrivals_p10", "arrivals_p90")
    )
    (line,) = axes.plot(days, fish, color=style.BLUE, linewidth=2.2, zorder=3)
    band = axes.fill_between(days, low, high, color=style.BLUE, alpha=style.BAND_ALPHA, linewidth=0)
    return line, band


def _season_figure(ylabel: str, dates: pd.Series, *, wide: bool = False) -> tuple[Figure, Axes]:
    figure, axes = style.new_figure(ylabel=ylabel, wide=wide, height_inches=3.3 if wide else 2.5)
    axes.set_xlim(dates.min() - _HALF_DAY, dates.max() + _HALF_DAY)
    style.date_axis(axes.xaxis)
    return figure, axes


def _draw_rules(axes: Axes, rows: pd.DataFrame, column: str) -> dict[str, Artist]:
    """A line for each rule that has this estimate."""
    legend: dict[str, Artist] = {}
    shaded = shaded_rule(rows, column)
    for position, (rule, own) in enumerate(rows.groupby("rule", sort=False)):
        known = own[column].notna()
        if not known.any():
            continue
        look = style.series_style(position, markers=True)
        if rule == PRINTED:
            look |= {"linestyle": "none", "markersize": 4.5}
        else:  # a line cannot show a day that stands alone
            alone = known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)
            look |= {"markevery": list(alone)} if alone.any() else {"marker": None}
        (legend[str(rule)],) = axes.plot(own["date"], own[column], **look)
        if rule == shaded:
            ranged = own.dropna(subset=f"{column}_p10")
            ends = ranged["date"], ranged[f"{column}_p10"], ranged[f"{column}_p90"]
            axes.fill_between(*ends, color=look["color"], alpha=style.BAND_ALPHA, linewidth=0)
    return legend


def _fit_above_zero(
    axes: Axes, rows: pd.DataFrame, column: str, levels: Iterable[float] = ()
) -> None:
    """Show the last estimates and `levels` whole, and earlier ones unless they are wild."""
    drawn = rows[[column]].assign(
        p90=rows[f"{column}_p90"][rows["rule"] == shaded_rule(rows, column)]
    )
    by_rule = drawn.groupby(rows["rule"], sort=False)
    settled = pd.Series([*by_rule.last().max(), *levels]).max()
    peaks = by_rule.max().max(axis="columns").dropna()
    tame = peaks[peaks <= _WILD * settled]
    top = pd.Series([settled * (1 if len(tame) == len(peaks) else _ROOM_FOR_WILD), *tame]).max()
    axes.set_ylim(0, _HEADROOM * top if top > 0 else 1)
