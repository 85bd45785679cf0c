"""Showing how far a long job has come, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from aafms.cli.output import tell

_LINES_IN_A_LOG = 5


@contextmanager
def progress_shown() -> Iterator[Callable[[str, int, int], None]]:
    """Takes what is counted, how many are done, and of how many: a bar, or a few lines in a log."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TaskID

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bars = Progress(*columns, console=Console(stderr=True), transient=True)
    tasks: dict[str, TaskID] = {}
    told: set[tuple[str, int]] = set()

    def draw(things: str, done: int, total: int) -> None:
        if things not in tasks:
            tasks[things] = bars.add_task(things)
        bars.update(tasks[things], completed=done, total=total or None)

    def log(things: str, done: int, total: int) -> None:
        if total and (step := (things, _LINES_IN_A_LOG * done // total)) not in told:
            told.add(step)
            tell(f"{done:,} of {total:,} {things} done")

    if sys.stderr.isatty():
        with bars:
            yield draw
    else:
        yield log
