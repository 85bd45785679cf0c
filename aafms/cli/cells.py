"""Short cells for the terminal tables of a season. What is unknown is left blank."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from aafms.cli.output import print_table
from aafms.pages import words


class FishUnit(NamedTuple):
    """The unit in which a table gives fish."""

    size: float
    name: str

    @classmethod
    def for_run(cls, fish: float) -> "FishUnit":
        if fish >= 2e6:
            return cls(1e6, "millions of fish")
        return cls(1e3, "thousands of fish") if fish >= 2e4 else cls(1, "fish")

    def cell(self, fish: float, finer: bool = False) -> str:
        return number(fish / self.size, 0 if self.size == 1 else 1 + finer)

    def span(self, low: float, high: float, finer: bool = False) -> str:
        return "" if pd.isna(low) else f"{self.cell(low, finer)}-{self.cell(high, finer)}"


def number(value: float, decimals: int = 0, sign: str = "") -> str:
    return "" if pd.isna(value) else f"{value:{sign}z,.{decimals}f}"


def three_figures(value: float) -> str:
    return "" if pd.isna(value) else words.three_figures(value)


def short_date(date: dt.date) -> str:
    return "" if pd.isna(date) else f"{date.day} {date:%b}"


def print_columns(columns: Iterable[tuple[str, Iterable[str]]], title: str | None = None) -> None:
    """Print a table, leaving out the columns that are wholly blank."""
    filled = [(heading, cells) for heading, given in columns if any(cells := list(given))]
    rows = zip(*(cells for _, cells in filled), strict=True)
    print_table([heading for heading, _ in filled], rows, title)
