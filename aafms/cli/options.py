"""The one declaration of each option that several commands share."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from aafms.errors import InputError


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def option(metavar: str | None, help_text: str, *flags: str) -> Any:
    """An option that takes a value. Without `flags`, it is named after its parameter."""
    return typer.Option(*flags, metavar=metavar, help=help_text)


def fish(text: str | None, flag: str = "--preseason") -> float | None:
    """A number of fish, with or without commas between its thousands."""
    try:
        return None if text is None else float(re.sub(r",(?=\d{3}(?!\d))", "", text))
    except ValueError:
        raise InputError(
            f"cannot read {flag} '{text}'. Write it in fish, as 45000000 or 45e6."
        ) from None


_RULE = "A name from 'aafms rules', or file.py:name."
_POLICY = "tracking, risk, schedule, closed, foresight, or file.py:name."
_CALIBRATION = "A file from 'aafms calibrate', or bristol-bay. Default: fit the earlier seasons."
_RISK = "The highest accepted chance of ending below a lower goal, for a plan or the policy risk."

OutputFormat = Annotated[
    Format, option(None, "A table to read, or csv or json for programs.", "--format")
]
Report = Annotated[Path | None, option("FILE.html", "Also write one self-contained page.")]
Record = Annotated[
    Path, typer.Argument(metavar="RECORD", help="The folder holding the fishery's record.")
]
NewRecord = Annotated[Path, option("DIR", "The folder for the record.", "--output", "-o")]
Force = Annotated[bool, option(None, "Replace what is already there.", "--force")]
AsOf = Annotated[str | None, option("DATE", "Use reports up to this date. Default: all of them.")]
Preseason = Annotated[str | None, option("FISH", "The preseason forecast. Default: the record's.")]
Calibration = Annotated[str | None, option("FILE", _CALIBRATION, "--calibration")]
ByDistrict = Annotated[bool, option(None, "Add each district's run.", "--by-district")]
Rule = Annotated[str, option("RULE", _RULE, "--rule")]
Rules = Annotated[list[str] | None, option("RULE", f"{_RULE} Repeatable.", "--rule")]
Policy = Annotated[str, option("POLICY", _POLICY, "--policy")]
Policies = Annotated[list[str] | None, option("POLICY", f"{_POLICY} Repeatable.", "--policy")]
Risk = Annotated[float, option("SHARE", _RISK)]
RiskIfAny = Annotated[float | None, option("SHARE", _RISK)]
Seasons = Annotated[int, option("N", "How many seasons.")]
Seed = Annotated[int, option("N", "The same seed gives the same random draws.")]
