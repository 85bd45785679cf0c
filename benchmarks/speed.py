"""How fast are the filter and `aafms stress`, and how do they scale?

    python benchmarks/speed.py [--seasons N]

Each stress test is the whole command in a new process, start-up included. The targets are ratios
within this one run, which should have two idle cores to itself. Exits 1 if one is missed.
"""

import argparse
import os
import subprocess
import sys
import time
from statistics import median_low
from typing import NamedTuple

BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024
TURNS = 5  # and the middle one counts, since a shared machine's speed wanders by a fifth


class Timed(NamedTuple):
    seconds: float
    peak_mb: float
    """Of the largest process, workers included."""
    output: bytes


def timed_stress(seasons: int, jobs: int) -> Timed:
    command = [sys.executable, "-m", "aafms", "stress", "baseline", "--rule", "kalman"]
    command += ["--seasons", str(seasons), "--jobs", str(jobs), "--format", "csv"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    timed = Timed(time.perf_counter() - started, usage.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6, output)
    print(f"{seasons:6,} seasons, --jobs {jobs}: {timed.seconds:6.1f} s, {timed.peak_mb:4.0f} MB")
    return timed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seasons", type=int, default=1000)
    seasons = parser.parse_args().seasons
    runs = ((seasons // 10, 1), (seasons, 1), (seasons, 2))
    turns = [[timed_stress(*run) for run in runs] for _ in range(TURNS)]
    tenth, alone, shared = map(median_low, zip(*turns, strict=True))
    # Only now, because a child process is charged with the memory that its parent holds.
    from filter_speed import speedups_over_filterpy

    over_same_bank, over_small_filters = speedups_over_filterpy()
    least = {
        "The bank's speed over one filterpy filter per hypothesis": (over_same_bank, 50),
        "Two jobs' speed over one": (alone.seconds / shared.seconds, 1.7),
    }
    most = {
        "Time for ten times the seasons": (alone.seconds / tenth.seconds, 11),
        "Memory for ten times the seasons": (alone.peak_mb / tenth.peak_mb, 1.1),
        "Largest process (MB)": (max(alone.peak_mb, shared.peak_mb), 500),
    }
    checks = [(name, got, f">= {want}", got >= want) for name, (got, want) in least.items()]
    checks += [(name, got, f"<= {want}", got <= want) for name, (got, want) in most.items()]
    print()
    for name, got, target, met in checks:
        print(f"{name:58}{got:8.2f}  {target:7}{'met' if met else 'MISSED'}")
    print(f"{'Its speed over as many small filters':58}{over_small_filters:8.2f}")
    identical = alone.output == shared.output
    print("One job and two give", "identical output" if identical else "DIFFERENT OUTPUT")
    return 0 if identical and all(met for *_, met in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
