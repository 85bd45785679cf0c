"""Telling what kind of file this is, and handing it to its reader."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from pathlib import Path

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError
from aafms.records.importing.files.json_files import is_json, json_sheets
from aafms.records.importing.files.r_files import R_MARK, r_sheets
from aafms.records.importing.files.sheets import SAVE_AS_TABLE, Sheet
from aafms.records.importing.files.text_files import text_sheet
from aafms.records.importing.files.workbooks import XLS_MARK, ZIP_MARK, workbook_sheets
from aafms.records.limits import MAX_MEGABYTES

_R_SUFFIXES = (".rds", ".rda", ".rdata")
SUFFIXES = (
    ".csv",
    ".tsv",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".json",
    ".jsonl",
    ".gz",
    *_R_SUFFIXES,
)
_PACKINGS = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}  # R uses all three


def read_sheets(path: Path) -> list[Sheet]:
    """The one sheet of a text file, or the tables of any other. The contents tell which it is."""
    content = _unpacked(read_bytes(path, MAX_MEGABYTES), path)
    if content.startswith((ZIP_MARK, XLS_MARK)):
        return workbook_sheets(content, path)
    if R_MARK.match(content):
        return r_sheets(content, path)
    if path.suffix.lower() in _R_SUFFIXES:
        raise InputError("is not R data. Save the table again with saveRDS().", file=path)
    if content.startswith(b"%PDF") or re.match(rb"(?i)\W*(<html|<!doctype|<\?xml|<table)", content):
        raise InputError(f"is a document or a web page, not a table. {SAVE_AS_TABLE}", file=path)
    text = decode(content, path)
    return json_sheets(text, path) if is_json(text, path) else [text_sheet(text, str(path))]


def _unpacked(content: bytes, path: Path) -> bytes:
    packing = next((one for mark, one in _PACKINGS.items() if re.match(mark, content)), None)
    if packing is None:
        return content
    max_bytes = MAX_MEGABYTES * 10**6
    try:
        with packing.open(io.BytesIO(content)) as stream:
            content = bytes(stream.read(max_bytes + 1))
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = "cannot be unpacked: it is broken or cut off. Save or download it again."
        raise InputError(cause, file=path) from error
    if len(content) > max_bytes:
        raise InputError(f"unpacks to more than the limit of {MAX_MEGABYTES} MB.", file=path)
    return content
