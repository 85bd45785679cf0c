"""Telling what kind of file this is, and handing it to its reader."""

import re
from pathlib import Path

import pandas as pd

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError
from aafms.records.importing.files.sheets import SAVE_AS_TABLE, Sheet, cell_text, make_sheet
from aafms.records.importing.files.text_files import text_sheet
from aafms.records.importing.files.workbooks import XLS_MARK, ZIP_MARK, workbook_sheets
from aafms.records.limits import MAX_MEGABYTES


def read_sheets(path: Path) -> list[Sheet]:
    """The one sheet of a text file, or a workbook's visible ones. The contents tell which it is."""
    content = read_bytes(path, MAX_MEGABYTES)
    if content.startswith((ZIP_MARK, XLS_MARK)):
        return workbook_sheets(content, path)
    if content.startswith(b"%PDF") or re.match(rb"(?i)\W*(<html|<!doctype|<\?xml|<table)", content):
        raise InputError(f"is a document or a web page, not a table. {SAVE_AS_TABLE}", file=path)
    return [text_sheet(decode(content, path), str(path))]


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """A DataFrame as the sheet it would be saved as. A named or dated index becomes a column."""
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(names=[name or "date" for name in frame.index.names])
    rows = [list(frame.columns), *frame.astype(object).where(frame.notna(), "").to_numpy().tolist()]
    return make_sheet("the DataFrame", [[cell_text(cell) for cell in row] for row in rows])
