"""Replaying past seasons: a record's own, or with no record the bundled 1975-77."""

from functools import partial
from typing import Any

from htmltools import Tag, TagChild, tags

from aafms.app.opened import current_record, has_daily_data
from aafms.app.parts import forms, messages, progress, season
from aafms.app.parts.results import Result, command_line
from aafms.app.visit import Fields, Visit
from aafms.estimators.registry import CATALOGUE, DEFAULT_RULE
from aafms.pages.replay import replay_page
from aafms.season.calendar import describe_years
from aafms.studies.recorded.estimate_tables import Results
from aafms.studies.replay.mundy_seasons import PRINTED, MundySeasons
from aafms.studies.replay.study import BUNDLED_RULES, run_replay

_LEAD = "See what each rule would have said on each day of a past season, without hindsight."


def show(visit: Visit) -> TagChild:
    """The form, and under it the job that the address names."""
    folder = visit.folder if visit.record_name else None
    if folder and not has_daily_data(folder):
        return season.no_data_yet(visit, "Replay")
    record = current_record(folder) if folder else MundySeasons().record
    years = season.daily_years(record)
    rules = {name: rule.method for name, rule in CATALOGUE.items()}
    if folder:
        finished = set(record.seasons["year"][record.seasons["total"].notna()])
        usual_years = [year for year in years if year in finished][-1:] or years[-1:]
        chosen: dict[str, Any] = {"years": usual_years, "rules": [DEFAULT_RULE, "preseason"]}
    else:
        rules[PRINTED] = "The estimates that Mundy published"
        chosen = {"years": years, "rules": BUNDLED_RULES}
    job = visit.jobs.get(visit.query.get("job", ""))
    job = job if job and job.work.func is run_replay else None
    chosen = job.work.keywords if job else chosen

    async def start(fields: Fields) -> None:
        ends = [
            int(forms.offered("season", fields[end], list(map(str, years))))
            for end in ("first", "last")
        ]
        work = partial(
            run_replay,
            years=[year for year in years if min(ends) <= year <= max(ends)],
            record=visit.folder if folder else None,
            rules=forms.ticked(fields, "rule", rules),
            by_district="by_district" in fields,
        )
        await visit.go_to("replay", job=visit.jobs.start(work))

    form = [_form(years, rules, chosen, season.has_districts(record)), visit.on("replay", start)]
    if job:
        followed = progress.follow(visit, job, "seasons", partial(_result, chosen))
        return [tags.details(tags.summary("Change the replay"), form, class_="card"), followed]
    bundled = tags.a(
        "Bristol Bay 1975-77, beside Mundy's estimates", href=visit.link("replay", record="")
    )
    return [
        messages.heading("Replay" if folder else "Replay Bristol Bay 1975-77", _LEAD),
        progress.forgotten(visit),
        tags.div(form, class_="card"),
        messages.caption("You can also replay ", bundled, ".") if folder else None,
    ]


def _form(
    years: list[int], rules: dict[str, str], chosen: dict[str, Any], has_districts: bool
) -> Tag:
    offered = {str(year): str(year) for year in reversed(years)}
    by_district = forms.ticks(
        "Districts",
        "by_district",
        {"yes": "Replay each district's run too"},
        ["yes"] if chosen.get("by_district") else [],
    )
    return forms.form(
        "replay",
        forms.row(
            forms.field("First season", forms.select("first", offered, str(chosen["years"][0]))),
            forms.field("Last season", forms.select("last", offered, str(chosen["years"][-1]))),
        ),
        forms.ticks("Rules that estimate the run", "rule", forms.described(rules), chosen["rules"]),
        by_district if has_districts else None,
        forms.button("Start the replay", main=True),
    )


def _result(chosen: dict[str, Any], results: Results, warnings: list[str]) -> Result:
    years = describe_years(chosen["years"]).split(", ")
    options = {"rule": chosen["rules"], "by_district": chosen["by_district"]}
    command = command_line("replay", *years, record=chosen["record"], **options)
    return Result(
        replay_page(results), results.rows, warnings, command, f"replay-{'-'.join(years)}"
    )
