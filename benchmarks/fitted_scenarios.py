"""Is a scenario fitted to a river as hard to forecast as the river? For docs/method/world.md.

    python benchmarks/fitted_scenarios.py [FOLDER] [--seasons N] [--jobs J]

FOLDER holds records, and defaults to `rivers` under AAFMS_DATA. The real error is that of
`regression` over each river's last 15 seasons that have six before them. The fit never sees it.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import joblib
import numpy as np
from real_data import real_data
from real_seasons import records_in, scored_years

import aafms

RULE = "regression"
WITHIN = 1.4


def errors(folder: Path, seasons: int) -> tuple[float, float]:
    """The rule's error on the real river, and on its scenario."""
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    record = aafms.read_record(folder)
    years = scored_years(record)
    scores = aafms.score_replay(aafms.replay(years, record=record, rules=[RULE]))
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "like.toml")
        aafms.scenario_like(record, output=file)
        simulated = aafms.stress(file, rules=RULE, seasons=seasons).seasons["mape"].mean()
    return scores.query("date == 'season'")["mape"].item(), simulated


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seasons", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    rivers = records_in(arguments.folder or real_data("rivers"))
    results = joblib.Parallel(arguments.jobs, return_as="generator")(
        joblib.delayed(errors)(river, arguments.seasons) for river in rivers
    )
    print("| River | Real error | Simulated | Ratio |\n|---|--:|--:|--:|")
    ratios = []
    for river, (real, simulated) in zip(rivers, results, strict=True):
        ratios.append(simulated / real)
        print(f"| {river.name} | {real:.1f} | {simulated:.1f} | {ratios[-1]:.2f} |", flush=True)
    near = (np.abs(np.log(ratios)) <= np.log(WITHIN)).sum()
    print(f"\n{near} of {len(rivers)} are within a factor of {WITHIN}.")
    print(f"The ratios' geometric mean is {np.exp(np.log(ratios).mean()):.2f}.")


if __name__ == "__main__":
    main()
