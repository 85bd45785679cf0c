"""The districts' counts so far, read as one run."""

from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.inshore import Inshore

MOSTLY_UNCOUNTED = 0.9
_MOST_REWEIGHTING = 3.0
_FRESH_DAYS = 2
_FRESHNESS = 0.8  # what is left of a district's last figure's worth after each further day


class Counts(NamedTuple):
    """The whole fishery's run by day of arrival. Each array is (day,)."""

    counted: Floats
    uncounted_share: Floats
    """Of each day's fish: 0 when it is complete, and 1 for a day to come."""
    in_usual_mix: Floats
    """All the day's fish, reweighted by district. NaN where too few of them are known."""


class DistrictMix:
    """Weighs the districts, on each day, to have their shares of the whole season.

    The first fish are mostly an early district's, and a strong year there is not a strong year
    everywhere. Unweighted, a change in the mix would look like a change in timing.
    """

    def __init__(self, usual: Floats) -> None:
        """`usual` is (district, day): the share of the run that usually arrives."""
        self._day_share = usual / usual.sum(axis=0)
        weight = usual.sum(axis=1, keepdims=True) / self._day_share
        weight = weight.clip(1 / _MOST_REWEIGHTING, _MOST_REWEIGHTING)
        self._weight = weight / (weight * self._day_share).sum(axis=0)

    def counts(self, inshore: Inshore) -> Counts:
        by_district = np.maximum(inshore.counted, 0)
        fish = self._filled_in(by_district, inshore)
        counted, whole = by_district.sum(axis=0), fish.sum(axis=0)
        uncounted = (self._day_share * (inshore.days_behind > 0)).sum(axis=0)
        np.divide(whole - counted, whole, out=uncounted, where=counted > 0)
        mixed = np.where(uncounted < MOSTLY_UNCOUNTED, (self._weight * fish).sum(axis=0), np.nan)
        return Counts(counted, uncounted, mixed)

    def _filled_in(self, counted: Floats, inshore: Inshore) -> Floats:
        """(district, day). Through a long gap, a district is taken to keep pace with the others."""
        days_stale = np.maximum(inshore.days_behind - _FRESH_DAYS, 0)
        trust, fresh = _FRESHNESS**days_stale, days_stale == 0
        fish = counted + inshore.missing
        expected = (fresh * self._day_share) @ fish.sum(axis=0)
        strength = (np.vecdot(fresh, fish) + 1) / (expected + 1)
        share = self._day_share * strength[:, None]
        pace = (trust * fish).sum(axis=0) / ((trust * share).sum(axis=0) + 1e-12)
        filled: Floats = counted + trust * inshore.missing
        filled += (1 - trust) * np.maximum(pace * share - counted, 0)
        return filled
