"""High and low waters, from which openings may be timed."""

import datetime as dt
from typing import NamedTuple


class Tide(NamedTuple):
    """A high or low water, in local time. One that names no district holds for every district."""

    time: dt.datetime
    height: float
    district: str = ""
