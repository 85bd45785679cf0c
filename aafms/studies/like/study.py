"""A scenario like a record, from start to finish."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from aafms.errors import InputError, collected_warnings, warn
from aafms.estimators.calibration.hindsight import hindsight
from aafms.files import write_atomically
from aafms.records.record import Record
from aafms.records.season_reports import past_seasons
from aafms.season.calendar import COMMON_YEAR, Calendar, describe_years
from aafms.season.observations import PastSeason
from aafms.studies.like.first_guess import first_guess
from aafms.studies.like.text import scenario_text
from aafms.studies.like.traits import FEWEST_SEASONS, Scatter, Traits, measure
from aafms.studies.like.tuning import correct, tidy
from aafms.studies.like.waves import fit_waves
from aafms.studies.recorded.fishery_defaults import settle_fishery
from aafms.studies.recorded.season_start import RecordSource, open_record
from aafms.studies.synthetic import first_calibration, managed_seasons
from aafms.world.scenario import Scenario
from aafms.world.synthetic import draw_past_seasons, draw_season

RECENT_SEASONS = 20  # enough to measure a scatter, and few enough to be today's fishery
_ENOUGH_SEASONS = 8
_ROUNDS = 5
_TUNING_SEASONS = 48
_CHECKING_SEASONS = 120


@dataclass(frozen=True)
class FittedScenario:
    """A scenario that looks like a real fishery."""

    text: str
    """The commented TOML file."""
    figures: pd.DataFrame
    """A row for each `figure`, with its `unit`, the `real` value and the `simulated` one."""
    years: tuple[int, ...]
    """The real seasons to which it was fitted."""


def scenario_like(
    record: RecordSource, *, output: str | PathLike[str] | None = None, force: bool = False
) -> FittedScenario:
    """Fit a scenario to a fishery's last 20 finished seasons.

    It gets their size, forecast error, timing, waves, roughness, districts and index.

    Args:
        record: The record, or its folder.
        output: A `.toml` file to write the scenario to, for `stress` and `simulate`.
        force: Whether to replace that file if it exists.

    Returns:
        The file's `text`, and the real `figures` beside those of fresh simulated seasons.

    Examples:
        >>> fitted = aafms.scenario_like("bay", output="like-bay.toml")
        >>> fitted.figures.columns.tolist()
        ['figure', 'unit', 'real', 'simulated']
        >>> len(aafms.simulate("like-bay.toml+collapse", seasons=2).truth)
        2
    """
    if output is not None:
        _check_output(Path(output), force)
    record = open_record(record)
    past = _finished_seasons(record)
    years = tuple(one.seen.season.year for one in past)
    real = _real(past, record.fishery.gear_changes)
    tables = first_guess(real, past)
    name = record.fishery.name or "a fishery"
    tables["description"] = f"An ordinary season like those of {name} in {describe_years(years)}"
    with collected_warnings():  # of the simulated seasons, which are not the user's data
        tidy(tables)
        calibration = first_calibration(Scenario.model_validate(tables))
        for _ in range(_ROUNDS):
            drawn = draw_past_seasons(Scenario.model_validate(tables), _TUNING_SEASONS)
            correct(tables, real, _simulated(managed_seasons(drawn, calibration)))
            tidy(tables)
        scenario = Scenario.model_validate(tables)
        drawn = (draw_season(scenario, 0, 1 + nth) for nth in range(_CHECKING_SEASONS))
        simulated = _simulated(managed_seasons(drawn, calibration))
    calendar = scenario.fishery.calendar(COMMON_YEAR)
    columns = ["figure", "unit", "real"]
    figures = pd.DataFrame(_figures(real, calendar), columns=columns)
    own = {figure: value for figure, _, value in _figures(simulated, calendar)}
    figures["simulated"] = figures["figure"].map(own)
    fitted = FittedScenario(scenario_text(tables, describe_years(years)), figures, years)
    if output is not None:
        write_atomically(Path(output), fitted.text)
    return fitted


def _check_output(file: Path, force: bool) -> None:
    if file.suffix.lower() != ".toml":
        raise InputError("a scenario is a TOML file. End its name with .toml.", file=file)
    if file.exists() and not force:
        raise InputError("already exists. Use --force to replace it.", file=file)


def _finished_seasons(record: Record) -> list[PastSeason]:
    years = record.years_with("index", "counts")
    if not years:
        raise InputError("the record has no daily figures. Add some with 'aafms import'.")
    fishery = settle_fishery(record, years[-1] + 1)
    past = past_seasons(record.only(years), fishery, years[-1] + 2)
    finished = [PastSeason(one.seen, total) for one in past if (total := hindsight(one).total)]
    return finished[-RECENT_SEASONS:]


def _real(past: list[PastSeason], gear_changes: Sequence[int]) -> Traits:
    real = measure(past, gear_changes) if past else None
    if real is None or not (real.counts or real.index):
        raise InputError(
            f"a scenario needs at least {FEWEST_SEASONS} finished seasons, each with a total and "
            "with daily counts or a daily index. Add some with 'aafms import'."
        )
    if (seasons := len(real.run.seasons)) < _ENOUGH_SEASONS:
        warn(f"{seasons} seasons say little of how much this fishery varies from year to year.")
    fished = [past[nth].seen.season.year for nth in real.index.seasons] if real.index else []
    if fished and max((0, *gear_changes)) > fished[0]:
        warn(
            f"The index is fitted to {describe_years(fished)}, since there are too few seasons "
            f"after the change of gear in {max(gear_changes)}."
        )
    districts = past[-1].seen.season.fishery.districts
    if real.counts and (idle := [name for name in districts if name not in real.districts]):
        warn(f"Left out, for too few seasons with counts: {', '.join(idle)}.")
    return real


def _simulated(past: list[PastSeason]) -> Traits:
    traits = measure(past)
    if not (traits.counts or traits.index):
        raise InputError("the runs are too small or too brief for a scenario to be fitted to them.")
    return traits


def _figures(traits: Traits, calendar: Calendar) -> Iterator[tuple[str, str, float]]:
    """Each figure's name, unit and value."""

    def in_logs(name: str, unit: str, logs: Scatter) -> Iterator[tuple[str, str, float]]:
        yield name, unit, math.exp(logs.mean)
        yield f"{name}: scatter between years", "sd of log", logs.sd

    def date(name: str, day: float) -> tuple[str, str, float]:
        return name, "day of year", (calendar.first.timetuple().tm_yday - 1 + day) % 365 + 1

    run = traits.run
    yield from in_logs("Total run", "fish", traits.log_total)
    if surprise := traits.log_surprise:
        yield from in_logs("Run over its forecast", "ratio", surprise)
    yield date("Mean date", run.mean_day.mean)
    yield "Mean date: scatter between years", "days", run.mean_day.sd
    for share in (0.1, 0.5, 0.9):
        yield date(f"{share:.0%} have passed", run.usual_day(share))
    yield from in_logs("Spread of the run", "days", run.log_spread)
    yield "Waves", "count", 1 if fit_waves(traits).lull is None else 2
    yield "Unevenness of the running share", "share", run.unevenness
    yield "Largest day", "share", run.shares.max(axis=1).mean()
    if counts := traits.counts:
        yield "Daily change in the counts", "sd of log", counts.roughness
        yield "Counts over the total", "share", np.median(np.exp(-traits.log_total_over(counts)))
    if index := traits.index:
        yield from in_logs(
            "Fish per index point", "ratio", Scatter.of(traits.log_total_over(index))
        )
        yield "Days of index", "count", index.days_reported
        yield "Daily change in the index", "sd of log", index.roughness
    if lag := traits.lag_days:
        yield "From index to counts", "days", lag.mean
    for name, district in traits.districts.items() if len(traits.districts) > 1 else ():
        yield f"{name}: share of the run", "share", math.exp(district.log_share.mean)
        yield date(f"{name}: mean date", district.counts.mean_day.mean)
