"""How long the commands take beside an earlier commit, and how a stress test scales.

    python benchmarks/speed.py [--commit f70d38f] [--turns N]

For docs/method/speed.md. Each figure is a whole command in a new process. The two versions take
turns and the middle time counts, since a shared machine's speed wanders. It needs two idle cores.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from real_data import real_data

ROOT = Path(__file__).parents[1]
BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Timed(NamedTuple):
    seconds: float
    peak_mb: float
    """Of the largest process, workers included."""
    output: bytes


def timed(source: Path, arguments: str) -> Timed:
    words = [word.format(bay=real_data("bristol-bay/record")) for word in arguments.split()]
    command, started = [sys.executable, "-m", "aafms", *words], time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=source
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed in {source}: aafms {arguments}")
    return Timed(time.perf_counter() - started, usage.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6, output)


def beside(earlier: Path, turns: int) -> None:
    print("| Command | Seconds | Over the earlier commit's | Peak MB |\n|---|--:|--:|--:|")
    for arguments in (
        "forecast {bay} --as-of 2018-07-01",
        "plan {bay} --as-of 2018-07-01",
        "stress baseline --rule kalman --seasons 100 --jobs 1",
        "stress baseline --policy risk --seasons 20 --jobs 1",
    ):
        pairs = [[timed(source, arguments) for source in (ROOT, earlier)] for _ in range(turns)]
        now, then = map(median_low, zip(*pairs, strict=True))
        figures = f"{now.seconds:.1f} | {now.seconds / then.seconds:.2f} | {now.peak_mb:.0f}"
        print(f"| `{arguments.format(bay='bristol-bay')}` | {figures} |", flush=True)


def scaling(seasons: int = 500) -> None:
    tenth, alone, shared = (
        timed(ROOT, f"stress baseline --seasons {number} --jobs {jobs} --format csv")
        for number, jobs in ((seasons // 10, 1), (seasons, 1), (seasons, 2))
    )
    print(f"\nTen times the seasons take {alone.seconds / tenth.seconds:.1f} times as long,")
    print(f"and {alone.peak_mb / tenth.peak_mb:.2f} times the memory.")
    same = "identical" if alone.output == shared.output else "DIFFERENT"
    print(f"Two jobs are {alone.seconds / shared.seconds:.1f} times as fast, with {same} output.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="f70d38f")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    archive = subprocess.check_output(["git", "archive", options.commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as earlier, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(earlier, filter="data")
        beside(Path(earlier), options.turns)
    scaling()


if __name__ == "__main__":
    main()
