"""What synthetic seasons say: their truth, and the story of a few days."""

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import Column, Page, PageOnly, Plot, Section, Table

_TIMELINE_DAYS = 4
_DAY = pd.Timedelta(days=1)


def simulation_page(scenario: str, truth: pd.DataFrame, events: pd.DataFrame) -> Page:
    """`events` are those of the first season, at least."""
    year = truth["year"].iloc[0]
    events = events[events["year"] == year]
    first = _most_eventful(events)
    last = first + _TIMELINE_DAYS * _DAY
    days = words.span(first, last - _DAY, words.day_month)
    plot = Plot(
        f"{days} {first.year}, hour by hour",
        lambda: figures.timeline.timeline(events, first, last),
        "Each date marks the midnight at which that day begins, and a larger mark is more fish. "
        "Fish enter a district at low water and go upriver at a later high water, so a period "
        "takes only those that are there while it is open.",
        lambda: figures.timeline.timeline(events, first, last, wide=False),
    )
    log = [
        Column("Time", "time", lambda time: f"{words.short_date(time)} {time:%H:%M}"),
        *(Column(name.title(), name) for name in ("process", "event", "place")),
        Column("Fish", "fish", lambda fish: "" if pd.isna(fish) else words.figure(fish)),
    ]
    seasons = [
        Column("Year", "year"),
        *(
            Column(name.title(), name, words.brief_fish)
            for name in ("total", "catch", "escapement")
        ),
        Column("Mean date", "mean_date", words.short_date),
        Column("Lag", "lag_days", words.days),
        Column("Fish per index point", "fish_per_index", words.three_figures),
    ]
    shown = events[events["time"].between(first, last, inclusive="left")]
    return Page(
        title="Simulated seasons",
        subtitle=f"{words.count(len(truth), 'season')} of {scenario}",
        answer=(
            f"The run of {year} was {words.fish(truth['total'].iloc[0])} fish, of which the fleet "
            f"caught {words.fish(truth['catch'].iloc[0])}. Its most eventful days were {days}."
        ),
        sections=[
            Section(
                "A few days in the fishery",
                [plot, PageOnly(Table.of("Those days' events", shown, log, folded=True))],
            ),
            Section("The truth", [Table.of("Each season", truth, seasons)]),
        ],
    )


def _most_eventful(events: pd.DataFrame) -> pd.Timestamp:
    """The first of the days that show the most kinds of event, and of those the most fish."""
    dates = events["time"].dt.normalize()

    def interest(first: pd.Timestamp) -> tuple[int, float]:
        own = events[dates.between(first, first + (_TIMELINE_DAYS - 1) * _DAY)]
        return own["event"].nunique(), own["fish"].sum()

    first: pd.Timestamp = max(dates.drop_duplicates().tolist(), key=interest)
    return first
