"""How far off a forecast was on the same date in earlier seasons."""

import pandas as pd

from aafms.errors import collected_warnings
from aafms.season.observations import Observations
from aafms.season.plugins import Plugin
from aafms.studies import scoring
from aafms.studies.recorded.season_run import run_recorded
from aafms.studies.recorded.season_start import History

MOST_SEASONS = 15
_FIGURES = ["total", "total_p10", "total_p90", "actual"]


def past_errors(history: History, rule: Plugin, today: Observations) -> pd.DataFrame:
    """A row for each recent season that has a total, and reports of the kinds that today has."""
    history = history.calibrating_itself()  # a given calibration may have seen those seasons
    record = history.record
    totals = record.seasons.set_index("year")["total"]
    years = set(totals.index[totals > 0]) & set(record.years_with("index", "counts"))
    if today.has_index:
        years = years & set(record.years_with("index")) or years
    rows = []
    with collected_warnings():  # they are about other seasons than the reader's
        for year in sorted(year for year in years if year < today.season.year)[-MOST_SEASONS:]:
            season, calibration = history.settle(year)
            day = today.today + season.calendar.day_of(f"{today.season.calendar.first:%m-%d}")
            if day >= 0:
                seen, estimates = run_recorded(record, season, calibration, [rule], [day]).today
                if estimate := estimates[rule.name]:
                    rows.append((year, seen.date, *estimate.total, totals[year]))
    table = pd.DataFrame(rows, columns=["year", "date", *_FIGURES])
    table = table.astype(
        {"year": "int", "date": "datetime64[s]"} | dict.fromkeys(_FIGURES, "float")
    )
    held = scoring.covered(table["total_p10"], table["total_p90"], table["actual"])
    return table.round(dict.fromkeys(_FIGURES, 0)).assign(
        error=scoring.percentage_error(table["total"], table["actual"]),
        held=pd.Series(held).astype("boolean"),
    )
