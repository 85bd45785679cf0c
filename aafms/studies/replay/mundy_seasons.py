"""The seasons that ship in `replay_data`: their record, priors and printed estimates."""

import datetime as dt
import math
from functools import cache

import numpy as np
import pandas as pd

from aafms.errors import collected_warnings, warn
from aafms.estimators.calibration.fitting import calibrate_seasons
from aafms.files import shipped_folder
from aafms.records.folder import read_record
from aafms.records.season_reports import season_in
from aafms.season.calibration import Calibration, IndexRule, Lognormal, Normal, Timing, WeightLine
from aafms.season.observations import Observations, Season
from aafms.season.settings import MonthDay, Settings, checked, read_toml
from aafms.timing.densities import Logistic

PRINTED = "printed"
KG_PER_LB = 0.45359237
INDEX_WIDENING = 1.25  # the run is this much more spread out at the test fishery than inshore


class _Priors(Settings):
    preseason_log_variance: float
    weight_line_log_variance: float
    mean_date_sd_days: float
    lag_days: Normal


class _PoundLine(Settings):
    intercept: float
    slope_per_lb: float
    lightest_lb: float
    heaviest_lb: float


class _IndexCurve(Settings):
    a: float
    b: float
    origin_date: dt.date
    origin_t: float
    fish_per_index: float


class _Paper(Settings):
    timing_day_one: MonthDay
    priors: _Priors
    weight_line: _PoundLine
    seasons: dict[int, _IndexCurve]


class MundySeasons:
    """Stands in for a `History`, with priors from the paper, as the record has no earlier years."""

    def __init__(self) -> None:
        folder = shipped_folder("replay_data")
        self.record = read_record(folder)
        self._paper = checked(_Paper, read_toml(folder / "mundy.toml"), folder / "mundy.toml")
        self._timing = pd.read_csv(folder / "inshore_timing.csv")

    def settle(self, year: int) -> tuple[Season, Calibration]:
        """That year's season and calibration."""
        season = season_in(self.record, self.record.fishery, year)
        with collected_warnings():  # of wide priors, which are all replaced here
            wide = calibrate_seasons([], season.fishery)
        warn("Mundy fitted his weight line to these three seasons, so its use here is in-sample.")
        if year == min(self._paper.seasons):
            warn(f"Mundy's curve and catchability for {year} were fitted to {year}: in-sample.")
        earlier = self._timing[self._timing["year"] < year]
        timing = self._usual_timing(season, earlier)
        priors = self._paper.priors
        preseason_log_sd = math.sqrt(priors.preseason_log_variance)
        return season, wide.model_copy(
            update={
                "years": tuple(earlier["year"].tolist()),
                "total_over_preseason": Lognormal(median=1, log_sd=preseason_log_sd),
                "has_counts": True,
                "timing": timing,
                "index_timing": _offshore(timing, priors.lag_days.mean),
                "lag_days": priors.lag_days,
                "weight_line": self._weight_line(),
                "index_rule": self._index_rule(season),
            }
        )

    def _usual_timing(self, season: Season, earlier: pd.DataFrame) -> Timing:
        day_zero = season.calendar.day_of(self._paper.timing_day_one) - 1
        log_spread = np.log(earlier["variance"].to_numpy()) / 2
        return Timing(
            mean_day=Normal(
                mean=day_zero + earlier["mean_day"].mean(), sd=self._paper.priors.mean_date_sd_days
            ),
            spread_days=Lognormal(median=np.exp(log_spread.mean()), log_sd=log_spread.std(ddof=1)),
        )

    def _weight_line(self) -> WeightLine:
        line = self._paper.weight_line
        return WeightLine(
            intercept=line.intercept,
            slope_per_kg=line.slope_per_lb / KG_PER_LB,
            lightest_kg=round(line.lightest_lb * KG_PER_LB, 3),
            heaviest_kg=round(line.heaviest_lb * KG_PER_LB, 3),
            log_sd=math.sqrt(self._paper.priors.weight_line_log_variance),
        )

    def _index_rule(self, season: Season) -> IndexRule:
        given = self._paper.seasons[season.year]
        # Mundy's Y(t) is the share through the end of day t, which we call t + 1/2.
        origin_day = season.calendar.day(given.origin_date) - given.origin_t + 0.5
        curve = Logistic(given.a, given.b, origin_day)
        return IndexRule(
            mean_day=curve.mean_day,
            spread_days=curve.spread_days,
            fish_per_index=given.fish_per_index,
        )


def _offshore(inshore: Timing, lag_days: float) -> Timing:
    mean, spread = inshore.mean_day, inshore.spread_days
    return Timing(
        mean_day=Normal(mean=mean.mean - lag_days, sd=mean.sd),
        spread_days=Lognormal(median=spread.median * INDEX_WIDENING, log_sd=spread.log_sd),
    )


@cache
def printed_totals() -> dict[dt.date, float]:
    """The total run that Mundy printed for each date that has one."""
    table = pd.read_csv(shipped_folder("replay_data") / "printed.csv").dropna(subset="total")
    return dict(zip(map(dt.date.fromisoformat, table["date"]), table["total"], strict=True))


def printed(seen: Observations, calibration: Calibration) -> float | None:
    """The estimate that Mundy printed for the day."""
    return printed_totals().get(seen.date)
