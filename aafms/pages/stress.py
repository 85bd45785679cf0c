"""The page of a stress test."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from aafms.pages import words
from aafms.pages.figures.scores import coverage_figure, error_figure
from aafms.pages.figures.stress import BEST, heat_map, policy_figure
from aafms.pages.render.page import Block, Choice, Command, Page, Plot, Section, Table
from aafms.pages.stress_tables import failure_table, parameter_table, policy_table, rule_table
from aafms.studies.stress.study import StressResult
from aafms.studies.stress.tally import WHOLE_SEASON

_HEAT_MAPS = {
    "mape": ("Error", "The mean error of the total, in percent of the true run."),
    "wis": (
        "Interval score",
        "The weighted interval score, in percent of the true run, judges the estimate and its "
        f"interval together. {BEST} marks the best rule, and those within Monte Carlo error of it.",
    ),
    "cover80": ("Coverage", "How often the 80% interval held the true run, in percent."),
}


def stress_page(
    result: StressResult, warnings: Sequence[str], inputs: Mapping[str, object]
) -> Page:
    """Where each rule breaks and which is best, and then each scenario in turn."""
    rows = result.rows
    rules, policies = rows["rule"].unique(), rows["policy"].unique()
    overall = _first(rows[rows["date"] == WHOLE_SEASON], "policy")
    ranking = _first(result.ranking, "policy")
    scenarios = {name: _scenario(result, name) for name in result.descriptions}
    sections: list[Section | Choice] = [Choice("Scenario", scenarios, next(iter(scenarios)))]
    worst = result.worst[result.worst["policy"] == policies[0]]
    if len(scenarios) > 1 and not worst.empty:
        worst_of_all = worst.loc[worst.groupby("rule", sort=False)["mape"].idxmax()]
        sections.insert(0, Section("Each rule's worst season", _worst_seasons(worst_of_all)))
    if len(ranking) > 1:
        sections.insert(0, _heat_maps(overall, ranking))
    answer = [_best_rule(ranking), _hardest_scenario(overall)]
    if len(policies) > 1:
        answer = [_policy_answer(rows), *answer[:1]]
    return Page(
        title="Stress test",
        subtitle=(
            f"{words.count(len(rules), 'rule')} on the same synthetic seasons of "
            f"{words.count(len(scenarios), 'scenario')}"
        ),
        answer=" ".join(filter(None, answer)),
        sections=sections,
        warnings=warnings,
        inputs={**inputs, "Rules": ", ".join(rules), "Policies": ", ".join(policies)},
    )


def _first(table: pd.DataFrame, key: str) -> pd.DataFrame:
    """The rows of the first rule, policy or scenario, with which the others are compared."""
    return table[table[key].eq(table[key].iloc[0])]


def _best_rule(ranking: pd.DataFrame) -> str:
    wins = ranking.groupby("rule", sort=False)["best_or_tied"].sum()
    if len(wins) == 1 or not wins.any():
        return ""
    leaders = wins[wins == wins.max()].index
    scenarios = ranking["scenario"].nunique()
    if scenarios > 1:
        who = f"The {leaders[0]} rule is" if len(leaders) == 1 else f"{_rules(leaders)} are each"
        return f"{who} the best, or ties, in {wins.max()} of the {scenarios} scenarios."
    if len(leaders) == 1:
        return f"The {leaders[0]} rule has the best interval score."
    return f"{_rules(leaders)} tie for the best interval score."


def _rules(names: pd.Index) -> str:
    return f"The rules {words.listed(names)}"


def _hardest_scenario(overall: pd.DataFrame) -> str:
    scores = _first(overall, "rule").set_index(["metric", "scenario"])["value"]
    rule, errors = overall["rule"].iloc[0], scores["mape"].dropna()
    if errors.empty:
        return f"The {rule} rule gave no estimate that could be scored."
    hardest = errors.idxmax()
    where = f"In {hardest}, {rule}" if len(errors) == 1 else f"At its worst, in {hardest}, {rule}"
    sentence = f"{where} was off by {words.percent(errors.max(), 1, whole=100)} on average"
    if pd.notna(covered := scores["cover80"][hardest]):
        sentence += f", and its 80% interval held the run {words.percent(covered)} of the time"
    return f"{sentence}."


def _policy_answer(rows: pd.DataFrame) -> str:
    first = _first(_first(rows[rows["date"] == WHOLE_SEASON], "scenario"), "rule")
    scores = first.set_index(["metric", "policy"])["value"]
    outcomes = [
        f"{policy} caught {words.fish(catch)} and missed "
        f"{words.percent(scores['below_goal'][policy], 1)}"
        for policy, catch in scores["catch"].dropna().items()
    ]
    if not outcomes:
        return "No policy finished a season."
    outcomes[0] = (
        outcomes[0].replace(" and missed", " fish a season and missed") + " of lower goals"
    )
    return f"In {first['scenario'].iloc[0]}, {'; '.join(outcomes)}."


def _heat_maps(overall: pd.DataFrame, ranking: pd.DataFrame) -> Choice:
    best = ranking[ranking["best_or_tied"] & (ranking["rule"].nunique() > 1)]
    starred = set(zip(best["scenario"], best["rule"], strict=True))
    sections = {}
    for metric, (name, caption) in _HEAT_MAPS.items():
        scores = overall[overall["metric"] == metric]
        draw = partial(heat_map, scores, starred if metric == "wis" else ())
        title = f"{name} over the scored dates"
        plot = Plot(title, draw(), f"{caption} Darker is worse.", on_phone=draw(wide=False))
        sections[name] = Section("Scenario by rule", [plot])
    return Choice("Score", sections, next(iter(sections)))


def _scenario(result: StressResult, name: str) -> Section:
    rows, worst, failures = (
        table[table["scenario"] == name] for table in (result.rows, result.worst, result.failures)
    )
    overall = rows[rows["date"] == WHOLE_SEASON]
    policy = rows["policy"].iloc[0]
    several_policies = rows["policy"].nunique() > 1
    of_policies: list[Block] = []
    if several_policies:
        tables = [policy_table(own) for _, own in overall.groupby("rule", sort=False)]
        if len(tables) > 1 and all(table.rows == tables[0].rows for table in tables):
            tables = [replace(tables[0], title="Policies, the same under every rule")]
        of_policies += tables
        caption = "Up and to the left is better. Bars are one Monte Carlo error each way."
        figure = policy_figure(_first(overall, "rule"))
        of_policies.insert(1, Plot("Catch against misses", figure, caption))
        of_policies.append(f"The rules are scored on seasons fished by the {policy} policy.")
    blocks: list[Block] = [
        result.descriptions[name],
        *of_policies,
        rule_table(_first(overall, "policy")),
        *_plots_by_date(_first(rows[rows["date"] != WHOLE_SEASON], "policy")),
        parameter_table(_first(overall, "policy")),
        *([] if several_policies else [policy_table(_first(overall, "rule"))]),
        *_worst_seasons(worst[worst["policy"] == policy]),
        failure_table(failures),
    ]
    return Section(name, [one for one in blocks if (one.rows if isinstance(one, Table) else one)])


def _plots_by_date(dated: pd.DataFrame) -> list[Plot]:
    plots = []
    for metric, title, draw, caption in (
        ("mape", "Error by date", error_figure, "Bars are one Monte Carlo error each way."),
        ("cover80", "Coverage by date", coverage_figure, "Below the ideal, a rule is too sure."),
    ):
        scores = dated[dated["metric"] == metric]
        if scores["value"].notna().any():
            plots.append(Plot(title, draw(scores.rename(columns={"value": metric})), caption))
    return plots


def _worst_seasons(worst: pd.DataFrame) -> list[Command]:
    return [
        Command(
            f"The worst season for {one['rule']} was number {one['season']} of {one['scenario']}, "
            f"a run of {words.fish(one['total'])}: {words.percent(one['mape'], whole=100)} off, "
            f"on the {'high' if one['bias'] > 0 else 'low'} side."
            + (" To replay it:" if one["command"] else ""),
            one["command"],
        )
        for one in worst.to_dict("records")
    ]
