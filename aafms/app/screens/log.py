"""The log of what was issued, newest first, with each entry's notice and files."""

from pathlib import Path

from htmltools import Tag, TagChild, tags
from starlette.responses import Response

from aafms.app.kept.log import NOTICE_FILE, Entry, issued_files, read_log
from aafms.app.parts import forms, messages, results
from aafms.app.visit import Fields, Visit
from aafms.errors import collected_warnings
from aafms.pages import words

_LEAD = "Each forecast and plan as it was issued. Revising the counts later changes nothing here."
_FILES = {".html": "Download the page", ".txt": "Download the notice"}


def show(visit: Visit) -> TagChild:
    """Every entry. The one that the address names, or else the newest, is open."""
    with collected_warnings() as warnings:
        entries = read_log(visit.folder)
    folders = {folder.name: folder for folder in entries}

    def respond(query: Fields) -> Response:
        entry = forms.offered("entry", query.get("entry", ""), folders)
        files = {file.name: file for file in issued_files(folders[entry])}
        name = forms.offered("file", query.get("file", ""), files)
        return results.attachment(name, files[name].read_bytes())

    address = visit.route("issued", respond)
    just_issued = visit.query.get("entry", "")
    opened = just_issued if just_issued in folders else next(iter(folders), "")
    nothing_yet = messages.hint(
        tags.p("Nothing is here yet. Issue a forecast or accept a plan, and the log keeps it."),
        messages.link_button("Go to the forecast", visit.link("forecast"), main=True),
    )
    return [
        messages.heading("Log", _LEAD),
        messages.warnings(warnings),
        _saved(entries[folders[opened]]) if just_issued in folders else None,
        [_entry(folder, one, address, folder.name == opened) for folder, one in entries.items()]
        or nothing_yet,
    ]


def _saved(entry: Entry) -> Tag:
    said = {
        "forecast": "The forecast is kept in the log.",
        "plan": "The periods are saved as announced, and later plans will build on them. "
        "The notice below is ready for you to send out.",
        "withdrawal": "The periods are withdrawn. The notice below is ready for you to send out.",
    }
    return messages.done(tags.p(said[entry.kind]))


def _entry(folder: Path, entry: Entry, address: str, is_open: bool) -> Tag:
    issued, files = entry.issued, issued_files(folder)
    summary = tags.summary(
        f"{entry.kind.title()} from reports up to {words.full_date(entry.as_of)}",
        tags.small(f"Issued on {words.full_date(issued)} at {issued:%H:%M}"),
    )
    notices = [
        messages.to_copy(
            f"notice-{folder.name}", file.read_text("utf-8", "replace"), "Copy the notice"
        )
        for file in files
        if file.name == NOTICE_FILE
    ]
    links = [
        results.download_link(
            address, _FILES.get(file.suffix, f"Download {file.name}"), file.name, entry=folder.name
        )
        for file in files
    ]
    command = entry.command and messages.caption(
        "On the record as it then stood, the command was: ", tags.code(entry.command)
    )
    contents: list[TagChild] = [tags.p(entry.answer), notices, forms.row(*links), command]
    return tags.details(summary, contents, open=is_open, class_="card entry")
