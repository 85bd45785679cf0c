"""The public Bristol Bay sockeye record, from three files that researchers have published.

The data were collected by the Alaska Department of Fish and Game, the Bristol Bay Science and
Research Institute and the University of Washington's Fisheries Research Institute (FRI).
"""

import io
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError, warn
from aafms.files import shipped_folder
from aafms.records.folder import read_record
from aafms.records.importing.plain_tables import read_figures
from aafms.records.layout import SPLIT, completed
from aafms.records.limits import MAX_MEGABYTES
from aafms.records.record import Record
from aafms.records.sources.download import PublicFile
from aafms.season.calendar import COMMON_YEAR, date_in
from aafms.season.fishery import Fishery
from aafms.season.settings import checked, read_toml

_HOST = "https://raw.githubusercontent.com"
_RUN_TIMING = f"{_HOST}/curryc2/Bristol-Bay-Run-Timing/a962ba1c124abc5f0f48827114c576b2973d7470"
_FORECASTS = f"{_HOST}/DanOvando/salmon-forecast-paper/0e83bd4093a32bd63d6e7f07bb4585d23c4ed72c"
SOURCES = {
    "index": PublicFile(
        f"{_RUN_TIMING}/data/CPUE%20data/Port%20Moller-CPUE.csv",
        "a71e8edc4a71f873eb4f189636c9dd646a6a5e874cd29498ade781eea6c9ec24",
    ),
    "counts": PublicFile(
        f"{_RUN_TIMING}/data/Catch%20and%20Escapement.csv",
        "2051f9663d05445bbbbb8a34097dc769a7929a3ef532e24873e2af5a012d1851",
    ),
    "preseason": PublicFile(
        f"{_FORECASTS}/data/preseasonForecast.dat",
        "3746c6c809862395c5b5ffbf4d73b1a3f28f5507167556530f963ac43c22fb0e",
    ),
}

# The quirks of those files.
_COPIED_YEAR = 1985  # its index is a copy of 2003's
_DOUBTFUL_YEAR = 2024  # its weekly closures fall a day early, as if it had no leap day
_CODES = {20: "catch", 19: "escapement"}
_DISTRICT_NAMES = {"Kvichak": "Naknek-Kvichak"}
_COUNTED_AGAIN = "Nuyakuk"  # upstream of the Nushagak's count
_FISH_PER_UNIT = 1000


def build_record(files: Mapping[str, Path]) -> Record:
    """The record from a copy of each of `SOURCES`, with the days that Mundy (1979) lists."""
    settings = Path(__file__).with_name("bristol-bay.toml")
    fishery = checked(Fishery, read_toml(settings), settings)
    mundy = read_record(shipped_folder("replay_data")).index
    index = pd.concat([mundy, completed("index", _index(files["index"]))], ignore_index=True)
    counts = _counts(files["counts"])
    figures = {"preseason": _preseason(files["preseason"]), "total": _totals(counts, fishery)}
    seasons = pd.DataFrame(figures).rename_axis("year").reset_index()
    return Record(fishery, index, completed("counts", counts), completed("seasons", seasons))


def _read(file: Path, figures: list[str], text: list[str]) -> pd.DataFrame:
    rows = read_figures(file, [*figures, *text], text=text)
    blank = rows[figures[:-1]].isna().any(axis=1)
    if rows.empty or blank.any():
        row = rows.index[blank][0] if blank.any() else None
        raise InputError("is incomplete. Get the published file again.", file=file, row=row)
    return rows.dropna(subset=figures[-1])


def _dates(years: pd.Series, days_of_year: pd.Series) -> pd.Series:
    new_year = pd.to_datetime(pd.DataFrame({"year": years, "month": 1, "day": 1}))
    return new_year + pd.to_timedelta(days_of_year - 1, unit="D")


def _index(file: Path) -> pd.DataFrame:
    rows = _read(file, ["year", "day", "station", "cpue"], [])
    rows = rows[rows["year"] != _COPIED_YEAR]
    dates = _dates(rows["year"], rows["day"])
    dates += pd.to_timedelta(dates.dt.is_leap_year.astype(int), unit="D")  # 161 is always 10 June
    index = rows["cpue"].groupby([dates.rename("date"), rows["station"].astype(int)]).mean()
    return index.rename("index").reset_index().astype({"station": str})


def _counts(file: Path) -> pd.DataFrame:
    rows = _read(file, ["year", "jdate", "ce", "number"], ["dist_name", "list.stock"])
    rows = rows[rows["list.stock"] != _COUNTED_AGAIN]
    if (rows["year"] == _DOUBTFUL_YEAR).any():
        warn(f"The counts of {_DOUBTFUL_YEAR} are dated as published, which may be a day early.")
    fish = rows["number"] * _FISH_PER_UNIT
    counts = pd.DataFrame(
        {
            "date": _dates(rows["year"], rows["jdate"]),
            "district": rows["dist_name"].replace(_DISTRICT_NAMES),
            "river": rows["list.stock"].replace("NA", ""),
            **{figure: fish.where(rows["ce"] == code, 0) for code, figure in _CODES.items()},
        }
    )
    return counts.groupby(["date", "district", "river"]).sum().round().reset_index()


def _totals(counts: pd.DataFrame, fishery: Fishery) -> pd.Series:
    """Each season's sum, unless its counts stop while forecasts are still being scored."""
    seasons = counts.assign(fish=counts[list(SPLIT)].sum(axis=1)).groupby(counts["date"].dt.year)
    last_scored = date_in(COMMON_YEAR, max(fishery.scored_dates)).timetuple().tm_yday
    return seasons["fish"].sum().where(seasons["date"].max().dt.day_of_year > last_scored + 1)


def _preseason(file: Path) -> pd.Series:
    """The sum over rivers and ages: FRI's (agency 1) where it made one, else the state's."""
    text = io.StringIO(decode(read_bytes(file, MAX_MEGABYTES), file))
    try:
        rows = pd.read_csv(text, sep=r"\s+", comment="#", skiprows=1, header=None, dtype=float)
        year, agency, fish = rows[2].astype(int).rename("year"), rows[0].rename("agency"), rows[7]
        sums = fish.groupby([year, agency]).sum()
    except (ValueError, KeyError) as error:
        cause = "is not the published table of forecasts. Get that file again."
        raise InputError(cause, file=file) from error
    return sums.groupby("year").first().round() * _FISH_PER_UNIT
