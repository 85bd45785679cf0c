"""A text file or a workbook as grids of text, before anything is known of what the cells mean."""

import csv
import datetime as dt
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError, warn
from aafms.records.limits import MAX_MEGABYTES, MAX_UNPACKED_MEGABYTES, check_limit

Cells = NDArray[np.object_]
FIGURE_OR_DATE = re.compile(r"[-+]?\.?\d[\d.,/:\- ]*")

_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200
_INVISIBLE = dict.fromkeys(map(ord, "\x1a\u200b\ufeff"))
_SWALLOWED_ROW = re.compile(r"\n[^\n]*(\d[,;\t]|[,;\t]\d)[^\n]*\n")
_EMPTY_FORMULAS = {
    "that show a formula's error": rb'<c r="(\w+)"[^>]* t="e"',
    "whose formulas no spreadsheet has yet worked out": (
        rb'<c r="(\w+)"(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
    ),
}
_SAVE_AS_TABLE = "Save the table as CSV or xlsx."


@dataclass(frozen=True)
class Sheet:
    """Trimmed cells, with "" for an empty one. Row 0 is the first row of the file."""

    file: str
    cells: Cells
    widths: NDArray[np.int_]
    """How many cells each row had before it was padded."""
    separator: str = ""
    name: str = ""
    titles: tuple[str, ...] = ()
    """Those that are no longer among the cells."""


def read_sheets(path: Path) -> list[Sheet]:
    """The one sheet of a text file, or a workbook's visible ones. The contents tell which it is."""
    content = read_bytes(path, MAX_MEGABYTES)
    if content.startswith((_ZIP_MARK, _XLS_MARK)):
        return _workbook_sheets(content, path)
    if content.startswith(b"%PDF") or re.match(rb"(?i)\W*(<html|<!doctype|<\?xml|<table)", content):
        raise InputError(f"is a document or a web page, not a table. {_SAVE_AS_TABLE}", file=path)
    return [_text_sheet(decode(content, path), str(path))]


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """A DataFrame as the sheet it would be saved as. A named or dated index becomes a column."""
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(names=[name or "date" for name in frame.index.names])
    rows = [list(frame.columns), *frame.astype(object).where(frame.notna(), "").to_numpy().tolist()]
    return _sheet("the DataFrame", [[_cell_text(cell) for cell in row] for row in rows])


def _text_sheet(text: str, file: str) -> Sheet:
    check_limit("rows", text.count("\n") - 1, file)
    check_limit("cells", max(map(text.count, _SEPARATORS)), file)
    head = text[:1_000_000].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    try:
        separator = max(_SEPARATORS, key=lambda separator: _fit(head, separator))
    except csv.Error:
        raise InputError(f"is not a table. {_SAVE_AS_TABLE}", file=file) from None
    lines = [line.strip() for line in head if line.strip()]
    # Text pasted from a report has its columns lined up with spaces, and may have thousands commas.
    bare = [re.sub(r"(?<=\d),(?=\d{3}\b)", "", line) for line in lines]
    if sum(separator in line for line in bare) >= max(1, sum("  " in line for line in lines) / 2):
        return _sheet(file, _split_rows(text, separator, file), separator)
    if any(re.search(r"[^\W\d] {2,}\w", line) for line in lines):
        return _sheet(file, (re.split(" {2,}", line.strip()) for line in text.split("\n")), " ")
    return _sheet(file, map(str.split, text.split("\n")), " ")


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


def _workbook_sheets(content: bytes, path: Path) -> list[Sheet]:
    sheets = []
    try:
        if content.startswith(_ZIP_MARK):
            _inspect_archive(content, path)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [
            about.name
            for about in workbook.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        ]
        for name in names:
            file = f"{path}, sheet '{name}'" if len(names) > 1 else str(path)
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            _check_size(last_row, last_column + 1, file)
            rows = sheet.to_python(skip_empty_area=False)
            sheets.append(_sheet(file, [list(map(_cell_text, row)) for row in rows], name=name))
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        cause = f"cannot be opened as a workbook ({error}). {_SAVE_AS_TABLE}"
        raise InputError(cause, file=path) from error
    return sheets


def _inspect_archive(content: bytes, path: Path) -> None:
    """Look for what the workbook reader would pass over in silence, or choke on."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 10**6:
            cause = f"unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB. Save as CSV."
            raise InputError(cause, file=path)
        for name in archive.namelist():
            if name.startswith("xl/worksheets/sheet"):
                part = archive.read(name)
                for fault, pattern in _EMPTY_FORMULAS.items():
                    if cells := b", ".join(re.findall(pattern, part)[:5]).decode():
                        warn(f"{path}: cells {fault} are read as empty ({cells}).")


def _cell_text(cell: object) -> str:
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    if not isinstance(cell, float):
        return str(cell)
    text = f"{cell:.15g}"
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 is not 1,234


def _check_size(n_rows: int, n_columns: int, file: str) -> None:
    check_limit("rows", n_rows, file)
    check_limit("columns", n_columns, file)
    check_limit("cells", n_rows * n_columns, file)


def _sheet(file: str, rows: Iterable[list[str]], separator: str = "", name: str = "") -> Sheet:
    given: list[str] = []  # one flat list: a list a row would keep the garbage collector busy
    lengths = []
    for row in rows:
        given += row
        lengths.append(len(row))
    widths = np.array(lengths, dtype=int)
    width = int(widths.max(initial=0))
    _check_size(len(widths) - 1, width, file)
    codes, distinct = pd.factorize(np.array(given, dtype=object))
    cells = np.full((len(widths), width), "", dtype=object)
    trimmed = np.array([_trimmed(text) for text in distinct], dtype=object)
    cells[np.arange(width) < widths[:, None]] = trimmed[codes]
    return Sheet(file, cells, widths, separator, name)


def _trimmed(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())
