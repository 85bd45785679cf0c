"""The clerk, who writes up each day's figures and queues them for the office."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import simpy

from aafms.season.loop import POST_HOUR, Office, wait_until
from aafms.season.reports import CountReport, IndexReport
from aafms.world.draws.mishaps import Mishaps, Place
from aafms.world.processes.events import EventLog

Mailed = list[tuple[int, Sequence[IndexReport] | Sequence[CountReport]]]
"""Bundles of reports, each with the day on which it arrives."""

RiverShares = Mapping[str, Mapping[str, float]]
"""By district: each river's share of the fish that the rivers before it leave."""


class Clerk:
    """Sends reports, a row for each station and river, and keeps a copy of all that is sent."""

    def __init__(
        self,
        env: simpy.Environment,
        office: Office,
        river_shares: RiverShares,
        mishaps: Mishaps,
        log: EventLog | None,
    ) -> None:
        self._env, self._office, self._log = env, office, log
        self._river_shares, self._mishaps = river_shares, mishaps
        self.sent: Mailed = []

    def report_sets(self, day: int, sets: Sequence[IndexReport]) -> None:
        """Send the test boat's day."""
        if sets:
            self._send(sets, day + self._mishaps.index_days_late)

    def report_counts(self, day: int, figures: Mapping[str, tuple[float, float, float]]) -> None:
        """Send each district's catch, escapement and hours open."""
        mishaps = self._mishaps
        arriving: dict[int, list[CountReport]] = defaultdict(list)
        for name, (caught, escaped, hours) in figures.items():
            place = (day, name)
            counted = None if place in mishaps.tower_out else escaped
            arrives = day + mishaps.days_late.get(place, 0)
            if arrives > day or place in mishaps.lost:
                # Without a row, the district would seem to have had no fish.
                arriving[day] += self._rows(place, None, None, hours)
                if place in mishaps.lost:
                    continue
            if place in mishaps.first_catch_factor:
                first_catch = round(caught * mishaps.first_catch_factor[place])
                if first_catch != caught:
                    arriving[arrives] += self._rows(place, first_catch, counted, hours)
                    arrives += mishaps.days_to_revise
            arriving[arrives] += self._rows(place, caught, counted, hours)
        for arrives, reports in arriving.items():
            self._send(reports, arrives)

    def _send(self, reports: Sequence[IndexReport] | Sequence[CountReport], arrives: int) -> None:
        self._office.post(reports, arrives)
        self.sent.append((arrives, reports))
        if log := self._log:
            what = "index" if isinstance(reports[0], IndexReport) else "counts"
            event = f"receives {'late ' if arrives > reports[0].day else ''}{what}"
            delivery = wait_until(self._env, arrives, POST_HOUR)
            delivery.callbacks.append(lambda _: log.note(self._env, "office", event))

    def _rows(
        self, place: Place, catch: float | None, escapement: float | None, hours: float
    ) -> list[CountReport]:
        """A district's fish, apportioned to its rivers in whole fish."""
        day, district = place
        shares = self._river_shares.get(district)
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
