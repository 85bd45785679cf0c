import numpy as np
import pytest

from aafms.season.calibration import Calibration, Lognormal, Normal, Timing
from aafms.season.fishery import Fishery
from aafms.season.logbook import Logbook
from aafms.season.observations import Season
from aafms.season.reports import CountReport, IndexReport

FISHERY = Fishery(season=("06-10", "07-29"))


def _timing(mean_day, spread_days):
    return Timing(
        mean_day=Normal(mean=mean_day, sd=2), spread_days=Lognormal(median=spread_days, log_sd=0.1)
    )


@pytest.fixture
def calibration():
    return Calibration(
        fishery=FISHERY,
        years=(2000,),
        has_counts=True,
        total=Lognormal(median=1e7, log_sd=0.4),
        total_over_preseason=Lognormal(median=1, log_sd=0.35),
        timing=_timing(24, 6),
        index_timing=_timing(17, 7.5),
        lag_days=Normal(mean=7, sd=1.5),
        fish_per_index=Lognormal(median=1e4, log_sd=0.4),
    )


@pytest.fixture
def observe():
    """What a rule sees of daily series (NaN for no report) and further reports, through `today`."""

    def seen(count=(), index=(), *, today=49, reports=(), fishery=FISHERY, year=2001, **known):
        logbook = Logbook(Season(fishery, year, **({"preseason": 1e7} | known)))
        every = [
            *(CountReport(day, count=fish) for day, fish in enumerate(count) if np.isfinite(fish)),
            *(IndexReport(day, one) for day, one in enumerate(index) if np.isfinite(one)),
            *reports,
        ]
        logbook.file(report for report in every if report.day <= today)
        return logbook.observations(today)

    return seen
