"""What a season starts from: its settled fishery, and a calibration that knows only the past."""

import datetime as dt
import math
from dataclasses import replace
from os import PathLike

from aafms.errors import InputError, warn
from aafms.estimators.calibration.file import read_calibration
from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.records.folder import read_record
from aafms.records.new_year import unset_winter_season
from aafms.records.record import Record
from aafms.records.season_reports import Archive
from aafms.season.calendar import describe_years
from aafms.season.calibration import Calibration
from aafms.season.fishery import Fishery
from aafms.season.observations import Season
from aafms.studies.recorded.fishery_defaults import settle_fishery

RecordSource = Record | str | PathLike[str]
CalibrationSource = Calibration | str | PathLike[str]

OLD_AFTER_YEARS = 3


def open_record(record: RecordSource) -> Record:
    """The record in a folder, or the one given, if its seasons can be told apart."""
    opened = record if isinstance(record, Record) else read_record(record)
    if cause := unset_winter_season(opened):
        raise InputError(cause)
    return opened


class History:
    """Settles any number of a record's years, building each past season only once."""

    def __init__(self, record: Record, calibration: CalibrationSource | None = None) -> None:
        self.record = record
        self._given = (
            calibration
            if calibration is None or isinstance(calibration, Calibration)
            else read_calibration(str(calibration))
        )
        self._archive = Archive(record)
        self._fitted: dict[tuple[int, str], Calibration] = {}

    def known_by(self, date: dt.date) -> "History":
        """The history as it stood on that evening. Calibrations already fitted serve it too."""
        earlier = History(self.record.known_by(date), self._given)
        earlier._fitted = self._fitted
        return earlier

    def calibrating_itself(self) -> "History":
        """The same history, without any calibration that was given."""
        return self if self._given is None else History(self.record)

    def settle(self, year: int, preseason: float | None = None) -> tuple[Season, Calibration]:
        """That year's season and calibration. `preseason` replaces the record's forecast."""
        given = self._given
        fishery = settle_fishery(self.record, year, None if given is None else given.fishery)
        season = self._archive.season(fishery, year)
        if preseason is not None:
            if not 0 < preseason < math.inf:
                raise InputError(
                    f"the preseason forecast must be a positive number of fish, not {preseason:g}."
                )
            season = replace(season, preseason=preseason)
        if given is None:
            calibration = self.calibrate(fishery, before_year=year)
        else:
            calibration = given.aligned_to(fishery)
            if given.fishery.name and given.fishery.name.casefold() != fishery.name.casefold():
                warn(f"The calibration is for '{given.fishery.name}', not '{fishery.name}'.")
        _warn_of_age(calibration, year)
        return season, calibration

    def calibrate(self, fishery: Fishery, before_year: int) -> Calibration:
        """Priors from the seasons before that year, as they were known when it began."""
        key = before_year, fishery.model_dump_json()
        if key not in self._fitted:
            past = self._archive.past_seasons(fishery, before_year)
            self._fitted[key] = calibrate_seasons(past, fishery)
        return self._fitted[key]


def _warn_of_age(calibration: Calibration, year: int) -> None:
    if not calibration.years:
        return
    latest = max(calibration.years)
    if latest >= year:
        warn(
            f"The calibration was fitted to {describe_years(calibration.years)}, so for any year "
            f"up to {latest} it has seen the future and the results are in-sample. "
            "Leave it out to calibrate on earlier seasons only."
        )
    elif year - latest >= OLD_AFTER_YEARS:
        warn(
            f"The calibration is old: its last season is {latest}, {year - latest} years before "
            f"{year}. Timing and catchability drift, so calibrate on newer seasons if you can."
        )
    for change in calibration.fishery.gear_changes:
        if latest < change <= year:
            warn(
                f"The calibration ends in {latest}, before the {change} change of gear, "
                "so its catchability may be off."
            )
