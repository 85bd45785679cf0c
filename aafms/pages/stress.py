"""What a stress test says."""

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import Block, Choice, Command, Page, PageOnly, Plot, Section
from aafms.pages.replay import plots_by_date
from aafms.pages.stress_tables import (
    incident_table,
    parameter_table,
    policy_table,
    rule_table,
    shared_seasons_table,
)
from aafms.studies.stress.result import StressResult
from aafms.studies.stress.tally import WHOLE_SEASON

_HEAT_MAPS = {
    "mape": ("Error", "The mean error of the total, in percent of the true run."),
    "wis": (
        "Interval score",
        "The weighted interval score, in percent of the true run, judges the estimate and its "
        "interval together. * marks the best rule, and those within Monte Carlo error of it.",
    ),
    "cover80": ("Coverage", "How often the 80% interval held the true run, in percent."),
}


def stress_page(result: StressResult, with_policies: bool = False) -> Page:
    """Where each rule breaks and which is best, and then each scenario in turn."""
    rows = result.rows
    rules, policies = rows["rule"].unique(), rows["policy"].unique()
    whole = rows[rows["date"] == WHOLE_SEASON]
    overall, ranking = _first(whole, "policy"), _first(result.ranking, "policy")
    scenarios = {name: _scenario(result, name) for name in rows["scenario"].unique()}
    of_policies = policy_table(whole)
    worst = result.worst.sort_values("mape", ascending=False, kind="stable").drop_duplicates("rule")
    scores: list[Block] = [
        rule_table(whole, result.ranking, result.warnings),
        shared_seasons_table(result.ranking),
        of_policies if with_policies or len(policies) > 1 else PageOnly(of_policies),
    ]
    sections: list[Section | Choice] = [
        *([_heat_maps(overall, ranking)] if len(ranking) > 1 else []),
        Section("Scores", scores),
        Section("Each rule's worst season", _worst_seasons(worst.sort_index())),
        Choice("Scenario", scenarios, next(iter(scenarios))),
    ]
    answer = [_best_rule(ranking), _hardest_scenario(overall)]
    if len(policies) > 1:
        answer = [_policy_answer(rows), *answer[:1]]
    if result.is_old:
        answer.insert(0, "These are old results, from an earlier aafms's world and rules.")
    return Page(
        title="Stress test" + " (old results)" * result.is_old,
        subtitle=(
            f"{words.count(len(rules), 'rule')} on the same synthetic seasons of "
            f"{words.count(len(scenarios), 'scenario')}"
        ),
        answer=" ".join(filter(None, answer)),
        sections=sections,
        inputs={"Rules": ", ".join(rules), "Policies": ", ".join(policies)},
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
    sentence = f"{where} was off by {words.score(errors.max())} on average"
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

    def section(metric: str, name: str, caption: str) -> Section:
        drawn = overall[overall["metric"] == metric], starred if metric == "wis" else ()
        plot = Plot(
            f"{name} over the scored dates",
            lambda: figures.stress.heat_map(*drawn),
            f"{caption} Darker is worse.",
            lambda: figures.stress.heat_map(*drawn, wide=False),
        )
        return Section("Scenario by rule", [plot])

    sections = {name: section(metric, name, how) for metric, (name, how) in _HEAT_MAPS.items()}
    return Choice("Score", sections, next(iter(sections)))


def _scenario(result: StressResult, name: str) -> Section:
    tables = result.rows, result.worst, result.failures, result.warnings
    rows, worst, failures, warnings = (table[table["scenario"] == name] for table in tables)
    overall, policy = rows[rows["date"] == WHOLE_SEASON], rows["policy"].iloc[0]
    dated = _first(rows[rows["date"] != WHOLE_SEASON], "policy")
    errors, coverage = (
        dated[dated["metric"] == metric].rename(columns={"value": metric})
        for metric in ("mape", "cover80")
    )
    bars = "Bars are one Monte Carlo error each way."
    blocks: list[Block] = [result.descriptions[name]]
    if rows["policy"].nunique() > 1:
        first = _first(overall, "rule")
        caption = f"Up and to the left is better. {bars}"
        blocks += [
            Plot("Catch against misses", lambda: figures.stress.policy_figure(first), caption),
            f"The rules are scored below on seasons fished by the {policy} policy.",
        ]
    blocks += [
        *plots_by_date(errors, coverage, bars),
        parameter_table(_first(overall, "policy")),
        *(_worst_seasons(worst[worst["policy"] == policy]) if len(result.descriptions) > 1 else []),
        incident_table(failures, "failure", "cause"),
        incident_table(warnings, "warning", "warning"),
    ]
    return Section(name, list(map(PageOnly, blocks)))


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
