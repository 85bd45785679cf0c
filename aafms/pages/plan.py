"""What a plan says."""

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import (
    Block,
    Bullets,
    Column,
    Fact,
    Page,
    PageOnly,
    Plot,
    Section,
    Table,
)
from aafms.pages.season_blocks import BRIEF
from aafms.studies.plan.study import RECOMMENDED, Plan


def _opens(time: str | None, closes: pd.Timestamp) -> str:
    return words.cell(time) or ("closed" if pd.isna(closes) else "still open")


GOAL = Column("Goal", ("goal_lower", "goal_upper"), words.goal)
_PERIODS = [
    Column("District", "district"),
    Column("Plan", "plan"),
    Column("Day", "date", words.weekday),
    Column("Opens", ("opens", "closes"), _opens),
    Column("Closes", "closes", lambda time: "" if pd.isna(time) else f"{time:%a %H:%M}"),
    Column("Hours", "hours"),
    Column("Expected catch", "expected_catch", words.brief_fish),
]
_OUTCOMES = [
    Column("District", "district"),
    Column("River", "river"),
    Column("Plan", "plan"),
    GOAL,
    Column("Counted", "escapement_counted", words.brief_fish),
    Column("In transit", "in_transit", words.brief_fish),
    Column("Final", "expected_escapement", words.brief_fish),
    Column.interval("escapement"),
    Column("Below", "p_below_goal", words.chance),
    Column("Above", "p_above_goal", words.chance),
]


def plan_page(plan: Plan) -> Page:
    """Which districts open and why, what escapement follows, and what more catch would risk."""
    left_out = [*plan.assumptions, plan.not_considered]
    return Page(
        title=f"{plan.fishery_name} fishing plan" if plan.fishery_name else "Fishing plan",
        subtitle=f"From reports up to {words.full_date(plan.as_of)}",
        answer=_answer(plan),
        facts=_facts(plan),
        sections=[
            _periods(plan),
            _escapement(plan),
            _tradeoffs(plan),
            Section("What the plan assumes, and what it leaves out", left_out),
        ],
        inputs={"Rule": plan.rule, "Risk": words.limit(plan.risk)},
    )


def district_outcome(plan: Plan, district: str) -> Section:
    """One district's escapement and chances under each plan, to stand beside its periods."""
    rows = plan.without_repeats(plan.districts)
    columns = [
        Column("Plan", "plan", str.capitalize),
        Column("Catch", "expected_catch", words.brief_fish),
        Column("Below goal", "p_below_goal", words.chance),
        Column("Above goal", "p_above_goal", words.chance),
    ]
    plot = Plot(district, lambda: figures.plan.escapement_figure(plan, district))
    return Section("", [Table.of("", rows[rows["district"] == district], columns), plot])


def _recommended(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["plan"] == RECOMMENDED]


def _answer(plan: Plan) -> str:
    periods, districts = _recommended(plan.periods), _recommended(plan.districts)
    first_day = periods["date"].min()
    hours = periods[periods["date"] == first_day].groupby("district", sort=False)["hours"].sum()
    opened = [
        f"{words.listed(same.index)} for {words.hours(same.iloc[0])}"
        for _, same in hours[hours > 0].groupby(hours, sort=False)
    ]
    unopened = periods[(periods["date"] == first_day) & (periods["hours"] == 0)]
    closed = unopened["district"][unopened["closes"].isna()]
    if not opened and len(closed) < len(unopened):
        advice = "open no new period"
    elif not opened:
        advice = "keep every district closed" if len(closed) > 1 else "do not open"
    else:
        advice = f"open {'; '.join(opened)}"
        advice += "" if closed.empty else f". Keep {words.listed(closed)} closed"
    for one in unopened.dropna(subset="closes").to_dict("records"):
        advice += f". {one['district']} is still open until {one['closes']:%H:%M on %A}"
    at_risk = districts["district"][districts["p_below_goal"] > plan.risk]
    limit = words.limit(plan.risk)
    if at_risk.empty:
        safety = (
            f"The chance of missing a lower goal is within the {limit} limit in every district."
        )
    else:
        safety = f"The chance of missing the lower goal is over {limit} in {words.listed(at_risk)}."
    rivers = _recommended(plan.rivers)
    if not (short := rivers["river"][rivers["short"]]).empty:
        safety += f" Of the rivers, {words.listed(short)} may fall short."
    return f"On {first_day:%A} {words.day_month(first_day)}, {advice}. {safety}"


def _facts(plan: Plan) -> list[Fact]:
    days = words.span(plan.periods["date"].min(), plan.periods["date"].max(), words.day_month)
    likely = words.span(plan.total.p10, plan.total.p90, words.fish)
    catches = plan.districts.groupby("plan", sort=False)["expected_catch"].sum()
    return [
        Fact("Total run", words.fish(plan.total.median), likely),
        *(
            Fact(
                "Expected catch" if name == RECOMMENDED else "What-if catch", words.fish(fish), days
            )
            for name, fish in catches.items()
        ),
    ]


def _side_by_side(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    """Each what-if under its recommendation, with the districts in their own order."""
    table = plan.without_repeats(table)
    keys = [key for key in ("district", "river") if key in table]
    table = table.iloc[table.groupby(keys, sort=False).ngroup().argsort(kind="stable")]
    return table if table["plan"].nunique() > 1 else table.drop(columns="plan")


def _periods(plan: Plan) -> Section:
    run = f"The run is estimated by {plan.rule} at {words.fish(plan.total.median)} fish"
    likely = words.span(plan.total.p10, plan.total.p90, words.fish)
    periods = _side_by_side(plan, plan.periods)
    names = [key for key in ("district", "plan") if key in periods]
    periods = periods.assign(**{key: periods[key].mask(periods.duplicated(names)) for key in names})
    reasons = [
        f"{one.district}{'' if one.plan == RECOMMENDED else ', what-if'}. {one.why}"
        for one in plan.without_repeats(plan.districts).itertuples()
    ]
    caption = "Each day runs from midnight to midnight. Without a bar, a district is closed."
    blocks: list[Block] = [
        f"{run} (80% interval {likely})." if likely else f"{run}.",
        Plot("Calendar", lambda: figures.plan.calendar_figure(plan.periods), caption),
        Table.of("", periods, _PERIODS, BRIEF),
        Bullets("Why", reasons),
    ]
    return Section("Fishing periods", blocks)


def _escapement(plan: Plan) -> Section:
    def plot(district: str, aim: float) -> Plot:
        caption = f"The aim is {words.fish(aim)}."
        return Plot(district, lambda: figures.plan.escapement_figure(plan, district), caption)

    districts = _recommended(plan.districts)
    of_districts = "Below and Above are the chances of ending below and above the goal."
    of_rivers = "Each river is projected from its district's plan, against its own goal."
    blocks: list[Block] = [
        Table.of("By district", _side_by_side(plan, plan.districts), _OUTCOMES, of_districts),
        PageOnly("The plots show the running count at the towers, with 50% and 80% intervals."),
        *map(plot, districts["district"], districts["aim"]),
        Table.of("By river", _side_by_side(plan, plan.rivers), _OUTCOMES, of_rivers),
    ]
    return Section("Escapement against the goals", blocks)


def _tradeoffs(plan: Plan) -> Section:
    def plot(district: str) -> Plot:
        return Plot(district, lambda: figures.plan.tradeoff_figure(plan, district))

    how = PageOnly(
        "Each curve runs from a closure to fishing every hour allowed, at a steady effort for the "
        "rest of the season. More catch makes it likelier to end below the goal."
    )
    return Section("Catch against risk", [how, *map(plot, plan.districts["district"].unique())])
