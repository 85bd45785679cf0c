"""Long work in a process of its own, so that it can be cancelled and holds up no other tab."""

import multiprocessing
import signal
import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from multiprocessing.connection import Connection
from typing import Any, Self

from aafms.errors import InputError, collected_warnings

Work = partial[Any]
"""A study with its keywords. It also takes `progress`, to tell of steps done and their total."""

_STOP_SECONDS = 5
_RESULTS_KEPT = 8


@dataclass(frozen=True)
class Running:
    """How many steps are done. The total is 0 until it is known."""

    done: int = 0
    total: int = 0


@dataclass(frozen=True, eq=False)
class Finished:
    """What the work returned, and the warnings that it gave."""

    value: Any
    warnings: list[str]


@dataclass(frozen=True)
class Failed:
    """The message that the command would have printed."""

    message: str


@dataclass(frozen=True)
class Cancelled:
    """The user stopped the work."""


State = Running | Finished | Failed | Cancelled


class Job:
    """One piece of work, which starts at once. `state` follows it."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self.state: State = Running()
        context = multiprocessing.get_context("spawn")  # a fork would share the server's sockets
        news, childs_news = context.Pipe(duplex=False)
        childs_lifeline, self._lifeline = context.Pipe(duplex=False)
        self._process = context.Process(target=_run, args=(work, childs_news, childs_lifeline))
        self._process.start()
        childs_news.close()
        childs_lifeline.close()
        self._changing = threading.Lock()
        self._follower = threading.Thread(target=self._follow, args=[news], daemon=True)
        self._follower.start()

    def cancel(self) -> None:
        """Interrupt the work, as Ctrl-C would."""
        self._move_to(Cancelled())
        self._lifeline.close()

    def close(self) -> None:
        """Cancel the work, and wait until its process has gone."""
        self.cancel()
        self._follower.join(_STOP_SECONDS)
        self._process.kill()

    def _follow(self, news: Connection) -> None:
        with news, suppress(EOFError, OSError):
            while True:
                self._move_to(news.recv())
        self._process.join()
        self._move_to(Failed("The work stopped unexpectedly. The app's terminal may say why."))

    def _move_to(self, state: State) -> None:
        with self._changing:
            if isinstance(self.state, Running):
                self.state = state


class Jobs:
    """The latest jobs of all tabs, by number. They outlive a reload, but not the app."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._numbers = map(str, count(1))

    def start(self, work: Work) -> str:
        """Start a job, and return its number."""
        ended = [key for key, job in self._jobs.items() if not isinstance(job.state, Running)]
        for number in ended[:-_RESULTS_KEPT]:
            self._jobs.pop(number).close()
        number = next(self._numbers)
        self._jobs[number] = Job(work)
        return number

    def get(self, number: str) -> Job | None:
        """The job with that number, if it is still held."""
        return self._jobs.get(number)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        for job in self._jobs.values():
            job.close()


def _run(work: Work, news: Connection, lifeline: Connection) -> None:
    """The child's side. It sends each new state."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # even if the server ignores it
    with suppress(KeyboardInterrupt, BrokenPipeError):
        threading.Thread(target=_interrupt_when_cut, args=[lifeline], daemon=True).start()
        try:
            with collected_warnings() as warnings:
                value = work(progress=lambda done, total: news.send(Running(done, total)))
            outcome: State = Finished(value, warnings)
        except InputError as error:
            outcome = Failed(str(error))
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        news.send(outcome)


def _interrupt_when_cut(lifeline: Connection) -> None:
    """The lifeline closes on a cancel, and also if the server is killed."""
    with suppress(EOFError, OSError):
        lifeline.recv()
    signal.raise_signal(signal.SIGINT)
