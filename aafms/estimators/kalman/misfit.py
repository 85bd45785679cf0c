"""Signs that a season does not fit the members, each put as a sentence for the user.

An ensemble gives an answer whatever it is fed. These checks compare the reports and the posterior
with the priors, in the priors' own standard deviations, so they too suit a fishery of any size.
"""

import math
from collections.abc import Iterator

import numpy as np

from aafms.estimators.kalman.outlook import Outlook
from aafms.estimators.kalman.priors import whole_preseason
from aafms.estimators.kalman.sums import whole_and_index
from aafms.season.arrays import Floats

_NOTABLE_WIDENING = 1.3
_FAR_SDS = 3.0
_OUTLIER_SDS = 4.0
_FEWEST_DAYS = 5
_TELLING_SHARE = 0.3  # of the run: to have seen no fish by then is more than a late start


def only_zeros(outlook: Outlook) -> list[str]:
    """A sentence if nothing but zeros has been reported, on days when many fish usually pass."""
    reported = outlook.reported
    if reported.figures.any():
        return []
    due = (reported.share * outlook.members.curves.usual_daily).sum(axis=1).max()
    if due < _TELLING_SHARE:
        return []
    return [
        f"All {reported.share.any(axis=0).sum()} days reported are zeros, though {due:.0%} of the "
        "run usually passes on them. Either the run has failed, or the zeros stand for days that "
        "were missed. Leave a missed day blank."
    ]


def warnings(outlook: Outlook) -> Iterator[str]:
    """A sentence for each way in which the season is unlike those that were drawn."""
    if not (whole_preseason(outlook.seen.season) or outlook.calibration.total):
        yield (
            "Neither a preseason forecast nor a past total tells the run's size, so until the peak "
            "has passed the total is little more than a guess."
        )
    if (wider := outlook.posterior.widening) > _NOTABLE_WIDENING:
        yield (
            "This season's figures fit together badly, so the intervals have been made "
            f"{wider - 1:.0%} wider."
        )
    for name in outlook.posterior.covariates.out_of_range:
        yield f"The covariate '{name}' is far outside its past range, so it is not used. Check it."
    yield from _odd_days(outlook)
    yield from _far_from_priors(outlook)


def _odd_days(outlook: Outlook) -> Iterator[str]:
    reported, calibration = outlook.reported, outlook.calibration
    complete = (reported.share[:-1] == 1).all(axis=0)
    members = outlook.members
    quarter_of_peak_day = 0.1 * members.usual_amount / members.curves.prior.spread_days[0]
    for name, known, figures, floor, extra_variance in zip(
        ("count", "index"),
        (complete, reported.ends[1]),
        whole_and_index(reported.figures),
        whole_and_index(quarter_of_peak_day),
        (calibration.extra_count_variance, calibration.extra_index_variance),
        strict=True,
    ):
        days = np.flatnonzero(known)
        if len(days) < _FEWEST_DAYS or figures.max() <= 0:
            continue
        sd = math.sqrt(2 * (2 * members.settings.day_log_sd**2 + extra_variance))
        jumps = _jumps(np.log(np.maximum(figures[days], 0) + floor)) / sd
        worst = np.abs(jumps).argmax()
        if (np.abs(jumps) > _OUTLIER_SDS / 2).sum() >= _FEWEST_DAYS:
            yield f"The {name}'s figures jump about far more than usual. Check them."
        elif abs(jumps[worst]) > _OUTLIER_SDS:
            yield (
                f"The {name} for {outlook.seen.season.calendar.date(int(days[worst + 1]))} is far "
                f"{'above' if jumps[worst] > 0 else 'below'} those of the days around it. Check it."
            )


def _jumps(logs: Floats) -> Floats:
    """For every day but the first and last, how far it lies outside its two neighbours."""
    before, own, after = logs[:-2], logs[1:-1], logs[2:]
    return np.asarray(own - own.clip(np.minimum(before, after), np.maximum(before, after)))


def _far_from_priors(outlook: Outlook) -> Iterator[str]:
    posterior, size = outlook.posterior, outlook.members.prior
    timing = outlook.members.curves.prior
    late_sds = (posterior.mean_day @ posterior.weight - timing.mean_day) / timing.mean_day_sd
    if abs(late_sds) > _FAR_SDS and outlook.reported.figures.any():
        yield (
            f"The run looks {'later' if late_sds > 0 else 'earlier'} than any that the calibration "
            "expects. Distrust the total, or give another --mean-date."
        )
    total, fish_per_index = (
        math.exp(np.log(np.maximum(one, 1e-9)) @ posterior.weight)
        for one in (posterior.total, posterior.fish_per_index)
    )
    run_ratio = total / size.total.median
    if abs(math.log(run_ratio)) > _FAR_SDS * size.total.log_sd and outlook.seen.counted > 0:
        yield (
            f"The run is {run_ratio:.2g} times what was expected before the season. "
            "Check that the counts and the preseason forecast are in single fish."
        )
    ratio = fish_per_index / size.fish_per_index.median / run_ratio ** (1 - size.index_exponent)
    if (
        abs(math.log(ratio)) > _FAR_SDS * size.fish_per_index.log_sd
        and outlook.reported.figures[-1].any()
    ):
        yield (
            f"The number of fish per index point is {ratio:.2g} times what was expected before "
            "the season. Has the gear, or the unit of the index, changed?"
        )
