"""Adding a spreadsheet or typed figures to a record. Nothing is written until it is confirmed."""

from dataclasses import replace
from pathlib import Path

from htmltools import HTML, TagChild, tags
from shiny import reactive

from aafms.app.opened import current_record, current_version, has_daily_data
from aafms.app.parts import checking, forms, messages, results
from aafms.app.parts.offer import Account, Offer
from aafms.app.parts.results import Result, command_line
from aafms.app.parts.typed import Sheet, blank_sheets
from aafms.app.visit import Fields, Visit
from aafms.errors import InputError, collected_warnings
from aafms.pages.records import check_page
from aafms.pages.render import html
from aafms.records.folder import read_fishery
from aafms.records.limits import MAX_MEGABYTES
from aafms.records.record import Record
from aafms.records.saving import writing
from aafms.studies.records import check

_LEAD = "Add the day's figures or past seasons. Nothing is saved until you have checked it."


def show(visit: Visit) -> TagChild:
    """The file being checked if there is one, the two ways to add data, and what is held."""
    folder = visit.folder
    offer = reactive.value[Offer | None](None)
    last_saved = reactive.value[Account | None](None)
    is_just_saved = reactive.value(False)
    version = reactive.value(current_version(folder))

    def propose(new: Offer | None) -> None:
        is_just_saved.set(False)
        version.set(current_version(folder))
        offer.set(new)

    @reactive.calc
    def preview() -> Account | InputError | None:
        version()
        try:
            return one.imported(folder, dry_run=True) if (one := offer()) and one.kind else None
        except InputError as error:
            return error

    def step(fields: Fields) -> None:
        if (one := offer()) is None or fields["action"] == "discard":
            propose(None)
        elif fields["action"] == "save":
            save(one)
        else:
            propose(checking.answered(one, preview(), fields))

    def save(one: Offer) -> None:
        with writing(folder):
            if current_version(folder) != version():
                propose(one)
                raise InputError(
                    "the record was changed elsewhere after this check, so nothing was saved. "
                    "The check above is now up to date: look it over, and save again."
                )
            account = one.imported(folder, dry_run=False)
        propose(None)
        last_saved.set(account)
        is_just_saved.set(True)

    def progress() -> TagChild:
        if is_just_saved() and (account := last_saved()):
            return checking.saved(visit, account)
        return checking.card(folder, one, preview()) if (one := offer()) else None

    @reactive.calc
    def sheets() -> dict[str, Sheet]:
        last_saved()  # which moves the date on, and may bring new places
        return {sheet.kind: sheet for sheet in blank_sheets(_record(folder))}

    def typed(fields: Fields) -> None:
        sheet = sheets()[fields["action"]]
        propose(Offer("typed-figures.csv", sheet.csv(fields).encode(), sheet.kind))

    @reactive.calc
    def holdings() -> Result | None:
        version()
        if not has_daily_data(folder):
            return None
        with collected_warnings() as warnings:
            findings = check(folder)
        page = replace(check_page(findings), title=visit.workspace.title(visit.record_name))
        return Result(page, findings, warnings, command_line("check", folder), "record-check")

    def held() -> TagChild:
        if (result := holdings()) is None:
            return None
        found = HTML(html.sections(result.page.sections))
        return messages.card("What is saved", found, messages.warnings(result.warnings))

    chooser = forms.entry("file", type="file", data_most_bytes=MAX_MEGABYTES * 1_000_000)
    dropping = messages.card(
        "Add a spreadsheet",
        tags.div(
            forms.field(
                "Drop it here, or choose it",
                chooser,
                f"CSV, Excel or ODS, laid out as you keep it, up to {MAX_MEGABYTES} MB. "
                "Days that the record already has are compared, not doubled.",
            ),
            class_="drop",
        ),
        visit.on_input("upload", lambda upload: propose(Offer.uploaded(upload))),
    )
    return [
        messages.heading("Data", _LEAD),
        visit.output("checking", progress),
        visit.on("step", step),
        dropping,
        messages.card(
            "Or type in the figures",
            visit.output("typing", lambda: [sheet.form() for sheet in sheets().values()]),
            visit.on("typed", typed),
        ),
        visit.output("held", held),
        results.take_away(visit, holdings),
    ]


def _record(folder: Path) -> Record:
    if not has_daily_data(folder):
        return Record(read_fishery(folder))
    return current_record(folder)
