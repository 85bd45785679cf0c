"""Figures of a stress test. Those by date are in `scores`."""

from collections.abc import Collection

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from aafms.pages import words
from aafms.pages.figures import style

BEST = "*"
_ROW_INCHES = 0.27
_NAME_LETTERS = 22
_DARK = 0.6  # how far along the colour map a cell needs white text


def heat_map(
    scores: pd.DataFrame, starred: Collection[tuple[str, str]] = (), *, wide: bool = True
) -> Figure:
    """One metric's rows by scenario and rule, in percent. Darker is worse.

    The cells named in `starred`, as (scenario, rule), are marked.
    """
    scenarios, rules = scores["scenario"].unique(), scores["rule"].unique()
    cells = scores.set_index(["scenario", "rule"])["value"].unstack().loc[scenarios, rules]
    values = cells.to_numpy(float)
    known = values[np.isfinite(values)]
    if is_share := (scores["metric"] == "cover80").all():
        scale, colours = Normalize(0.2, 0.9, clip=True), matplotlib.colormaps["Blues_r"]
    else:  # one hopeless rule must not wash out the differences among the others
        worst = max(np.quantile(known, 0.9), 1.5 * known.min()) if known.size else 0
        scale, colours = Normalize(0, 1.15 * worst or 1, clip=True), matplotlib.colormaps["Blues"]

    names = [style.short(rule, _NAME_LETTERS) for rule in rules]
    longest = max(map(len, names))
    width_inches, _ = style.WIDE_INCHES if wide else style.PANEL_INCHES
    upright = (_NAME_LETTERS + len(names) * (longest + 2)) * style.LETTER_INCHES > width_inches
    heading_inches = 0.3 + upright * longest * style.LETTER_INCHES
    height_inches = heading_inches + _ROW_INCHES * len(scenarios)
    figure, axes = style.new_figure(wide=wide, height_inches=height_inches)
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)
    axes.pcolormesh(np.ma.masked_invalid(values), cmap=colours, norm=scale, edgecolor="white")
    for (row, column), value in np.ndenumerate(values):
        dark = (1 - scale(value) if is_share else scale(value)) > _DARK
        is_best = (scenarios[row], rules[column]) in starred
        axes.text(
            column + 0.5,
            row + 0.5,
            words.figure(100 * value if is_share else value) + BEST * is_best,
            color="white" if dark else "black",
            fontsize=style.TEXT_POINTS,
            fontweight="bold" if is_best else "normal",
            ha="center",
            va="center",
            in_layout=False,
        )
    axes.invert_yaxis()
    axes.xaxis.tick_top()
    axes.tick_params(length=0, labelcolor=style.INK)
    axes.set_xticks(np.arange(len(rules)) + 0.5, map(style.plain, names), rotation=90 * upright)
    labels = [style.plain(style.short(name, _NAME_LETTERS)) for name in scenarios]
    axes.set_yticks(np.arange(len(scenarios)) + 0.5, labels)
    return figure


def policy_figure(rows: pd.DataFrame) -> Figure:
    """Each policy's catch against its misses, in one scenario and under one rule."""
    figure, axes = style.new_figure("District-seasons below the lower goal", "Catch (fish)")
    legend: dict[str, Artist] = {}
    for position, (policy, own) in enumerate(rows.groupby("policy", sort=False)):
        misses, catch = (own[own["metric"] == name].iloc[0] for name in ("below_goal", "catch"))
        look = style.series_style(position, markers=True)
        look |= {"linestyle": "none", "markersize": 6}
        point = misses["value"], catch["value"]
        axes.errorbar(*point, catch["mc_error"], misses["mc_error"], ecolor=style.GREY)
        (legend[str(policy)],) = axes.plot(*point, **look, zorder=3)
    style.percent_axis(axes.xaxis)
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure
