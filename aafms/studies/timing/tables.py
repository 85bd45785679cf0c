"""Tables of a record's run timing: by year, across years, periods, curves and overlap."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from aafms.errors import InputError, require_known, warn
from aafms.season.calendar import describe_years, parse_years
from aafms.studies.recorded.season_start import RecordSource, open_record
from aafms.studies.timing.seasons import Seasons, read_seasons
from aafms.timing import TimeDensity, across_years, fit_curve, management_period, overlap
from aafms.timing.fits import SHAPES
from aafms.timing.periods import PERIOD_METHODS

TABLES = ("years", "summary", "periods", "fits", "overlap", "daily")
USUAL_COVERAGES = (0.5, 0.8, 0.9, 0.95)
OVERLAP_COVERAGE = 0.8


def run_timing(
    record: RecordSource,
    years: int | str | Iterable[int | str] | None = None,
    *,
    show: str = "years",
    series: str | None = None,
    district: str | None = None,
    at_district: bool = False,
    fill_gaps: bool = False,
    coverages: Sequence[float] = (),
) -> pd.DataFrame:
    """Describe when a record's fish run.

    Args:
        record: A record, or its folder.
        years: Such as `1976`, `"2005-2018"` or a list.
        show: `years`, `summary`, `periods`, `fits`, `overlap` or `daily`.
        series: `counts` or `index`.
        district: One district, in place of the whole fishery.
        at_district: Whether to move tower counts back by their travel time.
        fill_gaps: Whether to interpolate the days without a report.
        coverages: The shares of the run that management periods enclose.

    Returns:
        The table named by `show`.

    Examples:
        >>> aafms.run_timing("bay", "2005-2006")["year"].tolist()
        [2005, 2006]
    """
    seasons = read_seasons(
        open_record(record),
        None if years is None else parse_years(years),
        series=series,
        district=district,
        at_district=at_district,
        fill_gaps=fill_gaps,
    )
    return timing_table(seasons, show, coverages)


def timing_table(seasons: Seasons, show: str, coverages: Sequence[float] = ()) -> pd.DataFrame:
    require_known("table", show, TABLES)
    if show == "periods":
        return _periods(seasons, coverages or USUAL_COVERAGES)
    if show == "overlap":
        return _overlap(seasons, coverages or [OVERLAP_COVERAGE])
    if coverages:
        raise InputError("--coverage is for --show periods and --show overlap. Add one of those.")
    return {"years": _years, "summary": _summary, "fits": _fits, "daily": _daily}[show](seasons)


def _mean_columns(seasons: Seasons, density: TimeDensity, year: int) -> dict[str, object]:
    return {
        "mean_date": pd.Timestamp(seasons.date(density.mean_day, year)),
        "mean_day_of_year": seasons.day_of_year(density.mean_day, year),
    }


def _years(seasons: Seasons) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": year,
            "total": run.total,
            **_mean_columns(seasons, run.density, year),
            "variance": run.density.variance,
            "spread_days": run.density.spread_days,
            "median_date": pd.Timestamp(seasons.date(run.density.quantile(0.5), year)),
            "days_missing": run.days_missing,
            "complete": run.complete,
        }
        for year, run in seasons.runs.items()
    )


def _summary(seasons: Seasons) -> pd.DataFrame:
    runs = seasons.complete.values()
    if len(runs) < 2:
        raise InputError(f"a summary needs at least 2 finished seasons, not {len(runs)}.")
    yearly = {
        "mean_day_of_year": [seasons.day_of_year(run.mean_day) for run in runs],
        "variance": [run.variance for run in runs],
        "spread_days": [run.spread_days for run in runs],
    }
    rows = [{"statistic": name} | across_years(one)._asdict() for name, one in yearly.items()]
    usual_date = seasons.date(float(np.mean([run.mean_day for run in runs])))
    rows[0]["date"] = f"{usual_date:%m-%d}"
    return pd.DataFrame(rows)


def _periods(seasons: Seasons, coverages: Sequence[float]) -> pd.DataFrame:
    pooled = seasons.pooled
    rows = []
    for coverage in coverages:
        for method in PERIOD_METHODS:
            period = management_period(pooled, coverage, method)
            if period.last_day - period.first_day >= 365:
                warn(f"The {method} period for {coverage:g} is longer than a year, and left out.")
                continue
            rows.append(
                {
                    "coverage": coverage,
                    "method": method,
                    "first_date": f"{seasons.date(period.first_day):%m-%d}",
                    "last_date": f"{seasons.date(period.last_day):%m-%d}",
                    "days": period.last_day - period.first_day + 1,
                    "pooled_share": period.share_of(pooled),
                    "worst_year_share": min(map(period.share_of, seasons.complete.values())),
                }
            )
    return pd.DataFrame(rows)


def _fits(seasons: Seasons) -> pd.DataFrame:
    rows, unfitted = [], []
    for year, run in seasons.runs.items():
        try:
            fits = {shape: fit_curve(run.density, shape) for shape in SHAPES}
        except InputError:
            unfitted.append(year)
            continue
        for shape, (curve, rms_error, largest_error) in fits.items():
            rows.append(
                {
                    "year": year,
                    "curve": shape,
                    **_mean_columns(seasons, curve, year),
                    "spread_days": curve.spread_days,
                    "rms_error": rms_error,
                    "largest_error": largest_error,
                    "a": getattr(curve, "a", None),
                    "b": getattr(curve, "b", None),
                    "origin": pd.Timestamp(seasons.date(0, year)) if shape == "logistic" else None,
                }
            )
    if not rows:
        raise InputError("no season has fish on enough days for a curve, which needs 3.")
    if unfitted:
        warn(f"No curve fits {describe_years(unfitted)}: too few days have fish.")
    return pd.DataFrame(rows).astype({"a": "Float64", "b": "Float64"})


def _overlap(seasons: Seasons, coverages: Sequence[float]) -> pd.DataFrame:
    names = seasons.fishery.districts if seasons.series == "counts" else {}
    districts = [seasons.of_district(name) for name in names]
    stocks = {one.district: one.pooled for one in districts if one.complete}
    if len(stocks) < 2:
        raise InputError("overlap needs finished seasons of counts from at least 2 districts.")
    return pd.DataFrame(
        {"first": first, "second": second, "coverage": coverage}
        | overlap(stocks[first], stocks[second], coverage)._asdict()
        for coverage in coverages
        for first, second in combinations(stocks, 2)
        if seasons.district not in stocks or seasons.district in (first, second)
    )


def _daily(seasons: Seasons) -> pd.DataFrame:
    years = [
        pd.DataFrame(
            {
                "year": year,
                "date": pd.to_datetime([seasons.date(day, year) for day in run.density.days]),
                "share": pd.Series(run.density.shares, dtype="Float64").mask(run.unknown_days),
                "cumulative_share": run.density.cumulative_shares,
            }
        )
        for year, run in seasons.runs.items()
    ]
    return pd.concat(years, ignore_index=True)
