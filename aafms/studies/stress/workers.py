"""Running batches in this process, on this machine's cores, or on a dask cluster."""

import multiprocessing.resource_tracker
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import joblib
from joblib.externals import loky

import aafms
from aafms.errors import InputError
from aafms.studies.stress import watch
from aafms.studies.stress.interrupts import interrupts_deferred
from aafms.studies.stress.trial import Batch, Outcomes, Trial, run_batch
from aafms.studies.stress.watch import Stalls, naming_stalls, stalled_calls

Finished = Generator[tuple[Batch, Outcomes], None, None]
"""Batches with their outcomes. Workers give them as they finish, in any order."""

Workers = Callable[[Sequence[Trial], Sequence[Batch]], Finished]

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 40
_CANCEL_SECONDS = 0.2  # between looks at whether the run has been cancelled
_BATCHES_PER_THREAD = 3  # in hand at once: enough to keep a worker busy, and memory flat
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_CRASHED = (
    "a worker process died, from lack of memory or because a rule or policy ended it. "
    "Try fewer jobs, or one rule at a time."
)


@dataclass(frozen=True)
class Caller:
    """Whoever waits for the run: they hear of its stalls, and may cancel it."""

    notify: Callable[[str], None]
    cancel: threading.Event

    def stop_if_cancelled(self) -> None:
        if self.cancel.is_set():
            raise CancelledError("the stress test was cancelled")


@contextmanager
def on_this_machine(jobs: int, batches: int, caller: Caller) -> Iterator[Workers]:
    """Use up to `jobs` processes; -1 is one for each core. They start while the caller goes on."""
    processes = min(joblib.effective_n_jobs(jobs), batches)
    if processes == 1:
        yield lambda trials, batches: (
            run_batch(trials[batch.trial], batch, caller.stop_if_cancelled) for batch in batches
        )
        return
    stalls = loky.backend.get_context().SimpleQueue()

    def heard(_: float) -> Stalls:
        return {} if stalls.empty() else stalls.get()

    if sys.platform != "win32":
        multiprocessing.resource_tracker.ensure_running()  # starting it later would unmask Ctrl-C
    settings = stalls, watch.STALL_SECONDS, os.getpid()
    pool = loky.ProcessPoolExecutor(
        processes, initializer=_start_worker, initargs=settings, env=_ONE_THREAD
    )
    is_finished = False
    try:
        with interrupts_deferred():
            pool.submit(int)  # the first task starts every process
        with naming_stalls(heard, caller.notify):
            yield partial(_share_out, pool.submit, lambda: processes, caller)
        is_finished = True
    except BrokenExecutor as error:
        raise InputError(_CRASHED) from error
    finally:
        with interrupts_deferred():
            pool.shutdown(kill_workers=not is_finished)


def _start_worker(stalls: Any, stall_seconds: float, parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, tells it of stalls, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def keep_watch() -> None:
        told: set[str] = set()
        while os.getppid() == parent or sys.platform == "win32":
            time.sleep(min(1, stall_seconds))
            if (found := stalled_calls(stall_seconds)).keys() - told:
                stalls.put(found)
                told |= found.keys()
        os._exit(1)

    threading.Thread(target=keep_watch, daemon=True).start()


def _share_out(
    submit: Callable[..., Future[tuple[Batch, Outcomes]]],
    threads: Callable[[], int],
    caller: Caller,
    trials: Sequence[Trial],
    batches: Sequence[Batch],
) -> Finished:
    waiting = iter(batches)
    running: set[Future[tuple[Batch, Outcomes]]] = set()
    while True:
        room = _BATCHES_PER_THREAD * max(1, threads()) - len(running)
        with interrupts_deferred():
            for batch in islice(waiting, max(0, room)):
                running.add(submit(run_batch, trials[batch.trial], batch))
        if not running:
            return
        done, running = wait(running, _CANCEL_SECONDS, FIRST_COMPLETED)
        yield from (future.result() for future in done)
        caller.stop_if_cancelled()


@contextmanager
def on_cluster(scheduler: str, caller: Caller) -> Iterator[Workers]:
    """Use the workers of the dask scheduler at that address, which redoes a lost worker's part."""
    try:
        with interrupts_deferred():
            import distributed
    except ImportError:
        raise InputError("--scheduler needs dask: pip install 'aafms[cluster]'.") from None
    dask: Any = distributed  # its functions carry few annotations
    try:
        client = dask.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no dask scheduler answers at '{scheduler}' ({error}). "
            "Give the address that 'dask scheduler' prints, as tcp://HOST:PORT."
        ) from error

    def threads() -> int:
        return sum(client.nthreads().values())

    def stalls(seconds: float) -> Stalls:
        with suppress(Exception):  # the run itself reports a lost scheduler
            if not threads():
                return {scheduler: f"Waiting, since {_no_workers(scheduler)}"}
            found = client.run(stalled_calls, seconds, on_error="ignore").values()
            return {who: sentence for one in found for who, sentence in one.items()}
        return {}

    closed = getattr(dask.client, "ClosedClientError", OSError)  # which older versions lack
    try:
        with client:
            _check_workers(client, scheduler, caller)
            with naming_stalls(stalls, caller.notify):
                yield partial(_share_out, client.get_executor(pure=False).submit, threads, caller)
    except dask.KilledWorker as error:
        raise InputError(_CRASHED) from error
    except (OSError, CancelledError, closed) as error:
        caller.stop_if_cancelled()
        raise InputError(
            f"the dask scheduler at '{scheduler}' stopped answering. Start it again; "
            "with -o, the same command then resumes."
        ) from error


def _no_workers(scheduler: str) -> str:
    return f"the scheduler at '{scheduler}' has no workers. Start some: dask worker {scheduler}"


def _check_workers(client: Any, scheduler: str, caller: Caller) -> None:
    def installed_version() -> str:  # nested, so that it travels to workers that lack aafms
        from importlib import import_module, util

        return import_module("aafms").__version__ if util.find_spec("aafms") else "none"

    if not client.nthreads():
        caller.notify(f"Waiting up to {WORKER_WAIT_SECONDS} seconds: {_no_workers(scheduler)}")
    deadline = time.monotonic() + WORKER_WAIT_SECONDS
    while not client.nthreads():
        if time.monotonic() > deadline:
            raise InputError(_no_workers(scheduler))
        caller.cancel.wait(_CANCEL_SECONDS)
        caller.stop_if_cancelled()
    for worker, version in client.run(installed_version, on_error="ignore").items():
        if version != aafms.__version__:
            raise InputError(
                f"the worker at {worker} has aafms version {version}, not {aafms.__version__}. "
                "Install the same version on the scheduler and every worker."
            )
