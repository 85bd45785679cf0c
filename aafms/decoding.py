"""Reading a user's file, whichever program saved it."""

import codecs
import re
from pathlib import Path

from aafms.errors import InputError, file_fault, warn

_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Western languages set accented letters among plain ones. Other scripts come in runs.
_OTHER_SCRIPT = re.compile(
    "[\udc80-\udcff][^\0-\x7f]{2}|[^\0-\x7f]{2}[\udc80-\udcff]|([\udc81-\udc9f][@-~]){3}"
)
_SAVE_AS_UTF8 = "is in an encoding that cannot be told for certain. Save it as UTF-8."


def read_bytes(path: Path, max_megabytes: int) -> bytes:
    """A file's contents, unless it is unreadable or too large."""
    try:
        check_size(path.stat().st_size, max_megabytes, path)
        with path.open("rb") as stream:
            # A pipe does not give its size.
            content = stream.read() if path.is_file() else stream.read(max_megabytes * 10**6 + 1)
    except OSError as error:
        raise file_fault(error, path, "read") from error
    check_size(len(content), max_megabytes, path)
    return content


def check_size(n_bytes: int, max_megabytes: int, file: Path | str) -> None:
    """Refuse a file that is too large."""
    if n_bytes > max_megabytes * 10**6:
        cause = f"is larger than the limit of {max_megabytes} MB. Is it the right file?"
        raise InputError(cause, file=file)


def decode(content: bytes, file: Path) -> str:
    """Text in the encoding that it marks, else UTF-8, else Windows-1252, with `\\n` line ends."""
    try:
        text = content.decode(_encoding(content), errors="surrogateescape")
        if not text.isascii() and (stray := _STRAY_BYTE.search(text)):
            text = _as_windows_1252(text, stray.start(), file)
    except UnicodeError:
        raise InputError(_SAVE_AS_UTF8, file=file) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content[1:8:2] == bytes(4):
        return "utf-16-le"
    return "utf-16-be" if content[0:8:2] == bytes(4) else "utf-8-sig"


def _as_windows_1252(text: str, first_stray: int, file: Path) -> str:
    if "\0" in text:
        raise InputError("is not a text file. Is it the right file?", file=file)
    if _OTHER_SCRIPT.search(text):
        raise InputError(_SAVE_AS_UTF8, file=file)
    text = _STRAY_BYTE.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"), text
    )
    sample = re.split(r"[\r\n]", text[:first_stray])[-1][-15:] + text[first_stray:][:15]
    warn(
        f"{file} is not UTF-8, and was read as Windows-1252. "
        f"If '{sample.splitlines()[0]}' looks wrong, save it as UTF-8."
    )
    return text
