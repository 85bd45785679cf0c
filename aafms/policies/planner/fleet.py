"""The fleet's fishing power: an uncertain state, corrected by catch against the towers.

A day's `hours` take the share 1 - exp(-power x hours) of the fish in a district, up to what the
processors can handle. Of the fish spared, `stay_share` are still there the next day and the rest
leave for the towers. So a day's catch, beside the count one tower lag later, measures that day's
power. Its log is the sum of the fleet's usual power, this season's departure from it, a spell of
good or poor fishing, and noise. All are Gaussian, so one Kalman update weighs every day of this
season and of past ones. The same update learns how far long days saturate.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aafms.policies.managed_district import ManagedDistrict
from aafms.season.arrays import Flags, Floats
from aafms.season.estimate import Interval
from aafms.season.management import DEFAULT_FISHING_POWER_PER_HOUR
from aafms.season.observations import Observations

FULL_PLANTS = 0.98  # a catch this near capacity was limited by it, and says little of the fleet
DAILY_POWER_LOG_SD = 0.2
USUAL_HOURS = 12  # the power is that of a day this long

_UNKNOWN_LOG_SD = 0.7  # around the default: 80% of fleets lie between 0.04 and 0.25 an hour
_SEASON_LOG_SD = 0.2  # of the prior, the part that past seasons cannot settle
_SPELL_LOG_SD, _SPELL_DAYS = 0.3, 5  # boats move between districts, and weather comes and goes
_NOISE_LOG_SD = 0.35  # on a day of many fish: they do not all take the same time to the tower
_THIN_DAY = 0.2  # of the lower goal: a day with so few fish has twice that variance
_SMEAR_LOG_SD = 1.0  # beside a closure, the tower's count holds the closed day's fish as well
_ROUGHNESS = np.array([1, 0.4])  # of the spells and the noise
_SATURATION_SD = 0.5  # real fleets take little more in 24 hours than in 12, and others twice


class Fleet(NamedTuple):
    """What is known this evening of one district's fleet."""

    power_per_hour: float
    """The median, for this season."""
    log_sd: float = 0.0
    spell_log_sd: float = 0.0
    """How far the rest of the season may lie from the season's power."""
    hours_exponent: float = 1.0
    """Below 1, each further hour of a day takes less."""
    days_seen: int = 0

    @property
    def interval(self) -> Interval:
        return Interval.lognormal(self.power_per_hour, self.log_sd)


def effective_hours(hours: Floats, exponent: Floats | float) -> Floats:
    """The hours that would take as many fish if long days did not saturate."""
    return np.asarray(USUAL_HOURS * (hours / USUAL_HOURS) ** exponent)


def learn_fleet(district: ManagedDistrict, seasons: Sequence[Observations | None]) -> Fleet:
    """From the prior in the settings and the hours of `seasons`. The last is this one, or None."""
    settings = district.management
    prior = settings.fishing_power_per_hour or DEFAULT_FISHING_POWER_PER_HOUR
    is_told = settings.fishing_power_per_hour or "fishing_power_log_sd" in settings.model_fields_set
    log_sd = settings.fishing_power_log_sd if is_told else _UNKNOWN_LOG_SD
    # A power that is known closely is known on every day, whatever its hours.
    doubt = min(log_sd / (2 * _SEASON_LOG_SD), 1)
    season_variance, spell_variance = (doubt * _SEASON_LOG_SD) ** 2, (doubt * _SPELL_LOG_SD) ** 2
    usual_variance, spell_log_sd = log_sd**2 - season_variance, math.sqrt(spell_variance / 2)
    days = [_open_days(district, seen, nth) for nth, seen in enumerate(seasons) if seen is not None]
    season, day, log_hours, log_power, noise = np.hstack([np.empty((5, 0)), *days])
    if not len(day):
        return Fleet(prior, log_sd, spell_log_sd)

    with_power = usual_variance + season_variance * (season == len(seasons) - 1)
    with_exponent = (doubt * _SATURATION_SD) ** 2 * log_hours
    spells = spell_variance * np.exp(-abs(day[:, None] - day) / _SPELL_DAYS)
    same_season = season[:, None] == season
    lasting = usual_variance + np.outer(with_exponent, log_hours) + same_season * season_variance
    passing = same_season * spells + np.diag(noise)
    # Some fleets are far steadier than others, and the days themselves say which kind this is.
    covariances = lasting + _ROUGHNESS[:, None, None] ** 2 * passing
    surprise = log_power - math.log(prior)
    solved = np.linalg.solve(covariances, np.transpose([with_power, with_exponent, surprise])[None])
    deviance = solved[..., 2] @ surprise + np.linalg.slogdet(covariances)[1]
    chances = np.exp((deviance.min() - deviance) / 2)
    chances /= chances.sum()
    gains = np.tensordot(chances, solved[..., :2], 1).T
    power_shift, exponent_shift = gains @ surprise
    return Fleet(
        prior * math.exp(power_shift),
        math.sqrt(max(log_sd**2 - gains[0] @ with_power, 0)),
        spell_log_sd * float(chances @ _ROUGHNESS),
        float(np.clip(1 + exponent_shift, 0.1, 1.3)),
        len(day),
    )


def _open_days(district: ManagedDistrict, seen: Observations, season: int) -> Floats:
    """(5, day): the season, the day, its log hours over the usual, its log power and variance."""
    if district.name not in seen.season.districts:
        return np.empty((5, 0))
    row = seen.season.districts.index(district.name)
    escaped = seen.escapement[row, district.settings.tower_lag_days :]
    catch, hours = seen.catch[row, : len(escaped)], seen.hours_open[row, : len(escaped)]
    (day,) = np.nonzero(tells_of_fleet(catch, hours, district.capacity_fish) & (escaped > 0))
    change = np.nan_to_num(abs(np.diff(seen.hours_open[row], prepend=np.nan, append=np.nan)))
    catch, hours = catch[day], hours[day]
    spared = escaped[day] / (1 - district.management.stay_share)
    log_power = np.log(np.log1p(catch / spared) / hours)
    variance = _NOISE_LOG_SD**2 * (1 + _THIN_DAY * district.goal[0] / (catch + spared))
    variance += (_SMEAR_LOG_SD * (change[day] + change[day + 1]) / USUAL_HOURS) ** 2
    return np.array([0 * day + season, day, np.log(hours / USUAL_HOURS), log_power, variance])


def told_power(district: ManagedDistrict, seen: Observations) -> float:
    """One figure, for the policies that carry no doubt: as set, or else as this season shows."""
    return (
        district.management.fishing_power_per_hour or learn_fleet(district, [seen]).power_per_hour
    )


def tells_of_fleet(catch: Floats, hours: Floats, capacity_fish: Floats | float) -> Flags:
    """The days whose catch was set by the hours fished and the fish present, and nothing else."""
    return (hours > 0) & (catch > 0) & (catch < FULL_PLANTS * capacity_fish)


def spared_per_catch(hours: float, fishing_power_per_hour: float) -> float:
    """The fish left in a district for each one caught."""
    return 1 / math.expm1(fishing_power_per_hour * hours)
