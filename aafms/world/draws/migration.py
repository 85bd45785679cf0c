"""The run's way past the test fishery and into the districts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aafms.season.arrays import Floats
from aafms.season.calendar import Calendar
from aafms.world.draws.chance import Chance, whole_fish
from aafms.world.draws.homing import share_in_waves
from aafms.world.draws.returns import Returns
from aafms.world.scenario import Scenario, Stock, Timing, Transit

MARGIN_DAYS = 20  # fish swim before the season opens and after it closes
_NEVER_QUITE_NONE = 1e-12


@dataclass(frozen=True)
class Passage:
    """Where the fish are, and when."""

    days: Floats
    """The season's days and a margin on either side."""
    offshore: Floats
    """(day of `days`,): fish passing the test fishery."""
    arrivals: Floats
    """(district, day): whole fish reaching the district. Early and late ones join the end days."""

    @property
    def offshore_mean_day(self) -> float:
        return float(self.days @ self.offshore / self.offshore.sum())


def draw_passage(
    scenario: Scenario, returns: Returns, calendar: Calendar, chance: Chance
) -> Passage:
    """Share the run among the stocks, and bring each along its own time density."""
    timing, transit, total = scenario.timing, scenario.transit, returns.total
    stocks = [scenario.stocks[name] for name in scenario.fishery.districts]
    half_delay = scenario.crowding.days_later * scenario.crowding.doublings(total) / 2
    days = np.arange(-MARGIN_DAYS, calendar.n_days + MARGIN_DAYS, dtype=float)
    shares = np.array([one.share * chance.factors(one.share_log_sd) for one in stocks])
    stock_fish = whole_fish(shares, total - returns.elsewhere)
    mean_day = calendar.day_of(timing.mean_date) + timing.days_late
    mean_day += chance.normal(half_delay, timing.sd_days)
    swim_days = transit.mean_days * float(chance.factors(transit.mean_log_sd))
    transit_days = max(0, swim_days + half_delay)
    passing = _passing_shares(days, mean_day, stocks, timing, chance)
    arriving = _arriving_shares(passing, days - mean_day, transit_days, transit, chance)
    in_season = np.add.reduceat(arriving, [0, *range(MARGIN_DAYS + 1, len(days) - MARGIN_DAYS)], 1)
    offshore = total * shares @ passing / shares.sum()
    return Passage(days, offshore, whole_fish(in_season, stock_fish))


def _passing_shares(
    days: Floats, mean_day: float, stocks: Sequence[Stock], timing: Timing, chance: Chance
) -> Floats:
    """(stock, day): each stock's curve, in one peak or two, bunched by the same weather."""
    means = np.array([[mean_day + chance.normal(one.days_later, one.sd_days)] for one in stocks])
    spreads = np.array([[one.spread_days] for one in stocks])
    spreads *= chance.factors(timing.spread_log_sd)
    edges = np.append(days - 0.5, days[-1] + 0.5)
    usual, gap = timing.second_peak_share, timing.days_between_peaks
    weight = usual * float(chance.factors(timing.second_peak_log_sd))
    second = weight / (weight + 1 - usual)
    means += (second - usual) * gap  # each wave keeps its own date, whatever its size
    shape = timing.skew, second, gap, timing.second_peak_spread_factor
    passed = share_in_waves(edges - means, spreads, *shape)
    bunching = np.exp(timing.bunching_log_sd * chance.spells(timing.bunching_days, days.shape))
    passing = np.diff(passed).clip(0) * bunching + _NEVER_QUITE_NONE
    return np.asarray(passing / passing.sum(axis=1, keepdims=True))


def _arriving_shares(
    passing: Floats, days_after_mean: Floats, mean_days: float, transit: Transit, chance: Chance
) -> Floats:
    """(stock, day): `passing`, delayed by a spread of transit times.

    Late fish hurry. Fish mill outside a district until the wind suits them, which moves arrivals
    between days and loses none.
    """
    n_stocks, n_days = passing.shape
    usual_days = mean_days * np.clip(1 - transit.hurry_per_day * days_after_mean, 0.5, 2)
    swum_days = days_after_mean - days_after_mean[:, None]  # (day of passing, day of arriving)
    surprise = np.minimum(((swum_days - usual_days[:, None]) / transit.spread_days) ** 2, 100)
    readiness = np.exp(-surprise / 2) * (swum_days > -0.5)
    wind = chance.spells(transit.milling_days, (1 + n_stocks, n_days))
    welcome = np.exp(transit.milling_log_sd * (wind[0] + wind[1:]) / np.sqrt(2))  # half is local
    return np.asarray(welcome * ((passing / (welcome @ readiness.T)) @ readiness))
