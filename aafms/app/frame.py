"""The frame around every screen: the bar of links, and the choice of screen by the address."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from htmltools import HTMLDependency, Tag, TagChild, TagList, tags
from shiny import App, Inputs, Outputs, Session, reactive, ui
from starlette.requests import Request

from aafms.app.jobs import Jobs
from aafms.app.parts import messages
from aafms.app.parts.season import SHARED_SETTINGS
from aafms.app.screens import data, forecast, log, plan, replay, settings, start, stress
from aafms.app.visit import Fields, Visit, explained, link
from aafms.app.workspace import Workspace
from aafms.errors import InputError, unknown_name
from aafms.pages.render import html


class Screen(NamedTuple):
    label: str
    show: Callable[[Visit], TagChild]
    needs_record: bool = True
    carries: tuple[str, ...] = ()
    """The settings that it takes over from the screen before."""


SCREENS = {
    "start": Screen("Rivers", start.show, needs_record=False),
    "data": Screen("Data", data.show),
    "forecast": Screen("Forecast", forecast.show, carries=SHARED_SETTINGS),
    "plan": Screen("Plan", plan.show, carries=SHARED_SETTINGS),
    "log": Screen("Log", log.show),
    "replay": Screen("Replay", replay.show, needs_record=False),
    "stress": Screen("Stress test", stress.show, needs_record=False),
    "settings": Screen("Settings", settings.show),
}
# The later version of a dependency wins. Shiny's own is an inline script, which the guard forbids.
_NO_BUSY_INDICATORS = HTMLDependency("shiny-busy-indicators", "9999")
_UNLISTED = {"new": Screen("New river", settings.show_new, needs_record=False)}


def build_app(workspace: Workspace, jobs: Jobs) -> App:
    """The Shiny app for that folder."""

    def page(request: Request) -> TagList:
        return _page(workspace, request.query_params)

    def server(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        with reactive.isolate():
            query = Fields(inputs[".clientdata_url_search"]().removeprefix("?"))
            visit = Visit(workspace, jobs, session, query)
            contents = _contents(visit)
        visit.output("screen", lambda: contents)

    files = {f"/{name}": html.TEMPLATES / name for name in ("page.css", "page.js")}
    files["/static"] = Path(__file__).with_name("static")
    return App(page, server, static_assets=files)


def _contents(visit: Visit) -> TagChild:
    name, screens = visit.query.get("screen", "start"), SCREENS | _UNLISTED
    try:
        if name not in screens:
            raise InputError(unknown_name("screen", name, screens))
        return screens[name].show(visit)
    except Exception as error:
        way_back = messages.link_button("Back to the rivers", link("start"))
        return messages.error(explained(error), way_back)


def _page(workspace: Workspace, query: Fields) -> TagList:
    name, record = query.get("screen", "start"), query.get("record", "")
    record = record if record in workspace.names() else ""
    river = record and workspace.title(record)
    screen = (SCREENS | _UNLISTED).get(name, SCREENS["start"])
    head = ui.head_content(
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.title(" · ".join(filter(None, [screen.label, river, "aafms"]))),
        tags.link(rel="icon", href="data:,"),
        [tags.link(rel="stylesheet", href=file) for file in ("page.css", "static/app.css")],
    )
    body = TagList(
        tags.a("Skip to the screen", href="#main", class_="skip"),
        _bar(name, record, river),
        _banners(workspace),
        tags.main(ui.output_ui("screen", aria_live="off"), id="main", tabindex=-1),
        tags.script(src="page.js"),
        [tags.script(src=f"static/{name}.js") for name in ("plots", "calendar", "app")],
    )
    return TagList(_NO_BUSY_INDICATORS, head, body)


def _bar(current: str, record: str, river: str) -> Tag:
    links = [
        tags.a(
            screen.label,
            href=link(name, record=record),
            aria_current="page" if name == current else None,
            data_carries=" ".join(screen.carries) or None,
        )
        for name, screen in SCREENS.items()
        if record or not screen.needs_record
    ]
    return tags.div(
        tags.div(tags.b("aafms"), tags.span(river), class_="brand"),
        tags.nav(*links, aria_label="Screens"),
        tags.div("Working…", class_="working", aria_hidden="true"),
        class_="bar",
    )


def _banners(workspace: Workspace) -> list[Tag]:
    stopped = tags.p(
        "This tab has lost touch with the app. What you saved is safe. If the app was stopped, "
        "start it again and use the new address that it prints. ",
        tags.button("Try again", type="button", data_reloads=True),
        id="stopped",
        class_="banner stopped",
        role="alert",
        hidden=True,
    )
    temporary = tags.p(
        "You are trying the app on examples, and nothing is kept once it stops. To keep your work, "
        "start it on a folder: ",
        tags.code("aafms serve my-rivers"),
        class_="banner",
    )
    return [stopped, temporary] if workspace.is_temporary else [stopped]
