"""A replay in the terminal: each season's story when there are few, and scores when many."""

import math
from collections.abc import Callable, Iterable

import pandas as pd

from aafms.cli.cells import FishUnit, number, print_columns, short_date, three_figures
from aafms.cli.output import say
from aafms.pages import words
from aafms.season.calendar import COMMON_YEAR, date_in, describe_years
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.recorded.estimate_tables import Results
from aafms.studies.replay.mundy_seasons import PRINTED
from aafms.studies.replay.score_tables import WHOLE_SEASON, score_replay

MOST_STORIES = 3
MOST_DAYS = 45
MOST_SCORED_DATES = 9
MOST_RULES_WITH_DETAIL = 4

_SCORES: dict[str, tuple[str, Callable[[float], str]]] = {
    "mape": ("Error, percent of the final run", lambda score: number(score, 1)),
    "bias": ("Bias, percent (+ is too high)", lambda score: number(score, 1, "+")),
    "wis": ("Weighted interval score, percent (lower is better)", lambda score: number(score, 1)),
    "cover80": ("80% intervals holding the final run, percent", lambda share: number(100 * share)),
}


def show_replay(results: Results, scores_only: bool = False) -> None:
    """Print a replay."""
    rows = results.rows
    by_year = score_replay(rows, by="year")
    stories = not scores_only and (len(results.runs) <= MOST_STORIES or by_year.empty)
    if stories:
        for _, season in rows.groupby("year"):
            _show_season(season, results.fishery.name)
    if by_year.empty:
        return
    scores = score_replay(rows)
    if not stories:
        years = describe_years(by_year["year"].tolist())
        say(f"{results.fishery.name} {years}".strip())
        _show_scores_by_date(_whole(scores))
    days = "the days for which Mundy printed a total" if _on_printed_days(rows) else "scored dates"
    _show_errors(_whole(by_year), "year", f"Error by year, percent, on {days}")
    overall = scores[scores["date"] == WHOLE_SEASON]
    if overall["district"].nunique() > 1:
        say()
        _show_errors(overall, "district", "Error by district, percent")
    for score in _whole(overall).itertuples():
        if score.missing:
            say(
                f"{score.rule!s} had no estimate on {score.missing!s} of the scored days. "
                "Each counts as an error of 100%."
            )


def _whole(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["district"] == WHOLE_FISHERY]


def _on_printed_days(rows: pd.DataFrame) -> bool:
    printed = _whole(rows[rows["rule"] == PRINTED])
    return len(printed) > 0 and printed["scored"].equals(printed["total"].notna())


def _show_season(season: pd.DataFrame, fishery_name: str) -> None:
    whole = _whole(season)
    first_rule, *other_rules = whole["rule"].unique()
    lead = _eventful_days(whole[whole["rule"] == first_rule])
    shown = season[season["date"].isin(lead["date"])]
    year, actual, preseason = (whole[name].iloc[0] for name in ("year", "actual", "preseason"))
    unit = FishUnit.for_run(
        actual if actual > 0 else whole.tail(1)[["counted", "total"]].max(axis=1).item()
    )
    dates = ("Date", lead["date"].map(short_date))
    columns: list[tuple[str, Iterable[str]]] = [
        dates,
        ("Counted", lead["counted"].where(lead["counted"] > 0).map(unit.cell)),
        (first_rule, lead["total"].map(unit.cell)),
        ("80% interval", map(unit.span, lead["total_p10"], lead["total_p90"])),
    ]
    if len(other_rules) < MOST_RULES_WITH_DETAIL:
        columns.insert(1, ("Index", lead["index"].map(lambda index: number(index, 1))))
        columns += [
            ("Fish/point", lead["fish_per_index"].map(three_figures)),
            ("Lag", lead["lag_days"].map(lambda days: number(days, 1))),
            ("Mean date", lead["mean_date"].map(short_date)),
        ]
    for rule in other_rules:
        columns.append((rule, _whole(shown[shown["rule"] == rule])["total"].map(unit.cell)))
    facts = {"final run": actual, "preseason forecast": preseason}
    told = ", ".join(f"{name} {words.fish(fish)}" for name, fish in facts.items() if fish > 0)
    say(f"{fishery_name} {year}: {told}".strip(": "))
    print_columns(columns, f"Total run as estimated each evening, in {unit.name}")
    say()

    districts = shown[(shown["rule"] == first_rule) & (shown["district"] != WHOLE_FISHERY)]
    if len(districts):
        columns = [("Date", [*dates[1], "Final"])]
        for name, rows in districts.groupby("district", sort=False):
            totals = [*rows["total"], rows["actual"].iloc[0]]
            columns.append((str(name), [unit.cell(total, finer=True) for total in totals]))
        print_columns(columns, f"{first_rule} by district, in {unit.name}")
        say()


def _eventful_days(days: pd.DataFrame) -> pd.DataFrame:
    """The stretch that holds nearly all the index and the counts, thinned to fit a screen."""
    eventful = days["scored"] & ~days["scored"].iloc[0]  # scoring every day singles none out
    for running in (days["index"].fillna(0).cumsum(), days["counted"]):
        if running.max() > 0:
            eventful |= (running > 0.005 * running.max()) & (
                running.shift(fill_value=0) < 0.97 * running.max()
            )
    if eventful.any():
        days = days[eventful.cummax() & eventful[::-1].cummax()[::-1]]
    return days.iloc[:: math.ceil(len(days) / MOST_DAYS)]


def _show_scores_by_date(scores: pd.DataFrame) -> None:
    dates = sorted(set(scores["date"]) - {WHOLE_SEASON})
    shown = dates[:: math.ceil(len(dates) / MOST_SCORED_DATES)]
    headings = {date: short_date(date_in(COMMON_YEAR, date)) for date in shown}
    headings[WHOLE_SEASON] = "Mean" if shown == dates else f"All {len(dates)} days"
    for name, (title, cell) in _SCORES.items():
        table = scores.pivot(index="rule", columns="date", values=name)
        table = table.loc[scores["rule"].unique()].dropna(how="all")
        if len(table):
            columns = [(heading, table[date].map(cell)) for date, heading in headings.items()]
            print_columns([("Rule", table.index), *columns], title)
            say()


def _show_errors(scores: pd.DataFrame, by: str, title: str) -> None:
    table = scores.pivot(index=by, columns="rule", values="mape").loc[scores[by].unique()]
    errors = [
        (rule, table[rule].map(lambda error: number(error, 1))) for rule in scores["rule"].unique()
    ]
    print_columns([(by.title(), table.index.astype(str)), *errors], title)
