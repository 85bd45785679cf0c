"""What goes wrong with reports: they come late, revised or never."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aafms.season.calendar import Calendar
from aafms.world.draws.chance import Chance
from aafms.world.scenario import Reports, days_between

Place = tuple[int, str]
"""A day and a district."""


class Mishaps(NamedTuple):
    """What will go wrong with the season's reports."""

    days_late: Mapping[Place, int] = {}
    lost: frozenset[Place] = frozenset()
    tower_out: frozenset[Place] = frozenset()
    first_catch_factor: Mapping[Place, float] = {}
    days_to_revise: int = 0
    index_days_late: int = 0


def draw_mishaps(
    reports: Reports, districts: Sequence[str], calendar: Calendar, chance: Chance
) -> Mishaps:
    """Every district's mishaps on every day."""
    places = [(day, name) for day in range(calendar.n_days) for name in districts]
    late, lost = chance.rng.random((2, len(places))) < [[reports.late_share], [reports.lost_share]]
    days_late = chance.rng.integers(1, reports.most_days_late, len(places), endpoint=True)
    factor = reports.first_catch_factor * chance.factors(reports.first_catch_log_sd, (len(places),))
    return Mishaps(
        days_late={places[one]: int(days_late[one]) for one in np.flatnonzero(late)},
        lost=frozenset(places[one] for one in np.flatnonzero(lost)),
        tower_out=frozenset(
            (day, name)
            for day in days_between(reports.tower_outage, calendar)
            for name in reports.outage_districts or districts
        ),
        first_catch_factor={places[one]: float(factor[one]) for one in np.flatnonzero(factor != 1)},
        days_to_revise=reports.days_to_revise,
        index_days_late=reports.index_days_late,
    )
