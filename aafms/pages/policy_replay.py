"""What a replay under policies says: what each would have done, beside what happened."""

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import Column, Page, PageOnly, Plot, Section, Table
from aafms.pages.plan import GOAL
from aafms.pages.season_blocks import BRIEF
from aafms.season.calendar import describe_years

MOST_YEARS_IN_A_TERMINAL = 3
_REAL = "(as it was)"
_OUTCOMES = ("below", "within", "above")
_DISTRICTS = [
    Column("District", ("district", "year"), "{} {}".format),
    Column("Policy", "policy"),
    Column("Catch", "catch", words.brief_fish),
    Column("Escapement", "escapement", words.brief_fish),
    GOAL,
    Column("Outcome", "outcome", lambda outcome: words.cell(outcome) or "failed"),
]


def policy_replay_page(rows: pd.DataFrame) -> Page:
    """Catch and goals met under each policy, and then each district's escapement."""
    real = rows.drop_duplicates(["year", "district"]).assign(policy=_REAL)
    real = real.assign(**{key: real[f"actual_{key}"] for key in ("catch", "escapement", "outcome")})
    every = pd.concat([real, rows], ignore_index=True)
    managers = [own for _, own in every.groupby("policy", sort=False)]
    years = rows["year"].unique().tolist()
    places = every.groupby(["year", "district"], sort=False).ngroup().argsort(kind="stable")
    table = Table.of(
        "Each district and season", every.iloc[places], _DISTRICTS, folded=len(years) > 1
    )
    plots = [_plot(own) for _, own in rows.groupby("district", sort=False) if len(years) > 1]
    districts = table if len(years) <= MOST_YEARS_IN_A_TERMINAL else PageOnly(table)
    return Page(
        title=f"{describe_years(years)} fished again",
        subtitle="The recorded runs, under each policy",
        answer=" ".join(map(_sentence, managers)),
        sections=[
            Section("Catch and goals", [_summary_table(managers)]),
            Section("Escapement by district", [*plots, districts]),
        ],
    )


def _plot(district: pd.DataFrame) -> Plot:
    return Plot(district["district"].iloc[0], lambda: figures.plan.outcomes_figure(district))


def _sentence(own: pd.DataFrame) -> str:
    name = own["policy"].iloc[0]
    if own["catch"].isna().any():
        return f"The {name} policy did not finish every season."
    who = "The fleet really caught" if name == _REAL else f"The {name} policy would have caught"
    missed = own["outcome"].eq("below").sum()
    return (
        f"{who} {words.fish(own['catch'].sum())} fish, "
        f"missing {missed} of {words.count(len(own), 'lower goal')}."
    )


def _summary_table(managers: list[pd.DataFrame]) -> Table:
    rows = []
    for own in managers:
        seasons = own.groupby("year")[["catch", "escapement"]].sum(min_count=1).dropna()
        outcomes = [str(own["outcome"].eq(outcome).sum()) for outcome in _OUTCOMES]
        fish = map(words.brief_fish, seasons.mean())
        rows.append([own["policy"].iloc[0], str(len(seasons)), *fish, *outcomes])
    headings = ["Policy", "Seasons", "Catch a season", "Escapement", *map(str.title, _OUTCOMES)]
    caption = "The last three columns count district-seasons below, within and above the goal."
    return Table("", headings, rows, f"{BRIEF} {caption}")
