"""A description as HTML: one file that needs no network, or a part of the app's page."""

import functools
import itertools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from aafms import __version__
from aafms.files import write_atomically
from aafms.pages import words
from aafms.pages.description import Choice, Page, Plot, Section, Slider
from aafms.pages.render.svg import drawings
from aafms.text import for_terminal

TEMPLATES = Path(__file__).with_name("templates")


def write_page(page: Page, path: Path) -> None:
    write_atomically(path, document(page))


def document(page: Page) -> str:
    """The whole file."""
    numbers = itertools.count()
    return (
        _templates()
        .get_template("page.html")
        .render(page=page, address_of=None, draw=lambda plot: list(drawings(plot, next(numbers))))
    )


def header(page: Page, warnings_shown: int) -> str:
    """The title, the answer, the facts and the warnings."""
    return str(_macros().header(page, warnings_shown))


def sections(
    parts: Sequence[Section | Choice], address_of: Callable[[Plot], str] | None = None
) -> str:
    """Sections whose plots are left empty, each with the address of its `drawing`."""
    return str(_macros(address_of).sections(parts))


def drawing(plot: Plot, number: int) -> str:
    """What belongs in a plot's empty place. Each of a page needs its own `number`."""
    return str(_macros().drawing(plot, next(drawings(plot, number))))


def _macros(address_of: Callable[[Plot], str] | None = None) -> Any:
    return _templates().get_template("blocks.html").make_module({"address_of": address_of})


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda text: text if isinstance(text, Markup) else for_terminal(str(text)),
    )
    environment.globals["version"] = __version__
    environment.tests["a"] = lambda part, kind: type(part).__name__ == kind
    environment.filters |= {"day_month": words.day_month, "slider_days": _slider_days}
    return environment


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
