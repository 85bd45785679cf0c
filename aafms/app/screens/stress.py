"""Stress-testing the shipped rules and policies on the shipped scenarios."""

from functools import partial
from typing import Any

from htmltools import Tag, TagChild, tags

from aafms.app.parts import forms, messages, progress
from aafms.app.parts.results import Result, command_line
from aafms.app.visit import Fields, Visit
from aafms.estimators.registry import CATALOGUE, DEFAULT_RULE
from aafms.pages.stress import stress_page
from aafms.policies.registry import POLICIES
from aafms.studies.simulate import list_scenarios
from aafms.studies.stress.result import StressResult
from aafms.studies.stress.study import stress
from aafms.studies.synthetic import DEFAULT_POLICY
from aafms.world.catalogue import BASELINE

_USUAL = {
    "scenarios": [BASELINE, "late-run"],
    "rules": [DEFAULT_RULE, "regression"],
    "policies": [DEFAULT_POLICY],
    "seasons": 50,
    "seed": 1,
}
_POLICIES = {
    "tracking": "Follows the usual curve of escapement",
    "risk": "The planner of the Plan screen",
    "schedule": "A fixed week",
    "closed": "No fishing, as a yardstick",
    "foresight": "Is told the truth, as a yardstick",
}


def show(visit: Visit) -> TagChild:
    """The form, and under it the job that the address names."""
    scenarios = dict(list_scenarios().to_numpy().tolist())
    job = visit.jobs.get(visit.query.get("job", ""))
    job = job if job and job.work.func is stress else None
    chosen = job.work.keywords if job else _USUAL

    async def start(fields: Fields) -> None:
        work = partial(
            stress,
            scenarios=forms.ticked(fields, "scenario", scenarios),
            rules=forms.ticked(fields, "rule", CATALOGUE),
            policies=forms.ticked(fields, "policy", POLICIES),
            seasons=forms.whole_number("the number of seasons", fields["seasons"]),
            seed=forms.whole_number("the seed", fields["seed"]),
            jobs=-1,
        )
        await visit.go_to("stress", job=visit.jobs.start(work))

    form = [_form(scenarios, chosen), visit.on("stress", start)]
    if job:
        followed = progress.follow(visit, job, "seasons", partial(_result, chosen))
        return [tags.details(tags.summary("Change the test"), form, class_="card"), followed]
    lead = "See where each rule breaks, on simulated seasons whose true run is known."
    heading = messages.heading("Stress test", lead)
    return [heading, progress.forgotten(visit), tags.div(form, class_="card")]


def _form(scenarios: dict[str, str], chosen: dict[str, Any]) -> Tag:
    rules = {name: rule.method for name, rule in CATALOGUE.items()}
    policies = {name: _POLICIES.get(name, "") for name in POLICIES}
    return forms.form(
        "stress",
        forms.ticks("Scenarios", "scenario", forms.described(scenarios), chosen["scenarios"]),
        forms.ticks("Rules that estimate the run", "rule", forms.described(rules), chosen["rules"]),
        forms.ticks(
            "Policies that open the fishery",
            "policy",
            forms.described(policies),
            chosen["policies"],
        ),
        forms.row(
            forms.field(
                "Seasons of each scenario",
                forms.entry("seasons", str(chosen["seasons"]), inputmode="numeric"),
                "More seasons take longer, and give surer scores.",
            ),
            forms.field(
                "Seed",
                forms.entry("seed", str(chosen["seed"]), inputmode="numeric"),
                "The same seed gives the same seasons.",
            ),
        ),
        forms.button("Start the test", main=True),
    )


def _result(chosen: dict[str, Any], result: StressResult, warnings: list[str]) -> Result:
    options = {"rule": chosen["rules"], "policy": chosen["policies"]}
    options |= {"seasons": chosen["seasons"], "seed": chosen["seed"]}
    command = command_line("stress", *chosen["scenarios"], **options)
    page = stress_page(result, with_policies=True)
    return Result(page, result.rows, warnings, command, "stress-test")
