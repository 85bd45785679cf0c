"""One plain sentence on why a district's plan is what it is."""

from statistics import median_high

import numpy as np

from aafms.policies.planner.evening import Course, Planner
from aafms.policies.slots import steady_periods

_WEEK_DAYS = 7
AS_RECOMMENDED = "The same hours as recommended."


def fish_text(fish: float) -> str:
    """To three figures, such as `1.25 million` or `312,000`."""
    rounded = float(f"{fish:.3g}")
    return f"{rounded / 1e6:,g} million" if rounded >= 1e6 else f"{rounded:,.0f}"


def chance_text(chance: float) -> str:
    """Draws cannot show that anything is certain, so this never says 0% or 100%."""
    return "under 1%" if chance < 0.005 else "over 99%" if chance >= 0.995 else f"{chance:.0%}"


def limit_text(risk: float) -> str:
    return f"the {100 * risk:.3g}% limit"


def why_recommended(planner: Planner, row: int) -> str:
    """What stops the district from fishing more."""
    district, course = planner.prospects.districts[row], planner.recommended
    lower, aim = fish_text(district.goal[0]), fish_text(district.aim_fish)
    harder = [effort for effort in planner.distinct_efforts(row) if effort > planner.efforts[row]]
    action = _action(planner, row)
    if course.p_below_goal(row) > planner.risk:
        return (
            f"{action}: even with no more fishing, the chance of ending below the lower goal of "
            f"{lower} is {chance_text(course.p_below_goal(row))}, over {limit_text(planner.risk)}."
        )
    river, chance = course.binding_river(row)
    if chance > planner.risk:
        return (
            f"{action}, for the {river}: even with no more fishing, its chance of ending below its "
            f"goal of {fish_text(district.binding_goals[river])} is {chance_text(chance)}, over "
            f"{limit_text(planner.risk)}."
        )
    final = float(np.median(course.final[row]))
    if final < district.aim_fish:
        return (
            f"{action}: even so, escapement heads for {fish_text(final)}, under the aim of {aim}."
        )
    if not harder:
        return (
            f"{action}, all that the constraints allow: escapement still heads for "
            f"{fish_text(final)}, against an aim of {aim}."
        )
    more = planner.steady(harder[0])
    fishing = "more fishing" if planner.efforts[row] else "any steady fishing"
    river, chance = more.binding_river(row)
    if chance > max(planner.risk, more.p_below_goal(row)):
        return (
            f"{action}, as set by the {river}: {fishing} would put its chance of ending below its "
            f"goal of {fish_text(district.binding_goals[river])} over {limit_text(planner.risk)}."
        )
    if more.p_below_goal(row) > planner.risk:
        return (
            f"{action}: {fishing} would put the chance of ending below the lower goal of {lower} "
            f"over {limit_text(planner.risk)}."
        )
    return f"{action}: {fishing} would leave escapement short of the aim of {aim}."


def why_different(planner: Planner, what_if: Course, row: int) -> str:
    """How a user's schedule compares with the recommended one."""
    recommended = planner.recommended
    if np.array_equal(what_if.hours[:, row], recommended.hours[:, row]):
        return AS_RECOMMENDED
    hours, usual = (sum(one.period_hours(row, planner.days)) for one in (what_if, recommended))
    catch = what_if.projection.catch[:, row] - recommended.projection.catch[:, row]
    gain, chance = float(catch.sum(axis=0).mean()), what_if.p_below_goal(row)
    return (
        f"{hours:g} hours in place of {usual:g} take {fish_text(abs(gain))} "
        f"{'more' if gain >= 0 else 'fewer'} fish this season, and the chance of ending below the "
        f"lower goal is {chance_text(chance)}, {'over' if chance > planner.risk else 'within'} "
        f"{limit_text(planner.risk)}."
    )


def _action(planner: Planner, row: int) -> str:
    """The steady effort, and what makes the days planned differ from it."""
    district, course = planner.prospects.districts[row], planner.recommended
    effort, today = int(planner.efforts[row]), planner.prospects.today
    announced = any(name == district.name for name, _ in planner.announced)
    days = range(min(today + district.days_ahead, planner.days[-1]), district.calendar.n_days)
    slots = [district.slots(day, today) for day in days[:_WEEK_DAYS] if district.has_times(day)]
    lengths = [sum(hours for _, hours in steady_periods(one, effort)) for one in slots]
    if effort == 0 or not any(lengths):
        return "Closed, but for the periods announced" if announced else "Closed"
    usual_hours = median_high(filter(None, lengths))
    about = "about " if len({*lengths} - {0}) > 1 and district.follows_tide else ""
    if effort < usual_hours:
        days_a_week = max(round(_WEEK_DAYS * effort / usual_hours), 1)
        action = f"Open {about}{usual_hours:g} hours on about {days_a_week} of 7 days"
    else:
        action = f"Open {about}{usual_hours if about else max(lengths):g} hours a day"
    fished = dict(zip(planner.days, course.period_hours(row, planner.days), strict=True))
    exceptions = {
        "besides what is announced": announced,
        "once notice allows": district.days_ahead > 1 and not announced,
        "except closed days": any(map(district.is_closed, planner.days)),
        "fewer when the processors would be full": any(
            hours < course.wanted_hours.get((district.name, day), 0)
            for day, hours in fished.items()
        ),
    }
    notes = [note for note, applies in exceptions.items() if applies]
    return f"{action} ({'; '.join(notes)})" if notes else action
