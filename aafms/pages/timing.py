"""The pages of `aafms timing`."""

from collections.abc import Mapping, Sequence

import pandas as pd

from aafms.pages import words
from aafms.pages.figures import timing as timing_figures
from aafms.pages.plain_table import plain_table
from aafms.pages.render.page import Fact, Page, Plot, Section, Table
from aafms.season.calendar import COMMON_YEAR, date_in, describe_years
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.timing.prior import TimingPrior
from aafms.studies.timing.seasons import Seasons
from aafms.studies.timing.tables import timing_table
from aafms.timing import across_years, management_period


def timing_page(
    seasons: Seasons,
    show: str,
    rows: pd.DataFrame,
    warnings: Sequence[str],
    inputs: Mapping[str, object],
) -> Page:
    """Densities by year and management periods, with the table that was asked for."""
    by_year: list[Plot | Table | str] = [
        Plot("Day by day", timing_figures.densities_figure(seasons, cumulative=False)),
        Plot("Running sum", timing_figures.densities_figure(seasons, cumulative=True)),
    ]
    if len(seasons.complete) > 1:
        caption = "A spread is the standard deviation of the day on which that year's fish passed."
        by_year.append(Plot("From year to year", timing_figures.years_figure(seasons), caption))
    by_year.append(_years_table(timing_table(seasons, "years"), seasons.series))
    sections = [Section("Time densities", by_year)]
    if seasons.complete:
        periods = rows if show == "periods" else timing_table(seasons, "periods")
        sections.append(_periods_section(seasons, periods))
    if show in ("summary", "fits", "overlap"):
        sections.append(Section(show.capitalize(), [plain_table("", rows)]))
    answer, facts = _answer(seasons)
    place = "" if seasons.district == WHOLE_FISHERY else f"{seasons.district}, "
    dated = ", dated at the district" if seasons.at_district else ""
    return Page(
        _title("Run timing", seasons),
        answer,
        sections,
        subtitle=f"{place}{describe_years(seasons.runs)}, from the {seasons.series}{dated}",
        facts=facts,
        warnings=warnings,
        inputs=inputs,
    )


def prior_page(fitted: TimingPrior, warnings: Sequence[str], inputs: Mapping[str, object]) -> Page:
    """The regression on a covariate, and the prior that it gives."""
    row, line = fitted.rows.iloc[0], fitted.regression
    caption = "The bar is the prior's 80% interval. The line is fitted to the points shown."
    return Page(
        _title(f"Timing prior for {fitted.year}", fitted.seasons),
        prior_in_words(fitted),
        [
            Section(
                "The regression",
                [
                    Plot(
                        f"Mean date against {fitted.name}",
                        timing_figures.regression_figure(fitted),
                        caption,
                    ),
                    f"To use it: aafms forecast RECORD {row['forecast_flags']}",
                ],
            )
        ],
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
        warnings=warnings,
        inputs=inputs,
    )


def prior_in_words(fitted: TimingPrior) -> str:
    row = fitted.rows.iloc[0]
    return (
        f"With {fitted.name} at {fitted.value:g}, expect a mean date of "
        f"{words.day_month(row['mean_date'])} in {fitted.year}, "
        f"with a standard deviation of {row['mean_date_sd']} days."
    )


def _title(title: str, seasons: Seasons) -> str:
    return f"{seasons.fishery.name}: {title.lower()}" if seasons.fishery.name else title


def _answer(seasons: Seasons) -> tuple[str, list[Fact]]:
    def said(day: float) -> str:
        return words.day_month(seasons.date(day))

    runs = seasons.complete
    if not runs:
        (run,) = seasons.runs.values()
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
    rows = [
        [
            f"{row['year']}{'' if row['complete'] else ' (under way)'}",
            words.figure(row["total"]),
            words.day_month(row["mean_date"]),
            words.day_month(row["median_date"]),
            words.figure(row["variance"], 1),
            words.figure(row["days_missing"]),
        ]
        for row in years.to_dict("records")
    ]
    total = "Fish" if series == "counts" else "Index points"
    headings = ["Year", total, "Mean date", "Median date", "Variance (days²)", "Days missing"]
    return Table("Each year", headings, rows, folded=len(rows) > 12)


def _periods_section(seasons: Seasons, periods: pd.DataFrame) -> Section:
    def said(month_day: str) -> str:
        return words.day_month(date_in(COMMON_YEAR, month_day))

    rows = [
        [
            f"{100 * row['coverage']:g}%, {row['method']}",
            said(row["first_date"]),
            said(row["last_date"]),
            words.percent(row["pooled_share"]),
            words.percent(row["worst_year_share"]),
        ]
        for row in periods.to_dict("records")
    ]
    return Section(
        "Management periods",
        [
            Plot(
                "Dates that enclose the centre of the run",
                timing_figures.periods_figure(seasons, periods),
                "Chebyshev's period holds for a run of any shape, and so is wide.",
            ),
            Table(
                "What each period held",
                ["Period", "From", "To", "Of all years' fish", "In the worst year"],
                rows,
                "In-sample: the periods come from these same seasons.",
            ),
        ],
    )
