"""What a calibration says of the coming season."""

import pandas as pd

from aafms.pages import words
from aafms.pages.description import Page, Section, Table
from aafms.pages.season_blocks import ESTIMATES
from aafms.season.calendar import COMMON_YEAR, Calendar, date_in

_YEAR = Calendar(date_in(COMMON_YEAR, "01-01"), 365)
_PRIORS = ESTIMATES | {
    "total": ("Run, without a preseason forecast", words.fish),
    "total_over_preseason": ("Run over its preseason forecast", "{:.2f}".format),
    "mean_day_of_year": ("Mean date", lambda day: words.day_month(_YEAR.date(day - 1))),
    "spread_days": ("Spread of the run", words.days),
}


def calibration_page(priors: pd.DataFrame) -> Page:
    rows = []
    for quantity, median, p10, p90 in priors.itertuples(index=False):
        label, say = _PRIORS[quantity]
        rows.append((label, say(median), words.span(p10, p90, say)))
    return Page("", "", [Section("", [Table("", ["Prior", "Median", "80% interval"], rows)])])
