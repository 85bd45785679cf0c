"""Two records on which every screen can be tried."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import pandas as pd

from aafms.app.workspace import Workspace
from aafms.errors import collected_warnings
from aafms.files import shipped_folder
from aafms.records.folder import read_record, write_record
from aafms.studies.simulate import simulate

_SEASONS = 8  # seven to learn from, and one under way
_TODAY = (7, 1)


def add_examples(workspace: Workspace) -> None:
    """Write the bundled 1975-77, and a simulated fishery whose last season is under way."""
    with collected_warnings():  # each screen gives those that bear on it
        _add_bundled(workspace.unused_folder("bristol-bay-1975-77"))
        _add_simulated(workspace.unused_folder("simulated-bay"))


def _add_bundled(folder: Path) -> None:
    record = read_record(shipped_folder("replay_data"))
    fishery = record.fishery.model_copy(update={"name": "Bristol Bay 1975-77"})
    write_record(replace(record, fishery=fishery), folder)


def _add_simulated(folder: Path) -> None:
    record = simulate(seasons=_SEASONS).record
    year = record.years[-1]
    today = pd.Timestamp(dt.date(year, *_TODAY))
    under_way = replace(
        record,
        fishery=record.fishery.model_copy(update={"name": "Simulated bay"}),
        index=record.index[record.index["date"] <= today],
        counts=record.counts[record.counts["reported"] <= today],
        seasons=record.seasons.assign(
            total=record.seasons["total"].where(record.seasons["year"] < year)
        ),
    )
    write_record(under_way, folder)
