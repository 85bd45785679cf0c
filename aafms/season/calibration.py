"""What past seasons have taught: all that a rule or policy knows of other years."""

from collections.abc import Callable
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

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


class IndexRule(Settings):
    """The logistic index curve and catchability that `ratio` and `mundy` are told to use."""

    mean_day: float
    spread_days: float = Field(gt=0)
    fish_per_index: float = Field(gt=0)


class DistrictPrior(Settings):
    """One district's usual part in the run."""

    share: Lognormal
    """In a run of the usual size."""
    share_exponent: float = 0
    """The share grows as the whole run to this power: -1 for a stock that ignores the others."""
    share_over_preseason: Lognormal | None = None
    """Its share of the run over its share of the preseason forecast."""
    timing: Timing
    river_shares: dict[str, float] = {}
    """Each river's usual share of the district's escapement."""
    river_share_log_sds: dict[str, float] = {}
    """How well each of those shares is known before a season."""
    river_days_late: dict[str, float] = {}
    """How much later than the district's whole escapement each river's usually comes."""


class CountShare(Settings):
    """The share of the run counted by each day: its mean and its variance between years."""

    mean: tuple[float, ...]
    variance: tuple[float, ...]


class Regression(Settings):
    """By day: log total = intercept + slopes x log(each predictor summed to date + its floor)."""

    predictors: tuple[str, ...]
    floors: tuple[float, ...]
    intercept: tuple[float, ...]
    slopes: tuple[tuple[float, ...], ...]
    log_sd: tuple[float, ...]
    total_log_sd: float = Field(gt=0)
    """What `log_sd` would be without the predictors."""


class IndexCurve(Settings):
    """The curve fitted to one past season's index."""

    year: int
    mean_day: float
    spread_days: float = Field(gt=0)


class Rivals(Settings):
    """What `proportion`, `regression` and `best-fit` learn. Daily figures start on `first_day`."""

    first_day: int = 0
    count_share: CountShare | None = None
    regressions: tuple[Regression, ...] = ()
    index_curves: tuple[IndexCurve, ...] = ()

    def row(self, day: int, n_rows: int) -> int:
        """Where that day's figure stands among `n_rows` daily ones."""
        return min(max(day - self.first_day, 0), n_rows - 1)


class Station(Settings):
    """One station of the test fishery's transect."""

    name: str
    relative_index: float = Field(gt=0)
    """Its usual index over the mean of the stations."""


CURVE_SHARES = (
    *(0, 0.001, 0.004, 0.01, 0.02, 0.035, 0.05, 0.075),
    *(step / 20 for step in range(2, 19)),
    *(0.925, 0.95, 0.965, 0.98, 0.99, 0.996, 0.999, 1),
)
"""The shares of a run at which its curve is summarised, closer together in the tails."""


def _curve(days: tuple[float, ...]) -> tuple[float, ...]:
    if len(days) != len(CURVE_SHARES) or list(days) != sorted(days) or days[0] == days[-1]:
        raise ValueError(f"a curve is {len(CURVE_SHARES)} days in rising order")
    return days


Curve = Annotated[tuple[float, ...], AfterValidator(_curve)]
"""The days by which each of `CURVE_SHARES` had passed."""


class Shape(Settings):
    """How one past season's fish were spread over its days."""

    year: int
    districts: dict[str, Curve] = {}
    index: Curve | None = None


class CovariateLink(Settings):
    """How a covariate goes with the run. The daily figures start on `first_day`.

    Its value is `usual`, plus each slope times that term's departure from the usual, plus noise.
    """

    seasons: int
    in_logs: bool
    usual_total: float = Field(gt=0)
    usual_mean_day: float
    first_day: int
    usual: tuple[float, ...] = Field(min_length=1)
    per_log_total: tuple[float, ...]
    per_day_late: tuple[float, ...]
    per_log_preseason: tuple[float, ...]
    noise_sd: tuple[Annotated[float, Field(gt=0)], ...]
    noise_correlations: dict[str, Annotated[float, Field(ge=-1, le=1)]] = {}
    """With other covariates' noise."""

    @model_validator(mode="after")
    def _days_agree(self) -> Self:
        slopes = self.per_log_total, self.per_day_late, self.per_log_preseason
        if any(len(daily) != len(self.usual) for daily in (*slopes, self.noise_sd)):
            raise ValueError("its lists must all be as long as 'usual'")
        return self

    def row_of(self, day: int) -> int:
        """Where the daily figures hold that day, or the nearest that they have."""
        return min(max(day - self.first_day, 0), len(self.usual) - 1)


class Calibration(Settings):
    """Priors for one fishery. Days count from the first day of `fishery.season`."""

    fishery: Fishery
    years: tuple[int, ...]
    """The seasons it was fitted to."""
    has_counts: bool = False
    """Whether `timing` is the districts'. If not, it is the test fishery's."""
    total: Lognormal | None = None
    """The run, for a season without a preseason forecast."""
    total_in_even_and_odd_years: tuple[Lognormal, Lognormal] | None = None
    """Replaces `total` where the two differ, as they do for pink salmon."""
    total_over_preseason: Lognormal
    counted_share: Lognormal | None = None
    """The counts over the total, where they are only part of it."""
    totals_include_gaps: bool = True
    """Whether past totals include the fish that passed on days without a count."""
    timing: Timing
    days_later_per_doubling: float = 0
    """Of the run: large runs tend to come late."""
    index_timing: Timing
    lag_days: Normal
    fish_per_index: Lognormal | None = None
    """For a run of the size of `total`, and an index that is the mean of `transect`."""
    index_exponent: float = Field(default=1, gt=0, le=1)
    """The index grows as the run to this power: below 1 where nets saturate."""
    weight_line: WeightLine | None = None
    index_rule: IndexRule | None = None
    """Replaces `index_timing` and `fish_per_index` for Mundy's rules alone."""
    transect: tuple[Station, ...] = ()
    extra_count_variance: float = Field(default=0, ge=0)
    """Of a day's log count, beyond the noise that the filter expects of any fishery."""
    extra_index_variance: float = Field(default=0, ge=0)
    districts: dict[str, DistrictPrior] = {}
    covariates: dict[str, CovariateLink] = {}
    rivals: Rivals = Rivals()
    shapes: tuple[Shape, ...] = ()

    @field_validator("fishery")
    @classmethod
    def _season_is_stated(cls, fishery: Fishery) -> Fishery:
        if fishery.season is None:
            raise ValueError("it needs a season, from whose first day the other days count")
        return fishery

    @property
    def has_index(self) -> bool:
        """Whether it knows of a test fishery."""
        return bool(self.fish_per_index or self.weight_line or self.rivals.index_curves)

    def usual_total(self, year: int) -> Lognormal | None:
        """That year's run, as far as the earlier runs alone tell it."""
        by_parity = self.total_in_even_and_odd_years
        return by_parity[year % 2] if by_parity else self.total

    def retimed(self, change: Callable[[Timing], Timing]) -> Self:
        """The same calibration with every timing prior changed alike."""
        districts = {
            name: prior.model_copy(update={"timing": change(prior.timing)})
            for name, prior in self.districts.items()
        }
        timings = {"timing": change(self.timing), "index_timing": change(self.index_timing)}
        return self.model_copy(update={**timings, "districts": districts})

    def aligned_to(self, fishery: Fishery) -> Self:
        """The same priors, with days counted from the start of another season window."""
        shift = fishery.calendar(COMMON_YEAR).day(self.fishery.calendar(COMMON_YEAR).first)

        def moved(timing: Timing) -> Timing:
            mean_day = Normal(mean=timing.mean_day.mean + shift, sd=timing.mean_day.sd)
            return timing.model_copy(update={"mean_day": mean_day})

        rivals = self.rivals.model_copy(update={"first_day": self.rivals.first_day + shift})
        rule = self.index_rule
        rule = rule and rule.model_copy(update={"mean_day": rule.mean_day + shift})
        covariates = {
            name: link.model_copy(
                update={
                    "first_day": link.first_day + shift,
                    "usual_mean_day": link.usual_mean_day + shift,
                }
            )
            for name, link in self.covariates.items()
        }
        changes = {"rivals": rivals, "index_rule": rule, "covariates": covariates}
        return self.retimed(moved).model_copy(update={"fishery": fishery, **changes})
