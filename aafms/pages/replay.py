"""What a replay says: each season's story when there are few, and scores when there are many."""

import math
from functools import partial

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import (
    Block,
    Choice,
    Column,
    Fact,
    Page,
    PageOnly,
    Plot,
    Section,
    Table,
)
from aafms.pages.season_blocks import (
    BRIEF,
    by_district,
    day_slider,
    detail_plots,
    district_plots,
    leading_rule,
    total_plot,
    while_reported,
    whole_fishery,
)
from aafms.season.calendar import COMMON_YEAR, Calendar, date_in, describe_years
from aafms.studies.recorded.estimate_tables import Results
from aafms.studies.replay.mundy_seasons import PRINTED
from aafms.studies.replay.score_tables import WHOLE_SEASON, score_arrivals, score_replay

MOST_SEASONS_IN_DETAIL = 5  # beyond this a page would be slow to make and too big to send
MOST_SEASONS_IN_A_TERMINAL = 3
MOST_DAYS = 45
MOST_SCORED_DATES = 9
MOST_RULES_WITH_DETAIL = 4

_DAY = [
    Column("Date", "date", words.short_date),
    Column("Index", "index", words.three_figures),
    Column("Counted", "counted", lambda fish: words.brief_fish(fish or None)),
    Column("Total", "total", words.brief_fish),
    Column.interval("total"),
]
_BEHIND_THE_TOTAL = [
    Column("Fish/point", "fish_per_index", words.three_figures),
    Column("Lag", "lag_days", partial(words.figure, decimals=1)),
    Column("Mean date", "mean_date", words.short_date),
]
_SCORES = {
    "Error by date": Column("Error", "mape", words.score),
    "Bias by date": Column("Bias", "bias", partial(words.score, signed=True)),
    "Weighted interval score by date": Column("WIS", "wis", words.score),
    "Coverage by date": Column("Coverage", "cover80", words.percent),
}


def replay_page(results: Results, scores_only: bool = False) -> Page:
    """How close each rule came, and then each season day by day."""
    rows = results.rows
    years = rows["year"].unique().tolist()
    in_detail = len(years) <= MOST_SEASONS_IN_DETAIL
    scores = score_replay(rows)
    overall = whole_fishery(scores[scores["date"] == WHOLE_SEASON])
    calendars = [run.season.calendar for run in results.runs]
    told = not scores_only and (len(years) <= MOST_SEASONS_IN_A_TERMINAL or overall.empty)
    by_year = {str(one.year): _season(results, one, in_detail, told) for one in calendars}
    seasons = Choice("Season", by_year, start=str(years[-1]))
    sections: list[Section | Choice] = [seasons]
    if not overall.empty:
        sections.insert(1 if in_detail else 0, _scores(results, scores, in_detail))
    errors = zip(overall["rule"], overall["mape"], strict=True)
    facts = [Fact(rule, words.score(error), "mean error") for rule, error in errors]
    return Page(
        title=f"Replay of {describe_years(years)}",
        subtitle=results.fishery.name,
        answer=_answer(whole_fishery(rows), overall),
        facts=facts if len(facts) > 1 else [],
        sections=sections,
        inputs={
            "Rules": ", ".join(rows["rule"].unique()),
            "Priors from": results.calibration_years,
        },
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
    error = words.score(score["mape"])
    answer += f" the scored dates, {_name(rule)} was off by {error} of the final run on average"
    if pd.notna(score["cover80"]):
        answer += (
            f", and its 80% interval held the run {words.percent(score['cover80'])} of the time"
        )
    rivals = overall[overall["rule"] != rule].sort_values("mape")
    if rivals.empty:
        return f"{answer}."
    rival = rivals.iloc[0]
    name, error = _name(rival["rule"]), words.score(rival["mape"])
    if rival["mape"] < score["mape"]:
        return f"{answer}. The closest was {name}, off by {error}."
    return f"{answer}. Next came {name}, off by {error}."


def _name(rule: str) -> str:
    return "the estimate that Mundy printed" if rule == PRINTED else f"the {rule} rule"


def _season(results: Results, calendar: Calendar, in_detail: bool, in_terminal: bool) -> Section:
    year = calendar.year
    rows = results.rows[results.rows["year"] == year]
    rows = rows[rows["date"] <= pd.Timestamp(calendar.last)]  # stray counts trail on for weeks
    rows = while_reported(rows)
    whole = whole_fishery(rows)
    dates = whole["date"][whole["scored"]] if whole["scored"].any() else whole["date"]
    start = dates.iloc[len(dates) // 2]
    blocks: list[Block] = [total_plot(whole)]
    if in_detail:
        blocks += detail_plots(whole, results, start)
        blocks += district_plots(rows)
    else:
        blocks.append(PageOnly(f"Replay {year} alone to see its arrivals, catchability and lag."))
    if in_detail or in_terminal:
        blocks += [table if in_terminal else PageOnly(table) for table in _day_tables(rows)]
    title = str(year)
    if pd.notna(actual := whole["actual"].iloc[-1]):
        title += f": a run of {words.fish(actual)}"
        if pd.notna(preseason := whole["preseason"].iloc[-1]):
            title += f", forecast at {words.fish(preseason)}"
    return Section(title, blocks, day_slider(whole, start))


def _day_tables(rows: pd.DataFrame) -> list[Table]:
    led = leading_rule(rows)
    rule, days = led["rule"].iloc[0], _eventful_days(whole_fishery(led))
    shown = rows[rows["date"].isin(days["date"])]
    others = whole_fishery(shown[shown["rule"] != rule]).groupby("rule", sort=False)["total"]
    columns = _DAY + (_BEHIND_THE_TOTAL if len(others) < MOST_RULES_WITH_DETAIL else [])
    for at, (name, totals) in enumerate(others):
        days = days.assign(**{f"rival {at}": totals.to_numpy()})
        columns.append(Column(str(name), f"rival {at}", words.brief_fish))
    districts = by_district(shown[shown["rule"] == rule])
    districts = pd.concat(
        [
            districts.assign(date=districts["date"].map(words.short_date)),
            districts.drop_duplicates("district").assign(date="Final", total=lambda d: d["actual"]),
        ]
    )
    return [
        Table.of(f"Each evening's estimate, by {rule}", days, columns, BRIEF, folded=True),
        _crossed("The total by district", districts, "date", "district", _DAY[3], folded=True),
    ]


def _eventful_days(days: pd.DataFrame) -> pd.DataFrame:
    """The stretch that holds nearly all the index and the counts, thinned to fit a screen."""
    eventful = days["scored"] & ~days["scored"].iloc[0]  # scoring every day singles none out
    for running in (days["index"].fillna(0).cumsum(), days["counted"]):
        if (whole := running.max()) > 0:
            eventful |= (running > 0.005 * whole) & (running.shift(fill_value=0) < 0.97 * whole)
    if eventful.any():
        days = days[eventful.cummax() & eventful[::-1].cummax()[::-1]]
    return days.iloc[:: math.ceil(len(days) / MOST_DAYS)]


def _scores(results: Results, scores: pd.DataFrame, few_seasons: bool) -> Section:
    rows = results.rows
    overall = scores[scores["date"] == WHOLE_SEASON]
    by_date = whole_fishery(scores[scores["date"] != WHOLE_SEASON])
    by_year = whole_fishery(score_replay(rows, by="year"))
    blocks: list[Block] = [_summary_table(whole_fishery(overall), _on_printed_days(rows))]
    if not few_seasons:  # a date's mean over a few seasons is mostly chance
        caption = "The mean over the scored dates."
        blocks += plots_by_date(by_date, by_date, "The mean over the seasons. Lower is better.")
        blocks.append(
            Plot("Error by season", lambda: figures.scores.error_figure(by_year), caption)
        )
    dates = by_date["date"].unique()
    dated = by_date[by_date["date"].isin(dates[:: math.ceil(len(dates) / MOST_SCORED_DATES)])]
    dated = dated.assign(
        date=[words.short_date(date_in(COMMON_YEAR, day)) for day in dated["date"]]
    )
    for title, score in _SCORES.items():
        table = _crossed(title, dated, "rule", "date", score, folded=True)
        blocks.append(
            table if len(by_year["year"].unique()) > MOST_SEASONS_IN_A_TERMINAL else PageOnly(table)
        )
    error = _SCORES["Error by date"]
    if by_year["year"].nunique() > 1:
        blocks.append(_crossed("Error by year", by_year, "year", "rule", error, not few_seasons))
    blocks.append(_crossed("Error by district", by_district(overall), "district", "rule", error))
    return Section("Scores", [*blocks, _week_scores(results)])


def _week_scores(results: Results) -> Table:
    scored_evenings = results.rows["date"][results.rows["scored"]]
    scores = score_arrivals(results.arrivals_as_of(scored_evenings, results.by_district))
    scores = scores[scores["date"] == WHOLE_SEASON]
    columns = [
        Column("Rule", "rule"),
        *[Column("District", "district")] * results.by_district,
        Column("Error", "error", words.score),
        _SCORES["Bias by date"],
        _SCORES["Coverage by date"],
    ]
    caption = (
        "Error and bias compare the week's predicted fish with those that came, in logs. "
        "Coverage is how often a single day's 80% interval held that day's fish."
    )
    return Table.of("The next week's arrivals", scores, columns, caption)


def plots_by_date(errors: pd.DataFrame, coverage: pd.DataFrame, caption: str) -> list[Plot]:
    """Each rule's `mape` and `cover80` through the season, if it has them."""
    too_sure = "Below the ideal, a rule's 80% interval is too narrow."
    plots = [
        Plot("Error by date", lambda: figures.scores.error_figure(errors), caption),
        Plot("Coverage by date", lambda: figures.scores.coverage_figure(coverage), too_sure),
    ]
    return plots[: int(errors["mape"].notna().any()) + int(coverage["cover80"].notna().any())]


def _on_printed_days(rows: pd.DataFrame) -> bool:
    printed = whole_fishery(rows[rows["rule"] == PRINTED])
    return len(printed) > 0 and printed["scored"].equals(printed["total"].notna())


def _summary_table(overall: pd.DataFrame, on_printed_days: bool) -> Table:
    caption = (
        "Error, bias and the weighted interval score (WIS) are in percent of the final run; "
        "nearer 0 is better. Coverage is how often the 80% interval held the run."
    )
    for rule, missing in zip(overall["rule"], overall["missing"], strict=True):
        if missing:
            caption += f" On {words.count(missing, 'date')} {rule} had no estimate, which"
            caption += " counts as an error of 100%."
    title = (
        f"On the {'days for which Mundy printed a total' if on_printed_days else 'scored dates'}"
    )
    return Table.of(title, overall, [Column("Rule", "rule"), *_SCORES.values()], caption)


def _crossed(
    title: str, rows: pd.DataFrame, down: str, across: str, cell: Column, folded: bool = False
) -> Table:
    """One figure, with a row for each value of `down` and a column for each of `across`."""
    grid = rows.pivot_table(cell.source, down, across, sort=False)
    grid = grid.reindex(columns=[name for name in rows[across].unique() if name in grid])
    cells = [[str(key), *map(cell.say, row)] for key, row in grid.iterrows()]
    return Table(title, [down.title(), *grid.columns], cells, folded=folded)
