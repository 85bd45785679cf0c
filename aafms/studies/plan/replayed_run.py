"""A recorded season's run, rebuilt so that a policy can fish it again."""

from dataclasses import replace

import numpy as np
import simpy

from aafms.policies.fleet import catch_and_linger
from aafms.policies.managed_district import capacity_and_stay_share, managed_districts
from aafms.records.record import Record
from aafms.records.season_reports import RecordedSeason
from aafms.season.arrays import Floats
from aafms.season.inshore import inshore_run
from aafms.season.loop import TOWER_HOUR, Office, Process, wait_until
from aafms.season.observations import Observations, Season
from aafms.season.openings import harvest_share
from aafms.season.reports import CountReport


def rebuilt_arrivals(real: Observations) -> Floats:
    """(district, day): the arrivals that, less the real catch, would give the real escapement."""
    gone = inshore_run(real).counted
    stay_share = capacity_and_stay_share(managed_districts(real.season))[1, :, None]
    lingering = (gone - np.nan_to_num(real.catch)) * stay_share / (1 - stay_share)
    running = np.maximum.accumulate(np.maximum(gone.cumsum(axis=1) + lingering, 0), axis=1)
    running = np.minimum(running, gone.sum(axis=1, keepdims=True))
    return np.asarray(np.diff(running.round(), prepend=0))


class ReplayedRun:
    """A source for the season loop: the recorded test fishery, and districts under a policy."""

    def __init__(self, record: Record, season: Season, arrivals: Floats) -> None:
        self._season, self._arrivals = season, arrivals
        self._boat = RecordedSeason(replace(record, counts=record.counts[:0]), season)
        self.catch = np.zeros(len(arrivals))
        """(district,): the season's catch so far."""

    def processes(self, env: simpy.Environment, office: Office) -> list[Process]:
        return [*self._boat.processes(env, office), self._fish(env, office)]

    def _fish(self, env: simpy.Environment, office: Office) -> Process:
        names, n_days = self._season.districts, self._season.calendar.n_days
        districts = managed_districts(self._season)
        power = np.array([one.management.fishing_power_per_hour for one in districts])
        capacity, stay_share = capacity_and_stay_share(districts)
        lag_days = np.array(self._season.tower_lag_days)
        at_tower, lingering = np.zeros((len(names), n_days + lag_days.max())), np.zeros(len(names))
        hours_open = np.zeros((len(names), n_days))
        for day in range(n_days):
            yield wait_until(env, day, TOWER_HOUR)
            for opening in office.openings_on(day):
                for open_day, length in opening.hours_by_day():
                    hours_open[names.index(opening.district), open_day : open_day + 1] += length
            hours = np.minimum(hours_open[:, day], 24)
            present, rate = lingering + self._arrivals[:, day], harvest_share(hours, power)
            catch, escaped, lingering = catch_and_linger(present, rate, capacity, stay_share)
            self.catch += catch
            at_tower[np.arange(len(names)), day + lag_days] = escaped
            figures = zip(names, catch, at_tower[:, day], hours, strict=True)
            office.post([CountReport(day, name, "", *fish) for name, *fish in figures], day)
