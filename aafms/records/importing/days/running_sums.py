"""Running sums: noticing them, and turning them into daily figures."""

import re
from collections.abc import Collection

import pandas as pd

from aafms.errors import warn
from aafms.records.importing.table.finding import Table
from aafms.records.layout import FISH, describe_place, names_of, years_of

_HINT = re.compile(r"(?i)\b(cum(ul\w*)?|running|to date)\b")
_ANSWERS = {"A running sum": {"running": True}, "Daily figures": {"running": False}}
_SUSPECT_RISES = 5
_TELLING_LENGTH = 10  # a week of daily figures may well rise every day as the run builds
_LATE_START = 3  # a first sum this many times the largest later step holds earlier days


def steps(rows: pd.DataFrame, figure: str) -> pd.DataFrame:
    """Each known figure's `rise` and the `days` since its last one, NaN for a season's first."""
    known = rows[rows[figure].notna()].sort_values("date", kind="stable")
    series = known.groupby([years_of(known), *names_of(known)], sort=False)
    return pd.DataFrame(
        {
            "series": series.ngroup(),
            "rise": series[figure].diff(),
            "days": series["date"].diff().dt.days,
        }
    )


def seasons_that_never_fall(rows: pd.DataFrame, figure: str) -> list[int]:
    """The years whose figures rise for longer than daily ones are likely to."""
    rise = steps(rows, figure)["rise"].dropna()
    signs = pd.DataFrame({"rises": rise > 0, "falls": rise < 0})
    by_year = signs.groupby(years_of(rows)[rise.index]).sum()
    return by_year.index[(by_year["rises"] >= _TELLING_LENGTH) & (by_year["falls"] == 0)].tolist()


def refuse_unmarked_running_sum(
    table: Table, rows: pd.DataFrame, figure: str, heading: str
) -> None:
    """Stop, or warn, if figures that are not said to be daily look like a running sum."""
    rise = steps(rows, figure)["rise"].dropna()
    hints = [text for text in table.margins if _HINT.search(text)]
    if hints and len(rise) and (rise >= 0).all() and not any(map(_HINT.search, table.headings)):
        cause = f"'{hints[0][:80]}' suggests that the figures are a running sum."
        raise table.question(f"{cause} Say --running or --daily.", _ANSWERS)
    # One correction downwards in a long series does not make it daily.
    if (rise > 0).sum() < _SUSPECT_RISES or (rise < 0).sum() > (rise > 0).sum() // 20:
        return
    doubt = f"the figures under '{heading}' keep rising, so they may be a running sum."
    # Under the record's own heading they are believed, until they level off as a sum does.
    believed = heading.casefold() == figure and rise.iloc[-1] > rise.max() / 2
    if len(rise) >= _TELLING_LENGTH - 1 and not believed:
        raise table.question(f"{doubt} Say --running or --daily.", _ANSWERS)
    warn(f"{table.sheet.file}: {doubt} They were read as daily: if wrong, import with --running.")


def resolve_running(table: Table, rows: pd.DataFrame, figures: Collection[str]) -> pd.DataFrame:
    """Running sums as daily figures, or for counts that allow nothing better, as `cumulative`."""
    fish = [column for column in FISH if column in rows and column != "cumulative"]
    skips = any(_holds_several_days(rows, figure).any() for figure in figures)
    if set(figures) == set(fish) and (skips or fish == ["count"]):
        table.notes.append("Kept the running sum as 'cumulative'.")
        return rows.drop(columns=fish).assign(cumulative=rows[fish].sum(axis=1, skipna=False))
    table.notes.append("Took each day's figure as the rise in the running sum.")
    return rows.assign(**{figure: _daily(table, rows, figure) for figure in figures})


def _holds_several_days(rows: pd.DataFrame, figure: str) -> pd.Series:
    """Whether each sum follows a gap, or is a first one that was begun in mid-run."""
    step = steps(rows, figure)
    largest = step.groupby("series")["rise"].transform("max")
    late = step["days"].isna() & ~(rows[figure][step.index] <= _LATE_START * largest)
    return late | (step["days"] > 1)


def _daily(table: Table, rows: pd.DataFrame, figure: str) -> pd.Series:
    step = steps(rows, figure)
    after_gap = step["days"] > 1
    if after_gap.sum() >= (step["days"] == 1).sum():
        raise table.fault(
            f"the running sum is not given day by day, so no daily {figure} can be recovered from "
            "it. Use a file with every day's figure.",
            rows["row"][step.index[after_gap]].iloc[0] if after_gap.any() else None,
        )
    if figure != "escapement" and (step["rise"] < 0).any():
        fall = rows.loc[step.index[step["rise"] < 0][0]]
        cause = f"the running sum falls on {describe_place(fall)}."
        raise table.fault(f"{cause} Correct it, or say --daily if it is not one.", fall["row"])
    sums, unknown = rows[figure][step.index], _holds_several_days(rows, figure)
    if unknown.any():
        dates = ", ".join(rows["date"][step.index[unknown][:5]].dt.strftime("%Y-%m-%d"))
        warn(
            f"{table.sheet.file}: the {figure} is left unknown on {unknown.sum()} days whose "
            f"running sum has none on the day before ({dates})."
        )
    return step["rise"].fillna(sums).round(9).mask(unknown)
