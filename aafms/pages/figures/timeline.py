"""A few days of a simulated season, with a lane for each process."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from aafms.pages.figures import style

_LANE_INCHES = 0.36
_LARGEST_DOT = 110
_GREEN, _PINK, _ORANGE = style.COLOURS[2:5]
_LANES = {
    "weather": "Weather",
    "boat": "Test boat",
    "processors": "Processors",
    "office": "Office",
}
# By name: the process, the events that begin and end it, and its colour.
_SPELLS = {
    "Storm": ("weather", "storm begins", ("storm ends",), style.MUTED),
    "At sea": ("boat", "sails", ("finishes", "runs for shelter"), style.GREY),
    "Period": ("fleet", "period opens", ("period closes",), _ORANGE),
    "Not buying": ("processors", "suspend buying", ("resume buying",), _PINK),
}
# By name: the events, their marker and colour, and their height within the lane.
_MOMENTS = {
    "Set": (("hauls a set",), "o", style.INK, 0),
    "Stopped by weather": (("runs for shelter", "stays in port"), "x", style.VERMILION, 0),
    "Fish enter": (("fish enter",), "o", style.BLUE, 0),
    "Fish go upriver": (("fish go upriver",), "^", _GREEN, 0),
    "Delivery": (("delivers",), "s", style.MUTED, 0),
    "Report": (("receives index", "receives counts"), "v", style.INK, 0),
    "Late report": (("receives late index", "receives late counts"), "v", style.VERMILION, -0.2),
}


def timeline(
    events: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp, *, wide: bool = True
) -> Figure:
    """One season's `events`, from the time `first` to `last`. Larger marks are more fish."""
    in_district = events["process"].isin(["tide", "fleet", "tower"]) & (events["place"] != "")
    districts = list(events["place"][in_district].unique())
    others = events["process"].where(events["event"] != "delivers", "processors")
    at_sea = ["weather", "boat"] if (events["process"] == "boat").any() else []
    names = [*map(_LANES.get, at_sea), *districts, _LANES["processors"], _LANES["office"]]
    lane = others.map(dict(zip(_LANES, (0, 1, len(names) - 2, len(names) - 1), strict=True)))
    lane[in_district] = events["place"][in_district].map(districts.index) + len(at_sea)
    events = events.assign(lane=lane, at=dates.date2num(events["time"]))  # type: ignore[no-untyped-call]
    start, end = dates.date2num([first, last])  # type: ignore[no-untyped-call]
    shown = events[events["at"].between(start, end)]

    figure, axes = style.new_figure(wide=wide, height_inches=1.2 + _LANE_INCHES * len(names))
    legend: dict[str, Artist] = {}
    for high_water in shown["at"][shown["event"] == "high water"]:
        legend["High water"] = axes.axvline(high_water, color=style.GREY, linewidth=0.7, zorder=0)
    for name, (process, begins, ends, colour) in _SPELLS.items():
        for _, own in events[events["process"] == process].groupby("lane"):
            for since, until in _spells(own, begins, ends):
                if since < end and until > start:
                    width = min(until, end) - since
                    bars = axes.barh(
                        own["lane"].iloc[0],
                        width,
                        0.62,
                        since,
                        color=colour,
                        alpha=0.55,
                        linewidth=0,
                    )
                    legend[name] = bars[0]
    for name, (kinds, marker, colour, offset) in _MOMENTS.items():
        if len(own := shown[shown["event"].isin(kinds)]):
            most = shown["fish"][shown["process"] == own["process"].iloc[0]].max()
            sizes = (6 + _LARGEST_DOT * (1 if wide else 0.5) * own["fish"] / most).fillna(28)
            axes.scatter(own["at"], own["lane"] + offset, sizes, colour, marker=marker, zorder=3)
            (legend[name],) = axes.plot([], [], marker, color=colour, markersize=5)
    axes.set(xlim=(start, end), ylim=(len(names) - 0.5, -0.5))
    labels = [style.plain(style.short(str(name), 18)) for name in names]
    axes.set_yticks(np.arange(len(names)), labels)
    style.date_axis(axes.xaxis)
    style.add_legend(figure, legend)
    return figure


def _spells(
    events: pd.DataFrame, begins: str, ends: Sequence[str]
) -> Iterator[tuple[float, float]]:
    """Each beginning with its end. One that the season cuts short never ends."""
    starts = events["at"][events["event"] == begins]
    stops = [*events["at"][events["event"].isin(ends)], *[np.inf] * len(starts)]
    return zip(starts, stops, strict=False)
