"""Laying out a plan as tables."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from aafms.policies.planner.evening import Course, Planner
from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.season.observations import Observations
from aafms.season.openings import Opening, harvest_share
from aafms.season.period_times import clock_text

Row = dict[str, object]
_POWER_COLUMNS = ("fishing_power", "fishing_power_p10", "fishing_power_p90")
ADDED_COLUMNS = ("closes", "binding", *_POWER_COLUMNS)
FAN_PERCENTS = (10, 25, 50, 75, 90)


def period_rows(course: Course, days: range, reasons: Sequence[str]) -> Iterator[Row]:
    """A row for each period, and for each closed day."""
    for row, district in enumerate(course.prospects.districts):
        outcome = _outcome(course.final[row], district.goal)
        power = float(np.median(course.prospects.power_per_hour[row]))
        for ahead, day in enumerate(days):
            periods = course.periods[district.name, day] or [Opening(district.name, day, 0)]
            # The day's second period fishes what the first has left.
            taken = harvest_share(np.cumsum([0, *(one.hours for one in periods)]), power)
            shares = np.diff(taken) / taken[-1] if taken[-1] else np.ones(1)
            catches = shares * course.projection.catch[ahead, row].mean()
            for period, catch in zip(periods, catches, strict=True):
                yield {
                    "district": district.name,
                    "date": district.calendar.date(day),
                    "opens": clock_text(period.opens_hour) if period.hours else None,
                    "hours": float(period.hours),
                    "expected_catch": math.floor(catch),
                    **outcome,
                    "why": reasons[row],
                    "closes": _closing(course, period, district.calendar),
                }


def _closing(course: Course, period: Opening, calendar: Calendar) -> dt.datetime | None:
    """When the period ends. On a day without one, when any that runs into that day does."""
    same_district = (own for (name, _), own in course.periods.items() if name == period.district)
    running = [one.end for one in chain(*same_district) if one.start < period.start < one.end]
    if (end := period.end if period.hours else max(running, default=None)) is None:
        return None
    return dt.datetime.combine(calendar.first, dt.time()) + dt.timedelta(minutes=round(60 * end))


def district_rows(course: Course, days: range, reasons: Sequence[str]) -> Iterator[Row]:
    prospects = course.prospects
    for row, district in enumerate(prospects.districts):
        catch, later = course.projection.catch[:, row].mean(axis=1), course.hours[len(days) :, row]
        yield {
            "district": district.name,
            **_bounds(district.goal),
            "aim": district.aim_fish,
            "escapement_counted": round(prospects.counted[row]),
            "in_transit": round(np.median(prospects.in_transit[row])),
            "hours": float(sum(course.period_hours(row, days))),
            "expected_catch": round(catch[: len(days)].sum()),
            "season_catch": round(catch.sum()),
            "later_hours": round(later.mean(), 1) if len(later) else math.nan,
            **_outcome(course.final[row], district.goal),
            "why": reasons[row],
            **dict(zip(_POWER_COLUMNS, prospects.fleets[row].interval, strict=True)),
        }


def fan_rows(course: Course, seen: Observations) -> Iterator[Row]:
    """The running sum at the towers: counted through today, and projected from there."""
    prospects, today = course.prospects, seen.today
    counted = (seen.district_counted - np.nan_to_num(seen.catch)).cumsum(axis=1)
    for row, district in enumerate(prospects.districts):
        lag_days, calendar = district.settings.tower_lag_days, district.calendar
        ahead = np.arange(calendar.n_days - today)
        arrived = np.minimum(ahead / max(lag_days, 1), 1)[:, None] * prospects.in_transit[row]
        left = np.pad(
            course.projection.escapement[:, row].cumsum(axis=0), ((lag_days + 1, 0), (0, 0))
        )
        running = prospects.counted[row] + arrived + left[: len(ahead)]
        running[-1] = course.final[row]  # fish counted after the season join its last day
        fan = np.percentile(running, FAN_PERCENTS, axis=1).T.round()
        for day in range(calendar.n_days):
            points = fan[day - today] if day >= today else [math.nan] * len(FAN_PERCENTS)
            yield {
                "district": district.name,
                "date": calendar.date(day),
                "counted": counted[row, day] if day <= today else math.nan,
                **{f"p{percent}": fish for percent, fish in zip(FAN_PERCENTS, points, strict=True)},
            }


def tradeoff_rows(planner: Planner) -> list[Row]:
    """The outcome of each steady effort that a district could keep up."""
    districts = planner.prospects.districts
    efforts = [planner.distinct_efforts(row) for row in range(len(districts))]
    rows: list[list[Row]] = [[] for _ in districts]
    for effort in sorted(set().union(*efforts)):
        course = planner.steady(effort)
        for row, district in enumerate(districts):
            if effort in efforts[row]:
                catch = course.projection.catch[:, row].sum(axis=0).mean()
                fishing = {"district": district.name, "hours": effort, "season_catch": round(catch)}
                rows[row].append(fishing | _outcome(course.final[row], district.goal))
    return [one for district_rows in rows for one in district_rows]


def river_rows(course: Course) -> Iterator[Row]:
    """Each river that has a goal. One that nothing is known of has no figures."""
    for row, district in enumerate(course.prospects.districts):
        for name, goal in district.settings.river_goals.items():
            figures: Row = {"district": district.name, "river": name, **_bounds(goal)}
            if river := course.prospects.rivers.get((district.name, name)):
                final = river.final(course.projection.escapement[:, row])
                figures |= {"escapement_counted": river.counted, **_outcome(final, goal)}
            yield figures | {"binding": name in district.binding_goals}


def _bounds(goal: tuple[float, ...]) -> Mapping[str, float]:
    return {"goal_lower": goal[0], "goal_upper": goal[1] if len(goal) == 2 else math.nan}


def _outcome(final: Floats, goal: tuple[float, ...]) -> Row:
    median, p10, p90 = np.percentile(final, [50, 10, 90])
    return {
        "expected_escapement": round(median),
        "p_below_goal": np.mean(final < goal[0]),
        "p_above_goal": np.mean(final > goal[1]) if len(goal) == 2 else math.nan,
        "escapement_p10": round(p10),
        "escapement_p90": round(p90),
    }
