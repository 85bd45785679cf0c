"""A plan, and a policy's replay, for the terminal."""

import textwrap
from collections.abc import Iterator

import pandas as pd

from aafms.cli.cells import FishUnit, number, print_columns, short_date
from aafms.cli.output import say
from aafms.policies.planner.reasons import fish_text
from aafms.studies.plan.study import RECOMMENDED, Plan

WIDTH = 100
MOST_YEARS_IN_FULL = 3
Columns = Iterator[tuple[str, list[str]]]


def show_plan(plan: Plan, warnings: list[str]) -> None:
    """The periods, the outcome by district and river, and the reasons."""
    unit = FishUnit.for_run(plan.total.median)
    median, p10, p90 = plan.total
    interval = f" (80%: {fish_text(p10)} to {fish_text(p90)})" if p10 and p90 else ""
    say(
        f"{plan.fishery_name or 'Plan'}, evening of {plan.as_of}, at a risk of {100 * plan.risk:g}%"
    )
    say(f"The run, by {plan.rule}: {fish_text(median)}{interval}. Tables are in {unit.name}.")
    districts = _side_by_side(plan, plan.districts)
    print_columns(_period_columns(_side_by_side(plan, plan.periods), unit), "\nPeriods")
    print_columns(_outcome_columns(districts, unit), "\nThe season's escapement")
    if len(plan.rivers):
        rivers = _side_by_side(plan, plan.rivers)
        print_columns(_outcome_columns(rivers, unit), "\nRivers")
    say()
    for name, which, why in districts[["district", "plan", "why"]].itertuples(index=False):
        _say_wrapped(f"{name}{'' if which == RECOMMENDED else ', what-if'}. {why}")
    say()
    for sentence in (*plan.assumptions, plan.not_considered):
        if sentence not in warnings:
            _say_wrapped(sentence)


def show_policy_replay(rows: pd.DataFrame) -> None:
    """Each district, for a few years; then each policy beside the real managers."""
    unit = FishUnit.for_run(rows["run"].max())
    say(f"In {unit.name}.")
    if rows["year"].nunique() <= MOST_YEARS_IN_FULL:
        print_columns(_replay_columns(rows, unit), "")
    real = rows.drop_duplicates(["year", "district"]).assign(
        policy="(as it was)",
        catch=lambda table: table["actual_catch"],
        outcome=lambda table: table["actual_outcome"],
    )
    managers = pd.concat([rows, real]).dropna(subset="catch").groupby("policy", sort=False)
    years = managers["year"].nunique()
    outcomes = managers["outcome"].value_counts()
    say()
    print_columns(
        [
            ("policy", list(years.index)),
            ("seasons", years.map(str)),
            ("catch a season", [unit.cell(fish, True) for fish in managers["catch"].sum() / years]),
            *(
                (f"{side} goal", [str(outcomes.get((name, side), 0)) for name in years.index])
                for side in ("below", "within", "above")
            ),
        ],
        "All districts (outcomes count district-seasons)",
    )


def _side_by_side(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    """Each what-if under its recommendation, with the districts in their own order."""
    table = plan.without_repeats(table)
    keys = [key for key in ("district", "river") if key in table]
    return table.iloc[table.groupby(keys, sort=False).ngroup().argsort(kind="stable")]


def _plan_column(table: pd.DataFrame) -> tuple[str, list[str]]:
    return "plan", list(table["plan"]) if table["plan"].nunique() > 1 else []


def _period_columns(periods: pd.DataFrame, unit: FishUnit) -> Columns:
    first = ~periods.duplicated(["district", "plan"])
    heading, plans = _plan_column(periods)
    yield "district", list(periods["district"].where(first, ""))
    yield heading, [name if shown else "" for name, shown in zip(plans, first, strict=False)]
    yield "date", [f"{date:%a} {short_date(date)}" for date in periods["date"]]
    yield "opens", list(periods["opens"].fillna("closed"))
    yield "hours", [f"{hours:g}" for hours in periods["hours"]]
    yield "expected catch", [unit.cell(fish, True) for fish in periods["expected_catch"]]


def _outcome_columns(table: pd.DataFrame, unit: FishUnit) -> Columns:
    def fish(column: str) -> list[str]:
        return [unit.cell(value, True) for value in table.get(column, ())]

    yield "district", list(table["district"])
    yield "river", list(table.get("river", ()))
    yield _plan_column(table)
    yield "goal", _goals(table, unit)
    yield "counted", fish("escapement_counted")
    yield "in transit", fish("in_transit")
    yield "final", fish("expected_escapement")
    ends = zip(table["escapement_p10"], table["escapement_p90"], strict=True)
    yield "80% interval", [unit.span(low, high, True) for low, high in ends]
    yield "below goal", [_percent(chance) for chance in table["p_below_goal"]]
    yield "above", [_percent(chance) for chance in table["p_above_goal"]]


def _replay_columns(rows: pd.DataFrame, unit: FishUnit) -> Columns:
    for name in ("year", "district", "policy"):
        yield name, list(rows[name].map(str))
    yield "goal", _goals(rows, unit)
    for prefix, label in (("", ""), ("actual_", "real ")):
        for name in ("catch", "escapement"):
            yield label + name, [unit.cell(fish, True) for fish in rows[prefix + name]]
        yield label + "outcome", list(rows[prefix + "outcome"].fillna("failed"))


def _goals(table: pd.DataFrame, unit: FishUnit) -> list[str]:
    return [
        f">{unit.cell(lower, True)}" if pd.isna(upper) else unit.span(lower, upper, True)
        for lower, upper in zip(table["goal_lower"], table["goal_upper"], strict=True)
    ]


def _percent(chance: float) -> str:
    if pd.isna(chance):
        return ""
    return "<1%" if chance < 0.005 else ">99%" if chance >= 0.995 else f"{number(100 * chance)}%"


def _say_wrapped(text: str) -> None:
    say(textwrap.fill(text, WIDTH, subsequent_indent="  "))
