"""What a manager asks next, once a forecast is made."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from aafms.errors import InputError
from aafms.estimators.kalman import what_if
from aafms.estimators.kalman.outlook import Outlook
from aafms.season.arrays import Floats
from aafms.season.estimate import Estimate
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.forecast.past_errors import past_errors
from aafms.studies.forecast.recent_days import days_reported, recent_days
from aafms.studies.recorded.season_run import SeasonRun

_DRAWS = 1000
_TOTAL = ["total", "total_p10", "total_p90"]


class Explanation:
    """One evening's forecast, explained. `aafms.explain` makes it.

    `sources` and `timing` look inside the Kalman filter, so they have no rows for another rule.

    Attributes:
        rule: The name of the rule that is explained: the first that has an estimate.
    """

    def __init__(self, run: SeasonRun, forecaster: Forecaster) -> None:
        self._run, self._forecaster = run, forecaster
        self._seen, estimates = run.today
        self.rule = next((name for name, one in estimates.items() if one), next(iter(estimates)))
        self._estimate = estimate = estimates[self.rule]
        arrivals = estimate.arrivals if estimate else None
        self._outlook = arrivals if isinstance(arrivals, Outlook) else None

    @cached_property
    def sources(self) -> pd.DataFrame:
        """How much each source moves today's total, found by leaving it out.

        A row for each `source`. `total`, `total_p10` and `total_p90` are the forecast without it,
        and `moves` is today's total less that one, in fish.
        """
        without = what_if.without_each_source(self._outlook) if self._outlook else {}
        rows = pd.DataFrame(list(without.values()), columns=_TOTAL, dtype=float).round()
        rows.insert(0, "source", pd.Series(list(without), dtype=str))
        today = round(self._estimate.total.median) if self._estimate else math.nan
        return rows.assign(moves=today - rows["total"])

    @cached_property
    def timing(self) -> pd.DataFrame:
        """The total if the run is early or late, and the chance that it is.

        A row for each of `days_late`, from -4 to 4, with that `mean_date`, the `chance` of being
        within a day of it, and the `total` if so, with `total_p10` and `total_p90`. The first and
        last rows, at minus and plus infinity, are every run that is earlier or later still.
        """
        cases = what_if.early_or_late(self._outlook) if self._outlook else []
        date = self._seen.season.calendar.date
        rows = pd.DataFrame(
            [
                (late, date(day) if math.isfinite(day) else None, chance, *total)
                for late, day, chance, total in cases
            ],
            columns=["days_late", "mean_date", "chance", *_TOTAL],
        )
        return rows.astype({"mean_date": "datetime64[s]"}).round(dict.fromkeys(_TOTAL, 0))

    @cached_property
    def past_errors(self) -> pd.DataFrame:
        """The same rule on today's date in up to 15 earlier seasons, each from those before it.

        A row for each `year`, with `date`, `total`, `total_p10`, `total_p90`, `actual`, the `error`
        in percent of the actual run, and whether the interval `held` it.
        """
        rule = next(one for one in self._forecaster.rules if one.name == self.rule)
        return past_errors(self._forecaster.history, rule, self._seen)

    @cached_property
    def recent_days(self) -> pd.DataFrame:
        """The last week's figures, beside what was expected of them the evening before.

        A row for each `series` (`index` or `arrivals`) and `date`, with `expected`,
        `expected_p10`, `expected_p90`, what `came`, and whether that is `complete`.
        """
        return recent_days(self._run, self.rule)

    @cached_property
    def days_reported(self) -> pd.DataFrame:
        """How many days were missed.

        A row for each `series` (`index` or `counts`) that has begun, with the `first` and `last`
        of its `days`, and how many of them were `reported`.
        """
        return days_reported(self._seen)

    def chance_above(self, fish: float, district: str = WHOLE_FISHERY) -> float:
        """The chance, from 0 to 1, that the run or one district's run passes that many fish."""
        if not 0 <= fish < math.inf:
            raise InputError(f"the figure to pass must be a number of fish, not {fish:g}.")
        name = self._district(district)
        if self._estimate is None:
            return math.nan
        return float((self._runs(self._estimate, name) > fish).mean())

    def chances(self, figures: Iterable[tuple[str, float]]) -> pd.DataFrame:
        """`chance_above` for pairs of a district and a figure: `district`, `above`, `chance`."""
        rows = [(self._district(at), fish, self.chance_above(fish, at)) for at, fish in figures]
        return pd.DataFrame(rows, columns=["district", "above", "chance"])

    def _district(self, wanted: str) -> str:
        names = dict.fromkeys([WHOLE_FISHERY, *self._seen.season.districts])
        for name in names:
            if name.casefold() == wanted.strip().casefold():
                return name
        raise InputError(f"there is no district '{wanted}'. Choose from: {', '.join(names)}.")

    def _runs(self, estimate: Estimate, district: str) -> Floats:
        """(draw,): runs that are equally likely."""
        ensemble = estimate.ensemble
        assert ensemble is not None
        if district == WHOLE_FISHERY:
            return ensemble.totals(_DRAWS)
        row = self._seen.season.districts.index(district)
        counted = self._seen.district_counted[row].sum()
        to_come = np.maximum(ensemble.arrivals(_DRAWS)[:, row].sum(axis=0) - counted, 0) + 1e-9
        # The districts' medians are scaled to add up to the whole, so the draws must be too.
        median = ensemble.district_totals()[district].median - counted
        return np.asarray(counted + to_come * median / np.median(to_come))
