"""What tells one day's rows apart: its parts, which add up, or other kinds of figure, which do not.

Hours, shifts and banks are parts of a day's count. A sonar and a fish wheel count the same fish,
and those going downstream are not part of the run.
"""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from aafms.errors import InputError, warn
from aafms.records.importing.cells.headings import plain_words, read_heading
from aafms.records.importing.cells.names import is_subtotal
from aafms.records.importing.cells.numbers import is_figure
from aafms.records.importing.choices import ANY_VALUE, Choices
from aafms.records.importing.rows.chosen_rows import where_answers, where_option
from aafms.records.importing.table.finding import Table, quoted
from aafms.records.layout import keys_of

_PART = re.compile(
    r"(?i)\b(hours?|hr|time|shift|period|drift|set|tide|bank|side|shore|strat(um|a)|sector|sex|age"
    r"|origin|maturity|ladder|boat|vessel|net|mesh|haul|sample|ticket|permit)\b"
)
_PART_VALUE = re.compile(
    r"(?i).*\d:\d\d.*|(left|right|north|south|east|west)( bank)?|[ap]m|flood|ebb|high|low|day|night"
    r"|morning|afternoon|evening|(fe)?males?|wild|hatchery|adults?|jacks?"
)
_ANOTHER_COUNT = r"gear|method|device|project|dam|facility|location|site|parameter|variable"
_KIND = re.compile(
    rf"(?i)\b({_ANOTHER_COUNT}|direction|type|source|status|version|estimate|unit|species)\b"
)
_NOT_THE_RUN = re.compile(
    r"(?i)(\w+ )?(down(stream)?|carcass(es)?|kelts?|mort(s|ality|alities)?|dead|fall ?backs?"
    r"|recaptures?|smolts?|juveniles?)( \w+)?"
)
_MOST_KINDS = 30


def warn_of_sites(table: Table, rows: pd.DataFrame, column: int) -> None:
    """Sites are read as rivers, and added up. Two dams on one river count the same fish."""
    heading = table.headings[column]
    if not re.search(r"(?i)site|station|location", heading) or "catch" in rows:
        return
    if (rows.groupby(["date", "district"])["river"].nunique() > 1).any():
        sites = list(table.distinct(column))
        warn(
            f"{table.sheet.file}: {quoted(sites)} were taken for separate rivers, whose fish add "
            "up. Confirm that with --across river, or if they count the same fish, choose one "
            f"with {where_option(heading, sites[0])}."
        )


class RowLabels:
    """The columns that were not read, as they bear on the rows that were."""

    def __init__(
        self, table: Table, rows: pd.DataFrame, read: Collection[int], choices: Choices
    ) -> None:
        self._table, self._rows, self._choices = table, rows, choices
        self._cells = table.cells.loc[rows["row"]].set_axis(rows.index)
        self._unread = [at for at, text in enumerate(table.headings) if text and at not in read]
        self._read = read

    def occasions(self) -> pd.DataFrame:
        """Everything that might tell rows apart: the columns not read, and times of day."""
        cells = self._cells[[*self._unread, *self._clocks()]]
        return cells.mask(cells == "")

    def parts(self) -> list[int]:
        """The columns that divide a day into parts."""
        return [*filter(self._names_parts, self._unread), *self._clocks()]

    def kind(self) -> int | None:
        """The column, if there is one, under which a day has figures of different kinds."""
        keys = self._rows[keys_of(self._rows)]
        parts = self.parts()
        for column in self._unread:
            totals = [text for text in self._values(column) if is_subtotal(text)]
            if totals and self._n_distinct(keys, [column]) > self._n_distinct(keys, []):
                return column
        n_apart = self._n_distinct(keys, parts)
        others = [column for column in self._unread if column not in parts]
        for column in sorted(others, key=self._rank):
            n_with = self._n_distinct(keys, [*parts, column])
            is_named = _KIND.search(self._heading(column))
            if n_with > n_apart and (is_named or (n_with == len(keys) and self._is_label(column))):
                return column
        return None

    def refuse_to_add_kinds(self) -> None:
        """Stop `--combine` from adding unlike rows. The catches of two gears are different fish."""
        if (column := self.kind()) is None:
            return
        is_catch = "catch" in self._rows and not {"escapement", "count"} & set(self._rows)
        if not is_catch or any(map(is_subtotal, self._values(column))):
            raise self.which_kind(column, "some days have rows that may not be added up.")

    def check_kinds(self) -> None:
        """Look for rows of another kind, even on days of their own."""
        for column in self._unread:
            values = self._values(column)
            if len(values) < 2 or not self._is_label(column):
                continue
            if 0 < sum(bool(_NOT_THE_RUN.fullmatch(text)) for text in values) < len(values):
                raise self.which_kind(column, "some rows are not fish of the run on their way up.")
        for column in self._unread:
            is_named = re.search(rf"(?i)\b({_ANOTHER_COUNT})\b", self._heading(column))
            values, heading = self._values(column), self._table.headings[column]
            is_mixed = is_named and len(values) > 1 and self._is_label(column)
            if is_mixed and "catch" not in self._rows and self.kind() is None:
                warn(
                    f"{self._table.sheet.file}: {quoted(values)} under '{heading}' were read as "
                    f"one series. If they are not alike, say {where_option(heading, values[0])}."
                )

    def which_kind(self, column: int, cause: str, row: int | None = None) -> InputError:
        heading, values = self._table.headings[column], self._values(column)
        # The kind with the most fish is the likeliest to be the run.
        fish = self._rows.drop(columns=[*keys_of(self._rows), "row"]).sum(axis=1)
        by_size = fish.groupby(self._cells[column]).sum().sort_values(ascending=False)
        likely = [str(text) for text in by_size.index if not _NOT_THE_RUN.fullmatch(str(text))]
        place = "station" if "station" in self._rows else "district"
        options = " or ".join(where_option(heading, text) for text in (likely or values)[:3])
        return self._table.question(
            f"{cause} They differ under '{heading}': {quoted(values)}. Choose with {options}. "
            f"If they do add up, say {where_option(heading, ANY_VALUE)}; if they are places, head "
            f"the column '{place}'.",
            where_answers(heading, [*values, ANY_VALUE], self._choices),
            row,
        )

    def _clocks(self) -> list[int]:
        return [at for at in self._read if all(":" in text for text in self._values(at))]

    def _names_parts(self, column: int) -> bool:
        is_named = _PART.search(self._heading(column)) and not _KIND.search(self._heading(column))
        return bool(is_named) or all(map(_PART_VALUE.fullmatch, self._values(column)))

    def _is_label(self, column: int) -> bool:
        """Whether every row has one of a few words in that column."""
        values = self._values(column)
        is_remark = read_heading("counts", column, self._table.headings[column]).is_ancillary
        few_words = len(values) <= _MOST_KINDS and "" not in values
        return few_words and not is_remark and not all(map(is_figure, values))

    def _rank(self, column: int) -> tuple[bool, bool, int]:
        is_named = bool(_KIND.search(self._heading(column)))
        return not is_named, not self._is_label(column), len(self._values(column))

    def _n_distinct(self, keys: pd.DataFrame, columns: Sequence[int]) -> int:
        return len(pd.concat([keys, self._cells[list(columns)]], axis=1).drop_duplicates())

    def _values(self, column: int) -> list[str]:
        return list(self._cells[column].unique())

    def _heading(self, column: int) -> str:
        return plain_words(self._table.headings[column])
