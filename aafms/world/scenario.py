"""A scenario: every setting of the simulated world. `scenarios/baseline.toml` explains each."""

import math
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from aafms.errors import unknown_name
from aafms.season.calendar import COMMON_YEAR, Calendar
from aafms.season.fishery import Fishery
from aafms.season.settings import MonthDay, Settings

LARGEST_LOG_SD = 2.0
WIDEST_DAYS = 60.0
_HOW_TO_WRITE_DATES = 'write the first and last day, as ["07-03", "07-08"], or [] for none'


def _two_or_none(dates: tuple[str, ...]) -> tuple[str, ...]:
    if len(dates) not in (0, 2):
        raise ValueError(_HOW_TO_WRITE_DATES)
    return dates


def _step_or_none(step: object) -> object:
    if step is not None and not (isinstance(step, list | tuple) and len(step) in (0, 2)):
        raise ValueError('write a date and a factor, as ["06-25", 0.5], or [] for none')
    return step or None


def days_between(dates: tuple[str, ...], calendar: Calendar) -> range:
    """The days from a first date through a last; none if there are no dates."""
    return range(calendar.day_of(dates[0]), calendar.day_of(dates[1]) + 1) if dates else range(0)


# Strict, so that `true` is not read as 1. The upper bounds keep every draw finite.
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
LogSd = Annotated[float, Field(ge=0, le=LARGEST_LOG_SD, strict=True)]
Factor = Annotated[float, Field(ge=0.001, le=1000, strict=True)]
Positive = Annotated[float, Field(gt=0, le=1e12, strict=True)]
Signed = Annotated[float, Field(ge=-60, le=60, strict=True)]
Width = Annotated[float, Field(ge=0.1, le=WIDEST_DAYS, strict=True)]
Sd = Annotated[float, Field(ge=0, le=30, strict=True)]
WholeDays = Annotated[int, Field(ge=0, le=60, strict=True)]
Dates = Annotated[tuple[MonthDay, ...], AfterValidator(_two_or_none)]
Step = Annotated[tuple[MonthDay, Factor] | None, BeforeValidator(_step_or_none)]
FreshwaterAge = Annotated[str, Field(pattern=r"^\d$")]


class Smolts(Settings):
    """The young of one freshwater age, and their life at sea by ocean age."""

    count: Positive
    weight_g: Positive
    ocean_weights_g: tuple[Positive, ...] = Field(min_length=1)
    maturities: tuple[Share, ...]

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        weights = [self.weight_g, *self.ocean_weights_g]
        if weights != sorted(weights):
            raise ValueError("fish do not shrink: list ocean_weights_g from weight_g upwards")
        if len(self.maturities) != len(self.ocean_weights_g) or self.maturities[-1] != 1:
            raise ValueError("give one of maturities for each of ocean_weights_g, the last being 1")
        return self


class Run(Settings):
    """How many fish return, how heavy they are, and what was forecast."""

    smolts: dict[FreshwaterAge, Smolts] = Field(min_length=1)
    smolt_factor: Factor
    smolt_log_sd: LogSd
    survival_factor: Factor
    survival_log_sd: LogSd
    weight_factor: Annotated[float, Field(ge=0.2, le=5, strict=True)]
    weight_log_sd: LogSd
    forecast_log_sd: LogSd
    has_forecast: Annotated[bool, Field(strict=True)] = True
    elsewhere_share: Annotated[float, Field(ge=0, le=0.999, strict=True)] = 0.0
    elsewhere_log_sd: LogSd = 0.0


class Crowding(Settings):
    """How a large run differs from a small one, for each doubling of the usual run."""

    usual_run: Annotated[float, Field(ge=1, le=1e12, strict=True)]
    days_later: Annotated[float, Field(ge=-5, le=5, strict=True)]
    catchability_factor: Annotated[float, Field(ge=0.25, le=4, strict=True)]

    def doublings(self, total: float) -> float:
        """Held to an eighth and eight times the usual run, beyond which nothing is known."""
        return min(3, max(-3, math.log2(total / self.usual_run)))


class Timing(Settings):
    """When the run passes the test fishery."""

    mean_date: MonthDay
    days_late: Signed
    sd_days: Sd
    spread_log_sd: LogSd
    skew: Annotated[float, Field(ge=-3, le=3, strict=True)] = 0.75
    second_peak_share: Share
    second_peak_log_sd: LogSd = 0.0
    days_between_peaks: Annotated[float, Field(ge=0, le=200, strict=True)]
    second_peak_spread_factor: Annotated[float, Field(ge=0.1, le=10, strict=True)] = 1.0
    bunching_log_sd: LogSd
    bunching_days: Width


class Stock(Settings):
    """The fish bound for one district."""

    share: Positive
    share_log_sd: LogSd
    days_later: Signed
    sd_days: Sd
    spread_days: Width
    river_shares: dict[str, Positive] = {}


class Transit(Settings):
    """The swim from the test fishery to the districts."""

    mean_days: Width
    mean_log_sd: LogSd
    hurry_per_day: Annotated[float, Field(ge=0, le=0.1, strict=True)]
    spread_days: Width
    milling_log_sd: LogSd
    milling_days: Width


class Boat(Settings):
    """The test fishery."""

    dates: Dates
    stations: tuple[Signed, ...] = Field(min_length=1)
    band_centre: Signed
    band_width: Width
    band_sd: Sd
    band_daily_sd: Sd
    band_shift_per_day: Signed
    fish_per_index: Annotated[float, Field(ge=0.001, le=1e12, strict=True)]
    index_per_fish: Annotated[float, Field(ge=1e-6, le=1000, strict=True)] = 1.0
    at_weight_kg: Annotated[float, Field(ge=0.01, le=100, strict=True)]
    weight_exponent: Annotated[float, Field(ge=-6, le=6, strict=True)]
    catchability_log_sd: LogSd
    catchability_trend_per_day: Annotated[float, Field(ge=-0.2, le=0.2, strict=True)]
    catchability_step: Step = None
    drift_log_sd: LogSd
    drift_days: Width
    day_log_sd: LogSd
    set_log_sd: LogSd
    full_net_index: Annotated[float, Field(gt=0, le=1e9, strict=True)]
    storm_share: Share
    storm_days_at_peak: WholeDays
    missed_set_share: Share

    @model_validator(mode="after")
    def _stations_apart(self) -> Self:
        if len(set(self.stations)) < len(self.stations):
            raise ValueError("a station is listed twice")
        return self


class Fleet(Settings):
    """The districts' fishing, beyond the power and capacity that `fishery.management` gives."""

    stay_share: Annotated[float, Field(ge=0, le=0.95, strict=True)]
    power_factor: Factor = 1.0
    power_log_sd: LogSd
    tied_up: Dates


class Processors(Settings):
    """The plants that all the districts share."""

    capacity_factor: Factor = 1.0
    backlog_days: Width = 1.0


class Towers(Settings):
    """The swim from a district to its towers, whose mean is the district's `tower_lag_days`."""

    delay_cv: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.3


class Reports(Settings):
    """What goes wrong between the districts and the office."""

    late_share: Share
    most_days_late: Annotated[int, Field(ge=1, le=60, strict=True)]
    lost_share: Share
    first_catch_factor: Factor
    first_catch_log_sd: LogSd
    days_to_revise: Annotated[int, Field(ge=1, le=60, strict=True)]
    tower_outage: Dates
    outage_districts: tuple[str, ...]
    index_days_late: WholeDays = 0


class Scenario(Settings):
    """A kind of season."""

    description: str = ""
    calibrated_on: str = "baseline"
    fishery: Fishery
    run: Run
    crowding: Crowding
    timing: Timing
    stocks: dict[str, Stock] = Field(min_length=1)
    transit: Transit
    boat: Boat
    fleet: Fleet
    processors: Processors = Processors()
    towers: Towers = Towers()
    reports: Reports

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        districts = self.fishery.districts
        if self.fishery.season is None or not self.fishery.scored_dates:
            raise ValueError("[fishery] needs its season and scored_dates")
        day_of = self.fishery.calendar(COMMON_YEAR).day_of
        if list(self.fishery.scored_dates) != sorted(set(self.fishery.scored_dates), key=day_of):
            raise ValueError("list fishery.scored_dates in order, each once")
        for name in (*self.stocks, *self.reports.outage_districts):
            if name not in districts:
                raise ValueError(unknown_name("district", name, districts))
        for name, district in districts.items():
            if name not in self.stocks:
                raise ValueError(f"the district '{name}' has no fish. Add [stocks.{name}]")
            if district.escapement_goal is None:
                raise ValueError(f"the district '{name}' needs escapement_goal = [lower, upper]")
        first, last = self.fishery.season
        for setting, dates in {
            "timing.mean_date": (self.timing.mean_date,),
            "boat.dates": self.boat.dates,
            "boat.catchability_step": step[:1] if (step := self.boat.catchability_step) else (),
            "fleet.tied_up": self.fleet.tied_up,
            "reports.tower_outage": self.reports.tower_outage,
        }.items():
            if not all(map(self.fishery.in_season, dates)):
                raise ValueError(f"{setting} must lie within the season, {first} to {last}")
            if list(dates) != sorted(dates, key=day_of):
                raise ValueError(f"{setting}: {_HOW_TO_WRITE_DATES}")
        return self
