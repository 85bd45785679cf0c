"""A fitted scenario as a commented TOML file."""

from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.items import Table

from aafms.text import for_terminal

_HEAD = """\
# A scenario fitted by `aafms scenarios --like` to the seasons of {years}.
# A setting with a comment was fitted. The record cannot tell the others, so they are those of
# `aafms scenarios baseline`, which explains them all. A `log_sd` of 0.2 is a scatter of about 20%.
# To lay a shipped stress over this file, name both: aafms stress THIS.toml+late-run
"""

_COMMENTS = {
    "calibrated_on": "rules learn from this file's own seasons",
    "run.smolt_log_sd": "the scatter of the run that the forecast foresees",
    "run.survival_factor": "the usual run over its forecast",
    "run.survival_log_sd": "the scatter of the run that nobody foresees",
    "run.forecast_log_sd": "the forecaster's own error",
    "run.has_forecast": "whether the record has preseason forecasts",
    "run.elsewhere_share": "of the total, what the counts leave out",
    "run.elsewhere_log_sd": "between years",
    "run.smolts.count": "enough for the usual run; this one age stands for all",
    "crowding.usual_run": "the geometric mean of the totals",
    "crowding.days_later": "for each doubling of the run",
    "crowding.catchability_factor": "for each doubling of the run",
    "timing.mean_date": "at the test fishery, or where one would be",
    "timing.sd_days": "between years, beyond what waves and bunching do",
    "timing.spread_log_sd": "between years",
    "timing.skew": "above 0, a wave rises faster than it falls",
    "timing.second_peak_share": "0 for a run in one wave",
    "timing.second_peak_log_sd": "of the second wave against the first, between years",
    "timing.days_between_peaks": "from the first wave to the second",
    "timing.second_peak_spread_factor": "the second wave's spread over the first's",
    "timing.bunching_log_sd": "how uneven a season is, in pulses...",
    "timing.bunching_days": "...this long",
    "stocks.share": "of the run",
    "stocks.share_log_sd": "between years",
    "stocks.days_later": "than timing.mean_date",
    "stocks.sd_days": "between years, beyond that of the whole run",
    "stocks.spread_days": "of the first wave",
    "transit.milling_log_sd": "how rough the counts are from day to day",
    "transit.spread_days": "how long fish wait for a surge, where the counts are very rough",
    "boat.dates": "the usual first and last day of the index; [] for none",
    "fleet.stay_share": "of the fish that the fleet leaves, those still there next day",
    "reports.lost_share": "1 for a fishery with no daily counts",
    "fishery.districts.escapement_goal": "the record's, or else the middle half of its escapements",
}
_OF_AN_INDEX = {
    "transit.mean_days": "from the test fishery to the districts",
    "transit.mean_log_sd": "between years",
    "transit.hurry_per_day": "how much narrower the counts are than the index",
    "boat.stations": "as many as are usually fished, evenly spaced",
    "boat.fish_per_index": "for a centred band of fish and an empty net",
    "boat.index_per_fish": "what one fish in the net adds to a station's index",
    "boat.catchability_log_sd": "between years",
    "boat.day_log_sd": "how rough the index is from day to day...",
    "boat.set_log_sd": "...and from set to set",
    "boat.full_net_index": "twice the largest real set",
    "boat.storm_share": "of days not fished",
}
_NAMED_TABLES = ("run.smolts.", "stocks.", "fishery.districts.")


def scenario_text(tables: Mapping[str, Any], years: str) -> str:
    """`tables` are a whole scenario's settings."""
    comments = _COMMENTS | (_OF_AN_INDEX if tables["boat"]["dates"] else {})
    top = {"description": tables["description"], "based_on": "", "calibrated_on": ""}
    document = tomlkit.document()
    for name, value in (top | dict(tables)).items():
        document[name] = _item(value, name, comments)
    return _HEAD.format(years=for_terminal(years)) + tomlkit.dumps(document)


def _item(value: Any, setting: str, comments: Mapping[str, str]) -> Any:
    if isinstance(value, Mapping):
        table: Table = tomlkit.table()
        for name, inner in value.items():
            if inner is not None and inner != {}:
                own = (
                    setting
                    if f"{setting}." in _NAMED_TABLES and _is_table(value)
                    else f"{setting}.{name}"
                )
                table[name] = _item(inner, own, comments)
        return table
    item = tomlkit.item(value)
    return item.comment(comments[setting]) if setting in comments else item


def _is_table(tables: Mapping[str, Any]) -> bool:
    """Whether it holds nothing but tables, which the user has named."""
    return all(isinstance(one, Mapping) for one in tables.values())
