"""The districts' daily reports, which come late, revised or never."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from aafms.season.calendar import Calendar
from aafms.season.loop import Office
from aafms.season.reports import CountReport
from aafms.world.scenario import Reports

Place = tuple[int, str]
"""A day and a district."""


class Mishaps(NamedTuple):
    """What will go wrong with the season's reports."""

    days_late: Mapping[Place, int] = {}
    lost: frozenset[Place] = frozenset()
    tower_out: frozenset[Place] = frozenset()
    first_catch_factor: Mapping[Place, float] = {}
    days_to_revise: int = 0


def draw_mishaps(
    reports: Reports, districts: Sequence[str], calendar: Calendar, rng: Generator
) -> Mishaps:
    """Every district's mishaps on every day."""
    places = [(day, name) for day in range(calendar.n_days) for name in districts]
    late, lost = rng.random((2, len(places))) < [[reports.late_share], [reports.lost_share]]
    days_late = rng.integers(1, reports.most_days_late, len(places), endpoint=True)
    factor = reports.first_catch_factor * rng.lognormal(0, reports.first_catch_log_sd, len(places))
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
    )


def days_between(dates: Sequence[str], calendar: Calendar) -> range:
    """The days from a first date through a last; none if there are no dates."""
    return range(calendar.day_of(dates[0]), calendar.day_of(dates[1]) + 1) if dates else range(0)


@dataclass
class Clerk:
    """Writes up each day's fish, a row for each river, and keeps a copy of all that is sent."""

    districts: Sequence[str]
    river_shares: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By district: each river's share of the fish that the rivers before it leave."""
    mishaps: Mishaps = field(default_factory=Mishaps)
    sent: list[tuple[int, list[CountReport]]] = field(default_factory=list)
    """Reports, with the day on which they arrive."""

    def report(
        self,
        office: Office,
        day: int,
        catch: Sequence[float],
        escapement: Sequence[float],
        hours_open: Sequence[float],
    ) -> None:
        """Post one day's figures, which are given by district."""
        mishaps = self.mishaps
        arriving: dict[int, list[CountReport]] = defaultdict(list)
        for name, caught, escaped, hours in zip(
            self.districts, catch, escapement, hours_open, strict=True
        ):
            place = (day, name)
            counted = None if place in mishaps.tower_out else escaped
            arrives = day + mishaps.days_late.get(place, 0)
            if arrives > day or place in mishaps.lost:
                # Without a row, the district would seem to have had no fish.
                arriving[day] += self._rows(place, None, None, hours)
            if place in mishaps.lost:
                continue
            first_catch = round(caught * mishaps.first_catch_factor.get(place, 1))
            if first_catch != caught:
                arriving[arrives] += self._rows(place, first_catch, counted, hours)
                arrives += mishaps.days_to_revise
            arriving[arrives] += self._rows(place, caught, counted, hours)
        for arrives, reports in arriving.items():
            office.post(reports, arrives)
            self.sent.append((arrives, reports))

    def _rows(
        self, place: Place, catch: float | None, escapement: float | None, hours: float
    ) -> list[CountReport]:
        """A district's fish, apportioned to its rivers in whole fish."""
        day, district = place
        shares = self.river_shares.get(district)
        if not shares:
            return [CountReport(day, district, "", catch, escapement, hours)]
        rows = []
        for river, share in shares.items():
            row = CountReport(day, district, river, None, None, hours)
            if catch is not None:
                row.catch = catch * share // 1
                catch -= row.catch
            if escapement is not None:
                row.escapement = escapement * share // 1
                escapement -= row.escapement
            rows.append(row)
        return rows
