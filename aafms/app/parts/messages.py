"""Headings, and what the app has to tell the user."""

from collections.abc import Sequence

from htmltools import Tag, TagChild, tags


def heading(title: str, lead: TagChild = None) -> Tag:
    """A screen's title, over a sentence on what it is for."""
    return tags.header(tags.h1(title), lead and tags.p(lead, class_="subtitle"))


def card(title: str, *contents: TagChild) -> Tag:
    """One step or subject of a screen."""
    return tags.section(tags.h2(title), *contents, class_="card")


def caption(*contents: TagChild) -> Tag:
    """A remark in small type."""
    return tags.p(*contents, class_="caption")


def error(message: str, *remedies: TagChild, takes_focus: bool = False) -> Tag:
    """Why something could not be done."""
    said = tags.p(tags.strong("Error: "), message)
    return _message("error", "alert", takes_focus, said, *remedies)


def done(*contents: TagChild) -> Tag:
    """What has just been saved."""
    return _message("done", "status", True, *contents)


def hint(*contents: TagChild) -> Tag:
    """What to do when there is nothing to show yet."""
    return _message("hint", "note", False, *contents)


def warnings(texts: Sequence[str]) -> Tag | None:
    """The warnings that a command would print."""
    if not texts:
        return None
    title = tags.h2("Warnings" if len(texts) > 1 else "Warning")
    return tags.aside(title, tags.ul([tags.li(text) for text in texts]), class_="warnings")


def link_button(label: str, address: str, *, main: bool = False) -> Tag:
    """A link that looks like a button, for the natural next step."""
    return tags.a(label, href=address, class_="button main" if main else "button")


def to_copy(name: str, text: str, label: str) -> Tag:
    """Text as it is to be pasted elsewhere, with a button that copies it."""
    button = tags.button(label, type="button", data_copies=name)
    return tags.div(tags.pre(text, id=name, _add_ws=False), button, class_="to-copy")


def _message(kind: str, role: str, takes_focus: bool, *contents: TagChild) -> Tag:
    return tags.div(
        *contents, class_=f"message {kind}", role=role, tabindex=-1, data_takes_focus=takes_focus
    )
