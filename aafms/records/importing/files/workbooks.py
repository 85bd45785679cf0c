"""Reading xlsx, xls and ods workbooks."""

import io
import re
import zipfile
import zlib
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from aafms.errors import InputError, warn
from aafms.records.importing.files.sheets import (
    SAVE_AS_TABLE,
    Sheet,
    cell_text,
    check_size,
    make_sheet,
)
from aafms.records.limits import MAX_UNPACKED_MEGABYTES

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EMPTY_FORMULAS = {
    "that show a formula's error": rb'<c r="(\w+)"[^>]* t="e"',
    "whose formulas no spreadsheet has yet worked out": (
        rb'<c r="(\w+)"(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
    ),
}


def workbook_sheets(content: bytes, path: Path) -> list[Sheet]:
    sheets = []
    try:
        if content.startswith(ZIP_MARK):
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
            check_size(last_row, last_column + 1, file)
            rows = sheet.to_python(skip_empty_area=False)
            sheets.append(make_sheet(file, [list(map(cell_text, row)) for row in rows], name=name))
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        cause = f"cannot be opened as a workbook ({error}). {SAVE_AS_TABLE}"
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
