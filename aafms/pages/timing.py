"""What `aafms timing` says."""

from dataclasses import replace
from functools import partial

import pandas as pd

from aafms.pages import figures, words
from aafms.pages.description import Block, Column, Fact, Page, PageOnly, Plot, Section, Table
from aafms.season.calendar import COMMON_YEAR, date_in, describe_years
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.timing.prior import TimingPrior
from aafms.studies.timing.seasons import Seasons
from aafms.studies.timing.tables import timing_table
from aafms.timing import across_years, management_period


def timing_page(seasons: Seasons, show: str, rows: pd.DataFrame) -> Page:
    """Densities by year and management periods, with the table that was asked for."""
    by_year: list[Block] = [
        Plot("Day by day", lambda: figures.timing.densities_figure(seasons, cumulative=False)),
        Plot("Running sum", lambda: figures.timing.densities_figure(seasons, cumulative=True)),
    ]
    if len(seasons.complete) > 1:
        caption = "A spread is the standard deviation of the day on which that year's fish passed."
        by_year.append(
            Plot("From year to year", lambda: figures.timing.years_figure(seasons), caption)
        )
    by_year.append(PageOnly(_years_table(timing_table(seasons, "years"), seasons.series)))
    sections = [Section("Time densities", by_year)]
    if seasons.complete:
        periods = rows if show == "periods" else timing_table(seasons, "periods")
        sections.append(_periods_section(seasons, periods))
    asked = Table.plain(f"Every column of the {show} table", rows)
    sections.append(Section("", [replace(asked, folded=show in ("years", "periods", "daily"))]))
    answer, facts = _answer(seasons)
    place = "" if seasons.district == WHOLE_FISHERY else f"{seasons.district}, "
    dated = ", dated at the district" if seasons.at_district else ""
    return Page(
        _title("Run timing", seasons),
        answer,
        sections,
        subtitle=f"{place}{describe_years(seasons.runs)}, from the {seasons.series}{dated}",
        facts=facts,
    )


def prior_page(fitted: TimingPrior) -> Page:
    """The regression on a covariate, and the prior that it gives."""
    row, line = fitted.rows.iloc[0], fitted.regression
    caption = "The bar is the prior's 80% interval. The line is fitted to the points shown."
    title = f"Mean date against {fitted.name}"
    figures_said = [
        [str(name), words.cell(value)] for name, value in row.drop("forecast_flags").items()
    ]
    blocks: list[Block] = [
        Plot(title, lambda: figures.timing.regression_figure(fitted), caption),
        Table("Every figure", ["quantity", "value"], figures_said, folded=True),
        f"Give 'aafms forecast' this prior with: {row['forecast_flags']}",
    ]
    return Page(
        _title(f"Timing prior for {fitted.year}", fitted.seasons),
        f"With {fitted.name} at {fitted.value:g}, expect a mean date of "
        f"{words.day_month(row['mean_date'])} in {fitted.year}, "
        f"with a standard deviation of {row['mean_date_sd']} days.",
        [Section("", blocks)],
        subtitle=f"Fitted to {describe_years(fitted.mean_days)}",
        facts=[
            Fact(
                "Days per unit", words.figure(line.slope, 2), f"standard error {line.slope_se:.2f}"
            ),
            Fact("Variance explained", words.percent(line.r2), "in-sample"),
            Fact(
                "Error in a season left out",
                f"{line.left_out_error:.1f} days",
                f"{line.left_out_error_of_average:.1f} without the covariate",
            ),
        ],
    )


def _title(title: str, seasons: Seasons) -> str:
    return f"{seasons.fishery.name}: {title.lower()}" if seasons.fishery.name else title


def _answer(seasons: Seasons) -> tuple[str, list[Fact]]:
    def said(day: float) -> str:
        return words.day_month(seasons.date(day))

    runs = seasons.complete
    if not runs:
        *_, run = seasons.runs.values()
        return f"The run is under way. Its mean date so far is {said(run.density.mean_day)}.", []
    first, last = management_period(seasons.pooled, 0.8)
    central = f"The central 80% of the fish passed from {said(first)} to {said(last)}."
    means = {year: run.mean_day for year, run in runs.items()}
    if len(runs) == 1:
        return f"The mean date was {said(seasons.pooled.mean_day)}. {central}", []
    usual = across_years(list(means.values()))
    spread = across_years([run.spread_days for run in runs.values()])
    earliest, latest = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
    return f"The mean date averaged {said(usual.average)} over {len(runs)} seasons. {central}", [
        Fact("Between years", f"{usual.sd:.1f} days", "standard deviation of the mean date"),
        Fact("Within a year", f"{spread.average:.1f} days", "average spread of the run"),
        Fact("Earliest", said(means[earliest]), str(earliest)),
        Fact("Latest", said(means[latest]), str(latest)),
    ]


def _years_table(years: pd.DataFrame, series: str) -> Table:
    columns = [
        Column(
            "Year", ("year", "complete"), lambda year, over: f"{year}{' (under way)' * (not over)}"
        ),
        Column("Fish" if series == "counts" else "Index points", "total"),
        Column("Mean date", "mean_date", words.day_month),
        Column("Median date", "median_date", words.day_month),
        Column("Variance (days²)", "variance", partial(words.figure, decimals=1)),
        Column("Days missing", "days_missing", words.figure),
    ]
    return Table.of("Each year", years, columns, folded=len(years) > 12)


def _periods_section(seasons: Seasons, periods: pd.DataFrame) -> Section:
    def said(month_day: str) -> str:
        return words.day_month(date_in(COMMON_YEAR, month_day))

    columns = [
        Column("Period", ("coverage", "method"), lambda share, how: f"{words.limit(share)}, {how}"),
        Column("From", "first_date", said),
        Column("To", "last_date", said),
        Column("Of all years' fish", "pooled_share", words.percent),
        Column("In the worst year", "worst_year_share", words.percent),
    ]
    caption = "In-sample: the periods come from these same seasons."
    plot = Plot(
        "Dates that enclose the centre of the run",
        lambda: figures.timing.periods_figure(seasons, periods),
        "Chebyshev's period holds for a run of any shape, and so is wide.",
    )
    table = Table.of("What each period held", periods, columns, caption)
    return Section("Management periods", [plot, PageOnly(table)])
