"""Reading CSV and other text, whatever separates its cells."""

import csv
import io
import re
from collections.abc import Iterator

from aafms.errors import InputError
from aafms.records.importing.files.sheets import (
    FIGURE_OR_DATE,
    SAVE_AS_TABLE,
    Sheet,
    make_sheet,
)
from aafms.records.limits import check_limit

_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200
_SWALLOWED_ROW = re.compile(r"\n[^\n]*(\d[,;\t]|[,;\t]\d)[^\n]*\n")


def text_sheet(text: str, file: str) -> Sheet:
    check_limit("rows", text.count("\n") - 1, file)
    check_limit("cells", max(map(text.count, _SEPARATORS)), file)
    head = text[:1_000_000].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    try:
        separator = max(_SEPARATORS, key=lambda separator: _fit(head, separator))
    except csv.Error:
        raise InputError(f"is not a table. {SAVE_AS_TABLE}", file=file) from None
    lines = [line.strip() for line in head if line.strip()]
    # Text pasted from a report has its columns lined up with spaces, and may have thousands commas.
    bare = [re.sub(r"(?<=\d),(?=\d{3}\b)", "", line) for line in lines]
    if sum(separator in line for line in bare) >= max(1, sum("  " in line for line in lines) / 2):
        return make_sheet(file, _split_rows(text, separator, file), separator)
    if any(re.search(r"[^\W\d] {2,}\w", line) for line in lines):
        return make_sheet(file, (re.split(" {2,}", line.strip()) for line in text.split("\n")), " ")
    return make_sheet(file, map(str.split, text.split("\n")), " ")


def _split_rows(text: str, separator: str, file: str) -> Iterator[list[str]]:
    reader = csv.reader(
        io.StringIO(text.replace("\0", "")), delimiter=separator, skipinitialspace=True
    )
    n_rows = n_lines = 0
    try:
        for row in reader:
            if reader.line_num > n_lines + 1 and any(map(_SWALLOWED_ROW.search, row)):
                raise _open_quote(file, n_rows + 1)
            n_rows, n_lines = n_rows + 1, reader.line_num
            yield row
    except csv.Error:
        raise _open_quote(file, n_rows + 1) from None


def _open_quote(file: str, row: int) -> InputError:
    cause = 'a cell runs on over the rows below. Close or remove its quotation mark (").'
    return InputError(cause, file=file, row=row)


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """The right separator frees the most figures: a decimal comma only splits them."""
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    split = [row for row in rows if len(row) > 1]
    figures = sum(bool(FIGURE_OR_DATE.fullmatch(cell)) for row in split for cell in row)
    return figures + len(split), len(split)
