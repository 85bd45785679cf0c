"""What the accuracy benchmarks share: the real records, quick replays, and tables."""

import shutil
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
from real_data import real_data

import aafms
from aafms.estimators.registry import RULES, find_rules
from aafms.studies.recorded.estimate_tables import tabulate
from aafms.studies.recorded.season_run import run_recorded
from aafms.studies.recorded.season_start import History

SCORED_SEASONS, SEASONS_BEFORE = 15, 6
BAY_YEARS = range(1992, 2019)
HEADINGS = {"mape": "Error", "bias": "Bias", "wis": "WIS", "cover80": "Held"}


def with_imported(folder: Path, **files: Path) -> aafms.Record:
    """The record in `folder`, with each file imported as the kind that names it."""
    with tempfile.TemporaryDirectory() as scratch:
        for file in folder.iterdir():
            shutil.copyfile(file, Path(scratch, file.name))
        for kind, file in files.items():
            aafms.import_file(file, kind, scratch)
        return aafms.read_record(scratch)


def bristol_bay(*more: str) -> aafms.Record:
    """The daily record, and any of `districts` and `covariates`."""
    files = {kind: real_data(f"bristol-bay/more/{kind}.csv") for kind in more}
    return with_imported(real_data("bristol-bay/record"), **files)


def records_in(folder: Path) -> list[Path]:
    """The folder itself if it is a record, or else the records within it."""
    found = [*folder.glob("seasons.csv")] or [*folder.glob("*/seasons.csv")]
    return sorted(file.parent for file in found)


def scored_years(record: aafms.Record) -> list[int]:
    """The last 15 finished seasons that have six before them."""
    daily = {*record.years_with("counts"), *record.years_with("index")}
    finished = record.seasons["year"][record.seasons["total"] > 0]
    return sorted(daily.intersection(finished))[SEASONS_BEFORE:][-SCORED_SEASONS:]


def scored_rows(
    record: aafms.Record,
    years: Iterable[int],
    rules: object = "kalman",
    dates: Sequence[str] = (),
    by_district: bool = False,
) -> pd.DataFrame:
    """The rows that `aafms.replay` would score. It is quicker, as it skips the other days."""
    history, plugins, tables = History(record), find_rules(rules), []
    totals = record.seasons.set_index("year")["total"]
    with warnings.catch_warnings(action="ignore", category=aafms.AafmsWarning):
        for year in years:
            season, calibration = history.settle(year)
            days = [season.calendar.day_of(day) for day in dates or season.fishery.scored_dates]
            last_days = [season.calendar.n_days - 1] * by_district  # which has their final runs
            run = run_recorded(record, season, calibration, plugins, days + last_days)
            rows = tabulate([replace(run, actual=totals[year])], by_district)
            tables.append(rows[rows["date"].dt.date.isin(map(season.calendar.date, days))])
    return pd.concat(tables, ignore_index=True).assign(scored=True)


def by_date(rows: pd.DataFrame) -> pd.DataFrame:
    """Each rule's error on each scored date, and then its mean scores."""
    scores = aafms.score_replay(rows[rows["district"] == "all"])
    errors = scores.pivot(index="rule", columns="date", values="mape").drop(columns="season")
    mean = scores[scores["date"] == "season"].set_index("rule")
    mean["cover80"] *= 100
    return errors.join(mean[[*HEADINGS]]).sort_values("mape")


def by_year(rows: pd.DataFrame, rule: str = "kalman") -> pd.Series:
    """One rule's error in each season."""
    scores = aafms.score_replay(rows[(rows["district"] == "all") & (rows["rule"] == rule)], "year")
    return scores.set_index("year")["mape"]


def paired(differences: pd.Series) -> str:
    """A mean, with its standard error."""
    return f"{differences.mean():+.2f} ± {differences.sem():.2f}"


def show(title: str, table: pd.DataFrame) -> None:
    """Print it as Markdown."""
    names = HEADINGS | {rule: f"`{rule}`" for rule in RULES}
    table = table.rename(index=names, columns=names)
    print(f"\n{title}\n\n| | {' | '.join(map(str, table.columns))} |")
    print(f"|---|{'--:|' * table.shape[1]}")
    for name, *row in table.itertuples():
        cells = [
            f"{one:.1f}".replace("nan", "") if isinstance(one, float) else str(one) for one in row
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
