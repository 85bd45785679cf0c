"""Reading a record's small tables: the districts' forecasts, covariates and tides."""

import re
from collections.abc import Mapping

import pandas as pd

from aafms.records.importing.cells.headings import read_heading
from aafms.records.importing.cells.names import is_subtotal, name_key, read_name
from aafms.records.importing.cells.numbers import is_figure
from aafms.records.importing.choices import Choices
from aafms.records.importing.rows.chosen_rows import keep_wanted_rows, wanted_values
from aafms.records.importing.table.finding import Table
from aafms.records.importing.values.dates import as_dates, read_days, read_years
from aafms.records.importing.values.figures import read_columns
from aafms.records.importing.values.units import scale
from aafms.records.importing.values.years import Years, default_year
from aafms.records.layout import COLUMNS, Kind
from aafms.season.fishery import Fishery

_YEAR, _DISTRICT = r"((return|run) )?year|season", r"(fishing )?(district|area)( name)?"
_HEADINGS: Mapping[Kind, Mapping[str, str]] = {
    "districts": {"year": _YEAR, "district": _DISTRICT, "preseason": r".*(pre ?season|forecast).*"},
    "covariates": {
        "year": _YEAR,
        "date": "date",
        "name": "name|covariate|variable",
        "value": "value",
    },
    "tides": {
        "date": "date",
        "time": r"(date ?)?time( .*)?|local time|timestamp",
        "district": _DISTRICT,
        "height": r"(tide )?(height|level|pred(iction|icted)?)\b.*",
    },
}
SIDE_TABLES = tuple(_HEADINGS)
_CLOCK = re.compile(r"(?i)(?:^|[ t])(\d\d?):([0-5]\d)(?::\d\d)? ?([ap]m)?(?:[-+][\d:]+)?$")


def side_role(kind: Kind, heading: str) -> str | None:
    """Which of the table's columns a heading names, if any."""
    roles = _HEADINGS[kind].items()
    return next((role for role, words in roles if re.fullmatch(words, name_key(heading))), None)


def read_side_table(
    table: Table, kind: Kind, choices: Choices, fishery: Fishery
) -> tuple[pd.DataFrame, list[str]]:
    """The rows that give a figure, with their `row` numbers, and which column was read as what.

    Districts and covariates may be named down a column, or have a column each.
    """
    when, name, figure = COLUMNS[kind]
    found = _find_columns(table, kind, choices)
    is_wide = kind != "tides" and name not in found and not choices.district
    figures = [found[figure]] if figure in found else _unclaimed(table, found) * is_wide
    is_unnamed = is_wide and figure in found and not choices.column
    for role, absent in ((when, when not in found), (figure, not figures), (name, is_unnamed)):
        if absent:
            cause = f"there is no column '{role}' among {table.listed_headings}."
            raise table.fault(f"{cause} Add it, or correct its heading.", table.header_row)
    if kind == "districts":
        figures = [at for at in figures if name in found or not is_subtotal(table.headings[at])]
        table.leave_out(table.per_cell(found.get(name, found[when]), is_subtotal), "totals")
    table.refuse_misaligned()
    keep_wanted_rows(table, wanted_values(table, choices), choices)
    values = read_columns(table, figures, figures * (kind == "districts"), choices.decimal)
    given = pd.DataFrame(values, table.cells.index).notna().any(axis=1)
    table.leave_out(~given, "rows without a figure")

    rows = pd.DataFrame(
        {"row": table.cells.index, when: _when(table, kind, found, choices, fishery)}
    )
    if name in found:
        rows[name] = table.per_cell(found[name], read_name)
        if kind != "tides" and (unnamed := rows[name] == "").any():
            raise table.fault(f"the {name} is missing. Give it.", rows.index[unnamed][0])
    blocks = []
    for column in figures:
        heading = read_heading("seasons", column, table.headings[column])
        factor = scale(table, heading, choices) if kind == "districts" else 1
        label = heading.label if kind == "districts" else read_name(heading.text)
        names = rows.get(name, label if is_wide else choices.district)
        blocks.append(rows.assign(**{name: names, figure: values[column][given] * factor}))
    read = [*found.items(), *((figure, at) for at in figures if figure not in found)]
    understood = [f"{role} from '{table.headings[column]}'" for role, column in read]
    return pd.concat(blocks, ignore_index=True).dropna(subset=figure), understood


def _find_columns(table: Table, kind: Kind, choices: Choices) -> dict[str, int]:
    figure = COLUMNS[kind][-1]
    found: dict[str, int] = {}
    for column, heading in enumerate(table.headings):
        role = side_role(kind, heading)
        if choices.column and role in (figure, None):
            role = figure if name_key(heading) == name_key(choices.column) else None
        if role and found.setdefault(role, column) != column:
            cause = f"the {role} could be under '{table.headings[found[role]]}' or '{heading}'."
            remedy = "Choose with --column NAME." if role == figure else "Keep one."
            raise table.fault(f"{cause} {remedy}", table.header_row)
    if choices.column and figure not in found:
        cause = f"there is no column '{choices.column}' among {table.listed_headings}."
        raise table.fault(cause, table.header_row)
    return found


def _unclaimed(table: Table, found: Mapping[str, int]) -> list[int]:
    """The headed columns of figures that are no key."""
    free = [at for at, text in enumerate(table.headings) if text and at not in found.values()]
    keys = [at for at in free if read_heading("index", at, table.headings[at]).is_key]
    return [at for at in free if at not in keys and table.mostly(at, is_figure)]


def _when(
    table: Table, kind: Kind, found: Mapping[str, int], choices: Choices, fishery: Fishery
) -> pd.Series:
    if kind == "districts":
        return read_years(table, found["year"])
    days = read_days(table, {"date": found.get("date", found.get("time", 0))}, choices)
    years = Years(table, days, fishery)
    if "year" in found:
        days["year"] = years.with_column(read_years(table, found["year"]), "year")
    elif (undated := days["year"].isna()).any():
        season = default_year(table, choices.year, days.index[undated][0])
        days["year"] = days["year"].fillna(years.in_season(season))
    dates = as_dates(table, days, choices.leap_days)
    if kind != "tides":
        return dates
    minutes = table.per_cell(found["time"], _minutes_past_midnight).astype(float)
    if minutes.isna().any():
        cause = "cannot read the time of day. Write local time, as 2017-06-24 05:42."
        raise table.fault(cause, minutes.index[minutes.isna()][0])
    return dates + pd.to_timedelta(minutes, unit="min")


def _minutes_past_midnight(text: str) -> int | None:
    if not (clock := _CLOCK.search(text)) or int(clock[1]) > (12 if clock[3] else 24):
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[3].lower() == "pm") if clock[3] else int(clock[1])
    return 60 * hour + int(clock[2])
