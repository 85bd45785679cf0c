"""What a record must hold before a policy can manage one of its seasons."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aafms.errors import InputError
from aafms.policies.managed_district import ManagedDistrict, managed_districts
from aafms.policies.planner.fleet import Fleet, effective_hours, learn_fleet
from aafms.records.record import Record
from aafms.records.season_reports import past_seasons
from aafms.season.fishery import WHOLE_FISHERY
from aafms.season.observations import Observations, Season
from aafms.season.openings import harvest_share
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


def seasons_with_hours(record: Record, season: Season) -> list[Observations]:
    """The recent seasons before this one that tell of the fleet."""
    recent = record.only(range(season.year - POWER_YEARS, season.year))
    if recent.counts["hours_open"].isna().all():
        return []
    return [past.seen for past in past_seasons(recent, season.fishery, season.year)]


def with_fishing_power(record: Record, season: Season) -> tuple[Season, list[str]]:
    """The season with each fleet's power as known before it, and sentences on where it is from."""
    past, managed = seasons_with_hours(record, season), managed_districts(season)
    fleets, districts = [learn_fleet(one, [*past, None]) for one in managed], {}
    for district, fleet in zip(managed, fleets, strict=True):
        known = {
            "fishing_power_per_hour": fleet.power_per_hour,
            "fishing_power_log_sd": fleet.log_sd,
        }
        own = district.management.model_copy(update=known)
        districts[district.name] = district.settings.model_copy(update={"management": own})
    fishery = season.fishery.model_copy(update={"districts": districts})
    return replace(season, fishery=fishery), power_notes(managed, fleets)


def power_notes(districts: Sequence[ManagedDistrict], fleets: Sequence[Fleet]) -> list[str]:
    """A sentence on each fleet, or on several that are alike."""
    by_account: dict[str, list[str]] = {}
    for district, fleet in zip(districts, fleets, strict=True):
        by_account.setdefault(_account(district, fleet), []).append(district.name)
    if len(by_account) == 1:
        by_account = {account: ["every district"] for account in by_account}
    return [f"Fishing power in {', '.join(names)} {said}" for said, names in by_account.items()]


def capacity_notes(districts: Sequence[ManagedDistrict]) -> list[str]:
    """A sentence on the districts whose catch has no limit, if there are any."""
    unlimited = [one.name for one in districts if not one.management.daily_capacity_fish]
    where = "" if len(unlimited) == len(districts) else f" in {', '.join(unlimited)}"
    note = f"Processors are taken to handle any catch{where}: no daily_capacity_fish is set."
    return [note] if unlimited else []


def _account(district: ManagedDistrict, fleet: Fleet) -> str:
    power, low, high = fleet.interval
    likely = f" (80% interval {low:.2g} to {high:.2g})" if fleet.log_sd else ""
    half_day, day = harvest_share(effective_hours(np.array([12, 24]), fleet.hours_exponent), power)
    is_given = district.management.fishing_power_per_hour
    if fleet.days_seen and fleet.log_sd:
        start = ", starting from fishery.toml" if is_given else ""
        source = f"estimated from hours_open on {fleet.days_seen} days{start}"
    else:
        source = "as set in fishery.toml" if is_given else DEFAULT_POWER
    return (
        f"is {power:.2g} an hour{likely}, so that 24 hours take {day:.0%} and 12 hours take "
        f"{half_day:.0%} of the fish present: {source}."
    )
