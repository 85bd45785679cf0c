"""Following a job: its progress, the button that cancels it, and then its result."""

from collections.abc import Callable
from typing import Any

from htmltools import TagChild, tags
from shiny import reactive

from aafms.app.jobs import Cancelled, Failed, Finished, Job, Running, State
from aafms.app.parts import forms, messages, results
from aafms.app.parts.results import Result
from aafms.app.visit import Visit

_POLL_SECONDS = 0.3


def follow(
    visit: Visit, job: Job, steps: str, describe: Callable[[Any, list[str]], Result]
) -> TagChild:
    """What a screen shows of its job. `describe` is given the work's value and its warnings."""
    state = reactive.value[State](job.state)
    ending = reactive.value[State | None](None)

    @reactive.effect
    def _() -> None:
        state.set(latest := job.state)
        if isinstance(latest, Running):
            reactive.invalidate_later(_POLL_SECONDS)
        else:
            ending.set(latest)

    @reactive.calc
    def result() -> Result | None:
        ended = ending()
        return describe(ended.value, ended.warnings) if isinstance(ended, Finished) else None

    def bar() -> TagChild:
        if not isinstance(now := state(), Running):
            return None
        said = f"{now.done:,} of {now.total:,} {steps} done" if now.total else "Getting ready…"
        share = {"value": now.done, "max": now.total} if now.done else {}
        return tags.label(tags.span(said), tags.progress(**share), class_="field")

    place_of_bar = visit.output("progress", bar)
    cancelling = visit.on("cancel", lambda _: job.cancel())

    def status() -> TagChild:
        match ending():
            case None:
                stop = forms.form("cancel", forms.button("Cancel", data_takes_focus=True))
                return messages.card("Under way", place_of_bar, stop, cancelling)
            case Cancelled():
                return messages.hint(tags.p("Cancelled. Nothing was saved."))
            case Failed(message):
                return messages.error(message, takes_focus=True)
        return None

    return [
        visit.output("job", status),
        results.answer(visit, result),
        results.sections(visit, result),
        results.take_away(visit, result),
    ]


def forgotten(visit: Visit) -> TagChild:
    """What to say when the address names a job that the app no longer holds."""
    return visit.query.get("job") and messages.hint(
        tags.p("That result is no longer held. Start it again: the same choices give the same one.")
    )
