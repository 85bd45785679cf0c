"""Keeping only the rows that `--where` asks for."""

import shlex
from collections.abc import Collection, Mapping

from aafms.errors import unknown_name
from aafms.records.importing.cells.names import name_key, read_name
from aafms.records.importing.choices import ANY_VALUE, AmbiguousFileError, Answers, Choices
from aafms.records.importing.table.finding import Table, quoted

_MOST_ANSWERS = 50

Wanted = Mapping[int, Collection[str]]
"""The values that each of some columns may have."""


class NotInFileError(AmbiguousFileError):
    """The file has none of the rows that were asked for. One of several files may lack them."""


def wanted_values(table: Table, choices: Choices) -> Wanted:
    """`--where`, by the number of each column that it names."""
    wanted: dict[int, list[str]] = {}
    for name, values in choices.where.items():
        columns = [at for at, text in enumerate(table.headings) if name_key(text) == name_key(name)]
        if not columns:
            cause = unknown_name("column", name, filter(None, table.headings))
            raise table.fault(f"--where names an {cause}", table.header_row)
        wanted.setdefault(columns[0], []).extend(values)
    return wanted


def keep_wanted_rows(table: Table, wanted: Wanted, choices: Choices) -> None:
    """Keep the rows that have one of the values in each of the columns."""
    for column, values in wanted.items():
        if ANY_VALUE in values:
            continue
        heading, found = table.headings[column], list(table.distinct(column))
        keys = {_key(value) for value in values}
        absent = [value for value in values if _key(value) not in map(_key, found)]
        if len(absent) == len(values):
            cause = f"no row has {quoted(absent)} under '{heading}', which holds {quoted(found)}."
            answers = where_answers(heading, found, choices)
            raise NotInFileError(cause, answers, file=table.sheet.file)
        if absent:
            table.notes.append(f"Found no row with {quoted(absent)} under '{heading}'.")
        is_kept = table.cells[column].isin([text for text in found if _key(text) in keys])
        table.cells = table.cells[is_kept]
        if others := [text for text in found if _key(text) not in keys]:
            table.notes.append(
                f"Kept the rows with {quoted(list(values))} under '{heading}', and left out "
                f"{(~is_kept).sum():,} with {quoted(others)}."
            )


def where_answers(heading: str, values: Collection[str], choices: Choices) -> Answers:
    """An answer for each of a column's values, which keeps what was asked of the other columns."""
    rest = {name: one for name, one in choices.where.items() if name_key(name) != name_key(heading)}
    return {
        f"Add up every {heading}" if value == ANY_VALUE else f"Only {heading} = {value}": {
            "where": rest | {heading: (value,)}
        }
        for value in list(values)[:_MOST_ANSWERS]
    }


def where_option(heading: str, value: str) -> str:
    """As it is typed. Double quotes serve in every shell, Windows' too."""
    pair = f"{heading}={value}"
    return f"--where {pair}" if shlex.quote(pair) == pair else f'--where "{pair}"'


def _key(text: str) -> str:
    return name_key(read_name(text) or text)
