"""Does the planner keep its stated risk, and what does it gain over today's practice?

    python benchmarks/policies.py [--seasons N] [--side-seasons N] [--only PART] [--plot FILE]

Prints the tables of docs/method/policies.md, and says which targets are met. Every policy
meets the same seasons, so differences are paired; the lesser comparisons take only the first
--side-seasons.
A miss is a district-season that ends below its lower goal although its run could have met it.
"""

import argparse
import sys
import tempfile
import warnings
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import aafms
from aafms.estimators.registry import find_rule
from aafms.pages.figures import style
from aafms.policies.fixed import Closed
from aafms.policies.risk import Risk
from aafms.policies.tracking import CLOSING_SPREADS_BEHIND, Tracking
from aafms.studies.synthetic import calibration_for, play_season
from aafms.world.catalogue import find_scenario
from aafms.world.synthetic import draw_season

SEED = 1  # the policies and TUNED were tuned on seed 7
SCENARIOS = ("baseline", "late-run", "collapse")
STATED_RISKS = (0.05, 0.1, 0.2, 0.4)
POWER_FACTORS = (0.5, 1, 1.25, 2)
WEAK_RIVER = ("Naknek-Kvichak", "Kvichak")
MISS_RATE = 0.05
AIMS = np.geomspace(0.004, 0.15, 31).round(4).tolist()
THIRDS = ("escapement_early", "escapement_middle", "escapement_late")


@dataclass(frozen=True)
class Manager:
    """A policy and its settings."""

    policy: str
    aim: float = 0.5
    risk: float | None = None
    has_index: bool = True
    closing_spreads_behind: float = CLOSING_SPREADS_BEHIND
    towers_alone: bool = False
    power_factor: float = 1


TUNED = Manager("risk", aim=0.03, risk=0.3)
TEN_PERCENT = Manager("risk", aim=0, risk=0.1)


class Figure(NamedTuple):
    value: float
    error: float

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} ± {self.error:{spec.lstrip('+')}}"


def ratio(above: pd.Series, below: pd.Series) -> Figure:
    """Of two sums over seasons, with its Monte Carlo error."""
    value = above.sum() / below.sum()
    return Figure(value, (above - value * below).sem() / below.mean())


@dataclass(frozen=True)
class Scores:
    """One manager's seasons, or their differences from another's."""

    by_season: pd.DataFrame
    in_reach: pd.Series
    means: pd.Series

    def __sub__(self, other: "Scores") -> "Scores":
        return Scores(self.by_season - other.by_season, self.in_reach, self.means - other.means)

    @property
    def catch(self) -> Figure:
        """In millions of fish."""
        return Figure(self.by_season["catch"].mean() / 1e6, self.by_season["catch"].sem() / 1e6)

    @property
    def missed(self) -> Figure:
        return ratio(self.by_season["misses"], self.in_reach)

    @property
    def above(self) -> Figure:
        return Figure(self.by_season["above_goal"].mean(), self.by_season["above_goal"].sem())


class Bench:
    """Scores managers, and notes the targets. A season saved in `keep` is not played again."""

    def __init__(self, seasons: int, side_seasons: int, jobs: int, keep: Path) -> None:
        self.seasons, self.side_seasons = seasons, min(side_seasons, seasons)
        self.jobs, self._keep = jobs, keep
        self.targets: dict[str, bool] = {}

    def scores(self, manager: Manager, scenario: str = "baseline", side: bool = False) -> Scores:
        changes = {"fishery": {"management": {"aim": manager.aim}}}
        changes["fleet"] = {"power_factor": manager.power_factor}
        if not manager.has_index:
            changes["boat"] = {"storm_share": 1.0}
        policy = manager.policy
        if policy == "tracking":
            policy = Tracking(manager.closing_spreads_behind, manager.towers_alone)
        name = "-".join(map(str, [scenario, *vars(manager).values()]))
        result = aafms.stress(
            scenario,
            rules="kalman" if policy == "risk" else "preseason",  # the others take no advice
            policies=policy,
            seasons=self.side_seasons if side else self.seasons,
            seed=SEED,
            risk=manager.risk,
            changes=changes,
            jobs=self.jobs,
            folder=self._keep / name,
        )
        if len(result.failures):
            sys.exit(f"{name} failed:\n{result.failures}")
        seasons, rows = result.seasons, result.rows.query("date == 'season'")
        in_reach = seasons["districts_in_reach"]
        misses = seasons["below_goal_in_reach"].fillna(0) * in_reach
        by_season = seasons[["catch", "above_goal"]].assign(misses=misses)
        return Scores(by_season, in_reach, rows.set_index("metric")["value"])

    def aiming_lowest(self, manager: Manager, side: bool = False) -> Manager:
        """Its lowest aim within the miss rate, found on the scored seasons: to its advantage."""

        def within(aim: float) -> bool:
            return self.scores(replace(manager, aim=aim), side=side).missed.value <= MISS_RATE

        return replace(manager, aim=AIMS[bisect_left(AIMS, True, hi=len(AIMS) - 1, key=within)])


def show(title: str, headings: list[str], rows: list[list[object]]) -> None:
    print(f"\n{title}\n")
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def stated_risk(bench: Bench) -> dict[str, list[Figure]]:
    """With the aim at the lower goal, so that nothing but the risk limit holds the fleet back."""
    in_full = [bench.scores(TEN_PERCENT, name) for name in SCENARIOS]
    by_risk = [
        [bench.scores(replace(TEN_PERCENT, risk=risk), name, side=True) for name in SCENARIOS]
        for risk in STATED_RISKS
    ]
    rows = [
        [
            f"{risk:.0%}",
            len(own[0].in_reach),
            *(f"{one.missed:.1%}" for one in own),
            f"{own[0].catch.value:.2f}",
        ]
        for risk, own in zip((TEN_PERCENT.risk, *STATED_RISKS), (in_full, *by_risk), strict=True)
    ]
    show("Misses, by stated risk", ["Stated", "Seasons", *SCENARIOS, "Catch on baseline"], rows)
    missed = {name: [own[nth].missed for own in by_risk] for nth, name in enumerate(SCENARIOS)}
    bench.targets["A stated 10% misses at most 12%"] = all(
        one.missed.value <= 0.12 for one in in_full
    )
    bench.targets["A lower risk never misses more"] = all(
        low.value <= high.value for own in missed.values() for low, high in pairwise(own)
    )
    return missed


def other_fleets(bench: Bench) -> None:
    """The manager is told the same power in each."""
    scores = {one: bench.scores(replace(TEN_PERCENT, power_factor=one)) for one in POWER_FACTORS}
    rows = [
        [factor, f"{one.missed:.1%}", f"{one.catch.value:.2f}"] for factor, one in scores.items()
    ]
    show("Misses at a stated 10%, by the fleet's true power", ["Factor", "Misses", "Catch"], rows)
    bench.targets["A stated 10% misses at most 12% with any fleet"] = all(
        one.missed.value <= 0.12 for one in scores.values()
    )


def _river_season(number: int, binding: list[str]) -> tuple[float, float, float]:
    """The district's catch, and the river's escapement as fished and as if never fished."""
    management = {"aim": 0, "binding_rivers": binding}
    scenario = find_scenario("baseline", {"fishery": {"management": management}})
    drawn = draw_season(scenario.settings, SEED, number)
    rules, figures = {"kalman": find_rule("kalman").for_season()}, []
    last, row = drawn.season.calendar.n_days - 1, drawn.season.districts.index(WEAK_RIVER[0])
    for policy in (Risk(TEN_PERCENT.risk), Closed()):
        _, log = play_season(drawn, calibration_for(scenario), rules, policy, [last])
        seen = log.evenings[last].seen
        figures += [np.nansum(seen.catch[row]), np.nansum(seen.river_escapement[WEAK_RIVER])]
    return figures[0], figures[1], figures[3]


def weak_river(bench: Bench) -> None:
    district, river = WEAK_RIVER
    goal = find_scenario("baseline").settings.fishery.districts[district].river_goals[river][0]
    rows, numbers = [], range(1, bench.side_seasons + 1)
    for binding in ([], [river]):
        seasons = Parallel(bench.jobs)(delayed(_river_season)(one, binding) for one in numbers)
        catch, fished, unfished = map(pd.Series, np.transpose(seasons))
        missed = ratio((fished < goal) & (unfished >= goal), unfished >= goal)
        rows.append([bool(binding), len(seasons), f"{missed:.1%}", f"{catch.mean() / 1e6:.2f}"])
    show(f"The {river}", ["Binding", "Seasons", "Its misses", f"{district} catch"], rows)
    bench.targets["A binding river misses at most the stated 10%"] = missed.value <= 0.1


def plot_risk(missed: dict[str, list[Figure]], file: Path) -> None:
    figure, axes = style.new_figure("Stated risk", "Realised misses", wide=True)
    top = 1.05 * max(STATED_RISKS)
    (as_stated,) = axes.plot([0, top], [0, top], color=style.MUTED, linewidth=1, linestyle=":")
    legend = {"As stated": as_stated}
    for position, (name, figures) in enumerate(missed.items()):
        values, errors = np.transpose(figures)
        look = style.series_style(position, markers=True)
        axes.errorbar(STATED_RISKS, values, 2 * errors, fmt="none", ecolor=look["color"])
        (legend[name],) = axes.plot(STATED_RISKS, values, **look)
    axes.set(xlim=(0, top), ylim=(0, top))
    style.percent_axis(axes.xaxis)
    style.percent_axis(axes.yaxis)
    style.add_legend(figure, legend)
    figure.savefig(file, dpi=110)


def equal_misses(bench: Bench) -> None:
    managers = {
        "risk": TUNED,
        "tracking": bench.aiming_lowest(Manager("tracking")),
        "tracking, towers alone": bench.aiming_lowest(Manager("tracking", towers_alone=True)),
        "schedule": Manager("schedule"),
        "foresight": Manager("foresight"),
    }
    print("\nAims:", ", ".join(f"{name} {one.aim}" for name, one in list(managers.items())[:3]))
    rivals = {name: managers[name] for name in ("risk", "tracking", "schedule")}
    scores = {
        scenario: {
            name: bench.scores(one, scenario)
            for name, one in (managers if scenario == "baseline" else rivals).items()
        }
        for scenario in SCENARIOS
    }
    headings = ["Policy", "Catch", "Less risk's", "Misses", "Less risk's", "Depth", "Above goal"]
    for scenario, own in scores.items():
        rows = [
            [
                name,
                f"{one.catch.value:.2f}",
                "" if name == "risk" else f"{(one - own['risk']).catch:+.2f}",
                f"{one.missed:.1%}",
                "" if name == "risk" else f"{(one - own['risk']).missed:+.1%}",
                f"{one.means.get('miss_depth', 0):.0%}",
                f"{one.above.value:.1%}",
            ]
            for name, one in own.items()
        ]
        swamped = own["risk"].means["fleet_swamped"]
        show(f"{scenario} (fleet swamped in {swamped:.1%})", headings, rows)

    baseline, late, collapse = scores.values()
    risk, targets = baseline["risk"], bench.targets
    print()
    targets["risk misses at most 5% on baseline"] = risk.missed.value <= MISS_RATE
    for name, least in (("tracking", 0.3), ("tracking, towers alone", 0.7)):
        gained, lost = (one - baseline[name] for one in (risk, baseline["foresight"]))
        share = ratio(gained.by_season["catch"], lost.by_season["catch"])
        print(f"Against {name}: recovers {share:.0%}, and overshoots by {gained.above:+.2%}")
        targets[f"It recovers {least:.0%} of the catch lost by {name}"] = share.value >= least
        targets[f"It overshoots at most a point more than {name}"] = gained.above.value <= 0.01
    for name in ("tracking", "schedule"):
        fewer = (collapse["risk"] - collapse[name]).missed.value < 0
        targets[f"It misses less than {name} in a collapse"] = fewer
    more = (late["risk"] - late["tracking"]).catch.value > 0
    targets["It catches more than tracking in a late run"] = more


def tracking_tuned(bench: Bench) -> None:
    rows = []
    for spreads in (0.3, CLOSING_SPREADS_BEHIND, 0.6):
        manager = Manager("tracking", closing_spreads_behind=spreads)
        manager = bench.aiming_lowest(manager, side=True)
        own = bench.scores(manager, side=True)
        rows.append([spreads, manager.aim, f"{own.missed.value:.1%}", f"{own.catch.value:.2f}"])
    show("Tuning tracking", ["Closes at spreads behind", "Aim", "Misses", "Catch"], rows)


def thirds(bench: Bench) -> None:
    managers = {
        "Defaults": Manager("risk", risk=0.05),
        "At 5% misses": TUNED,
        "Lower goal, risk 10%": TEN_PERCENT,
    }
    rows = []
    for name, manager in managers.items():
        own = bench.scores(manager, side=name == "Defaults")
        shares = own.means[list(THIRDS)]
        outcome = [f"{own.catch.value:.2f}", f"{own.missed.value:.1%}", f"{own.above.value:.1%}"]
        rows.append([name, len(own.in_reach), *(f"{share:.0%}" for share in shares), *outcome])
        if manager.aim:  # with none, caution must take the escapement early
            bench.targets[f"{name}: each third gives 20-45%"] = shares.between(0.2, 0.45).all()
    headings = ["risk", "Seasons", "Early", "Middle", "Late", "Catch", "Misses", "Above goal"]
    show("Escapement by third of the run", headings, rows)


def worth_of_the_index(bench: Bench) -> None:
    rows = []
    for name, manager, scenario, side in (
        ("At 5% misses", TUNED, "baseline", False),
        *(("Lower goal, risk 10%", TEN_PERCENT, scenario, True) for scenario in SCENARIOS),
    ):
        blind = bench.scores(replace(manager, has_index=False), scenario, side)
        gain = bench.scores(manager, scenario, side) - blind
        catch = f"{blind.catch.value:.2f}", f"{gain.catch:+.3f}"
        misses = f"{blind.missed.value:.1%}", f"{gain.missed:+.1%}"
        rows.append([name, scenario, len(blind.in_reach), *catch, *misses])
    headings = ["risk", "Scenario", "Seasons", "Catch without", "With", "Misses without", "With"]
    show("What the test fishery is worth", headings, rows)


PARTS = {
    "catch": equal_misses,
    "risk": stated_risk,
    "fleets": other_fleets,
    "river": weak_river,
    "thirds": thirds,
    "index": worth_of_the_index,
    "tracking": tracking_tuned,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seasons", type=int, default=100)
    parser.add_argument("--side-seasons", type=int, default=40)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--only", choices=PARTS, action="append", help="run this part alone")
    parser.add_argument("--keep", type=Path, help="save and resume here; empty it after an edit")
    parser.add_argument("--plot", type=Path, help="draw stated against realised risk")
    options = parser.parse_args()
    warnings.simplefilter("ignore", aafms.AafmsWarning)
    with tempfile.TemporaryDirectory() as scratch:
        keep = options.keep or Path(scratch)
        bench = Bench(options.seasons, options.side_seasons, options.jobs, keep)
        for part in options.only or PARTS:
            found = PARTS[part](bench)
            if part == "risk" and options.plot:
                plot_risk(found, options.plot)
    print()
    for target, met in bench.targets.items():
        print(f"{target:70}{'met' if met else 'MISSED'}")


if __name__ == "__main__":
    main()
