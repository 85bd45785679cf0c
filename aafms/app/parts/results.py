"""Showing a study's description, and handing over its page, its rows and its command."""

import os
import shlex
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from urllib.parse import quote, urlencode

import pandas as pd
from htmltools import HTML, Tag, TagChild, tags
from starlette.responses import HTMLResponse, Response

from aafms.app.parts import forms, messages
from aafms.app.visit import Fields, Visit
from aafms.pages.description import Choice, Page, Plot, Section
from aafms.pages.render import html
from aafms.text import csv_text

Show = Callable[[Sequence[Section | Choice]], HTML]

_WARNINGS_SHOWN = 2  # any more would push the plots off the screen
_GONE = 410
_plot_numbers = count()


@dataclass(frozen=True)
class Result:
    """What a command would give: its page, rows and warnings, and how to ask it for them."""

    described: Page
    rows: pd.DataFrame
    warnings: Sequence[str]
    command: str
    file_stem: str
    command_needs: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Tables that the command names, by file name, which are not in the record's folder."""

    @property
    def page(self) -> Page:
        """The description, with the warnings and the command."""
        inputs = {"Command": self.command, **self.described.inputs}
        return replace(self.described, warnings=self.warnings, inputs=inputs)

    def files(self) -> dict[str, Callable[[], str]]:
        """What makes each file's text, by its name. Drawing every plot of a page takes a while."""
        tables = {f"{self.file_stem}.csv": self.rows, **self.command_needs}
        return {
            f"{self.file_stem}.html": lambda: html.document(self.page),
            **{name: partial(csv_text, table) for name, table in tables.items()},
        }


Latest = Callable[[], Result | None]


def command_line(*arguments: object, **options: object) -> str:
    """`aafms ...` for this computer's shell. A list repeats its option, and True is a flag."""
    parts = ["aafms", *map(str, arguments)]
    for name, given in options.items():
        flag = f"--{name.replace('_', '-')}"
        for value in given if isinstance(given, list | tuple) else [given]:
            if value is True:
                parts.append(flag)
            elif value is not None and value is not False:
                parts += [flag, f"{value:.15g}" if isinstance(value, float) else str(value)]
    return subprocess.list2cmdline(parts) if os.name == "nt" else shlex.join(parts)


def answer(visit: Visit, result: Latest) -> Tag:
    """The answer in words with its warnings, or else why there is none."""

    def draw() -> TagChild:
        return HTML(html.header(shown.page, _WARNINGS_SHOWN)) if (shown := result()) else None

    return visit.output("answer", draw)


def sections(visit: Visit, result: Latest) -> Tag:
    """The tables and plots that follow the answer."""

    def draw(show: Show) -> TagChild:
        shown = result()
        return tags.div(show(shown.page.sections), class_="sections") if shown else None

    return with_plots(visit, "sections", draw)


def with_plots(visit: Visit, name: str, draw: Callable[[Show], TagChild]) -> Tag:
    """A part of the screen whose plots are drawn only as they come into view.

    Drawing them all would take seconds, and a slider cannot wait for that.
    """
    plots: dict[str, Plot] = {}

    def respond(query: Fields) -> Response:
        if (number := query.get("plot", "")) not in plots:
            return Response(status_code=_GONE)  # the part has been drawn again since
        return HTMLResponse(html.drawing(plots[number], int(number)))

    def address_of(plot: Plot) -> str:
        plots[number := str(next(_plot_numbers))] = plot
        return f"{route}&plot={number}"

    def drawn() -> TagChild:
        plots.clear()
        return draw(lambda parts: HTML(html.sections(parts, address_of)))

    route = visit.route(name, respond)
    return visit.output(name, drawn, quiet=True)


def take_away(visit: Visit, result: Latest) -> Tag:
    """Links to the offline page and the CSV, and the command that gives the same."""

    def respond(query: Fields) -> Response:
        files = shown.files() if (shown := result()) else {}
        name = forms.offered("file", query.get("file", ""), files)
        return attachment(name, files[name]())

    address = visit.route("result", respond)

    def draw() -> TagChild:
        if (shown := result()) is None:
            return None
        labels = ["Download the page", "Download the CSV"]
        labels += [f"Download {name}" for name in shown.command_needs]
        links = map(partial(download_link, address), labels, shown.files())
        needs = "".join(f", with {name} saved there" for name in shown.command_needs)
        return messages.card(
            "Take it with you",
            forms.row(*links),
            messages.caption(
                "The page is one file that opens anywhere, with no network. This command gives "
                f"the same result, run in the folder from which the app was started{needs}:"
            ),
            messages.to_copy("command", shown.command, "Copy the command"),
        )

    return visit.output("take_away", draw, quiet=True)


def download_link(address: str, label: str, file: str, **query: str) -> Tag:
    """A button that saves a file from one of the visit's routes."""
    href = f"{address}&{urlencode({'file': file, **query})}"
    return tags.a(label, href=href, download=file, class_="button")


def attachment(name: str, content: str | bytes) -> Response:
    """A file for the browser to save, and never to show or run as part of the app."""
    headers = {
        "Content-Disposition": f"attachment; filename*=utf-8''{quote(name)}",
        "Cache-Control": "no-store",
    }
    return Response(content, headers=headers, media_type="application/octet-stream")
