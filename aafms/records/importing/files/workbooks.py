"""Reading xlsx, xls and ods workbooks, and finding what their reader passes over in silence."""

import io
import re
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

from aafms.errors import InputError, warn
from aafms.records.importing.cells.numbers import UNCALCULATED, is_figure
from aafms.records.importing.files.addresses import address, place_of
from aafms.records.importing.files.sheets import (
    SAVE_AS_TABLE,
    Sheet,
    cell_text,
    check_size,
    make_sheet,
)
from aafms.records.limits import MAX_UNPACKED_MEGABYTES

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_XLSX_ERROR = re.compile(rb'<c r="(\w+)"[^>]* t="e"')
_XLSX_FORMULA = re.compile(
    rb'<c r="(\w+)"(?![^>]* t="str")[^>]*>\s*<f(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(?:<v>([^<]*)</v>)?'
)
# The records BOOLERR, FORMULA and DATEMODE of Microsoft's specification [MS-XLS].
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(....)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(....)..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]\x00..\xff\xff",
    re.DOTALL,
)
_XLS_FROM_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
_ODS_FROM_1904 = re.compile(rb'null-date[^>]*"1904-')


@dataclass(frozen=True)
class _Unseen:
    is_from_1904: bool = False
    errors: list[str] = field(default_factory=list)
    """The addresses of the cells that show an error."""
    uncalculated: Mapping[str, Collection[str]] = field(default_factory=dict)
    """By sheet, the addresses of the formulas that have no result, or only a stand-in 0."""


def workbook_sheets(content: bytes, path: Path) -> list[Sheet]:
    import python_calamine as calamine  # most commands open no workbook

    sheets = []
    try:
        unseen = _inspect_zip(content, path) if content[:4] == ZIP_MARK else _inspect_xls(content)
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible
        names = [one.name for one in workbook.sheets_metadata if (one.typ, one.visible) == shown]
        for name in names:
            file = f"{path}, sheet '{name}'" if len(names) > 1 else str(path)
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(last_row, last_column + 1, file)
            rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            _mark(rows, unseen.uncalculated.get(name, ()), file)
            epoch = 1904 if unseen.is_from_1904 else 1900
            sheets.append(replace(make_sheet(file, rows, name=name), epoch=epoch))
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        RuntimeError,
    ) as error:
        cause = f"cannot be opened as a workbook ({error}). {SAVE_AS_TABLE}"
        raise InputError(cause, file=path) from error
    if cells := ", ".join(unseen.errors[:5]):
        warn(f"{path}: cells that show a formula's error are read as empty ({cells}).")
    return sheets


def _mark(rows: list[list[str]], uncalculated: Collection[str], file: str) -> None:
    """Such a formula matters only if it is read, so it is marked here and refused there.

    A few that are empty, in a column of typed figures, are merely unknown.
    """
    places = list(filter(None, map(place_of, uncalculated)))
    for row, column in places:
        check_size(row, column + 1, file)
        rows += [[] for _ in range(len(rows), row + 1)]
        rows[row] += [""] * (column + 1 - len(rows[row]))
    few = {
        column
        for column, n_formulas in Counter(column for _, column in places).items()
        if sum(is_figure("".join(row[column : column + 1])) for row in rows) > n_formulas
    }
    unknown = []
    for row, column in places:
        if column in few and not rows[row][column]:
            unknown.append(address(row, column))
        else:
            rows[row][column] = UNCALCULATED
    if cells := ", ".join(unknown[:5]):
        what = "cells whose formulas no spreadsheet has yet worked out"
        warn(f"{file}: {what} are read as empty ({cells}). Open the workbook and save it.")


def _inspect_xls(content: bytes) -> _Unseen:
    places = (struct.unpack("<HH", b"".join(found)) for found in _XLS_ERROR.findall(content))
    return _Unseen(_XLS_FROM_1904 in content, [address(row, column) for row, column in places])


def _inspect_zip(content: bytes, path: Path) -> _Unseen:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 10**6:
            cause = f"unpacks to more than the limit of {MAX_UNPACKED_MEGABYTES} MB. Save as CSV."
            raise InputError(cause, file=path)
        parts = set(archive.namelist())
        if "content.xml" in parts:
            return _Unseen(bool(_ODS_FROM_1904.search(archive.read("content.xml"))))
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
            return _Unseen()
        book = archive.read("xl/workbook.xml")
        errors, formulas = [], {}
        for name, part in _sheet_parts(book, archive.read("xl/_rels/workbook.xml.rels")).items():
            if part in parts:
                xml = archive.read(part)
                errors += [cell.decode() for cell in _XLSX_ERROR.findall(xml)]
                formulas[name] = _XLSX_FORMULA.findall(xml)
    # A program that writes formulas leaves each result out, or writes 0 and asks for them all
    # to be calculated on opening.
    results = {result for found in formulas.values() for _, result in found}
    is_pending = results <= {b"", b"0"} and re.search(rb'fullCalcOnLoad="(1|true)"', book)
    uncalculated = {
        name: [cell.decode() for cell, result in found if is_pending or not result]
        for name, found in formulas.items()
    }
    return _Unseen(bool(re.search(rb'date1904="(1|true)"', book)), errors, uncalculated)


def _sheet_parts(book: bytes, relations: bytes) -> dict[str, str]:
    """Each sheet's name, and the part of the archive that holds it."""
    targets = {one.get("Id"): one.get("Target", "") for one in ElementTree.fromstring(relations)}
    return {
        sheet.get("name", ""): str(PurePosixPath("/xl", targets.get(value, "")))[1:]
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }
