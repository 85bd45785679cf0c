"""One tab's visit to one screen, and its ties to Shiny.

All that a tab has chosen (screen, record, date, edits) is in its address. So tabs are independent,
a reload changes nothing, and the server keeps nothing for a tab that it could not work out again.
"""

import inspect
import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from htmltools import Tag, TagChild
from shiny import Session, reactive, render, ui
from shiny.types import SilentException
from starlette.datastructures import QueryParams
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from aafms.app.jobs import Jobs
from aafms.app.parts import messages
from aafms.app.workspace import Workspace
from aafms.errors import InputError

Fields = QueryParams
"""What a form sent, or an address holds. A name may have several values."""
Reply = TagChild | Awaitable[TagChild]


@dataclass(frozen=True)
class Visit:
    """What a screen works with. `query` is the tab's address as it was opened."""

    workspace: Workspace
    jobs: Jobs
    session: Session
    query: Fields

    @property
    def record_name(self) -> str:
        """The record that the address names, or "" for none."""
        return self.query.get("record", "")

    @property
    def folder(self) -> Path:
        """That record's folder."""
        return self.workspace.record(self.record_name)

    def link(self, screen: str, **query: str) -> str:
        """The address of a screen, for the same record unless `record` is given."""
        return link(screen, **{"record": self.record_name} | query)

    async def go_to(self, screen: str, **query: str) -> None:
        """Send the tab to another screen."""
        await self.session.send_custom_message("go", {"address": self.link(screen, **query)})

    def setting(self, name: str) -> str:
        """A field of a live form. Whatever reads it is worked out again when it changes."""
        latest = self.session.input[f"setting_{name}"]
        return str(latest() if latest.is_set() else self.query.get(name, "")).strip()

    def output(self, name: str, draw: Callable[[], TagChild], *, quiet: bool = False) -> Tag:
        """A part of the screen that follows what it reads.

        Bad input shows its message in place of the part. Parts that read the same result would
        each repeat it, so all but one of them are `quiet`.
        """

        def drawn() -> TagChild:
            try:
                return draw()
            except SilentException:
                raise
            except Exception as error:
                return None if quiet else messages.error(explained(error))

        self.session.output(id=name, suspend_when_hidden=False)(render.ui(drawn))
        return ui.output_ui(name, aria_live="off" if quiet else "polite")

    def on(self, form: str, handle: Callable[[Fields], Reply]) -> Tag:
        """Hand a form's fields to `handle` when it is sent. Returns the place for the reply."""
        return self.on_input(form, lambda sent: handle(Fields(sent)))

    def on_input(self, name: str, handle: Callable[[Any], Reply]) -> Tag:
        """As `on`, for whatever the page sends under that name."""
        reply = reactive.value[TagChild](None)

        @reactive.effect
        @reactive.event(self.session.input[name])
        async def _() -> None:
            try:
                answer = handle(self.session.input[name]())
                reply.set(await answer if inspect.isawaitable(answer) else answer)
            except Exception as error:  # or Shiny would end the visit
                reply.set(messages.error(explained(error), takes_focus=True))

        return self.output(f"{name}_reply", reply.get)

    def route(self, name: str, respond: Callable[[Fields], Response]) -> str:
        """An address, good for this visit, at which `respond` gives a file."""

        def answer(request: Request) -> Response:
            try:
                with reactive.isolate():
                    return respond(request.query_params)
            except InputError as error:
                return PlainTextResponse(str(error), 400)

        return self.session.dynamic_route(name, answer)


def link(screen: str, **query: str) -> str:
    """The address of a screen, relative to the app's own."""
    return "?" + urlencode({"screen": screen} | {key: text for key, text in query.items() if text})


def explained(error: Exception) -> str:
    """The command's own message for bad input. Anything else is a fault, and is logged."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("aafms").error("The app met a fault.", exc_info=error)
    return (
        f"This is a fault in aafms, not in what you gave it ({type(error).__name__}: {error}). "
        "The window in which the app was started has the details."
    )
