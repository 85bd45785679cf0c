"""The filter's settings: one set for every fishery, each with its reason.

Times are in spreads, which are standard deviations of the run's usual curve, and amounts are shares
of the run. So the same figures suit a two-week run of 500 fish and a long one of 50 million.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class FilterSettings:
    """Nothing here belongs to one river. What differs between rivers is in the calibration."""

    members: int = 2000
    """Enough that another seed moves a total by under 1%."""
    seed: int = 0

    half_life_years: float = 12
    """Of a past season's chance to lend its curves: runs change, but slowly."""
    stock_curves_worth_seasons: float = 2.0
    """Smooth curves lend as often as this many recent seasons, so they fade as seasons accrue."""
    timing_noise: float = 0.6
    """Added to the lenders' timing, in sds of its prior: the past has not shown every season."""
    district_shift_spreads: float = 0.25
    """A district's own timing about the whole fishery's, and a river's about its district's."""
    own_spread_log_sd: float = 0.15
    """How much longer or shorter a district's run may be than the others', or the index's."""

    pulse_log_sd: float = 0.2
    """Tides, openings and milling bunch one district's fish."""
    ocean_pulse_log_sd: float = 0.4
    """Bunching that a test fishery sees, and that reaches every district a lag later."""
    pulse_correlation: float = 0.7
    """From one day to the next: pulses last about three days."""
    stock_wave_log_sd: float = 0.5
    """Waves of half a spread, added to smooth curves for as long as few real ones have lent any."""
    drift_log_sd: float = 0.25
    """The net's catchability wanders within a season, with the weather and the fish's path."""
    drift_correlation: float = 0.88
    """From one day to the next: a spell of good or bad fishing lasts about a week."""
    day_log_sd: float = 0.2
    """Chance in one day's figure. A calibration adds to it for a rougher series."""

    size_degrees_of_freedom: float = 3
    """Of the Student t for the run's size: collapses are commoner than a normal curve allows."""
    size_scale: float = 0.78
    """Of that t, in the prior's sds. It gives the t the same 80% interval as the prior."""
    size_overdraw: float = 1.7
    """Sizes are drawn this much too wide, so that the t's tails have members to weight."""
    unknown_log_sd: float = 1.5
    """For a size or a catchability that nothing tells: within a factor of 20."""
    unknown_share_log_sd: float = 1.0
    """For a district or a river with no past."""
    gear_change_log_sd: float = 0.4
    """A new net may catch a half more or a third less."""

    recent_spreads: tuple[float, ...] = (0.55, 1.1)
    """The lengths of the recent sums, which tell whether the run is building or fading."""
    pulse_spreads: float = 0.25
    """With an index there is a shorter sum too, which ties a pulse offshore to the same inshore."""
    floor_of_sum: float = 0.05
    """Added to a sum before its log is taken, as a share of its usual size."""
    floor_of_run: float = 0.04
    """Added as well, as a share of the usual run, so that the first few fish say little."""
    floor_of_wanted: float = 0.1
    """Added to a figure to be forecast, as a share of its usual size."""
    report_log_sd: float = 0.07
    """A count made in season is not final. Mundy's were as much as 9% high and 19% low."""
    tally_doubt_days: int = 2
    """A running sum is a tally made in haste, which may be this far behind the fish, or ahead."""

    model_worth_sums: float = 10
    """How many sums it takes for a season that fits badly to widen the intervals in full."""
    late_report_days: int = 7
    """A counter silent for longer than this has stopped, and is not just late."""


SETTINGS = FilterSettings()
