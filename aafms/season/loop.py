"""The season loop: the one SimPy clock behind replay, forecast, stress tests and planning.

A source's processes post reports to the office. Each evening the rules read the office's logbook,
and then the manager orders openings. Neither can reach the source, so neither can look ahead.
"""

from collections.abc import Collection, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import simpy

from aafms.season.calibration import Calibration
from aafms.season.estimate import Estimate, as_estimate
from aafms.season.logbook import Logbook
from aafms.season.observations import Observations, Season
from aafms.season.openings import LONGEST_PERIOD_HOURS, Opening
from aafms.season.plugins import describe_fault
from aafms.season.protocols import Policy, Rule
from aafms.season.reports import Report

Process = Generator[simpy.Event, Any, None]

# SimPy breaks ties by scheduling order, so steps that depend on each other get their own hours.
BOAT_HOUR = 6
TOWER_HOUR = 18
POST_HOUR = 20
DECISION_HOUR = 21  # from which the notice of an opening is counted
MIDNIGHT = 24


def wait_until(env: simpy.Environment, day: int, hour: float) -> simpy.Event:
    """The event of that hour on that day, or of now if it has passed."""
    return env.timeout(max(0, 24 * day + hour - env.now))


def _end_of_day(env: simpy.Environment, day: int) -> Process:
    """Wait for midnight and for all else that is due then.

    A record gives each evening the figures of its whole calendar day, so a simulation must too.
    """
    yield wait_until(env, day, MIDNIGHT)
    while env.peek() == env.now:
        yield env.timeout(0)


class Office:
    """Where reports arrive and openings are announced."""

    def __init__(self, env: simpy.Environment, logbook: Logbook) -> None:
        self._env = env
        self._logbook = logbook
        self._openings: dict[int, list[Opening]] = {}
        self.announcement = env.event()
        """The next announcement, whose value is its openings."""

    def post(self, reports: Sequence[Report], arrives_day: int) -> None:
        """Send reports, which reach the logbook on the evening of `arrives_day`."""
        delivery = wait_until(self._env, arrives_day, POST_HOUR)
        delivery.callbacks.append(lambda _: self._logbook.file(reports))

    def announce(self, openings: Sequence[Opening]) -> None:
        self.announcement.succeed(openings)
        self.announcement = self._env.event()
        for opening in openings:
            self._openings.setdefault(opening.day, []).append(opening)

    def openings_on(self, day: int) -> Sequence[Opening]:
        return self._openings.get(day, ())


class Source(Protocol):
    """Where reports come from: a recorded season or the simulated world."""

    def processes(self, env: simpy.Environment, office: Office) -> Iterable[Process]: ...


class Failure(NamedTuple):
    """A rule or policy raised or gave nonsense on `day`. It is not asked again that season."""

    day: int
    cause: str


class Evening(NamedTuple):
    """One day's observations, and each rule's estimate (None: it has none, or has failed)."""

    seen: Observations
    estimates: dict[str, Estimate | None]


@dataclass
class SeasonLog:
    """What a season left behind. `evenings` holds the days that were asked for."""

    evenings: dict[int, Evening] = field(default_factory=dict)
    rule_failures: dict[str, Failure] = field(default_factory=dict)
    policy_failure: Failure | None = None


def run_season(
    source: Source,
    season: Season,
    calibration: Calibration,
    rules: Mapping[str, Rule],
    *,
    policy: Policy | None = None,
    days: Collection[int] | None = None,
    last_day: int | None = None,
) -> SeasonLog:
    """Run a season through `last_day` (default: its last), estimating on `days` (default: all).

    The policy acts each evening on the first rule's estimate.
    """
    env = simpy.Environment()
    logbook = Logbook(season)
    office = Office(env, logbook)
    log = SeasonLog()
    n_days = season.calendar.n_days
    last_day = n_days - 1 if last_day is None else last_day
    wanted = set(range(last_day + 1) if days is None else days)
    advisers = list(rules)[:1] if getattr(policy, "needs_estimate", True) else []

    def estimate(name: str, seen: Observations) -> Estimate | None:
        if name not in log.rule_failures:
            try:
                return as_estimate(rules[name](seen, calibration), seen.counted)
            except (Exception, SystemExit) as error:
                log.rule_failures[name] = Failure(seen.today, describe_fault(error))
        return None

    def manage(policy: Policy, evening: Evening) -> None:
        advice = evening.estimates[advisers[0]] if advisers else None
        try:
            office.announce(_checked(policy(advice, evening.seen, calibration), evening.seen))
        except (Exception, SystemExit) as error:
            log.policy_failure = Failure(evening.seen.today, describe_fault(error))

    def evenings() -> Process:
        for day in range(last_day + 1):
            manager = policy if day < n_days - 1 and log.policy_failure is None else None
            if day not in wanted and manager is None:
                continue
            yield from _end_of_day(env, day)
            seen = logbook.observations(day)
            asked = rules if day in wanted else advisers
            evening = Evening(seen, {name: estimate(name, seen) for name in asked})
            if day in wanted:
                log.evenings[day] = evening
            if manager is not None:
                manage(manager, evening)
        yield from _end_of_day(env, last_day)

    for process in source.processes(env, office):
        env.process(process)
    env.run(until=env.process(evenings()))
    return log


def _checked(openings: Iterable[Opening], seen: Observations) -> list[Opening]:
    ordered = list(openings)
    for opening in ordered:
        if not isinstance(opening, Opening):
            raise ValueError(f"it gave {opening!r:.40}, which is not an Opening")
        if opening.district not in seen.season.districts:
            raise ValueError(f"it opened the unknown district '{opening.district}'")
        if opening.day <= seen.today or not 0 <= opening.hours <= LONGEST_PERIOD_HOURS:
            raise ValueError(
                f"an opening lasts 0 to {LONGEST_PERIOD_HOURS} hours from a day to come, "
                f"unlike {opening}"
            )
    return ordered
