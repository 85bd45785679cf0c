"""Running batches on this machine's cores, or on a dask cluster."""

import warnings
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any

import joblib

import aafms
from aafms.errors import InputError
from aafms.studies.stress.trial import Batch, Outcomes, Trial, run_batch

Finished = Generator[tuple[Batch, Outcomes], None, None]
"""Batches with their outcomes. Workers give them as they finish, in any order."""

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 60
_BATCHES_PER_THREAD = 3  # in hand at once: enough to keep a worker busy, and memory flat
_CRASHED = (
    "a worker process died, from lack of memory or because a rule or policy ended it. "
    "Try fewer jobs, or one rule at a time."
)


@contextmanager
def workers_starting(jobs: int, batches: int) -> Iterator[None]:
    """Have this machine's workers load aafms while the caller does something else."""
    parallel = _parallel(jobs, batches)
    starting = parallel(joblib.delayed(_loaded)() for _ in range(parallel.n_jobs))
    try:
        yield
    finally:
        list(starting)


def _loaded() -> None:
    """To be called at all, this module and the world behind it must have been imported."""


def on_this_machine(trials: Sequence[Trial], batches: Sequence[Batch], jobs: int) -> Finished:
    """Use up to `jobs` processes; -1 is one for each core."""
    tasks = (joblib.delayed(run_batch)(trials[batch.trial], batch) for batch in batches)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="joblib")  # of the tasks that Ctrl-C cancels
            yield from _parallel(jobs, len(batches))(tasks)
    except BrokenExecutor as error:
        raise InputError(_CRASHED) from error


def _parallel(jobs: int, batches: int) -> Any:
    return joblib.Parallel(
        n_jobs=min(joblib.effective_n_jobs(jobs), batches),
        backend=joblib.parallel.LokyBackend(inner_max_num_threads=1),
        return_as="generator_unordered",
        batch_size=1,
    )


def on_cluster(trials: Sequence[Trial], batches: Sequence[Batch], scheduler: str) -> Finished:
    """Use the workers of the dask scheduler at that address, which redoes a lost worker's part."""
    try:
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
    with client:
        _check_workers(client, scheduler)
        waiting = iter(batches)
        running = dask.as_completed(loop=client.loop)
        try:
            while True:
                room = _BATCHES_PER_THREAD * max(1, sum(client.nthreads().values()))
                for batch in islice(waiting, max(0, room - running.count())):
                    running.add(client.submit(run_batch, trials[batch.trial], batch, pure=False))
                if running.is_empty():
                    return
                for future in running.next_batch():
                    yield future.result()
        except dask.KilledWorker as error:
            raise InputError(_CRASHED) from error
        except (OSError, CancelledError) as error:
            raise InputError(
                f"the dask scheduler at '{scheduler}' stopped answering. Start it again; "
                "with -o, the same command then resumes."
            ) from error


def _check_workers(client: Any, scheduler: str) -> None:
    def installed_version() -> str:  # nested, so that it travels to workers that lack aafms
        from importlib import import_module, util

        return import_module("aafms").__version__ if util.find_spec("aafms") else "none"

    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
    except TimeoutError:
        raise InputError(
            f"the scheduler at '{scheduler}' has no workers. Start some: dask worker {scheduler}"
        ) from None
    for worker, version in client.run(installed_version, on_error="ignore").items():
        if version != aafms.__version__:
            raise InputError(
                f"the worker at {worker} has aafms version {version}, not {aafms.__version__}. "
                "Install the same version on the scheduler and every worker."
            )
