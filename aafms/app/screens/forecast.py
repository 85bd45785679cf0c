"""The forecast for any day of a season, which can be issued to the log."""

from dataclasses import replace

from htmltools import Tag, TagChild, tags
from shiny import reactive

from aafms.app.kept import log
from aafms.app.opened import has_daily_data
from aafms.app.parts import forms, messages, results, season
from aafms.app.parts.results import Result, command_line
from aafms.app.visit import Fields, Visit
from aafms.errors import collected_warnings
from aafms.pages.description import Page, Section
from aafms.pages.explanation import PAST_ERRORS
from aafms.pages.forecast import forecast_page
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.forecast.explanation import Explanation
from aafms.studies.forecast.study import forecast_results


def show(visit: Visit) -> TagChild:
    """The date slider, and under it all that `aafms forecast` says."""
    if not has_daily_data(visit.folder):
        return season.no_data_yet(visit, "Forecast")
    chosen = season.choose_season(visit)

    @reactive.calc
    def result() -> Result:
        return _forecast(chosen)

    def on_screen() -> Result:
        page = result().described  # whose past errors are too slow to draw unasked
        kept = [one for one in page.sections if visit.setting("past") or one.title != PAST_ERRORS]
        return replace(result(), described=_arranged(replace(page, sections=kept)))

    async def issue(_: Fields) -> None:
        issued = result()
        entry = log.Entry(
            kind="forecast", as_of=chosen.as_of, answer=issued.page.answer, command=issued.command
        )
        files = {name: make() for name, make in issued.files().items()}
        await visit.go_to("log", entry=log.add_entry(visit.folder, entry, files).name)

    to_plan = messages.link_button("Go on to the plan", visit.link("plan"))
    to_plan.attrs["data-carries"] = " ".join(season.SHARED_SETTINGS)
    issuing = messages.card(
        "Issue this forecast",
        tags.p("The log keeps it as it stands now, however the counts are revised later."),
        forms.form("issue", forms.row(forms.button("Keep it in the log", main=True), to_plan)),
        visit.on("issue", issue),
    )
    return [
        forms.live_form(*chosen.date_fields(), class_="controls"),
        results.answer(visit, result),
        forms.live_form(chosen.prior_fields(), class_="choices"),
        results.sections(visit, on_screen),
        messages.card("Ask more", forms.live_form(_questions(chosen))),
        issuing,
        results.take_away(visit, result),
    ]


def _arranged(page: Page) -> Page:
    """The season's plots come first, and the screen's date slider takes the place of their own."""
    sliding = [part for part in page.sections if isinstance(part, Section) and part.slider]
    others = [part for part in page.sections if all(part is not one for one in sliding)]
    return replace(page, sections=[*(replace(part, slider=None) for part in sliding), *others])


def _questions(chosen: season.SeasonChoice) -> Tag:
    visit = chosen.visit
    runs = {"": "The whole run"} | {name: name for name in chosen.record.fishery.districts}
    past = {"": "Leave them out", "yes": "Show them, which takes a few seconds"}
    return forms.row(
        forms.field(
            "The chance of passing, in fish",
            forms.entry("above", visit.setting("above"), inputmode="numeric"),
        ),
        forms.field("For", forms.select("whose", runs, visit.setting("whose")))
        if season.has_districts(chosen.record)
        else None,
        forms.field(
            "Errors on this date in past seasons", forms.select("past", past, visit.setting("past"))
        ),
    )


def _forecast(chosen: season.SeasonChoice) -> Result:
    visit, above = chosen.visit, []
    if text := visit.setting("above"):
        above = [
            (visit.setting("whose") or WHOLE_FISHERY, forms.number("the figure to pass", text))
        ]
    with collected_warnings() as warnings:
        by_district, forecaster = season.has_districts(chosen.record), chosen.forecaster()
        run = forecaster.to_date(chosen.as_of)
        found, why = forecast_results(run, by_district), Explanation(run, forecaster)
        page, rows = forecast_page(found, why, above), why.chances(above) if above else found.rows
    figures = [f"{name}={fish:.15g}".removeprefix(f"{WHOLE_FISHERY}=") for name, fish in above]
    command = command_line(
        "forecast", chosen.folder, **chosen.options, by_district=by_district, above=figures
    )
    return Result(page, rows, warnings, command, f"forecast-{chosen.as_of}")
