"""Every shipped rule in every shipped scenario: the table of docs/how-to/stress.md.

    python benchmarks/scenarios.py [--seasons N] [--jobs J]

Exits 1 unless `kalman` is best or tied in 80% of the scenarios, covers 60% in each, and on
`baseline` knows catchability and lag better than their priors do by the peak of the run.
"""

import argparse
import sys
import warnings

import aafms
from aafms.estimators.registry import RULES

PEAK = "07-05"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seasons", type=int, default=400)
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    result = aafms.stress("all", rules=list(RULES), seasons=arguments.seasons, jobs=arguments.jobs)
    rows = result.rows[result.rows["rule"] == "kalman"].set_index(["date", "metric", "scenario"])
    ranking = result.ranking[result.ranking["rule"] == "kalman"].set_index("scenario")
    value, error = rows["value"].sort_index(), rows["mc_error"].sort_index()

    print("| Scenario | Error | Bias | Coverage | WIS | Best rival | WIS less the rival's |")
    print("|---|--:|--:|--:|--:|---|--:|")
    for name, own in ranking.iterrows():
        mape, bias, cover = (value["season", one, name] for one in ("mape", "bias", "cover80"))
        print(
            f"| `{name}` | {mape:.1f} | {bias:+.1f} | {cover:.0%} | {own['wis']:.1f} | "
            f"`{own['rival']}` | {own['behind']:+.1f} ± {own['mc_error']:.1f} |"
        )
    gains = ("fish_per_index_gain", "lag_gain")
    for gain in gains:
        print(f"\n{gain} on {PEAK}:")
        for name in ranking.index:
            print(f"  {name:24}{value[PEAK, gain, name]:7.2f} ± {error[PEAK, gain, name]:.2f}")
    targets = {
        "best or tied in 80% of scenarios": ranking["best_or_tied"].mean() >= 0.8,
        "covers 60% in every scenario": value["season", "cover80"].min() >= 0.6,
        "beats its priors on baseline": all(value[PEAK, gain, "baseline"] > 0 for gain in gains),
    }
    print()
    for name, met in targets.items():
        print(f"{name:36}{'met' if met else 'MISSED'}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
