"""Solving a table of cohorts. A row that is refused says why, and the others are kept."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from aafms.cohort import Cohort, Months, bootstrap
from aafms.cohort.resampling import check_bootstrap
from aafms.errors import InputError, collected_warnings, warn
from aafms.records.importing.cells.numbers import is_figure, is_missing
from aafms.records.importing.table.finding import Table, TableSource, describe_rows, open_table
from aafms.records.importing.values.figures import read_columns
from aafms.studies.cohort.solving import NEEDED, find_estimator, random_stream
from aafms.text import from_spreadsheet

_SYMBOLS = {"smolts": "N0", "jacks": "E1", "adults": "E2", "catch": "C1", "c": "C1", "n0": "N0"}
_NUMBERED = re.compile(r"(e|c|maturity|mortality)([1-9]\d?)?")
_LAYOUT = "A table has smolts, jacks, catch, adults; or for more returns N0, E1, C1, E2, C2, E3..."
_REFUSALS_TOLD = 5


def solve_cohorts(
    table: TableSource,
    method: str,
    months: Months,
    *,
    draws: int = 0,
    level: float = 0.95,
    seed: int = 1,
    **assumptions: Any,
) -> pd.DataFrame:
    """Solve each row of a table by one of the methods of `aafms cohort`.

    Args:
        table: A file or DataFrame of cohorts. A `maturity` or `mortality` column replaces that
            keyword where it is filled.
        method: Such as `"limit-mean"`.
        months: The lengths of the three stages at sea.
        draws: How many resamples to take. With any, each quantity gains `_low` and `_high`.
        level: The share that those intervals hold.
        seed: The same seed gives the same resamples.
        **assumptions: The keywords of the method's function in `aafms.cohort`.

    Returns:
        `row`, the table's other columns as labels, a column for each quantity, `assumption`, and
        `refused`, which is empty or else the bound that the row broke.

    Examples:
        >>> coho = pd.DataFrame([{"smolts": 100_000, "jacks": 300, "catch": 4000, "adults": 1000}])
        >>> len(aafms.solve_cohorts(coho, "limit-mean", months=aafms.cohort.Months(6, 7.5, 4.5)))
        1
    """
    needed = NEEDED.get(method)
    find_estimator(method, months, {needed: ()} if needed else {})
    if draws:
        check_bootstrap(draws, level)
    cohorts = _read_cohorts(table)
    results: list[dict[str, float]] = []
    outcomes: list[dict[str, str]] = []
    for row, figures in cohorts.figures.items():
        try:
            cohort = cohorts.cohort(row)
            own = _series(figures, needed) if needed else None
            stated = assumptions | {needed: own} if needed and own else assumptions
            estimator = find_estimator(method, months, stated)
            solution = estimator(cohort)
            result = dict(solution.quantities)
            if draws:
                with collected_warnings():  # each would name its own count, but not its row
                    ends = bootstrap(cohort, estimator, random_stream(seed, row), draws, level)
                for name in solution.quantities:
                    result |= {f"{name}_low": ends.low[name], f"{name}_high": ends.high[name]}
                result["refused_draws"] = ends.refused_draws
        except InputError as refusal:
            results.append({})
            outcomes.append({"refused": str(refusal)})
        else:
            results.append(result)
            outcomes.append({"assumption": solution.assumption})

    fullest = max(results, key=len)
    names = list(fullest | {name: 0 for result in results for name in result})
    solved = pd.DataFrame(results, columns=names, dtype="Float64")
    solved = solved.join(pd.DataFrame(outcomes, columns=["assumption", "refused"], dtype="string"))
    solved.insert(0, "row", list(cohorts.figures))
    _tell_of_refusals(solved, cohorts.source)
    for place, (heading, labels) in enumerate(cohorts.labels, start=1):
        while heading in solved:
            heading += "_given"
        solved.insert(place, heading, labels)
    return solved


@dataclass(frozen=True)
class _Cohorts:
    """A table's figures by row number and symbol, and the rows with a cell that is not a figure."""

    source: Table
    figures: dict[int, dict[str, float]]
    faults: dict[int, str]
    labels: list[tuple[str, list[str]]]

    def cohort(self, row: int) -> Cohort:
        if row in self.faults:
            raise InputError(self.faults[row])
        figures = self.figures[row]
        if math.isnan(figures["N0"]):
            raise InputError("the number of smolts is empty.")
        returns = _series(figures, "E") or []
        if len(returns) < sum(name.startswith("E") for name in figures):
            raise InputError("a return is empty. Write 0 if no fish returned.")
        return Cohort(figures["N0"], returns, _series(figures, "C"))


def _series(figures: Mapping[str, float], stem: str) -> list[float] | None:
    """The figures numbered 1, 2, ... after `stem`; None if all are empty."""
    values: list[float] = []
    while (name := f"{stem}{len(values) + 1}") in figures:
        values.append(figures[name])
    empty = [math.isnan(value) for value in values]
    if all(empty):
        return None
    if any(empty):
        raise InputError(f"{stem}{empty.index(True) + 1} is empty. Write 0 if that is meant.")
    return values


def _symbol(heading: str) -> str | None:
    bare = re.sub(r"[\W_]", "", heading.casefold())
    if bare in _SYMBOLS:
        return _SYMBOLS[bare]
    match = _NUMBERED.fullmatch(bare)
    return match and f"{match[1].upper() if len(match[1]) == 1 else match[1]}{match[2] or 1}"


def _read_cohorts(source: TableSource) -> _Cohorts:
    table = open_table(source, lambda heading: _symbol(heading) is not None)
    columns = _columns(table)
    table.refuse_misaligned()
    if table.cells.empty:
        raise table.fault("has headings but no cohorts. Add a row for each.")
    faults = {}
    for column in columns.values():
        readable = table.per_cell(column, lambda text: is_missing(text) or is_figure(text))
        for row in table.cells.index[~readable]:
            text = str(table.cells.loc[row, column])[:40]
            faults[row] = f"'{text}' under '{table.headings[column]}' is not a number."
        table.cells.loc[~readable, column] = ""
    read = read_columns(table, list(columns.values()))
    rows = zip(*(read[column].tolist() for column in columns.values()), strict=True)
    figures = {
        row: dict(zip(columns, values, strict=True))
        for row, values in zip(table.cells.index.tolist(), rows, strict=True)
    }
    labels = [
        (heading, table.per_cell(column, from_spreadsheet).tolist())
        for column, heading in enumerate(table.headings)
        if heading and column not in columns.values()
    ]
    for heading, _ in labels:
        if "catch" in heading.casefold() and "C1" not in columns:
            warn(f"'{heading}' is only a label. Head it 'catch' if it is the offshore catch.")
    return _Cohorts(table, figures, faults, labels)


def _columns(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(table.headings):
        if name := _symbol(heading):
            if name in columns:
                first = table.headings[columns[name]]
                cause = f"the columns '{first}' and '{heading}' mean the same. Remove one."
                raise table.fault(cause, table.header_row)
            columns[name] = column
    numbered = [re.fullmatch(r"(\D+)(\d+)", name) for name in columns]
    earlier = [f"{name[1]}{int(name[2]) - 1}" for name in numbered if name and int(name[2]) > 1]
    for name in ("N0", "E1", "E2", *earlier):
        if name not in columns:
            word = next((word for word, letters in _SYMBOLS.items() if letters == name), name)
            cause = f"there is no column '{word}' among {table.listed_headings}. {_LAYOUT}"
            raise table.fault(cause, table.header_row)
    return columns


def _tell_of_refusals(solved: pd.DataFrame, source: Table) -> None:
    refusals = solved.set_index("row")["refused"].dropna()
    if len(refusals) == len(solved):
        others = " No other row could be solved either." if len(solved) > 1 else ""
        raise source.fault(refusals.iloc[0] + others, int(refusals.index[0]))
    for row, cause in refusals.head(_REFUSALS_TOLD).items():
        warn(f"{source.sheet.file}, row {row}: {cause}")
    if len(refusals):
        warn(
            f"{len(refusals):,} of {len(solved):,} cohorts were refused: see the column 'refused'."
        )
    if "refused_draws" in solved and (narrow := solved["refused_draws"].fillna(0) > 0).any():
        rows = describe_rows(pd.Index(solved["row"][narrow]))
        warn(f"Some bootstrap draws broke a bound, so the intervals are too narrow in {rows}.")
