"""What past seasons have taught: all that a rule or policy knows of other years."""

from typing import Self

from pydantic import Field

from aafms.season.calendar import COMMON_YEAR
from aafms.season.fishery import Fishery
from aafms.season.settings import Settings


class Normal(Settings):
    """A prior."""

    mean: float
    sd: float = Field(gt=0)


class Lognormal(Settings):
    """A prior for something positive."""

    median: float = Field(gt=0)
    log_sd: float = Field(gt=0)


class Timing(Settings):
    """When the fish pass a place, in days from the season's first."""

    mean_day: Normal
    spread_days: Lognormal


class WeightLine(Settings):
    """Mundy's equation 2A: fish per index point = intercept + slope x mean weight."""

    intercept: float
    slope_per_kg: float
    lightest_kg: float
    heaviest_kg: float
    log_sd: float = Field(gt=0)


class DistrictPrior(Settings):
    """One district's usual part in the run."""

    share: Lognormal
    timing: Timing
    river_shares: dict[str, float] = {}
    """Each river's usual share of the district's escapement."""


class Calibration(Settings):
    """Priors for one fishery. Days count from the first day of `fishery.season`."""

    fishery: Fishery
    years: tuple[int, ...]
    """The seasons it was fitted to."""
    total: Lognormal | None
    """The run, for a season without a preseason forecast."""
    total_over_preseason: Lognormal
    timing: Timing
    """At the districts; at the test fishery where there are no counts."""
    index_timing: Timing
    lag_days: Normal
    fish_per_index: Lognormal | None
    weight_line: WeightLine | None = None
    districts: dict[str, DistrictPrior] = {}

    def aligned_to(self, fishery: Fishery) -> Self:
        """The same priors, with days counted from the start of another season window."""
        shift = fishery.calendar(COMMON_YEAR).day(self.fishery.calendar(COMMON_YEAR).first)

        def moved(timing: Timing) -> Timing:
            mean_day = Normal(mean=timing.mean_day.mean + shift, sd=timing.mean_day.sd)
            return timing.model_copy(update={"mean_day": mean_day})

        districts = {
            name: prior.model_copy(update={"timing": moved(prior.timing)})
            for name, prior in self.districts.items()
        }
        return self.model_copy(
            update={
                "fishery": fishery,
                "timing": moved(self.timing),
                "index_timing": moved(self.index_timing),
                "districts": districts,
            }
        )
