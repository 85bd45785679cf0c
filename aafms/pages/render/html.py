"""A description as HTML: one file that needs no network, or a part of the app's page."""

import functools
import itertools
from pathlib import Path

import jinja2
from markupsafe import Markup

from aafms import __version__
from aafms.files import write_atomically
from aafms.pages import words
from aafms.pages.description import Page, Slider
from aafms.pages.render.svg import drawings
from aafms.text import for_terminal


def write_page(page: Page, path: Path) -> None:
    write_atomically(path, document(page))


def document(page: Page) -> str:
    """The whole file."""
    return _render("page.html", page=page, body=fragment(page))


def fragment(page: Page) -> Markup:
    """The header, sections and footer, for a page that has `stylesheet` and `script`."""
    numbers = itertools.count()
    return _render("result.html", page=page, draw=lambda plot: drawings(plot, next(numbers)))


def stylesheet() -> str:
    return str(_render("page.css"))


def script() -> str:
    return str(_render("page.js"))


def _render(template: str, **values: object) -> Markup:
    return Markup(_templates().get_template(template).render(version=__version__, **values))


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("aafms.pages.render"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda text: text if isinstance(text, Markup) else for_terminal(str(text)),
    )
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
