"""`aafms check`."""

import textwrap
from typing import TYPE_CHECKING

from aafms.cli.options import Format, FormatOption, RecordArgument
from aafms.cli.output import emit, say
from aafms.errors import collected_warnings

if TYPE_CHECKING:
    import pandas as pd


def command(record: RecordArgument, output_format: FormatOption = Format.TABLE) -> None:
    """Say what a record holds and what looks wrong.

    It looks for gaps, duplicates, a season copied from another, slips of units, and totals that
    disagree with the counts. It changes nothing.

    \b
    Example:
      aafms check my-river
    """
    from aafms.studies.records import check

    with collected_warnings() as warnings:
        findings = check(record)
    emit(findings, output_format, warnings, lambda: _show(findings))


def _show(findings: "pd.DataFrame") -> None:
    holds = findings["finding"] == "holds"
    say("The record holds:")
    for table, detail in findings.loc[holds, ["table", "detail"]].to_numpy():
        _say_item(f"{table}: {detail}")
    say("\nNothing looks wrong." if holds.all() else "\nWorth a look:")
    years = findings["year"].astype("string").fillna("")
    for finding, table, year, detail in findings.assign(year=years)[~holds].to_numpy():
        _say_item(f"{finding} ({f'{table} {year}'.strip()}): {detail}")


def _say_item(text: str) -> None:
    say(
        textwrap.fill(
            text,
            100,
            initial_indent="  ",
            subsequent_indent="    ",
            break_on_hyphens=False,
            break_long_words=False,
        )
    )
