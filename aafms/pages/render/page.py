"""The parts of a page, and writing one as a single HTML file."""

import datetime as dt
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from aafms import __version__
from aafms.files import write_atomically
from aafms.pages import words
from aafms.pages.render.svg import drawings
from aafms.text import for_terminal

_NUMERIC = re.compile(r"$|[-+\N{MINUS SIGN}\N{EN DASH}<>(\d].{0,39}$")


@dataclass(frozen=True)
class Plot:
    """A figure from `style.new_figure`, under a title, with a caption saying how to read it."""

    title: str
    figure: Figure
    caption: str = ""
    on_phone: Figure | None = None
    """For a wide figure that needs more than a change of width to suit a phone."""


@dataclass(frozen=True)
class Table:
    """Cells already put into words. The first column names the rows."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    folded: bool = False
    """Whether the reader must open it, as suits a long table."""


@dataclass(frozen=True)
class Command:
    """A line to copy into a shell, under a sentence saying what for."""

    purpose: str
    line: str


Block = Plot | Table | Command | str


@dataclass(frozen=True)
class Fact:
    """A figure to be seen at a glance."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Slider:
    """Steps through a season: shows each day's facts, and marks the day on the section's plots."""

    days: Mapping[dt.date, Sequence[Fact]]
    """Every day has the same labels."""
    start: dt.date


@dataclass(frozen=True)
class Section:
    """A heading over plots, tables, commands and paragraphs."""

    title: str
    blocks: Sequence[Block]
    slider: Slider | None = None


@dataclass(frozen=True)
class Choice:
    """Sections of which a screen shows one at a time. All are printed."""

    title: str
    sections: Mapping[str, Section]
    start: str


@dataclass(frozen=True)
class Page:
    """A report. All of its text is shown as text, never as markup."""

    title: str
    answer: str
    """What the reader came for, in a sentence or two of plain words."""
    sections: Sequence[Section | Choice]
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    warnings: Sequence[str] = ()
    inputs: Mapping[str, object] = field(default_factory=dict)
    """What the result was made from. Those that are `None` are left out."""


def write_page(page: Page, path: Path) -> None:
    """Write the page as one file that needs no network."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("aafms.pages.render"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda text: text if isinstance(text, Markup) else for_terminal(str(text)),
    )
    environment.tests |= {
        "plot": lambda block: isinstance(block, Plot),
        "table": lambda block: isinstance(block, Table),
        "choice": lambda section: isinstance(section, Choice),
        "numeric": _NUMERIC.match,
    }
    environment.filters |= {"day_month": words.day_month, "slider_days": _slider_days}
    numbers = itertools.count()
    html = environment.get_template("page.html").render(
        page=page,
        version=__version__,
        draw=lambda plot: drawings(plot.figure, plot.on_phone, next(numbers)),
    )
    write_atomically(path, html)


def _slider_days(slider: Slider) -> list[dict[str, object]]:
    """What the page's script is told of each day."""
    return [
        {
            "date": f"{date:%Y-%m-%d}",
            "name": words.day_month(date),
            "texts": [for_terminal(text) for fact in facts for text in (fact.value, fact.detail)],
        }
        for date, facts in slider.days.items()
    ]
