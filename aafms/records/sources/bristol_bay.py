"""The public Bristol Bay sockeye record, from files that researchers have published.

The data were collected by the Alaska Department of Fish and Game, the Bristol Bay Science and
Research Institute and the University of Washington's Fisheries Research Institute (FRI).
"""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from aafms.decoding import decode, read_bytes
from aafms.errors import InputError, collected_warnings, warn
from aafms.files import shipped_folder
from aafms.records.folder import read_record
from aafms.records.importing.files.opening import read_sheets
from aafms.records.importing.plain_tables import read_figures
from aafms.records.importing.table.finding import quoted
from aafms.records.layout import SPLIT, completed
from aafms.records.limits import MAX_MEGABYTES
from aafms.records.record import Record
from aafms.records.sources.download import PublicFile, saved_copy
from aafms.season.calendar import COMMON_YEAR, date_in
from aafms.season.fishery import Fishery
from aafms.season.settings import checked, read_toml

_HOST = "https://raw.githubusercontent.com"
_RUN_TIMING = f"{_HOST}/curryc2/Bristol-Bay-Run-Timing/a962ba1c124abc5f0f48827114c576b2973d7470"
_FORECASTS = f"{_HOST}/DanOvando/salmon-forecast-paper/0e83bd4093a32bd63d6e7f07bb4585d23c4ed72c"
_LENGTHS = (
    f"{_HOST}/grant778/Bristol_Bay_Sockeye_Salmon_Forecasting"
    "/6accaed581fe9af66bf1d049ea95ffe347dbec78"
)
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
        f"{_LENGTHS}/data/Preseason.csv",
        "803c1c472afcc9ca01b4bd4f0d15144ec88ea864891c84457165c5f42525e126",
    ),
    "age 2": PublicFile(
        f"{_LENGTHS}/data/Age%202%20length%20at%20age.xlsx",
        "b461871604ef070f84be7a050c2acc800e5881f0c45ab79d23b8d52d6080aa93",
    ),
    "age 3": PublicFile(
        f"{_LENGTHS}/data/Age%203%20length%20at%20age.xlsx",
        "276b43e06efea76c57d59f0bbfbfa5e8777e7d4b560485aaa865097257933b4a",
    ),
}
OLDER_PRESEASON = PublicFile(
    f"{_FORECASTS}/data/preseasonForecast.dat",
    "3746c6c809862395c5b5ffbf4d73b1a3f28f5507167556530f963ac43c22fb0e",
)
"""The same forecasts through 2019 only. It is never downloaded, but a user's copy will do."""
_AGES = ("age 2", "age 3")

# The quirks of those files.
_COPIED_YEAR = 1985  # its index is a copy of 2003's
_CODES = {20: "catch", 19: "escapement"}
# These number their days as if the year had no 29 February: ADF&G's daily tables are a day later.
_A_DAY_EARLY = ((2016, 19), (2020, 19), (2020, 20), (2024, 19), (2024, 20))
_DISTRICT_NAMES = {"Kvichak": "Naknek-Kvichak"}
_DISTRICT_CODES = {
    321: "Ugashik",
    322: "Egegik",
    324: "Naknek-Kvichak",
    325: "Nushagak",
    326: "Togiak",
}
_COUNTED_AGAIN = "Nuyakuk"  # upstream of the Nushagak's count
_FISH_PER_UNIT = 1000
_FORECAST_COLUMNS = {0: "agency", 2: "retYr", 3: "dist", 7: "ret"}
# Preseason.csv took the older table's first row, the Wood River's age 1.2, for its headings.
_LOST_FORECAST = (1967, "Nushagak"), 1189
_LENGTH_YEARS = range(1980, 2024)  # the rows are not labelled
_LAST_LENGTH_DAY = 210  # of the year: the run is over, and the mean hardly moves again
_SCALE_READING_DAYS = 2  # until a fish's age, and so the mean length at that age, is known


def saved_copies(folder: Path) -> dict[str, Path]:
    """The source files that a user has put in a folder. The lengths may be absent."""
    sources = dict(SOURCES)
    if (
        not (folder / SOURCES["preseason"].name).is_file()
        and (folder / OLDER_PRESEASON.name).is_file()
    ):
        sources["preseason"] = OLDER_PRESEASON
    if absent := [SOURCES[age].name for age in _AGES if not (folder / SOURCES[age].name).is_file()]:
        warn(f"{folder} has no {quoted(absent)}, so the record has no mean lengths.")
        sources = {part: file for part, file in sources.items() if part not in _AGES}
    return {part: saved_copy(file, folder) for part, file in sources.items()}


def build_record(files: Mapping[str, Path]) -> Record:
    """The record from copies of `SOURCES`, with the days that Mundy (1979) lists."""
    settings = Path(__file__).with_name("bristol-bay.toml")
    fishery = checked(Fishery, read_toml(settings), settings)
    mundy = read_record(shipped_folder("replay_data")).index
    index = pd.concat([mundy, completed("index", _index(files["index"]))], ignore_index=True)
    counts, forecasts = _counts(files["counts"]), _forecasts(files["preseason"])
    preseason = forecasts.groupby("year").sum().round() * _FISH_PER_UNIT
    seasons = pd.DataFrame({"preseason": preseason, "total": _totals(counts, fishery)})
    districts = (forecasts * _FISH_PER_UNIT).round().rename("preseason")
    lengths = _lengths([files[age] for age in _AGES]) if _AGES[0] in files else pd.DataFrame()
    return Record(
        fishery,
        index,
        completed("counts", counts),
        completed("seasons", seasons.rename_axis("year").reset_index()),
        completed("districts", districts[districts > 0].reset_index()),
        completed("covariates", lengths),
    )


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
    is_early = pd.MultiIndex.from_frame(rows[["year", "ce"]]).isin(_A_DAY_EARLY)
    fish = rows["number"] * _FISH_PER_UNIT
    counts = pd.DataFrame(
        {
            "date": _dates(rows["year"], rows["jdate"] + is_early),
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


def _forecasts(file: Path) -> pd.Series:
    """Thousands of fish by year and district: FRI's (agency 1) where it made any, else ADF&G's."""
    is_csv = file.suffix == ".csv"
    rows = _read(file, list(_FORECAST_COLUMNS.values()), []) if is_csv else _older_forecasts(file)
    rows = rows[rows["agency"] == rows.groupby("retYr")["agency"].transform("min")]
    year, district = rows["retYr"].astype(int), rows["dist"].map(_DISTRICT_CODES)
    if district.isna().any():
        raise _not_published(file)
    sums = rows["ret"].groupby([year.rename("year"), district.rename("district")]).sum()
    place, thousands = _LOST_FORECAST
    return sums + thousands * (is_csv & sums.index.isin([place]))


def _older_forecasts(file: Path) -> pd.DataFrame:
    text = io.StringIO(decode(read_bytes(file, MAX_MEGABYTES), file))
    try:
        rows = pd.read_csv(text, sep=r"\s+", comment="#", skiprows=1, header=None, dtype=float)
        rows = rows[list(_FORECAST_COLUMNS)].rename(columns=_FORECAST_COLUMNS)
    except (ValueError, KeyError) as error:
        raise _not_published(file) from error
    if rows.isna().any(axis=None):
        raise _not_published(file)
    return rows


def _lengths(files: Sequence[Path]) -> pd.DataFrame:
    """The mean of the two ocean ages' mean lengths so far, on the day when it could be known."""
    younger, older = map(_lengths_at_age, files)
    length_mm = ((younger + older) / 2).dropna().round(1).rename("value").reset_index()
    rows = length_mm[length_mm["day"] <= _LAST_LENGTH_DAY]
    dates = _dates(rows["year"], rows["day"] + _SCALE_READING_DAYS)
    return pd.DataFrame({"date": dates, "name": "length_mm", "value": rows["value"]})


def _lengths_at_age(file: Path) -> pd.Series:
    with collected_warnings():  # the published sheet shows an error for each day without a sample
        cells = pd.DataFrame(read_sheets(file)[0].cells).apply(pd.to_numeric, errors="coerce")
    if len(cells) != len(_LENGTH_YEARS) + 1 or not cells.iloc[0].between(1, 366).all():
        raise _not_published(file)
    days = pd.MultiIndex.from_product([_LENGTH_YEARS, cells.iloc[0]], names=["year", "day"])
    return pd.Series(cells.iloc[1:].to_numpy().ravel(), days)


def _not_published(file: Path) -> InputError:
    return InputError("is not the published table. Get that file again.", file=file)
