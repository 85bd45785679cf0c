"""Figures as SVG that can stand inside a page."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import matplotlib
from markupsafe import Markup
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from aafms.pages.description import Plot
from aafms.pages.figures import style

_PREAMBLE = re.compile(r"\A.*?<svg [^>]*?(viewBox=\"[^\"]*\")[^>]*>.*?</defs>", re.DOTALL)
_TAG = re.compile(r"\s*<[^>]*>")
_NEEDLESS = re.compile(r' id="[\w.]+_\d+"|; font-family: [^;"]*| transform="rotate\(-?0 [^"]*"')
_NEEDLESS_DIGITS = re.compile(r"(\.\d\d)\d+")


class Drawing(NamedTuple):
    """A figure at one width."""

    svg: Markup
    frame: dict[str, float]
    """Where the plot lies, as shares of the figure, and the x values at its two sides."""
    is_wide: bool


def drawings(plot: Plot, number: int) -> Iterator[Drawing]:
    """The figure and, if it is wide, the same at a phone's width: shrinking would lose its text.

    Each figure of a page needs its own `number`, which keeps their ids apart.
    """
    figure = plot.draw()
    yield (drawn := _draw(figure, salt=f"{number}"))
    if drawn.is_wide:
        if plot.draw_for_phone is None:
            style.resize(figure, (style.PANEL_INCHES[0], figure.get_figheight()))
        else:
            figure = plot.draw_for_phone()
        yield _draw(figure, salt=f"{number} narrow")


def _draw(figure: Figure, salt: str) -> Drawing:
    """Text stays text, and an artist's `gid` becomes a class that the page's script can find."""
    stream = io.StringIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        # savefig would draw it twice
        FigureCanvasSVG(figure).print_svg(stream)  # type: ignore[no-untyped-call]
    svg = _TAG.sub(_slim_tag, _PREAMBLE.sub(r"<svg \1>", stream.getvalue()))
    axes = figure.axes[0]
    sides = (*axes.get_position().extents, *axes.get_xlim())
    names = ("left", "bottom", "right", "top", "first", "last")
    frame = {name: round(float(side), 4) for name, side in zip(names, sides, strict=True)}
    return Drawing(Markup(svg), frame, figure.get_figwidth() > style.PANEL_INCHES[0])


def _slim_tag(match: re.Match[str]) -> str:
    tag = _NEEDLESS.sub("", " ".join(match[0].split())).replace('<g id="', '<g class="')
    return _NEEDLESS_DIGITS.sub(r"\1", tag)
