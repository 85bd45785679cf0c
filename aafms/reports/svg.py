"""Figures as SVG that can stand inside a page."""

import io
import re
import warnings

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

_PREAMBLE = re.compile(r"\A.*?<svg [^>]*?(viewBox=\"[^\"]*\")[^>]*>.*?</defs>", re.DOTALL)
_TAG = re.compile(r"\s*<[^>]*>")
_NUMBERED_GROUP = re.compile(r' id="[\w.]+_\d+"')
_NAMED_GROUP = re.compile(r'<g id="')
_FONT_FAMILY = re.compile(r"; font-family: [^;\"]*")
_NEEDLESS_DIGITS = re.compile(r"(\.\d\d)\d+")


def inline_svg(figure: Figure, salt: str) -> Markup:
    """The figure, its text kept as text. `salt` keeps its ids apart from other figures'.

    An artist's `gid` becomes its class, so that the page's CSS and script can find it.
    """
    drawn = io.StringIO()
    settings = {"svg.fonttype": "none", "svg.hashsalt": salt}  # savefig takes neither
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser's fonts draw the text
        figure.savefig(drawn, format="svg")
    return Markup(_TAG.sub(_slim_tag, _PREAMBLE.sub(r"<svg \1>", drawn.getvalue())))


def _slim_tag(match: re.Match[str]) -> str:
    tag = " ".join(match[0].split())
    tag = _NAMED_GROUP.sub('<g class="', _NUMBERED_GROUP.sub("", tag))
    return _NEEDLESS_DIGITS.sub(r"\1", _FONT_FAMILY.sub("", tag))
