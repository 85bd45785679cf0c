"""The page of a replay."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from aafms.pages import words
from aafms.pages.figures.scores import coverage_figure, error_figure, scored_date
from aafms.pages.render.page import Choice, Fact, Page, Plot, Section, Table
from aafms.pages.season_blocks import (
    by_district,
    day_slider,
    detail_plots,
    district_plots,
    leading_rule,
    total_plot,
    while_reported,
    whole_fishery,
)
from aafms.season.calendar import Calendar, describe_years
from aafms.studies.recorded.estimate_tables import Results
from aafms.studies.replay.mundy_seasons import PRINTED
from aafms.studies.replay.score_tables import WHOLE_SEASON, score_replay

MOST_SEASONS_IN_DETAIL = 5  # beyond this a page would be slow to make and too big to send


def replay_page(results: Results, warnings: Sequence[str], inputs: Mapping[str, object]) -> Page:
    """How close each rule came, and then each season day by day."""
    rows = results.rows
    years = rows["year"].unique().tolist()
    in_detail = len(years) <= MOST_SEASONS_IN_DETAIL
    scores = score_replay(rows)
    overall = whole_fishery(scores[scores["date"] == WHOLE_SEASON])
    calendars = [run.season.calendar for run in results.runs]
    by_year = {str(one.year): _season(results, one, in_detail) for one in calendars}
    seasons = Choice("Season", by_year, start=str(years[-1]))
    sections: list[Section | Choice] = [seasons]
    if not overall.empty:
        sections.insert(1 if in_detail else 0, _scores(rows, scores, in_detail))
    return Page(
        title=f"Replay of {describe_years(years)}",
        subtitle=results.fishery.name,
        answer=_answer(whole_fishery(rows), overall),
        facts=[_rule_fact(score) for score in overall.itertuples()] if len(overall) > 1 else [],
        sections=sections,
        warnings=warnings,
        inputs={**inputs, "Rules": ", ".join(rows["rule"].unique())},
    )


def _answer(rows: pd.DataFrame, overall: pd.DataFrame) -> str:
    led = leading_rule(rows)
    rule, last = led["rule"].iloc[0], led.iloc[-1]
    if led["total"].isna().all():
        return "No rule could estimate the run from this record."
    if overall.empty:
        last = led.dropna(subset="total").iloc[-1]
        return (
            f"The last estimate of the {last['year']} run by {rule} is {words.fish(last['total'])} "
            "fish. There is no final figure to score it against."
        )
    score = overall[overall["rule"] == rule].iloc[0]
    if rows["year"].nunique() == 1:
        answer = f"The {last['year']} run was {words.fish(last['actual'])} fish. On"
    else:
        answer = f"Over {words.count(score['seasons'], 'season')}, on"
    answer += (
        f" the scored dates, {_name(rule)} was off by {_percent(score['mape'])} of the final run "
        "on average"
    )
    if pd.notna(score["cover80"]):
        answer += (
            f", and its 80% interval held the run {words.percent(score['cover80'])} of the time"
        )
    rivals = overall[overall["rule"] != rule].sort_values("mape")
    if rivals.empty:
        return f"{answer}."
    rival = rivals.iloc[0]
    name, error = _name(rival["rule"]), _percent(rival["mape"])
    if rival["mape"] < score["mape"]:
        return f"{answer}. The closest was {name}, off by {error}."
    return f"{answer}. Next came {name}, off by {error}."


def _name(rule: str) -> str:
    return "the estimate that Mundy printed" if rule == PRINTED else f"the {rule} rule"


def _percent(value: float) -> str:
    return words.percent(value, 1, whole=100)


def _rule_fact(score: Any) -> Fact:
    return Fact(score.rule, _percent(score.mape), "mean error")


def _season(results: Results, calendar: Calendar, in_detail: bool) -> Section:
    year = calendar.year
    rows = results.rows[results.rows["year"] == year]
    rows = rows[rows["date"] <= pd.Timestamp(calendar.last)]  # stray counts trail on for weeks
    rows = while_reported(rows)
    whole = whole_fishery(rows)
    dates = whole["date"][whole["scored"]] if whole["scored"].any() else whole["date"]
    start = dates.iloc[len(dates) // 2]
    blocks: list[Plot | str] = [total_plot(whole)]
    if in_detail:
        arrivals = results.arrivals[results.arrivals["as_of"].isin(whole["date"])]
        blocks += detail_plots(whole, arrivals, start)
        blocks += district_plots(rows)
    else:
        blocks.append(f"Replay {year} alone to see its arrivals, catchability, lag and timing.")
    title = str(year)
    if pd.notna(actual := whole["actual"].iloc[-1]):
        title += f": a run of {words.fish(actual)}"
        if pd.notna(preseason := whole["preseason"].iloc[-1]):
            title += f", forecast at {words.fish(preseason)}"
    return Section(title, blocks, day_slider(whole, start))


def _scores(rows: pd.DataFrame, scores: pd.DataFrame, few_seasons: bool) -> Section:
    overall = scores[scores["date"] == WHOLE_SEASON]
    by_date = whole_fishery(scores[scores["date"] != WHOLE_SEASON])
    by_year = whole_fishery(score_replay(rows, by="year"))
    blocks: list[Plot | Table] = [_summary_table(whole_fishery(overall))]
    if not few_seasons:  # a date's mean over a few seasons is mostly chance
        caption = "The mean over the seasons. Lower is better."
        blocks.append(Plot("Error by date", error_figure(by_date), caption))
        if by_date["cover80"].notna().any():
            caption = "Below the ideal, a rule is too sure of itself."
            blocks.append(Plot("Coverage of the 80% interval", coverage_figure(by_date), caption))
        caption = "The mean over the scored dates."
        blocks.append(Plot("Error by season", error_figure(by_year), caption))
    if by_year["year"].nunique() > 1:
        blocks.append(_error_table(by_year, "year", folded=not few_seasons))
    if not by_district(overall).empty:
        blocks.append(_error_table(by_district(overall), "district", folded=False))
    named = by_date.assign(date=by_date["date"].map(scored_date).map(words.day_month))
    blocks.append(_error_table(named, "date", folded=True))
    return Section("Scores", blocks)


def _summary_table(overall: pd.DataFrame) -> Table:
    caption = (
        "Error, bias and the weighted interval score (WIS) are in percent of the final run; "
        "nearer 0 is better. Coverage is how often the 80% interval held the run."
    )
    for rule, missing in zip(overall["rule"], overall["missing"], strict=True):
        if missing:
            caption += f" On {words.count(missing, 'date')} {rule} had no estimate, which"
            caption += " counts as an error of 100%."
    rows = [
        [
            str(score["rule"]),
            _percent(score["mape"]),
            words.percent(score["bias"], 1, whole=100, signed=True),
            _percent(score["wis"]),
            words.percent(score["cover80"]),
        ]
        for score in overall.to_dict("records")
    ]
    return Table("By rule", ["Rule", "Error", "Bias", "WIS", "Coverage"], rows, caption)


def _error_table(scores: pd.DataFrame, by: str, *, folded: bool) -> Table:
    errors = scores.pivot_table("mape", by, "rule", sort=False)
    rows = [[str(key), *map(_percent, row)] for key, row in errors.iterrows()]
    return Table(f"Error for each {by}", [by.title(), *errors.columns], rows, folded=folded)
