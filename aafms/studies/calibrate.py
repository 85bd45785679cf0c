"""Calibrating on a record."""

from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from aafms.errors import InputError, warn
from aafms.estimators.calibration.covariate_links import FEWEST_SEASONS
from aafms.estimators.calibration.file import write_calibration
from aafms.season.calendar import COMMON_YEAR, describe_years
from aafms.season.calibration import Calibration, Lognormal, Normal
from aafms.season.estimate import Z90, Interval
from aafms.studies.recorded.fishery_defaults import settle_fishery
from aafms.studies.recorded.season_start import History, RecordSource, open_record


def calibrate(
    record: RecordSource,
    through: int | None = None,
    *,
    output: str | PathLike[str] | None = None,
    force: bool = False,
) -> Calibration:
    """Fit priors to a record's seasons.

    Args:
        record: A record, or its folder.
        through: The last year to use. It defaults to the last with a total, which leaves out a
            season under way.
        output: A TOML file in which to save them.
        force: Whether to replace that file.

    Returns:
        The priors, which any `calibration` argument takes.

    Examples:
        >>> aafms.calibrate("bay", through=2003).years
        (2001, 2002, 2003)
    """
    record = open_record(record)
    years = record.years
    finished = record.seasons["year"][record.seasons["total"].notna()].tolist()
    if not years:
        raise InputError("the record has no seasons. Add some with 'aafms import'.")
    if through is None:
        through = max(finished or years)
    elif not years[0] <= through <= years[-1]:
        raise InputError(
            f"cannot calibrate through {through}: the record holds {describe_years(years)}."
        )
    if through not in finished:
        warn(
            f"{through} has no total in seasons.csv. If it is still under way, stop a year sooner."
        )
    record = record.only(range(years[0], through + 1))
    fishery = settle_fishery(record, through + 1)
    calibration = History(record).calibrate(fishery, before_year=through + 1)
    if unlinked := sorted({*record.covariates["name"]} - {*calibration.covariates}):
        warn(
            f"Nothing is learnt of {', '.join(unlinked)}: a covariate needs values that vary, in "
            f"at least {FEWEST_SEASONS} finished seasons."
        )
    if output is not None:
        write_calibration(calibration, Path(output), force)
    return calibration


def list_priors(calibration: Calibration) -> pd.DataFrame:
    """The main priors for the coming season: each one's median and 80% interval."""
    calendar = calibration.fishery.calendar(COMMON_YEAR)
    mean_day = calibration.timing.mean_day
    both_series = calibration.has_counts and calibration.fish_per_index is not None
    priors = {
        "total": calibration.total,
        "total_over_preseason": calibration.total_over_preseason,
        "mean_day_of_year": Normal(
            mean=calendar.first.timetuple().tm_yday + mean_day.mean, sd=mean_day.sd
        ),
        "spread_days": calibration.timing.spread_days,
        "lag_days": calibration.lag_days if both_series else None,
        "fish_per_index": calibration.fish_per_index,
    }
    return pd.DataFrame(
        [(name, *_interval(prior)) for name, prior in priors.items() if prior is not None],
        columns=["quantity", *Interval._fields],
    )


def list_covariates(calibration: Calibration) -> pd.DataFrame:
    """What each covariate is worth alone, by the run's usual mean date, with a preseason forecast.

    That is the share by which it narrows the interval of the run's size, and that of its timing.
    """
    timing, rows = calibration.timing.mean_day, []
    for name, link in calibration.covariates.items():
        day = link.row_of(round(timing.mean))
        signals = np.array(
            [
                link.per_log_total[day] * calibration.total_over_preseason.log_sd,
                link.per_day_late[day] * timing.sd,
            ]
        )
        explained = signals**2 / (signals @ signals + link.noise_sd[day] ** 2)
        rows.append((name, link.seasons, *(1 - np.sqrt(1 - explained)), *np.sign(signals)))
    columns = ["narrows_size", "narrows_timing", "sign_for_size", "sign_for_timing"]
    return pd.DataFrame(rows, columns=["covariate", "seasons", *columns])


def _interval(prior: Normal | Lognormal) -> Interval:
    if isinstance(prior, Lognormal):
        return Interval.lognormal(prior.median, prior.log_sd)
    return Interval(prior.mean, prior.mean - Z90 * prior.sd, prior.mean + Z90 * prior.sd)
