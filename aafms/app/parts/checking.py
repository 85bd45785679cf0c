"""The card on which a file is checked: the importer's questions, then what it would change."""

from dataclasses import replace
from pathlib import Path
from typing import cast

from htmltools import HTML, Tag, TagChild, tags

from aafms.app.opened import has_daily_data
from aafms.app.parts import forms, messages
from aafms.app.parts.offer import Account, Offer
from aafms.app.visit import Fields, Visit
from aafms.errors import InputError
from aafms.pages.records import preview_section
from aafms.pages.render import html
from aafms.records.importing.choices import AmbiguousFileError
from aafms.records.layout import Kind

_KINDS = {
    "counts": ("Daily counts", "Catch, escapement, or fish past a weir, tower or sonar"),
    "index": ("Test-fishery index", "A test fishery's catch per effort, by day"),
    "seasons": ("Yearly figures", "Each year's preseason forecast or final run"),
    "districts": ("District forecasts", "Each district's own preseason forecast"),
    "covariates": ("Covariates", "Fish length, sea temperature, last year's jacks"),
    "tides": ("Tide table", "High and low waters, for periods that follow the tide"),
}
_NAMED = {
    "year": "Year, if the dates have none",
    "column": "Column that holds the figures",
    "sheet": "Sheet of the workbook",
    "species": "Species to take",
    "district": "District that it is all for",
    "river": "River that it is all for",
    "station": "Station that it is all for",
}

Preview = Account | InputError | None
"""What a dry run gave, or None until the file's kind is known."""


def card(record: Path, offer: Offer, preview: Preview) -> Tag:
    """Whatever has to be asked next, or else the preview and the button that saves it."""
    go_on = forms.button("Continue", "answer", main=True)
    discard = forms.button("Discard", "discard", formnovalidate=True)
    again = offer.kind and forms.button("Start this file again", "again", formnovalidate=True)
    contents: list[TagChild]
    if preview is None:
        kinds = {kind: [tags.b(name), tags.small(text)] for kind, (name, text) in _KINDS.items()}
        contents = [forms.ticks("What does it hold?", "kind", kinds, [], one_only=True)]
    elif isinstance(preview, Account):
        contents = _understood(record, offer, preview)
        go_on = forms.button("Save to the record", "save", main=True)
    elif answers := _answers(preview):
        labels = {str(at): label for at, (label, _) in enumerate(answers)}
        question = forms.ticks("Which is it?", "answer", labels, [], one_only=True)
        contents = [messages.hint(tags.p(str(preview))), question]
    else:
        contents = [messages.error(str(preview))]
        go_on = forms.button("Try again", "named", main=True)
    is_refused = go_on.attrs["value"] == "named"
    steps = [forms.row(go_on, again, discard), offer.kind and _named_options(offer, is_refused)]
    title = tags.h2(f"Check {offer.name}", class_="step", tabindex=-1, data_takes_focus=True)
    form = forms.form("step", contents, steps[::-1] if is_refused else steps)
    return tags.section(title, form, class_="card")


def answered(offer: Offer, preview: Preview, fields: Fields) -> Offer:
    """The offer, with what its card was told."""
    if fields["action"] == "again":
        return replace(offer, kind=None, choices={})
    if offer.kind is None:
        return replace(offer, kind=cast(Kind, forms.offered("kind", fields["kind"], _KINDS)))
    choices = {name: value for name, value in offer.choices.items() if name not in _NAMED}
    choices |= {name: text for name in _NAMED if (text := fields.get(name, "").strip())}
    if "year" in choices:
        choices["year"] = forms.whole_number("the year", choices["year"])
    if "answer" in fields and isinstance(preview, InputError):
        choices |= _answers(preview)[int(fields["answer"])][1]
    return replace(offer, choices=choices)


def saved(visit: Visit, account: Account) -> Tag:
    """What was saved, and the way on."""
    onward = messages.link_button("See the forecast", visit.link("forecast"), main=True)
    said = tags.p(tags.strong("Saved. "), account.lines[-1])
    return messages.done(said, onward if has_daily_data(visit.folder) else None)


def _answers(error: InputError) -> list[tuple[str, dict[str, object]]]:
    return error.choices if isinstance(error, AmbiguousFileError) else []


def _understood(record: Path, offer: Offer, account: Account) -> list[TagChild]:
    return [
        tags.h3("What was understood"),
        tags.pre("\n".join(account.lines[:-1]), _add_ws=False),
        messages.warnings(account.warnings),
        HTML(html.sections([preview_section(account.changes)])),
        messages.caption("The same import as a command: ", tags.code(offer.command(record))),
    ]


def _named_options(offer: Offer, is_refused: bool) -> Tag:
    boxes = [
        forms.field(label, forms.entry(name, str(offer.choices.get(name, ""))))
        for name, label in _NAMED.items()
    ]
    recheck = forms.button("Check it again", "named", formnovalidate=True)
    return tags.details(
        tags.summary("Tell the importer more"),
        tags.div(boxes, class_="fields"),
        None if is_refused else forms.row(recheck),
        open=is_refused,
        class_="choices",
    )
