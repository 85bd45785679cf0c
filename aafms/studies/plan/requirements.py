"""What a record must hold before a policy can manage one of its seasons."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aafms.errors import InputError
from aafms.policies.managed_district import ManagedDistrict, managed_districts
from aafms.policies.planner.fleet import estimate_fishing_power
from aafms.records.record import Record
from aafms.records.season_reports import past_seasons
from aafms.season.fishery import WHOLE_FISHERY
from aafms.season.management import DEFAULT_FISHING_POWER_PER_HOUR
from aafms.season.observations import Observations, Season
from aafms.studies.recorded.season_start import RecordSource, open_record

POWER_YEARS = 5  # fleets change, so older seasons are left out
DEFAULT_POWER = "a default, for want of hours_open in counts.csv or fishing_power_per_hour"

NOT_CONSIDERED = (
    "The plan does not consider other species, the shares of gear groups, or genetics: "
    "every fish caught in a district is taken to be bound for that district's rivers."
)


def open_managed_record(source: RecordSource) -> Record:
    """The record. Counts that name no district belong to the only one, if it has only one."""
    record = open_record(source)
    if len(record.fishery.districts) != 1:
        return record
    only = dict.fromkeys(["", WHOLE_FISHERY], next(iter(record.fishery.districts)))
    return replace(record, counts=record.counts.replace({"district": only}))


def require_goals(record: Record, seen: Observations) -> None:
    """Refuse a season without a goal for each district, or without escapement to hold to it."""
    season = seen.season
    if not season.fishery.districts:
        raise InputError(
            f"the counts of {season.year} name no district, so the districts' goals cannot be "
            "used. Add a district column to counts.csv."
            if record.fishery.districts
            else "the fishery has no escapement goal to manage for. In fishery.toml, add one "
            "table [districts.NAME], under any name, with escapement_goal = [lower, upper]."
        )
    for district in managed_districts(season):
        district.goal  # noqa: B018  (it raises the error)
    unsplit = np.isfinite(seen.district_count) & np.isnan(seen.escapement)
    if unsplit.any() or np.isfinite(seen.running_sum).any():
        raise InputError(
            f"the counts of {season.year} do not tell catch from escapement, so they cannot be "
            "held against a goal. Give counts.csv the columns catch and escapement."
        )


def with_fishing_power(
    record: Record, season: Season, so_far: Observations | None = None
) -> tuple[Season, list[str]]:
    """The season with each district's fishing power settled, and sentences on where it is from."""
    recent = record.only(range(season.year - POWER_YEARS, season.year))
    seasons = [so_far] if so_far else []
    if recent.counts["hours_open"].notna().any():
        seasons += [past.seen for past in past_seasons(recent, season.fishery, season.year)]
    districts, by_source = {}, dict[tuple[float, str], list[str]]()
    for district in managed_districts(season):
        power, source = _power(district, seasons)
        own = district.management.model_copy(update={"fishing_power_per_hour": power})
        districts[district.name] = district.settings.model_copy(update={"management": own})
        by_source.setdefault((power, source), []).append(district.name)
    sentences = [
        f"Fishing power in {'every district' if len(by_source) == 1 else ', '.join(names)} is "
        f"{power:.2g} an hour, so that 12 hours take {-np.expm1(-12 * power):.0%} of the fish "
        f"present: {source}."
        for (power, source), names in by_source.items()
    ]
    fishery = season.fishery.model_copy(update={"districts": districts})
    return replace(season, fishery=fishery), sentences


def capacity_notes(districts: Sequence[ManagedDistrict]) -> list[str]:
    """A sentence on the districts whose catch has no limit, if there are any."""
    unlimited = [one.name for one in districts if not one.management.daily_capacity_fish]
    where = "" if len(unlimited) == len(districts) else f" in {', '.join(unlimited)}"
    note = f"Processors are taken to handle any catch{where}: no daily_capacity_fish is set."
    return [note] if unlimited else []


def _power(district: ManagedDistrict, seasons: list[Observations]) -> tuple[float, str]:
    if given := district.management.fishing_power_per_hour:
        return given, "as set in fishery.toml"
    if estimated := estimate_fishing_power(district, seasons):
        return estimated, "estimated from hours_open"
    return DEFAULT_FISHING_POWER_PER_HOUR, DEFAULT_POWER
