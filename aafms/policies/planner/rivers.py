"""Dividing a district's escapement among its rivers, which the fleet cannot tell apart."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.observations import Observations


class River(NamedTuple):
    """Where one river stands, and its part in the fish to come."""

    counted: float
    """NaN if it has not reported."""
    escaped: Floats
    """(draw,): counted or in transit."""
    shares: Floats
    """(day to come, draw): of the fish that leave its district."""

    def final(self, district_escapement: Floats) -> Floats:
        """(draw,): the season's escapement, given its district's: (day to come, draw)."""
        return np.asarray(self.escaped + np.einsum("dm,dm->m", self.shares, district_escapement))


def draw_rivers(
    shares: Mapping[tuple[str, str], Floats], in_transit: Floats, seen: Observations
) -> dict[tuple[str, str], River]:
    """By district and river. `in_transit` is (day so far, district, draw)."""
    season, days = seen.season, len(in_transit)
    rivers = {}
    for row, (district, lag) in enumerate(
        zip(season.districts, season.tower_lag_days, strict=True)
    ):
        own = [place for place in shares if place[0] == district]
        never = np.full(season.calendar.n_days, np.nan)
        counts = {place: np.append(seen.river_escapement.get(place, never), never) for place in own}
        # A day's uncounted fish are bound for the towers that have not reported on it.
        awaited = {
            place: shares[place][:days] * np.isnan(counts[place][lag : lag + days, None])
            for place in own
        }
        per_share = in_transit[:, row] / (sum(awaited.values()) + 1e-30)
        for place in own:
            counted = float(np.nansum(counts[place]))
            escaped = counted + (awaited[place] * per_share).sum(axis=0)
            reported = place in seen.river_escapement
            rivers[place] = River(counted if reported else np.nan, escaped, shares[place][days:])
    return rivers
