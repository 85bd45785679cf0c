"""The look that all figures share. Series differ in dash and marker as well as in colour."""

import datetime as dt
import functools
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from aafms.text import for_terminal

INK = "#1c2733"
MUTED = "#566370"
GREY = "#b4bdc6"
RULED = "#e4e8ec"
# Okabe and Ito's colours, which the colour-blind can tell apart, with the palest left out.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
BLUE, VERMILION = COLOURS[:2]
BAND_ALPHA = 0.18
_DASHES = ((), (4, 1.5), (1, 1.3), (5, 1.3, 1, 1.3), (2, 2), (8, 2), (3, 1, 1, 1, 1, 1))
_MARKERS = "os^Dv<>"

TEXT_POINTS = 9.5
PANEL_INCHES = (4.0, 2.9)  # text is 11 px when this fills a phone
WIDE_INCHES = (8.3, 3.5)
LETTER_INCHES = 0.074
_LEGEND_KEY_INCHES = 0.5
_LONGEST_LABEL = 36
_DATE_LABELS_PER_TICK = 0.7
_DAYS_OF_MONTH = (range(1, 30, 2), (1, 5, 10, 15, 20, 25), (1, 10, 20), (1, 15), (1,))


class ShowableFigure(Figure):
    """Pyplot is slow to load and keeps every figure, so a figure joins it only when it is shown."""

    def show(self, warn: bool = True) -> None:
        from matplotlib import pyplot

        if self.canvas.manager is None:
            pyplot.figure(FigureClass=cast(type[Figure], lambda **_: self))
        pyplot.show()

    def _repr_png_(self) -> bytes:
        """What a notebook shows."""
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def new_figure(
    xlabel: str = "", ylabel: str = "", *, wide: bool = False, height_inches: float | None = None
) -> tuple[Figure, Axes]:
    """A figure of one plot. A page sets two side by side, or one `wide` one."""
    width, height = WIDE_INCHES if wide else PANEL_INCHES
    figure = ShowableFigure(figsize=(width, height_inches or height), layout="constrained")
    axes = figure.add_subplot()
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(GREY)
    axes.tick_params(which="both", color=GREY, labelcolor=MUTED, labelsize=TEXT_POINTS)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(axis="y", color=RULED, linewidth=0.7)
    axes.set_axisbelow(True)
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
    axes.set_xlabel(plain(xlabel), color=MUTED, fontsize=TEXT_POINTS)
    axes.set_ylabel(plain(ylabel), color=MUTED, fontsize=TEXT_POINTS)
    # Matplotlib would spend a third of its time finding places for labels that are empty.
    axes.set_title("", y=1)
    if not xlabel:
        axes.xaxis.set_label_coords(0.5, 0)
    for spine in axes.spines.values():
        spine.set_in_layout(False)
    return figure, axes


def series_style(position: int, *, markers: bool = False) -> dict[str, Any]:
    """Keywords for `Axes.plot` that set the series in that position apart from the others."""
    style = {
        "color": COLOURS[position % len(COLOURS)],
        "linestyle": (0, _DASHES[position % len(_DASHES)]) if position else "-",
        "linewidth": 1.4 if position else 2.0,
    }
    if markers:
        style |= {"marker": _MARKERS[position % len(_MARKERS)], "markersize": 3.5}
    return style


def plain(text: object) -> str:
    """A user's text as matplotlib must be given it, lest `$x$` be set as mathematics."""
    return for_terminal(str(text)).replace("$", r"\$")


def short(name: str, letters: int = _LONGEST_LABEL) -> str:
    """A name cut in the middle to fit a label: rules from one file differ only at the end."""
    if len(name) <= letters:
        return name
    head = (letters - 1) // 2
    return f"{name[:head]}…{name[head + 1 - letters :]}"


def add_legend(figure: Figure, entries: Mapping[str, Artist]) -> None:
    """Name the artists above the plot. A name may be any text, even `_a` or `$x$`."""
    _place_legend(figure, list(entries.values()), [plain(short(name)) for name in entries])


def resize(figure: Figure, inches: tuple[float, float]) -> None:
    """Change a figure's size, and wrap its legend to the new width."""
    figure.set_size_inches(inches)
    for legend in list(figure.legends):
        legend.remove()
        handles = [handle for handle in legend.legend_handles if handle is not None]
        _place_legend(figure, handles, [text.get_text() for text in legend.get_texts()])


def _place_legend(figure: Figure, handles: list[Artist], labels: list[str]) -> None:
    if not labels:
        return
    widths = [len(label) * LETTER_INCHES + _LEGEND_KEY_INCHES for label in labels]
    columns = len(widths)
    while columns > 1 and sum(map(max, np.array_split(widths, columns))) > figure.get_figwidth():
        columns -= 1
    legend = figure.legend(
        handles,
        [" "] * len(labels),  # older matplotlibs would drop a label that starts with "_"
        loc="outside upper left",
        ncols=columns,
        frameon=False,
        fontsize=TEXT_POINTS,
        labelcolor=INK,
        borderpad=0,
        borderaxespad=0.2,
        columnspacing=1.0,
        handletextpad=0.5,
        labelspacing=0.3,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def date_axis(axis: Axis) -> None:
    """Label an axis of dates as `1 Jul`, sparsely enough for a phone."""
    axis.set_major_locator(_RoundDates())
    axis.set_major_formatter(ticker.FuncFormatter(_day_and_month))


def year_axis(axis: Axis) -> None:
    """Label an axis of years with whole ones."""
    axis.set_major_locator(
        ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    )
    axis.set_major_formatter("{x:.0f}")


def fish_axis(axis: Axis) -> None:
    """Label an axis of fish as `500`, `20k` or `1.5M`."""
    axis.set_major_formatter(ticker.FuncFormatter(_fish))


def percent_axis(axis: Axis, whole: float = 1.0) -> None:
    """Label an axis in percent, where `whole` is 100%."""
    axis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share / whole:g}%"))


class _RoundDates(ticker.Locator):
    """Ticks on round days of the month. Matplotlib's own either crowd or give only two."""

    def __call__(self) -> Sequence[float]:
        assert isinstance(self.axis, Axis)
        first, last = sorted(self.axis.get_view_interval())
        room = max(2, round(self.axis.get_tick_space() * _DATE_LABELS_PER_TICK))
        return _round_dates(range(math.ceil(first), math.floor(last) + 1), room)


@functools.lru_cache  # laying out one figure asks dozens of times
def _round_dates(numbers: range, room: int) -> Sequence[int]:
    ticks = tuple(numbers)
    for days in _DAYS_OF_MONTH:
        if len(ticks) > room:
            ticks = tuple(number for number in numbers if _date(number).day in days)
    return ticks[:: math.ceil(len(ticks) / room) or 1]


@functools.lru_cache(maxsize=1024)
def _date(number: float) -> dt.datetime:
    date: dt.datetime = dates.num2date(number)  # type: ignore[no-untyped-call]
    return date


def _day_and_month(number: float, _position: int) -> str:
    date = _date(number)
    return f"{date.day} {date:%b}"


def _fish(fish: float, _position: int) -> str:
    for size, letter in ((1e6, "M"), (1e3, "k")):
        if abs(fish) >= size:
            return f"{fish / size:g}{letter}"
    return f"{fish:g}"
