"""Watching calls into rules and policies: how long each has taken, and which files they open."""

import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import source_from_cache
from itertools import takewhile
from typing import Any, TypeVar

from aafms.season.plugins import is_installed, users_line

STALL_SECONDS = 30.0
_LOOKS_PER_STALL = 10

Stalls = Mapping[str, str]
"""A sentence about each thing that a run is waiting for, by that thing's name."""

_Result = TypeVar("_Result")
_calls: dict[int, tuple[str, Callable[[], str], float]] = {}  # by thread: who, where, since when
_opened: dict[int, dict[str, bool]] = {}  # by thread


def watched(
    who: str, where: Callable[[], str], call: Callable[..., _Result], *given: Any
) -> _Result:
    """Make a call under a name, such as "the rule 'mine'". `where` is asked only if it stalls."""
    thread = threading.get_ident()
    _calls[thread] = who, where, time.monotonic()
    try:
        return call(*given)
    finally:
        del _calls[thread]


def stalled_calls(seconds: float) -> Stalls:
    """The calls in this process that have lasted that long."""
    stalls = {}
    for thread, (who, where, since) in _calls.copy().items():
        if (waited := time.monotonic() - since) >= seconds:
            stack = traceback.walk_stack(sys._current_frames().get(thread))
            inside = list(takewhile(lambda one: one[0].f_code is not watched.__code__, stack))
            line = users_line(
                traceback.StackSummary.extract(iter(inside[::-1]), lookup_lines=False)
            )
            stalls[who] = (
                f"Still waiting for {who}, which has spent {waited:.0f} seconds {where()}{line}. "
                "If it is stuck, stop the run; work that was saved is kept."
            )
    return stalls


@contextmanager
def naming_stalls(look: Callable[[float], Stalls], notify: Callable[[str], None]) -> Iterator[None]:
    """`look` for stalls from another thread while the block runs, and `notify` of each once.

    Nothing is cut short, since a slow rule cannot be told from a stuck one, and scores must not
    depend on the speed of the machine.
    """
    ended, named = threading.Event(), set()

    def keep_looking() -> None:
        while not ended.wait(STALL_SECONDS / _LOOKS_PER_STALL):
            for name, sentence in look(STALL_SECONDS).items():
                if name not in named and not ended.is_set():
                    named.add(name)
                    notify(sentence)

    threading.Thread(target=keep_looking, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@contextmanager
def noting_files(wanted: bool) -> Iterator[dict[str, bool]]:
    """Gather the user's files that watched calls open, and whether each was written to."""
    thread, opened = threading.get_ident(), dict[str, bool]()
    if wanted:
        _listen_for_files()
    _opened[thread] = opened
    try:
        yield opened
    finally:
        del _opened[thread]


@cache
def _listen_for_files() -> None:
    sys.addaudithook(_note_file)  # which Python lets nobody remove


def _note_file(event: str, details: tuple[Any, ...]) -> None:
    if event != "open" or (thread := threading.get_ident()) not in _calls:
        return
    name, _, flags = details
    if thread not in _opened or isinstance(name, int):
        return
    path, is_written = os.fsdecode(name), bool(flags & (os.O_WRONLY | os.O_RDWR))
    if path.endswith(".pyc"):
        with suppress(ValueError):
            path = source_from_cache(path)
    if not is_installed(path) and not path.startswith(("/proc/", "/sys/", "/dev/")):
        _opened[thread][path] = is_written or _opened[thread].get(path, False)
