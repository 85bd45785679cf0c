"""Every shipped rule in every shipped scenario: the table of docs/method/world.md.

python benchmarks/scenarios.py [--seasons N] [--jobs J]
"""

import argparse
import warnings

import aafms
from aafms.estimators.registry import RULES

PEAK, LATE = "07-05", "07-03"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seasons", type=int, default=100)
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    result = aafms.stress("all", rules=list(RULES), seasons=arguments.seasons, jobs=arguments.jobs)
    rows = result.rows[result.rows["rule"] == "kalman"].set_index(["date", "metric", "scenario"])
    ranking = result.ranking[result.ranking["rule"] == "kalman"].set_index("scenario")
    value, error = rows["value"].sort_index(), rows["mc_error"].sort_index()

    print("| Scenario | Error | Bias | Held | Held from 3 July | WIS | Best rival | WIS less its |")
    print("|---|--:|--:|--:|--:|--:|---|--:|")
    held = value.xs("cover80", level="metric").drop("season").loc[LATE:].groupby("scenario").mean()
    for name, own in ranking.iterrows():
        mape, bias, cover = (value["season", one, name] for one in ("mape", "bias", "cover80"))
        print(
            f"| `{name}` | {mape:.1f} | {bias:+.1f} | {cover:.0%} | {held[name]:.0%} | "
            f"{own['wis']:.1f} | `{own['rival']}` | {own['behind']:+.1f} ± {own['mc_error']:.1f} |"
        )
    print(f"\nkalman is best or tied in {ranking['best_or_tied'].sum()} of {len(ranking)}.")
    print(f"\nOn {PEAK} in baseline:")
    for metric in ("fish_per_index_gain", "fish_per_index_cover80", "lag_gain", "lag_cover80"):
        where = PEAK, metric, "baseline"
        print(f"  {metric:24}{value[where]:6.2f} ± {error[where]:.2f}")


if __name__ == "__main__":
    main()
