"""The members: whole seasons that could be this one, drawn before it starts.

Each takes its curves from `curves`, and from the priors a size, a share for each district, and a
catchability. A large run tends to come late, to favour some districts, and to saturate the net.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aafms.estimators.kalman.curves import Curves
from aafms.estimators.kalman.priors import SizePrior
from aafms.estimators.kalman.settings import FilterSettings
from aafms.season.arrays import Flags, Floats


class LogFish(NamedTuple):
    """Numbers of fish in the form in which the update moves them."""

    logs: Floats
    """(figure, member): of the fish plus the floor."""
    floor: Floats
    """(figure, 1)."""
    has_fish: Flags
    """(figure, 1): false if no member has any."""


@dataclass(frozen=True, eq=False)
class Members:
    """A series is a district's fish, or last the index. Its days are `amount` times `daily`."""

    settings: FilterSettings
    prior: SizePrior
    curves: Curves
    amount: Floats
    """(series, member): the fish that can be counted, and the index's points."""
    relative_size: Floats
    """(member,): its run over the prior's median."""
    size_sds: Floats
    """(member,): how far its size is from the prior's, once its timing is allowed for."""
    counted_share: Floats
    """(member,): the fish that can be counted, over the total."""

    @cached_property
    def usual_amount(self) -> Floats:
        """(series,): the geometric mean, which a wide prior does not inflate."""
        usual: Floats = np.exp(np.log(self.amount).mean(axis=1))
        return usual

    def fish(self, share: Floats) -> Floats:
        """(member,): the fish in that `share`, (district, day), of each day's."""
        by_district = np.vecmat(share.astype(np.float32), self.curves.daily[:-1])
        fish: Floats = (by_district * self.amount[:-1]).sum(axis=0)
        return fish

    def in_logs(self, fish: Floats) -> LogFish:
        """`fish` are (figure, member)."""
        of_usual_run = (1 / self.relative_size / fish.shape[1]).astype(fish.dtype)
        usual = (fish @ of_usual_run)[:, None]
        floor = self.settings.floor_of_wanted * usual + 1e-30
        return LogFish(np.log(fish + floor), floor, usual > 0)


def draw_members(curves: Curves, prior: SizePrior, settings: FilterSettings) -> Members:
    """Give each member's curves their numbers of fish."""
    own_size, of_catchability, of_counted_share, *of_shares = curves.luck
    own_size = own_size * settings.size_overdraw
    link = prior.size_timing_correlation
    lateness = (curves.mean_day - curves.mean_day.mean()) / curves.mean_day.std()
    size = link * lateness + np.sqrt(1 - link**2) * own_size
    over_prior = np.exp(prior.total.log_sd * size)
    total = prior.total.median * over_prior

    shares = np.array(
        [
            share.median * np.exp(share.log_sd * luck) * over_prior**exponent
            for share, exponent, luck in zip(
                prior.district_shares, prior.share_exponents, of_shares, strict=True
            )
        ]
    )
    counted_share = np.ones_like(total)
    if usual := prior.counted_share:
        counted_share = np.minimum(usual.median * np.exp(usual.log_sd * of_counted_share), 1)
    fish_per_index = prior.fish_per_index.median * over_prior ** (1 - prior.index_exponent)
    fish_per_index *= np.exp(prior.fish_per_index.log_sd * of_catchability)
    fish = total * counted_share * shares / shares.sum(axis=0)
    amount = np.vstack([fish, total / fish_per_index])
    return Members(settings, prior, curves, amount, over_prior, own_size, counted_share)
