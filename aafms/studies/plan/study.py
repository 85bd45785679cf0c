"""Planning the next days' fishing periods."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.registry import DEFAULT_RULE, WantedRule
from aafms.policies.managed_district import ManagedDistrict, managed_districts
from aafms.policies.planner.effort import Periods
from aafms.policies.planner.evening import Course, Planner
from aafms.policies.planner.prospects import Prospects, draw_prospects
from aafms.policies.planner.reasons import (
    AS_RECOMMENDED,
    chance_text,
    fish_text,
    limit_text,
    why_different,
    why_recommended,
)
from aafms.policies.risk import DEFAULT_RISK, check_risk
from aafms.records.importing.table.finding import TableSource
from aafms.season.estimate import Estimate, Interval
from aafms.season.loop import Failure
from aafms.season.observations import Observations
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.plan import tables as plan_tables
from aafms.studies.plan.given_periods import read_periods
from aafms.studies.plan.requirements import (
    DEFAULT_POWER,
    NOT_CONSIDERED,
    capacity_notes,
    open_managed_record,
    power_notes,
    require_goals,
    seasons_with_hours,
)
from aafms.studies.recorded.season_start import CalibrationSource, RecordSource

DRAWS = 4000
RECOMMENDED, WHAT_IF = "recommended", "what-if"
_RIVER_COLUMNS = [
    *("district", "river", "goal_lower", "goal_upper", "escapement_counted"),
    *("expected_escapement", "p_below_goal", "p_above_goal", "escapement_p10", "escapement_p90"),
]


@dataclass(frozen=True)
class Plan:
    """All of a plan. Every table but `tradeoff` has a column `plan`: recommended or what-if."""

    fishery_name: str
    as_of: dt.date
    risk: float
    rule: str
    total: Interval
    assumptions: tuple[str, ...]
    periods: pd.DataFrame
    districts: pd.DataFrame
    rivers: pd.DataFrame
    fans: pd.DataFrame
    _planner: Planner = field(repr=False, compare=False)
    not_considered: str = NOT_CONSIDERED

    @cached_property
    def tradeoff(self) -> pd.DataFrame:
        """The catch and the chances at each steady effort. It is slow, so it waits to be read."""
        return pd.DataFrame(plan_tables.tradeoff_rows(self._planner))

    def without_repeats(self, table: pd.DataFrame) -> pd.DataFrame:
        """`table`, less the what-if of districts where it is just the recommendation."""
        same = self.districts["district"][self.districts["why"] == AS_RECOMMENDED]
        return table[(table["plan"] == RECOMMENDED) | ~table["district"].isin(same)]


def plan(
    record: RecordSource,
    as_of: str | dt.date | None = None,
    *,
    risk: float = DEFAULT_RISK,
    days: int = 3,
    what_if: TableSource | None = None,
    announced: TableSource | None = None,
    rule: WantedRule = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    preseason: float | None = None,
    by_river: bool = False,
) -> pd.DataFrame:
    """Recommend fishing periods for the days after `as_of`.

    Args:
        record: A record, or its folder.
        as_of: The last evening whose reports are used. It defaults to the last day with data.
        risk: The highest accepted chance that a district, or a binding river, ends below its lower
            goal.
        days: How many days to plan.
        what_if: Periods to set beside the recommended ones: a file or DataFrame with `district`,
            `date`, `hours` or `closes`, and optionally `opens`.
        announced: Periods that can no longer be changed, in the same layout.
        rule: A rule's name, `"file.py:name"`, or a function.
        calibration: A calibration, its file, or a shipped one's name. By default the priors are
            fitted to the record's earlier seasons.
        preseason: A forecast in fish, which replaces the record's.
        by_river: Whether to give each river's projection against its own goal instead.

    Returns:
        A row for each district and period, or closed day.

    Examples:
        >>> periods = aafms.plan("bay", "2006-07-01", days=1)
        >>> periods[["district", "opens", "hours"]].shape
        (5, 3)
    """
    full = plan_in_full(
        record, as_of, risk, days, what_if, announced, rule, calibration, preseason=preseason
    )
    return full.rivers if by_river else full.periods


def plan_in_full(
    record: RecordSource,
    as_of: str | dt.date | None = None,
    risk: float = DEFAULT_RISK,
    days: int = 3,
    what_if: TableSource | None = None,
    announced: TableSource | None = None,
    rule: WantedRule = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    preseason: float | None = None,
) -> Plan:
    """Make a plan, with all of its tables.

    Args:
        record: A record, or its folder.
        as_of: The last evening whose reports are used. It defaults to the last day with data.
        risk: The highest accepted chance that a district, or a binding river, ends below its lower
            goal.
        days: How many days to plan.
        what_if: Periods to set beside the recommended ones: a file or DataFrame with `district`,
            `date`, `hours` or `closes`, and optionally `opens`.
        announced: Periods that can no longer be changed, in the same layout.
        rule: A rule's name, `"file.py:name"`, or a function.
        calibration: A calibration, its file, or a shipped one's name. By default the priors are
            fitted to the record's earlier seasons.
        preseason: A forecast in fish, which replaces the record's.

    Returns:
        The periods, each district's and river's outcome, and catch against risk.

    Examples:
        >>> full = aafms.plan_in_full("bay", "2006-07-01", risk=0.1)
        >>> full.rivers["river"].tolist()[:3]
        ['Kvichak', 'Naknek', 'Alagnak']
    """
    _check_request(risk, days)
    outlook = prepare_plan(record, as_of, rule=rule, calibration=calibration, preseason=preseason)
    return outlook.plan(risk, days, what_if, announced)


@dataclass(frozen=True)
class Outlook:
    """One evening's draws of the rest of the season, from which any number of plans can be made."""

    seen: Observations
    rule: str
    total: Interval
    prospects: Prospects
    power_notes: Sequence[str]

    def plan(
        self,
        risk: float = DEFAULT_RISK,
        days: int = 3,
        what_if: TableSource | None = None,
        announced: TableSource | None = None,
    ) -> Plan:
        """Make a plan without running the rule again. The arguments are those of `plan`."""
        _check_request(risk, days)
        seen, districts = self.seen, self.prospects.districts
        fixed = {} if announced is None else read_periods(announced, districts, seen.today, True)
        given = {} if what_if is None else read_periods(what_if, districts, seen.today)
        planned = _days_planned(seen, days, [day for _, day in (*fixed, *given)])
        planner = Planner(self.prospects, risk, planned, fixed)
        rows = range(len(districts))
        courses = {RECOMMENDED: planner.recommended}
        reasons = {RECOMMENDED: [why_recommended(planner, row) for row in rows]}
        if given:
            _warn_of_breaches(given, fixed, districts, seen.today)
            courses[WHAT_IF] = planner.with_periods(given)
            reasons[WHAT_IF] = [why_different(planner, courses[WHAT_IF], row) for row in rows]

        def table(
            rows_of: Callable[[Course, list[str]], Iterable[plan_tables.Row]],
        ) -> pd.DataFrame:
            return _table({name: rows_of(one, reasons[name]) for name, one in courses.items()})

        rivers = table(lambda course, _: plan_tables.river_rows(course))
        rivers = rivers.reindex(columns=[*_RIVER_COLUMNS, "plan", "binding"])
        periods = table(lambda course, why: plan_tables.period_rows(course, planned, why))
        full = Plan(
            seen.season.fishery.name,
            seen.date,
            risk,
            self.rule,
            self.total,
            assumptions=(*self.power_notes, *capacity_notes(districts), *_assumptions(districts)),
            periods=_newest_last(periods.astype({"closes": "datetime64[s]"})),
            districts=_newest_last(
                table(lambda course, why: plan_tables.district_rows(course, planned, why))
            ),
            rivers=_newest_last(rivers.assign(short=rivers["p_below_goal"] > risk)),
            fans=table(lambda course, _: plan_tables.fan_rows(course, seen)),
            _planner=planner,
        )
        _warn_of_shortfalls(full)
        return full


def prepare_plan(
    record: RecordSource,
    as_of: str | dt.date | None = None,
    *,
    rule: WantedRule = DEFAULT_RULE,
    calibration: CalibrationSource | None = None,
    preseason: float | None = None,
) -> Outlook:
    """Run the rule up to `as_of`, and draw the rest of the season."""
    record = open_managed_record(record)
    return outlook_on(
        Forecaster(record, preseason=preseason, rules=rule, calibration=calibration), as_of
    )


def outlook_on(forecaster: Forecaster, as_of: str | dt.date | None) -> Outlook:
    """The same, from a forecaster that has one rule and a managed record."""
    record, run = forecaster.history.record, forecaster.to_date(as_of, every_day=False)
    seen, ((rule_name, answer),) = run.today.seen, run.today.estimates.items()
    require_goals(record, seen)
    _require_days_left(seen)
    estimate = _require_estimate(answer, rule_name, run.log.rule_failures.get(rule_name), seen)
    districts, past = managed_districts(seen.season), seasons_with_hours(record, seen.season)
    prospects = draw_prospects(districts, estimate, seen, DRAWS, with_rivers=True, past=past)
    notes = power_notes(districts, prospects.fleets)
    for note in notes:
        if DEFAULT_POWER in note:
            warn(note)
    return Outlook(seen, rule_name, estimate.total, prospects, notes)


def _check_request(risk: float, days: int) -> None:
    check_risk(risk)
    if days < 1:
        raise InputError(f"a plan covers at least 1 day, not {days}.")


def _table(rows_by_plan: Mapping[str, Iterable[plan_tables.Row]]) -> pd.DataFrame:
    table = pd.DataFrame(
        [row | {"plan": name} for name, rows in rows_by_plan.items() for row in rows]
    )
    return table.astype({"date": "datetime64[s]"}) if "date" in table else table


def _newest_last(table: pd.DataFrame) -> pd.DataFrame:
    """A program may count on the places of the columns that were there first."""
    return table[sorted(table, key=lambda name: name in plan_tables.ADDED_COLUMNS)]


def _require_days_left(seen: Observations) -> None:
    calendar = seen.season.calendar
    if seen.date >= calendar.last:
        raise InputError(
            f"nothing is left to plan after {seen.date}: the season runs from {calendar.first} to "
            f"{calendar.last}. Give an earlier date as --as-of, or set season in fishery.toml."
        )


def _require_estimate(
    estimate: Estimate | None, rule: str, failure: Failure | None, seen: Observations
) -> Estimate:
    if estimate is None:
        cause = f"failed ({failure.cause})" if failure else "has no estimate"
        raise InputError(f"rule '{rule}' {cause} on {seen.date}. Plan with another --rule.")
    if estimate.total.p10 is None:
        warn(f"Rule '{rule}' gives no interval for the run, so the plan understates its risk.")
    if seen.today > 0 and not seen.has_counts:
        warn("No catch or escapement has been reported, so the plan has to guess at both.")
    return estimate


def _days_planned(seen: Observations, days: int, days_given: Sequence[int]) -> range:
    calendar = seen.season.calendar
    last_day = max([seen.today + days, *days_given])
    if last_day >= calendar.n_days:
        warn(f"The plan stops at the season's last day, {calendar.last}.")
    return range(seen.today + 1, min(last_day + 1, calendar.n_days))


def _assumptions(districts: Sequence[ManagedDistrict]) -> list[str]:
    sentences = [
        "Chances assume a steady effort for the rest of the season. Planning again each day "
        "makes the real risk smaller."
    ]
    if any(one.days_ahead > 1 for one in districts):
        sentences.append("A day too near to give notice is closed, unless given with --announced.")
    return sentences


def _warn_of_breaches(
    given: Periods, announced: Periods, districts: Sequence[ManagedDistrict], today: int
) -> None:
    by_name = {district.name: district for district in districts}
    for (name, day), periods in given.items():
        if day <= today or periods == announced.get((name, day)):
            continue
        if breaches := dict.fromkeys(by_name[name].breaches(periods, today)):
            date = by_name[name].calendar.date(day)
            warn(f"The what-if for {name} on {date} breaks a constraint: {'; '.join(breaches)}.")


def _warn_of_shortfalls(full: Plan) -> None:
    for district in full.districts.to_dict("records"):
        if district["plan"] == RECOMMENDED and district["p_below_goal"] > full.risk:
            warn(f"{district['district']}: even a closure cannot meet {limit_text(full.risk)}.")
    for river in full.without_repeats(full.rivers).to_dict("records"):
        name = f"{river['river']} ({river['district']})"
        if pd.isna(river["expected_escapement"]):
            binds = " or bind the plan" if river["binding"] else ""
            warn(f"The river {name} has a goal but no counts, so it cannot be projected{binds}.")
        elif river["short"]:
            uncounted = pd.isna(river["escapement_counted"])
            warn(
                f"The {river['plan']} plan may leave the river {name} short: the chance of ending "
                f"below its goal of {fish_text(river['goal_lower'])} is "
                f"{chance_text(river['p_below_goal'])}."
                + (" It has reported no count this season." if uncounted else "")
            )
