"""Building the daily inshore run from fishing periods and tower counts.

A time density belongs to one place, but catch is reported by fishing period in the district, and
escapement is counted days later upriver. Mundy (1979, ch. 5, Methods) shares each period's catch
among its dates by the hours open, moves each tower count back by the travel time, and adds the two.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import TYPE_CHECKING

from aafms.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def apportion_catch(periods: pd.DataFrame) -> pd.Series:
    """Split each period's `catch` over its dates by the hours between `opens` and `closes`.

    The result has every date from the first to the last, with 0 for those closed.

    Args:
        periods: A row for each fishing period, with `opens`, `closes` and `catch`.

    Returns:
        The catch by date.

    Examples:
        >>> period = {"opens": "1975-07-15 18:00", "closes": "1975-07-16 06:00", "catch": 1000}
        >>> timing.apportion_catch(pd.DataFrame([period])).tolist()
        [500.0, 500.0]
    """
    import pandas as pd

    if missing := {"opens", "closes", "catch"} - set(periods.columns):
        raise InputError(f"the periods need the columns {', '.join(sorted(missing))}.")
    if periods.empty:
        raise InputError("there are no periods to apportion.")
    day = pd.Timedelta(days=1)
    by_date: dict[pd.Timestamp, float] = defaultdict(float)
    rows = periods[["opens", "closes", "catch"]].itertuples(index=False)
    for row, (start, end, catch) in enumerate(rows, start=1):
        try:
            opens, closes = (pd.Timestamp(time).tz_localize(None) for time in (start, end))
            fish = float(catch)
        except (TypeError, ValueError):
            cause = "cannot read the period. Write times as 2018-07-15 18:00, and catch in fish."
            raise InputError(cause, row=row) from None
        if not opens < closes:
            raise InputError(f"the period must close after it opens, at {opens}.", row=row)
        if not 0 <= fish < math.inf:
            raise InputError(f"the catch must be finite and at least 0, not {catch}.", row=row)
        for date in pd.date_range(opens.normalize(), closes):
            if time_open := min(closes, date + day) - max(opens, date):
                by_date[date] += fish * (time_open / (closes - opens))
    return pd.Series(by_date, name="catch").sort_index().asfreq("D", fill_value=0.0)


def shift_to_district(tower_counts: pd.Series, travel_days: int) -> pd.Series:
    """Date each tower count by the day on which those fish left the district.

    Args:
        tower_counts: Fish by the date of their count.
        travel_days: From the district to the tower.

    Returns:
        The same counts, dated earlier.

    Examples:
        >>> fish = pd.Series([200, 300], pd.date_range("1975-07-18", periods=2))
        >>> timing.shift_to_district(fish, 3).index.day.tolist()
        [15, 16]
    """
    import pandas as pd

    if not (travel_days >= 0 and travel_days % 1 == 0):
        raise InputError(f"the travel time must be whole days, at least 0, not {travel_days}.")
    _require_dates(tower_counts, "tower counts")
    return tower_counts.shift(freq=pd.Timedelta(days=-travel_days))


def daily_run(
    catch: pd.Series, tower_counts: pd.Series, travel_days: int, *, in_season: bool = False
) -> pd.Series:
    """Catch plus escapement, by the date on which both were in the district.

    `in_season` drops the latest dates, whose escapement has not reached the tower yet.

    Args:
        catch: Fish by date.
        tower_counts: Fish by the date of their count.
        travel_days: From the district to the tower.
        in_season: Whether the run is still under way.

    Returns:
        The fish by date.

    Examples:
        >>> fish = pd.Series([200, 300], pd.date_range("1975-07-18", periods=2))
        >>> timing.daily_run(fish, fish, travel_days=1).tolist()
        [200.0, 500.0, 300.0]
    """
    escapement = shift_to_district(tower_counts, travel_days)
    _require_dates(catch, "catches")
    run = catch.add(escapement, fill_value=0).asfreq("D", fill_value=0.0).rename("run")
    return run[run.index <= escapement.index.max()] if in_season else run


def _require_dates(series: pd.Series, name: str) -> None:
    import pandas as pd

    dates = series.index
    if not (isinstance(dates, pd.DatetimeIndex) and dates.is_normalized and dates.is_unique):
        raise InputError(f"the {name} must be indexed by date, each date once.")
    if series.isna().any():
        raise InputError(
            f"the {name} have no figure for {dates[series.isna()][0]:%Y-%m-%d}. Fill it first."
        )
