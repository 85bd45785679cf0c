"""What a calibration says of the coming season."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from aafms.pages import words
from aafms.pages.description import Column, Page, Section, Table
from aafms.pages.season_blocks import ESTIMATES

_LEAST_WORTH = 0.005
_PRIORS: dict[str, tuple[str, Callable[[Any], str]]] = ESTIMATES | {
    "total": ("Run, without a preseason forecast", words.fish),
    "total_over_preseason": ("Run over its preseason forecast", "{:.2f}".format),
    "mean_day_of_year": ("Mean date", words.day_of_year),
    "spread_days": ("Spread of the run", words.days),
}


def calibration_page(priors: pd.DataFrame, covariates: pd.DataFrame) -> Page:
    rows = []
    for quantity, median, p10, p90 in priors.itertuples(index=False):
        label, say = _PRIORS[quantity]
        rows.append((label, say(median), words.span(p10, p90, say)))
    columns = [
        Column("Covariate", "covariate"),
        Column("Seasons", "seasons"),
        Column("Size", ("narrows_size", "sign_for_size"), partial(_worth, "smaller", "larger")),
        Column(
            "Timing", ("narrows_timing", "sign_for_timing"), partial(_worth, "earlier", "later")
        ),
    ]
    caption = "Each share is how far that covariate alone narrows the 80% interval."
    tables = [
        Table("", ["Prior", "Median", "80% interval"], rows),
        Table.of("What each covariate is worth", covariates, columns, caption),
    ]
    return Page("", "", [Section("", tables)])


def _worth(less: str, more: str, narrowing: float, sign: float) -> str:
    if narrowing < _LEAST_WORTH:
        return "nothing"
    return f"{narrowing:.0%} (a high value means {more if sign > 0 else less})"
