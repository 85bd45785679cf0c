"""Downloading a pinned public file, once."""

import hashlib
import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

import pooch

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError, warn
from aafms.records.limits import MAX_MEGABYTES

ShowProgress = Callable[[str, int, int], None]
"""Told a file's name, the bytes received and the bytes expected (0 if not known)."""

_TIMEOUT_SECONDS = 20
_CHUNK_BYTES = 2**16


@dataclass(frozen=True)
class PublicFile:
    url: str
    sha256: str

    @property
    def name(self) -> str:
        return unquote(PurePosixPath(urlsplit(self.url).path).name)


def download(file: PublicFile, show_progress: ShowProgress | None = None) -> Path:
    """The file in the cache, downloaded first unless a copy with the right checksum is there."""
    cache = Path(os.environ.get("AAFMS_CACHE") or pooch.os_cache("aafms"))
    progress = _Progress(file.name, show_progress) if show_progress else False
    downloader = pooch.HTTPDownloader(progress, _CHUNK_BYTES, timeout=_TIMEOUT_SECONDS)
    pooch.get_logger().setLevel(logging.WARNING)
    by_hand = "Or save the source files in a folder by other means, and give it with --from FOLDER."
    try:
        return Path(
            pooch.retrieve(file.url, f"sha256:{file.sha256}", file.name, cache, None, downloader)
        )
    except OSError as error:
        if error.strerror and error.errno:  # the disk's errors have numbers, the network's do not
            cause = (
                f"cannot hold the download ({error.strerror}). Set AAFMS_CACHE to another folder."
            )
            raise InputError(f"{cause} {by_hand}", file=cache) from error
        raise InputError(f"cannot download {file.url}: {_why(error)} {by_hand}") from error
    except ValueError as error:
        cause = f"the download of {file.url} has the wrong checksum, and was discarded."
        raise InputError(f"{cause} Try again. {by_hand}") from error


def saved_copy(file: PublicFile, folder: Path) -> Path:
    """A user's own copy. One that was cut off is refused, and any other difference is reported."""
    path = folder / file.name
    if not path.is_file():
        raise InputError(f"has no file '{file.name}'. Save it there from {file.url}", file=folder)
    content = read_bytes(path, MAX_MEGABYTES)
    if hashlib.sha256(content).hexdigest() == file.sha256:
        return path
    if path.suffix != ".xlsx":  # whose reader can tell for itself
        text = decode(content, path)
        *_, previous, last = ["", *text.rstrip().split("\n")]
        if not text.endswith("\n") or last.count(",") < previous.count(","):
            cause = f"is cut off in the middle of a row. Save it again from {file.url}"
            raise InputError(cause, file=path, row=text.rstrip().count("\n") + 1)
    warn(
        f"{path} is not the pinned file: its checksum differs. It is read as it stands, so the "
        "record may differ from the published one."
    )
    return path


def _why(error: OSError) -> str:
    if status := getattr(getattr(error, "response", None), "status_code", None):
        return f"the server answered {status}. Try again later."
    # requests wraps the first cause several times over, but its text survives.
    if "certificate" in str(error).lower():
        return (
            "the server's certificate could not be verified. If your network inspects secure "
            "traffic, set REQUESTS_CA_BUNDLE to the file that holds its certificate."
        )
    if "SSLError" in repr(error):
        return "a secure connection to it could not be made. Try again later."
    return "there is no network connection to it. Try again later."


class _Progress:
    """The progress bar that pooch expects, passing its news on."""

    def __init__(self, name: str, show: ShowProgress) -> None:
        self._name, self._show = name, show
        self._received = self.total = 0

    def update(self, n_bytes: int) -> None:
        self._received += n_bytes
        if self._received:
            self._show(self._name, self._received, self.total)

    def reset(self) -> None:
        self._received = 0

    def close(self) -> None:
        pass
