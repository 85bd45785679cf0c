"""The page of a replay under policies: what each would have done, beside what happened."""

from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.pages import words
from aafms.pages.figures.plan import outcomes_figure
from aafms.pages.render.page import Block, Page, Plot, Section, Table
from aafms.season.calendar import describe_years

_REAL = "What happened"
_OUTCOMES = ("below", "within", "above")


def policy_replay_page(
    rows: pd.DataFrame, warnings: Sequence[str], inputs: Mapping[str, object]
) -> Page:
    """Catch and goals met under each policy, and then each district's escapement."""
    real = rows.drop_duplicates(["year", "district"])
    real = real.assign(
        **{name: real[f"actual_{name}"] for name in ("catch", "escapement", "outcome")}
    )
    managers = [
        (_REAL, real),
        *((str(name), own) for name, own in rows.groupby("policy", sort=False)),
    ]
    years = rows["year"].unique().tolist()
    districts: list[Block] = []
    if len(years) > 1:
        districts += [
            Plot(str(name), outcomes_figure(own))
            for name, own in rows.groupby("district", sort=False)
        ]
    districts.append(_district_table(managers, folded=len(years) > 1))
    return Page(
        title=f"{describe_years(years)} fished again",
        subtitle="The recorded runs, under each policy",
        answer=" ".join(_sentence(name, own) for name, own in managers),
        sections=[
            Section("Catch and goals", [_summary_table(managers)]),
            Section("Escapement by district", districts),
        ],
        warnings=warnings,
        inputs={**inputs, "Policies": ", ".join(rows["policy"].unique())},
    )


def _sentence(name: str, own: pd.DataFrame) -> str:
    if own["catch"].isna().any():
        return f"The {name} policy did not finish every season."
    who = "The fleet really caught" if name is _REAL else f"The {name} policy would have caught"
    missed = own["outcome"].eq("below").sum()
    return (
        f"{who} {words.fish(own['catch'].sum())} fish, "
        f"missing {missed} of {words.count(len(own), 'lower goal')}."
    )


def _summary_table(managers: Sequence[tuple[str, pd.DataFrame]]) -> Table:
    rows = [
        [
            name,
            *(words.fish(own[fish].sum(skipna=False)) for fish in ("catch", "escapement")),
            *(str(own["outcome"].eq(outcome).sum()) for outcome in _OUTCOMES),
        ]
        for name, own in managers
    ]
    headings = ["Policy", "Catch", "Escapement", *map(str.title, _OUTCOMES)]
    caption = "The last three columns count district-seasons below, within and above the goal."
    return Table("All districts", headings, rows, caption)


def _district_table(managers: Sequence[tuple[str, pd.DataFrame]], *, folded: bool) -> Table:
    every = pd.concat(own.assign(policy=name) for name, own in managers)
    rows = [
        [
            f"{one['district']} {one['year']}",
            one["policy"],
            words.brief_fish(one["catch"]),
            words.brief_fish(one["escapement"]),
            words.goal(one["goal_lower"], one["goal_upper"]),
            words.UNKNOWN if pd.isna(one["outcome"]) else one["outcome"],
        ]
        for _, place in every.groupby(["year", "district"], sort=False)
        for one in place.to_dict("records")
    ]
    headings = ["District", "Policy", "Catch", "Escapement", "Goal", "Outcome"]
    return Table("Each district and season", headings, rows, folded=folded)
