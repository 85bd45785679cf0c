"""The parts from which a result is described. All of their text is shown as text, never markup."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from aafms.pages import words

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIGURE = re.compile(r"$|[-+\N{MINUS SIGN}\N{EN DASH}<>(\d].{0,39}$")
_FOLDED_AFTER_ROWS = 40


class Column(NamedTuple):
    """A table's column: `say` puts the values of `source`, one column or several, into words."""

    heading: str
    source: str | tuple[str, ...]
    say: Callable[..., str] = words.cell

    @classmethod
    def interval(cls, estimate: str, say: Callable[..., str] = words.brief_fish) -> Column:
        """The 80% interval of an estimate, from its `_p10` and `_p90` columns."""
        ends = f"{estimate}_p10", f"{estimate}_p90"
        return cls(
            "80% interval", ends, lambda low, high: words.span(low, high, say) or words.UNKNOWN
        )

    def cells(self, frame: pd.DataFrame) -> list[str]:
        """None, if the frame lacks a source."""
        sources = [self.source] if isinstance(self.source, str) else self.source
        if not all(source in frame for source in sources):
            return []
        return list(map(self.say, *(frame[source] for source in sources)))


@dataclass(frozen=True)
class Table:
    """Cells already put into words. The first column names the rows."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    folded: bool = False
    """Whether the reader of a page must open it, as suits a long table."""

    @classmethod
    def of(
        cls,
        title: str,
        frame: pd.DataFrame,
        columns: Iterable[Column],
        caption: str = "",
        folded: bool = False,
    ) -> Table:
        """Those of the columns of which something is known."""
        said = [(column.heading, column.cells(frame)) for column in columns]
        known = [(heading, cells) for heading, cells in said if set(cells) - {"", words.UNKNOWN}]
        rows = list(zip(*(cells for _, cells in known), strict=True))
        return cls(title, [heading for heading, _ in known], rows, caption, folded)

    @classmethod
    def plain(cls, title: str, frame: pd.DataFrame, most_rows: int | None = None) -> Table:
        """Every column, under the name that it has in CSV."""
        rows = [list(map(words.cell, row)) for row in frame[:most_rows].itertuples(index=False)]
        cut = f"The first {len(rows)} of {len(frame):,} rows. --format csv gives them all."
        caption = cut if len(rows) < len(frame) else ""
        return cls(title, list(map(str, frame)), rows, caption, len(rows) > _FOLDED_AFTER_ROWS)

    def holds_figures(self, column: int) -> bool:
        """Whether a column is set flush right."""
        return all(_FIGURE.match(row[column]) for row in self.rows)


@dataclass(frozen=True)
class Plot:
    """A figure, with a caption saying how to read it. Only a page calls `draw`."""

    title: str
    draw: Callable[[], Figure]
    caption: str = ""
    draw_for_phone: Callable[[], Figure] | None = None
    """For a wide figure that needs more than a change of width to suit a phone."""


@dataclass(frozen=True)
class Bullets:
    """A list of sentences."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Command:
    """A line to copy into a shell, under a sentence saying what for."""

    purpose: str
    line: str


@dataclass(frozen=True)
class PageOnly:
    """Detail for which a terminal has no room, or words about a plot."""

    block: Block | Callable[[], Block]
    """Or, if it is slow to work out, a function that gives it."""

    def opened(self) -> Block:
        return self.block() if callable(self.block) else self.block


Block = Table | Plot | Bullets | Command | PageOnly | str


class Fact(NamedTuple):
    """A figure that a page sets apart, to be seen at a glance. A terminal leaves it out."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Slider:
    """Steps through a season: shows each day's facts, and marks the day on the section's plots."""

    days: Mapping[dt.date, Sequence[Fact]]
    """Every day has the same labels."""
    start: dt.date


@dataclass(frozen=True)
class Section:
    """A heading over blocks. An empty paragraph, list or table is left out."""

    title: str
    blocks: Sequence[Block]
    slider: Slider | None = None

    def shown(self, on_page: bool) -> list[Block]:
        """The blocks that a page, or a terminal, has to show."""
        blocks = [b.opened() if on_page and isinstance(b, PageOnly) else b for b in self.blocks]
        return [
            block
            for block in blocks
            if getattr(block, "rows", getattr(block, "items", block))
            and (on_page or not isinstance(block, Plot | PageOnly))
        ]


@dataclass(frozen=True)
class Choice:
    """Sections of which a browser shows one at a time. Paper and a terminal get them all."""

    title: str
    sections: Mapping[str, Section]
    start: str


@dataclass(frozen=True)
class Page:
    """All that a result says."""

    title: str
    answer: str
    """What the reader came for, in a sentence or two of plain words."""
    sections: Sequence[Section | Choice]
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    warnings: Sequence[str] = ()
    inputs: Mapping[str, object] = field(default_factory=dict)
    """What the result was made from. Those that are `None` are left out."""
