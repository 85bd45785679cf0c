"""Figures of cohort mortality, survival by weight and synthetic runs."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from aafms.cohort import SurvivalCurve
from aafms.pages.figures import style

_MOST_POINTS = 1500  # keeps a page small


def mortality_figure(
    rates: pd.DataFrame, maturity: str, *, joined: bool = True, found: float | None = None
) -> Figure:
    """The rates that one maturity bears on, against it: as lines, or a point for each row."""
    year = int(maturity[1:] or 1)
    names = [f"M{year}", f"M{year + 1}", f"F{maturity[1:]}"]
    if f"M{year + 1}" not in rates:
        names = ["M1" if year == 1 else f"Z{year}", f"Z{year + 1}"]
    names = [name for name in (*names, "ZT") if name in rates]
    figure, axes = style.new_figure(
        f"Share maturing, {maturity}", "Mortality a month", wide=maturity == "m"
    )
    shown = _thinned(rates[[maturity, *names]].astype(float))
    legend: dict[str, Artist] = {}
    for place, name in enumerate(names):
        look = style.series_style(place, markers=not joined)
        look |= {} if joined else {"linestyle": "none"}
        (legend[name],) = axes.plot(shown[maturity], shown[name], **look)
    if found:
        legend["This solution"] = axes.axvline(found, color=style.INK, linewidth=1)
    axes.set_ylim(bottom=0)
    style.percent_axis(axes.xaxis)
    style.add_legend(figure, legend)
    return figure


def survival_figure(curve: SurvivalCurve, stocks: pd.DataFrame, label: str) -> Figure:
    """Survival against smolt weight: the stocks, and the curve at their mean adult weight."""
    figure, axes = style.new_figure("Smolt weight (g)", "Survival to adult", wide=True)
    adult_g = float(stocks["adult_weight_g"].mean())
    known_g = [*stocks["smolt_weight_g"], *(curve.smolt_range_g or ())]
    smolt_g = np.geomspace(min(*known_g, adult_g) / 2, min(2 * max(known_g), adult_g), 100)
    (line,) = axes.plot(smolt_g, curve.survival(smolt_g, adult_g), color=style.INK)
    shown = _thinned(stocks)
    (points,) = axes.plot(
        shown["smolt_weight_g"], np.exp(shown["mean_ln_survival"]), "o", color=style.BLUE, alpha=0.8
    )
    axes.set_xscale("log")
    _plain_log_ticks(axes.xaxis)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_ylim(bottom=0)
    style.percent_axis(axes.yaxis)
    style.add_legend(figure, {label: points, f"Curve for adults of {adult_g:,.0f} g": line})
    return figure


def runs_figure(runs: pd.DataFrame) -> Figure:
    """Each age's returns by year."""
    figure, axes = style.new_figure("Year", "Fish", wide=True)
    shown = runs[:100]
    legend: dict[str, Artist] = {}
    for place, (name, fish) in enumerate(shown.filter(like="age_").items()):
        look = style.series_style(place, markers=len(shown) < 30)
        (legend[str(name).replace("age_", "Age ")],) = axes.plot(shown["year"], fish, **look)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    style.fish_axis(axes.yaxis)
    style.add_legend(figure, legend)
    return figure


def _thinned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows if len(rows) <= _MOST_POINTS else rows.sample(_MOST_POINTS, random_state=0)


def _plain_log_ticks(axis: Axis) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.set_minor_formatter(NullFormatter())
