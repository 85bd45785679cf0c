"""The page of a plan."""

import datetime as dt
from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.pages import words
from aafms.pages.figures.plan import calendar_figure, escapement_figure, tradeoff_figure
from aafms.pages.render.page import Block, Fact, Page, Plot, Section, Table
from aafms.studies.plan.study import RECOMMENDED, Plan


def plan_page(plan: Plan, warnings: Sequence[str], inputs: Mapping[str, object]) -> Page:
    """Which districts open and why, what escapement follows, and what more catch would risk."""
    left_out: list[Block] = [plan.not_considered, *plan.assumptions]
    return Page(
        title=f"{plan.fishery_name} fishing plan" if plan.fishery_name else "Fishing plan",
        subtitle=f"From reports up to {words.day_month(plan.as_of)} {plan.as_of.year}",
        answer=_answer(plan),
        facts=_facts(plan),
        sections=[
            _periods(plan),
            _escapement(plan),
            _tradeoffs(plan),
            Section("What the plan leaves out, and what it assumes", left_out),
        ],
        warnings=warnings,
        inputs={**inputs, "Rule": plan.rule, "Risk limit": words.limit(plan.risk)},
    )


def _recommended(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["plan"] == RECOMMENDED]


def _answer(plan: Plan) -> str:
    periods, districts = _recommended(plan.periods), _recommended(plan.districts)
    first_day = periods["date"].min()
    hours = periods[periods["date"] == first_day].groupby("district", sort=False)["hours"].sum()
    opened = [
        f"{words.listed(same.index)} for {_hours(same.iloc[0])}"
        for _, same in hours[hours > 0].groupby(hours, sort=False)
    ]
    closed = hours[hours == 0].index
    if not opened:
        advice = "keep every district closed" if len(closed) > 1 else "do not open"
    else:
        advice = f"open {'; '.join(opened)}"
        advice += "" if closed.empty else f". Keep {words.listed(closed)} closed"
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
    return f"On {_weekday(first_day)}, {advice}. {safety}"


def _hours(hours: float) -> str:
    return f"{hours:g} hour{'' if hours == 1 else 's'}"


def _weekday(date: dt.date) -> str:
    return f"{date:%A} {words.day_month(date)}"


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


def _periods(plan: Plan) -> Section:
    caption = "Each day runs from midnight to midnight. Without a bar, a district is closed."
    blocks: list[Block] = [Plot("Calendar", calendar_figure(plan.periods), caption)]
    for name, own in plan.districts.groupby("plan", sort=False):
        blocks.append(_period_table(plan.periods[plan.periods["plan"] == name], str(name)))
        title = "Why" if name == RECOMMENDED else "What it changes"
        blocks.append(
            Table(
                title,
                ["District", "Reason" if name == RECOMMENDED else "Outcome"],
                own[["district", "why"]].to_numpy().tolist(),
            )
        )
    return Section("Fishing periods", blocks)


def _period_table(periods: pd.DataFrame, name: str) -> Table:
    """A row for each district and a column for each day, as periods are announced."""
    rows = [
        [
            str(district),
            *(_days_periods(day) for _, day in own.groupby("date")),
            words.fish(own["expected_catch"].sum()),
        ]
        for district, own in periods.groupby("district", sort=False)
    ]
    days = [f"{date:%a} {words.day_month(date)}" for date in periods["date"].drop_duplicates()]
    return Table(f"{name.capitalize()} periods", ["District", *days, "Expected catch"], rows)


def _days_periods(day: pd.DataFrame) -> str:
    periods = zip(day["hours"], day["opens"], strict=True)
    said = [f"from {opens}, {hours:g}\N{NO-BREAK SPACE}h" for hours, opens in periods if hours]
    return "; ".join(said) or "closed"


def _escapement(plan: Plan) -> Section:
    caption = "M is millions of fish and k thousands. Below and Above are the chances of ending so."
    districts, rivers = map(plan.without_repeats, (plan.districts, plan.rivers))
    blocks: list[Block] = [
        _outcome_table("Final escapement by district", districts, "district", caption),
        "The plots show the running count at the towers, with its 50% and 80% intervals shaded.",
    ]
    for one in _recommended(plan.districts).to_dict("records"):
        caption = (
            f"{words.fish(one['escapement_counted'])} counted, and about "
            f"{words.fish(one['in_transit'])} more past the fleet. "
            f"The aim is {words.fish(one['aim'])}."
        )
        blocks.append(Plot(one["district"], escapement_figure(plan, one["district"]), caption))
    if not rivers.empty:
        caption = "Each river is projected from its district's plan, against its own goal."
        blocks.append(_outcome_table("Final escapement by river", rivers, "river", caption))
    return Section("Escapement against the goals", blocks)


def _outcome_table(title: str, outcomes: pd.DataFrame, by: str, caption: str) -> Table:
    """A what-if's row follows the recommendation's for the same place."""
    places = outcomes.groupby(list(dict.fromkeys(["district", by])), sort=False)
    rows = [
        [
            one[by] if one["plan"] == RECOMMENDED else f"{one[by]}, {one['plan']}",
            words.goal(one["goal_lower"], one["goal_upper"]),
            words.brief_fish(one["expected_escapement"]),
            words.span(one["escapement_p10"], one["escapement_p90"], words.brief_fish)
            or words.UNKNOWN,
            words.chance(one["p_below_goal"]),
            words.chance(one["p_above_goal"]),
        ]
        for _, place in places
        for one in place.to_dict("records")
    ]
    headings = [by.title(), "Goal", "Final", "80% interval", "Below", "Above"]
    return Table(title, headings, rows, caption)


def _tradeoffs(plan: Plan) -> Section:
    blocks: list[Block] = [
        "Each curve runs from a closure to fishing every hour allowed, at a steady effort for the "
        "rest of the season. More catch makes it likelier to end below the goal."
    ]
    blocks += [
        Plot(name, tradeoff_figure(plan, name)) for name in plan.districts["district"].unique()
    ]
    return Section("Catch against risk", blocks)
