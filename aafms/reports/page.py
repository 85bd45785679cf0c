"""The parts of a page, and writing one as a single HTML file."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from aafms import __version__
from aafms.files import write_atomically
from aafms.reports import style
from aafms.reports.svg import inline_svg
from aafms.text import for_terminal


@dataclass(frozen=True)
class Plot:
    """A figure from `style.new_figure`, under a title, with a caption saying how to read it."""

    title: str
    figure: Figure
    caption: str = ""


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
class Fact:
    """A figure to be seen at a glance."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Section:
    """A heading over plots, tables and paragraphs."""

    title: str
    blocks: Sequence[Plot | Table | str]


@dataclass(frozen=True)
class Page:
    """A report. All of its text is shown as text, never as markup."""

    title: str
    answer: str
    """What the reader came for, in a sentence or two of plain words."""
    sections: Sequence[Section]
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    warnings: Sequence[str] = ()
    inputs: Mapping[str, object] = field(default_factory=dict)
    """What the result was made from. Those that are `None` are left out."""


def write_page(page: Page, path: Path) -> None:
    """Write the page as one file that needs no network."""
    salts = map(str, itertools.count())

    def drawings(figure: Figure) -> list[Markup]:
        """A wide figure is drawn again at a phone's width, since shrinking it would lose its text."""
        width, height = figure.get_size_inches()
        drawn = [inline_svg(figure, next(salts))]
        if width > style.PANEL_INCHES[0]:
            style.resize(figure, (style.PANEL_INCHES[0], height))
            drawn.append(inline_svg(figure, next(salts)))
            style.resize(figure, (width, height))
        return drawn

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("aafms.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda text: text if isinstance(text, Markup) else for_terminal(str(text)),
    )
    environment.tests["plot"] = lambda block: isinstance(block, Plot)
    template = environment.get_template("page.html")
    write_atomically(path, template.render(page=page, drawings=drawings, version=__version__))
