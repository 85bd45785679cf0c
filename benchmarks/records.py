"""How time and memory grow from a record to one ten times its size.

    python benchmarks/records.py

The larger record repeats the seasons under later years, with each figure changed a little so that
no cell is merely recognised again. Times are the best of three, in seconds of CPU.
"""

import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd
from real_data import real_data

from aafms.errors import AafmsWarning
from aafms.records.folder import read_record, write_record
from aafms.records.importing.cells.date_spellings import parts_of_date
from aafms.records.layout import figures_of
from aafms.records.record import Record
from aafms.records.season_reports import past_seasons
from aafms.studies.records import check, import_file

COPIES = 10


def enlarged(record: Record) -> Record:
    span_years = 4 * ((record.years[-1] - record.years[0]) // 4 + 1)

    def later(table: pd.DataFrame, copy: int) -> pd.DataFrame:
        table = table.copy()
        for column in {"date", "reported"} & set(table):
            table[column] += pd.DateOffset(years=copy * span_years)
        if "year" in table:
            table["year"] += copy * span_years
        figures = figures_of(table)
        table[figures] += copy * (table[figures] > 0)
        return table

    def repeated(table: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([later(table, copy) for copy in range(COPIES)], ignore_index=True)

    return replace(
        record,
        index=repeated(record.index),
        counts=repeated(record.counts),
        seasons=repeated(record.seasons),
    )


def tasks(folder: Path) -> dict[str, Callable[[], object]]:
    record = read_record(folder)
    return {
        "read": lambda: read_record(folder),
        "check": lambda: check(folder),
        "import again": lambda: import_file(folder / "counts.csv", "counts", folder),
        "write": lambda: write_record(record, folder, force=True),
        "past seasons": lambda: past_seasons(record, record.fishery, record.years[-1] + 1),
    }


def cpu_seconds(task: Callable[[], object]) -> float:
    parts_of_date.cache_clear()  # as in a new process
    start = time.process_time()
    task()
    return time.process_time() - start


def peak_megabytes(task: Callable[[], object]) -> float:
    parts_of_date.cache_clear()
    tracemalloc.start()
    task()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak_bytes / 1e6


def main(path: str) -> None:
    warnings.simplefilter("ignore", AafmsWarning)
    record = read_record(path)
    with tempfile.TemporaryDirectory() as scratch:
        write_record(record, Path(scratch, "small"))
        write_record(enlarged(record), Path(scratch, "large"))
        small, large = tasks(Path(scratch, "small")), tasks(Path(scratch, "large"))
        print(f"| Task | Seconds | Growth | Peak MB | Growth |\n|{'---|' * 5}")
        for name in small:
            pair = small[name], large[name]
            rounds = [[cpu_seconds(task) for task in pair] for _ in range(3)]
            seconds = [min(times) for times in zip(*rounds, strict=True)]
            megabytes = [peak_megabytes(task) for task in pair]
            print(
                f"| {name} | {seconds[0]:.2f} | {seconds[1] / seconds[0]:.1f} "
                f"| {megabytes[0]:.0f} | {megabytes[1] / megabytes[0]:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(real_data("bristol-bay/record"))
