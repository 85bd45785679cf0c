"""What a scenario fitted to a record says: the real figures beside the simulated."""

import math
from collections.abc import Callable

from aafms.pages import words
from aafms.pages.description import Column, Page, Section, Table
from aafms.season.calendar import describe_years
from aafms.studies.like.study import FittedScenario

_BY_UNIT: dict[str, Callable[[float], str]] = {
    "fish": words.fish,
    "days": words.days,
    "count": words.figure,
    "ratio": words.three_figures,
    "share": lambda share: words.percent(share, 1),
    "sd of log": lambda sd: words.figure(sd, 2),
    "day of year": words.day_of_year,
}


def fitted_scenario_page(fitted: FittedScenario) -> Page:
    columns = [
        Column("Figure", "figure"),
        Column("Real", ("unit", "real"), _said),
        Column("Simulated", ("unit", "simulated"), _said),
    ]
    caption = (
        "Both columns are measured alike, and the second on fresh seasons. Sizes are geometric "
        "means. A scatter or a daily change without a unit is the sd of a log: 0.2 is about 20%."
    )
    title = f"A scenario fitted to {describe_years(fitted.years)}"
    return Page("", "", [Section("", [Table.of(title, fitted.figures, columns, caption)])])


def _said(unit: str, value: float) -> str:
    return words.UNKNOWN if math.isnan(value) else _BY_UNIT[unit](value)
