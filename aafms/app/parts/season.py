"""The choice of season, date and priors, which the forecast and the plan share."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

from htmltools import Tag, TagChild, tags

from aafms.app.opened import current_record, current_version, forecaster_at
from aafms.app.parts import forms, messages
from aafms.app.visit import Visit
from aafms.errors import InputError
from aafms.estimators.calibration.file import shipped_calibrations
from aafms.records.folder import SETTINGS_FILE
from aafms.records.record import Record
from aafms.season.calendar import parse_date
from aafms.season.fishery import WHOLE_FISHERY
from aafms.studies.forecast.forecaster import Forecaster
from aafms.studies.recorded.fishery_defaults import settle_fishery
from aafms.studies.recorded.season_run import last_reported

SHARED_SETTINGS = ("year", "as_of", "preseason", "priors")
_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class SeasonChoice:
    """The season that a tab is on, and the dates that its slider offers."""

    visit: Visit
    years: list[int]
    year: int
    dates: list[dt.date]
    usual_date: dt.date

    @property
    def folder(self) -> Path:
        """The record's folder."""
        return self.visit.folder

    @property
    def record(self) -> Record:
        """The record as it is now."""
        return current_record(self.folder)

    def forecaster(self, to_plan: bool = False) -> Forecaster:
        """The record with these priors, ready for any date."""
        return forecaster_at(
            current_version(self.folder), self.calibration, self.preseason, to_plan
        )

    @property
    def as_of(self) -> dt.date:
        """The last day whose reports are used."""
        asked = self.visit.setting("as_of")
        date = parse_date(asked) if asked else self.usual_date
        return min(max(date, self.dates[0]), self.dates[-1])

    @property
    def preseason(self) -> float | None:
        """A preseason forecast typed in place of the record's."""
        text = self.visit.setting("preseason")
        return forms.number("the preseason forecast", text) if text else None

    @property
    def calibration(self) -> str | None:
        """What `--calibration` is given, or None for the record's earlier seasons."""
        name, choices = self.visit.setting("priors"), _calibrations(self.visit.folder)
        return choices[forms.offered("calibration", name, choices)] if name else None

    @property
    def options(self) -> dict[str, object]:
        """The same choices, as a command takes them."""
        return {"as_of": self.as_of, "preseason": self.preseason, "calibration": self.calibration}

    def date_fields(self) -> list[Tag]:
        """The list of seasons, and the slider of dates."""
        years = {str(year): str(year) for year in reversed(self.years)}
        season = forms.select("year", years, str(self.year), data_resets="as_of preseason edits")
        slider = forms.date_slider("Reports up to", "as_of", self.dates, self.as_of)
        return [forms.field("Season", season), slider]

    def prior_fields(self, *others: TagChild) -> Tag:
        """The less usual choices, folded away until one is made."""
        preseason, priors = self.visit.setting("preseason"), self.visit.setting("priors")
        sources = {"": "This record's earlier seasons"} | {
            name: name for name in _calibrations(self.visit.folder)
        }
        fields = forms.row(
            forms.field(
                "Preseason forecast, in fish",
                forms.entry("preseason", preseason, inputmode="numeric"),
                "Leave it empty to use the record's.",
            ),
            forms.field(
                "Priors from",
                forms.select("priors", sources, priors),
                "What is usual for this fishery's size and timing.",
            ),
            *others,
        )
        return tags.details(tags.summary("More choices"), fields, open=bool(preseason or priors))


def choose_season(visit: Visit, *, to_plan: bool = False) -> SeasonChoice:
    """The season that the address names, or else the last with data.

    A season opens on its last report, as the commands do. But a finished one has nothing left
    `to_plan` by then, so it opens in the middle.
    """
    record = current_record(visit.folder)
    years = daily_years(record)
    years += [year for year in record.years if year > max(years, default=0)]
    asked = visit.query.get("year", "")
    offered = [str(year) for year in years]
    year = int(forms.offered("season", asked, offered)) if asked else _usual_year(record)
    calendar = settle_fishery(record, year).calendar(year)
    reported = max(last_reported(record, year) or calendar.first, calendar.first)
    last = max(reported, min(dt.date.today(), calendar.last))
    if to_plan:
        last = max(min(last, calendar.last - _DAY), calendar.first)
    dates = [calendar.first + day * _DAY for day in range((last - calendar.first).days + 1)]
    usual = reported if reported <= last else dates[len(dates) * 2 // 5]
    return SeasonChoice(visit, years, year, dates, usual)


def no_data_yet(visit: Visit, title: str) -> list[Tag]:
    """The whole of a screen that needs daily data, for a river that has none."""
    return [
        messages.heading(title),
        messages.hint(
            tags.p("This river has no daily counts or test-fishery index yet."),
            messages.link_button("Add data", visit.link("data"), main=True),
        ),
    ]


def has_districts(record: Record) -> bool:
    """Whether the counts are split among several districts."""
    names = record.counts["district"]
    return names.nunique() > 1 and not names.isin(["", WHOLE_FISHERY]).any()


def daily_years(record: Record) -> list[int]:
    """The seasons that have an index or counts."""
    dates = {*record.index["date"].unique(), *record.counts["date"].unique()}
    return sorted({record.fishery.season_year(date) for date in dates})


def _usual_year(record: Record) -> int:
    if not (years := daily_years(record) or record.years):
        raise InputError("the record has no figures yet. Add some on the Data screen.")
    return years[-1]


def _calibrations(folder: Path) -> dict[str, str]:
    """The shipped calibrations, and any other TOML file in the record, by name."""
    own = [file for file in sorted(folder.glob("*.toml")) if file.name.lower() != SETTINGS_FILE]
    return {file.name: str(file) for file in own} | {name: name for name in shipped_calibrations()}
